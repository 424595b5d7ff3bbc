"""Gives each form of some tables its lemma and its tags, from the headings above it and beside it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from lexide.engine.base.diagnostics import Diagnostic, error, quote, warning
from lexide.engine.services.authoring.sheet_reader import SheetSource
from lexide.engine.services.learning.tables.cell_text import (
    content_named,
    forms_in,
    have_one_stem,
    is_dash,
    likeness,
    may_name_lemma,
    share_a_stem,
)
from lexide.engine.services.learning.tables.model import Content, Field, Layout, Line, Table
from lexide.engine.services.learning.tables.table_finder import SAMPLE, row_headings, texts
from lexide.engine.services.learning.tables.titles import Title, lemma_and_meaning, names_only_features, read_title
from lexide.engine.services.paradigms.headings import (
    features_of,
    heading_tags,
    is_cell_heading,
    is_word_class,
    listed_tags,
    with_fused_agreement,
)
from lexide.engine.services.paradigms.tags import classify_tag

_LONGEST_FORM = 200
_SAME_AS = re.compile(r"(?:=|same as |as |like )\s*(\S.*)")
_NOTE_SIGNS = "*†‡¹²³⁴⁵⁶⁷⁸⁹"
_DOUBTFUL_SIGN = re.compile(rf"^[*?#%!]|[?!{_NOTE_SIGNS}]$")

Tags = tuple[str, ...]


@dataclass(slots=True)
class Word:
    """`lemma` is empty if the tables do not give it. A cell has None where there is a dash."""

    lemma: str = ""
    meaning: str = ""
    cells: dict[Tags, list[str] | None] = field(default_factory=dict)
    is_listed: bool = False  # as in UniMorph, where a row spells its own analysis


class CellCollector:
    """Reads tables one after another into `words`. A table with no lemma goes on with the word before, if it can."""

    def __init__(self, corrected_tags: Mapping[str, Tags], are_titles_glossed: bool) -> None:
        self._are_titles_glossed = are_titles_glossed
        self.words: list[Word] = []
        self.problems: list[Diagnostic] = []
        self.headings: dict[str, Tags] = {}
        self._corrected_tags = corrected_tags
        self._spellings: dict[frozenset[str], str] = {}
        self._orders: dict[frozenset[str], Tags] = {}
        self._joined: dict[tuple[str, ...], Tags] = {}
        self._labels_so_far: set[str] = set()
        self._signed: dict[str, list[Diagnostic]] = defaultdict(list)
        self._forms_read = 0
        self._last_source: SheetSource | None = None

    def read(self, table: Table, layout: Layout, sheet_heading: str) -> None:
        """`sheet_heading` is the sheet's name, if that gives tags."""
        self._table, self._contents = table, layout.contents
        lines = table.lines(layout.is_transposed)
        headings, body = lines[: layout.heading_rows], lines[layout.heading_rows :]
        over_lemmas = texts(row[at] for row in headings for at in self._columns(Content.LEMMA))
        classes = (text for text in over_lemmas if may_name_lemma(text) and _is_word_class(text))
        self._word_class = self._table_word_class = next(classes, "")
        columns = self._column_headings(headings)
        label_columns, lemma_columns = self._columns(Content.TAGS), self._columns(Content.LEMMA)
        if not (columns and body) or not self._has_distinct_headings(lines, layout.heading_rows, columns):
            return
        self._mark_objects(headings, body, columns)
        self._is_listed = len(label_columns) == 1 and not any(columns.values()) and self._has_listed_tags(body)
        self._is_listed &= bool(lemma_columns)
        spaced = ["; " in text for row in body for text in texts(row[at] for at in label_columns) if ";" in text]
        self._is_verbatim = self._is_listed and 2 * sum(spaced) < len(spaced)
        forms = self._some_forms(body)
        corner = texts(row[0] for row in headings) if self._contents[0] is Content.TAGS else []
        titled = (text for text in (*table.titles, *corner) if not content_named(text))
        titles = [read_title(text, forms, self._are_titles_glossed) for text in titled]
        above = [title.heading for title in titles if title.heading and not _is_word_class(title.heading)]
        above = [sheet_heading, *above] if sheet_heading else above
        is_row_a_word = not (label_columns or lemma_columns) and len(body) > 1
        if not (lemma_columns or is_row_a_word):
            self._begin_grid(layout, titles, forms)
        labels, section, words_before = [""] * len(label_columns), "", len(self.words)
        used_labels = row_headings(body)
        self._labels_so_far |= used_labels
        for at, row in enumerate(body):
            if (title := self._title_within(row, body[at + 1 : at + 4], used_labels)) is not None:
                section = title.heading or ("" if title.lemma else section)
                if title.lemma:
                    self.words.append(Word(title.lemma, title.meaning))
                continue
            given = [row[column].text for column in label_columns]
            if label_columns and not any(given):
                self._refuse_forms(row, columns, "its row has no tags")
                continue
            first = next((index for index, text in enumerate(given) if text), 0)
            labels = [*labels[:first], *given[first:]]  # an outer heading goes on until the next
            if self._begin_row(row, is_row_a_word, columns, is_first=len(self.words) == words_before):
                self._read_row(row, [*above, section], labels, columns, is_grid=not (lemma_columns or is_row_a_word))

    def check_signs(self) -> None:
        """Warns of signs such as `*` at the edge of a form. Where many forms have them, they are letters or tones."""
        self.problems += (each for own in self._signed.values() if 4 * len(own) < self._forms_read for each in own)

    def _mark_objects(self, headings: Sequence[Line], body: Sequence[Line], columns: Mapping[int, list[str]]) -> None:
        """In a grid of persons by persons, those across are the objects, unless the corner says that those down are."""
        down = texts(row[at] for row in body[:SAMPLE] for at in self._columns(Content.TAGS))
        across = [name for names in columns.values() for name in names]
        self._objects_across = self._objects_down = False
        if any(map(names_a_person, down)) and any(map(names_a_person, across)):
            corner = " ".join(texts(row[0] for row in headings))
            self._objects_down = bool(re.match("(?i)obj|patient", corner))
            self._objects_across = not self._objects_down

    def _columns(self, content: Content) -> list[int]:
        return [at for at, each in enumerate(self._contents) if each is content]

    def _some_forms(self, rows: Sequence[Line]) -> list[str]:
        columns = self._columns(Content.FORMS)
        return [form for row in rows[:SAMPLE] for at in columns for form in forms_in(row[at].text)][:12]

    def _has_listed_tags(self, body: Sequence[Line]) -> bool:
        """Whether the one column of tags has them as UniMorph does, so that they are taken as they are."""
        cells = texts(row[self._contents.index(Content.TAGS)] for row in body)
        return any(";" in text for text in cells) or not any(sign in text for text in cells for sign in ". ")

    def _column_headings(self, headings: Sequence[Line]) -> dict[int, list[str]]:
        """The headings above each column of forms. One in an upper row goes on to the right until the next."""
        found: dict[int, list[str]] = {}
        above = [""] * len(headings)
        for column in self._columns(Content.FORMS):
            own = [row[column].text for row in headings]
            first = next((at for at, text in enumerate(own) if text), 0)
            above = [*above[:first], *own[first:]]
            found[column] = [text for text in dict.fromkeys(above) if text and not _names_column(text)]
        return found

    def _has_distinct_headings(self, lines: Sequence[Line], count: int, columns: Mapping[int, list[str]]) -> bool:
        """Reports the first column of forms whose heading is missing, or cannot be told from another's."""
        seen: dict[tuple[str, ...], Field] = {}
        for column, names in columns.items():
            own = lines[max(count - 1, 0)][column]
            is_unnamed = not (count and texts(row[column] for row in lines[:count]))
            if not names and (Content.TAGS not in self._contents or (is_unnamed and len(columns) > 1)):
                place = f"{self._table.place(own)} should have a heading, such as `Nom Sg`, for the forms"
                return self._refuse(own, f"{place} {'below' if own.column == lines[-1][column].column else 'beside'}.")
            if names and (other := seen.setdefault(tuple(names), own)) is not own:
                message = f"{self._table.place(own)} has the same heading as {other.address}, {quote(' '.join(names))}."
                return self._refuse(own, f"{message} Tell them apart, or put both forms in one cell.")
        return True

    def _refuse(self, cell: Field, message: str) -> bool:
        self.problems.append(error("bad-table", self._table.span(cell), message))
        return False

    def _refuse_forms(self, row: Line, columns: Mapping[int, list[str]], reason: str) -> None:
        if cell := next((row[at] for at in columns if row[at].text), None):
            self._refuse(cell, f"{self._table.place(cell)} has {quote(cell.text[:40])}, but {reason}.")

    def _begin_grid(self, layout: Layout, titles: Sequence[Title], forms: Sequence[str]) -> None:
        sheet = self._table.source.sheet
        named = next((title for title in reversed(titles) if title.lemma), None)
        by_sheet = read_title(sheet, forms) if sheet and not (named or self._is_same_sheet()) else Title()
        lemma, meaning, _ = named or by_sheet
        if layout.lemma or lemma or not self.words or not (self._is_same_sheet() or names_only_features(sheet)):
            self.words.append(Word(layout.lemma or lemma, meaning))
        self._last_source = self._table.source
        if (
            lemma
            and not layout.lemma
            and have_one_stem(forms)
            and not share_a_stem(lemma, forms)
            and likeness(lemma, forms) < 0.5
        ):
            first = self._table.rows[0][0]
            message = f"{self._table.place(first)} begins a table whose lemma is taken to be {quote(lemma)}"
            message += f", though {quote(forms[0])} is unlike it. If that is wrong, put the lemma in the title."
            self.problems.append(warning("bad-table", self._table.span(first), message))

    def _is_same_sheet(self) -> bool:
        return self._last_source == self._table.source

    def _title_within(self, row: Line, below: Sequence[Line], used_labels: set[str]) -> Title | None:
        """Reads a row with one cell as a title, unless it is a lemma or a row heading whose forms are to be filled."""
        (text, *others) = texts(row) or [""]
        if text.endswith(":") and content_named(text) is Content.IGNORED:  # such as `Source:`
            return Title()
        if others or (not row[0].text and self._contents[0] is Content.LEMMA):
            return None
        if self._contents[0] is Content.LEMMA:
            if Content.TAGS in self._contents:
                return Title(text)
            return Title() if self._is_remark(row[0], used_labels) else None
        if self._contents[0] is not Content.TAGS:
            return None if self._some_forms([row]) else Title()
        title = read_title(text, self._some_forms(below), self._are_titles_glossed)
        is_like_labels = not title.lemma and _dimensions(text) & _dimensions(*used_labels)
        if row[0].text and (text in self._labels_so_far or is_like_labels):
            return None
        return None if len(text.split()) < 3 and not (title.lemma or title.heading) else title

    def _is_remark(self, cell: Field, lemmas: set[str]) -> bool:
        """Whether a cell that stands alone under the lemmas is a subheading or a note, to judge by the others."""
        if len(cell.text.split()) > 3 or cell.text[0] in f"#{_NOTE_SIGNS}":
            return True
        if not (lemmas and cell.text[0].isupper()) or 2 * sum(lemma[0].isupper() for lemma in lemmas) > len(lemmas):
            return False
        if " " not in cell.text and not names_only_features(cell.text):
            place = f"{self._table.place(cell)}: {quote(cell.text)}"
            message = f"{place} is taken as a subheading. If it is a word, give it a form."
            self.problems.append(warning("bad-table", self._table.span(cell), message))
        return True

    def _begin_row(self, row: Line, is_own_word: bool, columns: Mapping[int, list[str]], is_first: bool) -> bool:
        """Makes the row's word the last of `words`. An empty lemma is the one above, if rows have headings."""
        lemma = next(iter(texts(row[at] for at in self._columns(Content.LEMMA))), "")
        lemma, meaning = (lemma, "") if self._is_listed else lemma_and_meaning(lemma)
        has_lemmas, has_labels = Content.LEMMA in self._contents, Content.TAGS in self._contents
        if has_lemmas and not lemma and (is_first or not has_labels):
            self._refuse_forms(row, columns, "its row has no lemma")
            return False
        if lemma and not self._is_word(row[self._contents.index(Content.LEMMA)]):
            return False
        if is_own_word or (lemma and (is_first or not has_labels or lemma != self.words[-1].lemma)):
            self.words.append(Word(lemma, is_listed=self._is_listed))
            self._word_class = self._table_word_class
        word = self.words[-1]
        meanings = self._columns(Content.MEANING)  # those among the forms translate the forms
        meanings = [at for at in meanings if at < min(columns)] or meanings
        word.meaning = word.meaning or "; ".join(texts(row[at] for at in meanings)) or meaning
        self._word_class = " ".join(texts(row[at] for at in self._columns(Content.PART_OF_SPEECH))) or self._word_class
        return True

    def _read_row(
        self, row: Line, above: list[str], labels: list[str], columns: Mapping[int, list[str]], is_grid: bool
    ) -> None:
        labels = _as_objects(labels) if self._objects_down else labels
        if self._objects_across:
            columns = {at: _as_objects(names) for at, names in columns.items()}
        cells = [(self._tags((self._word_class, *above, *labels, *names)), row[at]) for at, names in columns.items()]
        if is_grid and any(tags in self.words[-1].cells for tags, _ in cells):
            self.words.append(Word())
        known = self.words[-1].cells
        for tags, cell in cells:
            if not self._is_word(cell):
                continue
            if is_dash(cell.text):
                known[tags] = known.get(tags) or None
            elif (same := _SAME_AS.fullmatch(cell.text)) and names_only_features(same[1]) and not self._is_listed:
                known[tags] = self._same_forms(cell, tags, heading_tags(same[1]))
            elif (forms := forms_in(cell.text)) or tags not in known:
                known[tags] = [*(known.get(tags) or ()), *forms]
                self._check_brackets(cell, forms)
                self._note_sign(cell, forms)

    def _same_forms(self, cell: Field, tags: Tags, instead: Tags) -> list[str]:
        """The forms for a cell such as `= Nom`: those of the cell that differs from it only in that."""
        dimensions = _dimensions(*instead)
        wanted = {*map(features_of, instead), *(features_of(tag) for tag in tags if not _dimensions(tag) & dimensions)}
        for other, forms in self.words[-1].cells.items():
            if set(map(features_of, other)) == wanted and forms:
                return list(forms)
        self._refuse(cell, f"{self._table.place(cell)} has {quote(cell.text)}, but no such form is before it. Type it.")
        return []

    def _note_sign(self, cell: Field, forms: Sequence[str]) -> None:
        self._forms_read += bool(forms)
        if not self._is_listed and (sign := next(filter(None, map(_DOUBTFUL_SIGN.search, forms)), None)):
            message = f"{self._table.place(cell)}: {quote(sign[0])} is taken as a letter of {quote(sign.string)}."
            self._signed["tone" if sign[0].isdigit() else sign[0]].append(
                warning("bad-table", self._table.span(cell), f"{message} If it is a mark, remove it.")
            )

    def _is_word(self, cell: Field) -> bool:
        if not cell.is_text and not is_dash(cell.text):
            what = f"has {quote(cell.text)}, which is a date or a formula's error. Format it as text, and type it again"
        elif ";" in cell.text and re.fullmatch(r"[A-Z0-9.]+(;[A-Z0-9.]+)+", cell.text) and is_cell_heading(cell.text):
            what = f"has the tags {quote(cell.text)} where a word should be. A row needs a lemma, a form and then tags"
        elif len(cell.text) > _LONGEST_FORM:
            what = f"has more than {_LONGEST_FORM} letters, which is too long for a word"
        else:
            return True
        return self._refuse(cell, f"{self._table.place(cell)} {what}.")

    def _check_brackets(self, cell: Field, forms: Sequence[str]) -> None:
        if any(sign in form for form in forms for sign in "()[]"):
            self._refuse(cell, f"{self._table.place(cell)} has a bracket with no partner: {quote(cell.text)}.")
        elif len(forms) > 1 and "(" in cell.text and not read_title(forms[-1].title(), forms[:1]).lemma:
            message = f"{self._table.place(cell)}: {quote(forms[-1])} is taken as a form. If it is a remark, remove it."
            self.problems.append(warning("bad-table", self._table.span(cell), message))

    def _tags(self, headings: tuple[str, ...]) -> Tags:
        """The tags of a cell. The same features get the same spelling and order, however each table has them."""
        key = (*headings, "listed" if self._is_listed else "")
        if key not in self._joined:
            parts = [self._tags_of(text) for text in headings if text]
            parts.sort(key=_customary_place)
            tags = tuple(dict.fromkeys(tag for part in parts for tag in part))
            if self._is_listed or any(sign in text for text in headings for sign in ";+"):
                self._joined[key] = parts[0] if len(parts) == 1 else tags
            else:
                tags = with_fused_agreement(tags)
                self._joined[key] = self._orders.setdefault(frozenset(tags), tags)
        return self._joined[key]

    def _tags_of(self, heading: str) -> Tags:
        if heading not in self.headings:
            if heading in self._corrected_tags:
                self.headings[heading] = self._corrected_tags[heading]
            elif self._is_verbatim and ";" in heading:  # even a stray space, so that the analysis is the row's own
                self.headings[heading] = tuple(filter(None, heading.split(";")))
            elif (self._is_listed and heading != self._word_class) or (";" in heading and " " not in heading):
                self.headings[heading] = listed_tags(heading)
            else:
                self.headings[heading] = tuple(self._spelt_as_before(heading_tags(heading)))
        return self.headings[heading]

    def _spelt_as_before(self, tags: Tags) -> Iterator[str]:
        return (self._spellings.setdefault(features_of(tag), tag) for tag in tags)


def names_a_person(heading: str) -> bool:
    """Whether it is a plain person, such as `3` or `1pl.excl`, and not marked as an object or a possessor."""
    tags = heading_tags(heading) if len(heading) < _LONGEST_FORM and heading[:1] in "1234" else ()
    return bool(tags) and classify_tag(tags[0]).dimension == "person" and not re.search("(?i)obj|poss", heading)


def _as_objects(headings: Sequence[str]) -> list[str]:
    marked = ("Obj" + "".join(heading_tags(each)) if names_a_person(each) else each for each in headings)
    return [each for each in marked if not re.fullmatch("(?i)obj(ect)?s?", each)]


def _customary_place(tags: Tags) -> tuple[bool, bool]:
    """A number follows its case, and a person its tense, whichever heading is the outer one."""
    first = classify_tag(tags[0] if tags else "")
    return first.is_agreement, len(tags) == 1 and first.dimension == "number"


def _names_column(text: str) -> bool:
    return content_named(text) is Content.FORMS or text.casefold() == "word"


def _is_word_class(heading: str) -> bool:
    return all(map(is_word_class, heading_tags(heading)))


def _dimensions(*headings: str) -> set[str]:
    return {classify_tag(tag).dimension for heading in headings for tag in heading_tags(heading)} - {""}
