"""Works out which way round a table is, how many rows its headings take, and what each column holds.

The usual names of features decide where they occur. Elsewhere it is the forms: those of one word are alike.
"""

import itertools
from collections.abc import Sequence

from lexide.engine.services.learning.tables.cell_text import (
    are_one_word,
    content_named,
    forms_in,
    have_one_stem,
    is_dash,
    may_name_lemma,
    names_transcription,
    share_a_stem,
)
from lexide.engine.services.learning.tables.model import Content, Layout, Line, Table
from lexide.engine.services.learning.tables.table_finder import SAMPLE, are_labels, tags_column_of_triples, texts
from lexide.engine.services.learning.tables.titles import read_title
from lexide.engine.services.paradigms.headings import heading_tags, is_cell_heading, is_word_class


def guess_layout(table: Table, is_transposed: bool | None = None, heading_rows: int | None = None) -> Layout:
    """What is given is kept, and the rest is worked out."""
    if not (is_transposed or heading_rows) and (tags := tags_column_of_triples(table.rows)) is not None:
        return _layout_of_triples(table.rows, tags)
    if is_transposed is None:
        is_transposed = _has_a_word_in_each_column([row[:SAMPLE] for row in table.rows[:SAMPLE]])
    lines = table.lines(is_transposed)
    if heading_rows is None:
        heading_rows = _heading_rows(lines[:SAMPLE])
    return Layout(heading_rows, _contents(table.titles, lines[:heading_rows], lines[heading_rows:]), is_transposed)


def _layout_of_triples(rows: Sequence[Line], tags: int) -> Layout:
    """The lemmas come before the forms, unless it is the later column that repeats itself."""
    first, second = (texts(row[at] for row in rows) for at in range(3) if at != tags)
    contents = [Content.LEMMA, Content.FORMS]
    if len(second) >= len(first) and 3 * len(set(second)) < 2 * len(set(first)):
        contents.reverse()
    contents.insert(tags, Content.TAGS)
    return Layout(0, (*contents, *[Content.IGNORED] * (len(rows[0]) - 3)))


def _has_a_word_in_each_column(rows: Sequence[Line]) -> bool:
    rows = [row for row in rows if len(texts(row)) > 1]
    if not rows or are_labels(rows[0][1:]):
        return False
    columns = list(zip(*rows, strict=True))
    if len(columns) == 2 and is_cell_heading(rows[0][0].text):
        return False
    if _share_led_by_lemma(columns[1:]) > max(0.5, _share_led_by_lemma(rows[1:])):
        return True
    cells = (texts(row[1:]) for row in rows[1:])
    repeats = [any(share_a_stem(text, own[at + 1 :]) for at, text in enumerate(own[:4])) for own in cells]
    is_numbered = all(text.isdigit() for text in texts(columns[0][1:])) and all(repeats)
    return are_labels(columns[0][1:]) and _share_of_one_word(columns[1:]) < 0.5 and not is_numbered


def _share_led_by_lemma(lines: Sequence[Line]) -> float:
    pairs = [(line[0].text, rest) for line in lines if line[0].text and (rest := texts(line[1:]))]
    return sum(share_a_stem(first, rest) for first, rest in pairs) / max(len(pairs), 1)


def _share_of_one_word(lines: Sequence[Line]) -> float:
    """How often neighbouring lines have forms of the same word. Their first cells may be headings."""
    forms = [found for line in lines if (found := texts(line[1:]))]
    alike = [are_one_word(*pair) for pair in itertools.pairwise(forms)]
    return sum(alike) / len(alike) if alike else 1


def _heading_rows(rows: Sequence[Line]) -> int:
    if Content.FORMS in map(content_named, texts(rows[0])):
        return 1
    first = [field for field in rows[0][1:] if field.text]
    if not are_labels(first) and not content_named(rows[0][0].text) and rows[0][0].text:
        below = [text for row in rows[1:4] for text in texts(row[1:])]
        is_like_others = all(share_a_stem(text, below) for text in texts(first)) or _share_led_by_lemma(rows[:1]) > 0
        if is_like_others or (len(rows[0]) == 2 and is_cell_heading(rows[0][0].text)):
            return 0
    columns = list(zip(*rows, strict=True))
    of_forms = [at for at in range(1, len(columns)) if not _has_labels(columns[at][2:])]
    count = 1
    while count < len(rows) - 1:
        row, is_under_gaps = rows[count], len(set(texts(rows[count - 1][1:]))) < len(columns) - 1
        is_beside_corner = row[0].text in ("", rows[0][0].text) and is_under_gaps and bool(rows[count + 1][0].text)
        is_under_corner = not rows[count - 1][0].text and bool(content_named(row[0].text) is Content.LEMMA)
        has_labels = len(set(texts(row[1:]))) > 1 and are_labels(row[at] for at in of_forms)
        if not (has_labels or is_beside_corner or is_under_corner):
            break
        count += 1
    return count


def _has_labels(column: Line) -> bool:
    return len(texts(column)) > 1 and are_labels(column)


def _contents(titles: Sequence[str], headings: Sequence[Line], body: Sequence[Line]) -> tuple[Content, ...]:
    width = len((headings or body)[0])
    rows = [row for row in body[:SAMPLE] if len(texts(row)) > 1] or body[:SAMPLE]
    names = [texts(row[at] for row in headings) for at in range(width)]
    columns = [tuple(row[at] for row in rows) for at in range(width)]
    found = [_plain_content(names[at], columns[at], at) for at in range(width)]
    transcribed = [at for at in range(width) if any(map(names_transcription, names[at]))]
    if any(content is Content.FORMS and at not in transcribed for at, content in enumerate(found)):
        found = [Content.IGNORED if at in transcribed else content for at, content in enumerate(found)]
    if names[0] and _are_row_numbers(columns[0], rows) and content_named(names[0][-1]) is not Content.TAGS:
        found[0] = Content.IGNORED
    spare = [at for at in range(width) if any(map(may_name_lemma, names[at])) and found[at] is None]
    if spare and Content.LEMMA not in found:
        found[spare.pop(0)] = Content.LEMMA
    for at in spare:
        found[at] = Content.IGNORED if Content.FORMS in found or names[at][-1].casefold() != "word" else Content.FORMS
    is_long = any(Content.FORMS in map(content_named, each) for each in names)
    is_first_unnamed = found[0] is None
    for at in range(width):
        if found[at] is None:
            found[at] = _content_by_likeness(at, found, rows, is_long)
    if is_first_unnamed and found[0] and not is_long and {Content.LEMMA, Content.TAGS}.isdisjoint(found[1:]):
        of_forms = [at for at in range(1, width) if found[at] is Content.FORMS]
        forms = [own for row in rows if (own := [form for at in of_forms for form in forms_in(row[at].text)])]
        has_features = any(is_cell_heading(name) for at in of_forms for name in names[at])
        found[0] = _first_content(found[0], [*titles, *names[0]], texts(columns[0]), forms, has_features)
    if Content.LEMMA in found and not is_long:
        lemmas = [row[found.index(Content.LEMMA)].text for row in rows]
        if len(set(lemmas)) == len(lemmas) and all(lemmas) and found.count(Content.FORMS):  # gender, say
            found = [
                Content.IGNORED if content is Content.TAGS and not _is_inflection(own) else content
                for content, own in zip(found, names, strict=True)
            ]
    return tuple(content or Content.IGNORED for content in found)


def _are_row_numbers(column: Line, rows: Sequence[Line]) -> bool:
    """Persons are numbered too, but their rows have forms of one word."""
    return all(cell.text.isdigit() for cell in column) and not have_one_stem(
        texts(cell for row in rows for cell in row[1:])
    )


def _is_inflection(names: Sequence[str]) -> bool:
    return any(name.casefold() in ("tense", "mood", "aspect", "tam", "polarity", "case", "person") for name in names)


def _first_content(
    guess: Content, titles: Sequence[str], labels: Sequence[str], rows: Sequence[Sequence[str]], has_features: bool
) -> Content:
    """Weighs a guess about a first column that has no usual heading. It is left out if the forms do not decide.

    `rows` have the forms, and `has_features` says whether their columns have usual headings.
    """
    forms = [form for row in rows for form in row]
    if len(rows) < 2 or guess is Content.FORMS:
        return guess
    lemmas = [lemma for title in titles if (lemma := read_title(title, forms[:12]).lemma) and lemma not in labels]
    is_one_word = have_one_stem(forms)
    if is_one_word and any(have_one_stem([lemma] * len(forms) + forms) for lemma in lemmas):
        return Content.TAGS
    if guess is Content.LEMMA:
        return Content.IGNORED if is_one_word and len(forms) > len(rows) and not has_features else guess
    if guess is Content.TAGS:
        return guess if is_one_word or lemmas or len(set(labels)) < len(labels) else Content.IGNORED
    alike = [are_one_word(row[:1], row[1:]) for row in rows if row[1:]]
    if 2 * sum(alike) >= len(alike):
        return Content.IGNORED if lemmas and not has_features else guess
    return Content.TAGS if lemmas else Content.IGNORED


def _plain_content(names: Sequence[str], column: Line, at: int) -> Content | None:
    """What a column holds, if its heading or the tags in it say so."""
    cells = texts(column)
    named = next(filter(None, map(content_named, reversed(names))), None)
    has_tags = are_labels(column) and (len(cells) > 1 or at == 0)
    are_spelt_as_tags = all(text.isupper() or text[0].isdigit() for text in cells)
    has_tags &= not (at and any(map(is_cell_heading, names)) and named is None and not are_spelt_as_tags)
    if has_tags and named in (None, Content.IGNORED, Content.PART_OF_SPEECH) and not any(map(may_name_lemma, names)):
        if at and all(len(tags) == 1 and is_word_class(tags[0]) for tags in map(heading_tags, cells)):
            return Content.PART_OF_SPEECH
        return named or Content.TAGS
    if named is Content.MEANING and has_tags and len(set(cells)) < len(cells):  # glosses such as `1SG.PST`
        return Content.TAGS
    if named or any(map(may_name_lemma, names)):
        return named
    if any(map(is_cell_heading, names)) and (at or _is_plain_heading(names)):
        return Content.FORMS
    return Content.IGNORED if cells and all(text.rstrip(".").isdigit() for text in cells) else None


def _is_plain_heading(names: Sequence[str]) -> bool:
    """A corner such as `Case/Number` names no cell."""
    return not any(sign in name for name in names for sign in "/\\")


def _content_by_likeness(at: int, found: Sequence[Content | None], rows: Sequence[Line], is_long: bool) -> Content:
    has_named_forms = found.count(Content.FORMS) > 1 and Content.TAGS not in found
    others = [each for each, content in enumerate(found) if content in (None, Content.LEMMA, Content.FORMS)]
    pairs = [(row[at].text, texts(row[each] for each in others if each != at)) for row in rows]
    alike = [are_one_word([own], rest) for own, rest in pairs if own and rest and not is_dash(own)]
    is_alike = 3 * sum(alike) > len(alike) or not alike
    is_first = Content.LEMMA not in found and Content.FORMS not in found[:at]
    if (
        is_first
        and len(others) > 1
        and (2 * sum(alike) > len(alike) or not alike)
        and (Content.TAGS not in found[:at] or is_long)
    ):
        return Content.LEMMA
    if is_first and at == 0:
        lines = [(row[0], *(row[each] for each in others if each)) for row in rows]
        labels = texts(row[0] for row in rows)
        is_grid = _share_of_one_word(lines) >= 0.5 or len(set(labels)) < len(labels)
        return Content.TAGS if is_grid else Content.MEANING
    if is_long:
        return Content.IGNORED if Content.TAGS in found else Content.TAGS
    if is_alike or (Content.LEMMA not in found and not has_named_forms):
        return Content.FORMS
    if Content.LEMMA not in found:
        return Content.IGNORED
    labels = texts(row[at] for row in rows)
    return Content.TAGS if 2 * len(set(labels)) <= len(labels) else Content.IGNORED
