"""Reading a word list from CSV, TSV or a spreadsheet, and guessing what its columns are."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import StrEnum
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.text import split_list
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import are_parts_of_speech
from lexide.engine.services.authoring.sheet_reader import Sheet, SheetRow, SheetSource, without_empty_lines
from lexide.engine.services.paradigms.headings import is_cell_heading

_LINES_SNIFFED = 200
_HEADER_WITHIN = 10
_LONGEST_HEADWORD = 60
_LONGEST_PHRASE = 3  # a cell with more words is a sentence about the list, and no lemma


class ColumnRole(StrEnum):
    """What a column can hold. The values are for the user."""

    LEMMA = "Lemma"
    PART_OF_SPEECH = "Part of speech"
    FORMS = "Other forms"
    GLOSS = "Meaning"
    CLASS = "Class"
    STEM = "Lexical form"
    FEATURES = "Features"
    VARIANTS = "Variants"
    ALLOMORPHS = "Allomorphs"
    MORPH_TYPE = "Morph type"


_HEADINGS = {
    ColumnRole.LEMMA: r"lemmas?|(head ?)?words?|lexemes?|entry|citation( form)?|lx|singular|infinitive",
    ColumnRole.FORMS: r"(other |inflected )?forms?( ?\d)?|plural|past|genitive",
    ColumnRole.GLOSS: r"gloss(es)?|meanings?|translations?|definitions?|english|ge|gl",
    ColumnRole.CLASS: r"(inflection(al)? |continuation )?class|continuation|paradigm|alternation|slot",
    ColumnRole.STEM: r"stems?|lexical form|underlying( form)?",
    ColumnRole.FEATURES: r"features?",
    ColumnRole.PART_OF_SPEECH: r"pos|ps|u?pos tag|upos|parts? of speech|(lexical |grammatical )?category|word ?class",
    ColumnRole.VARIANTS: r"(spelling )?variants?|va",
    ColumnRole.ALLOMORPHS: r"allomorphs?|alternate forms?",
    ColumnRole.MORPH_TYPE: r"morph(eme)? type",
}
_OTHER_HEADINGS = (
    r"pos|part of speech|category|gender|tags?|id|no\.?|notes?|comments?|freq(uency)?|count|source|examples?"
    r"|ipa|phonetics?|phonemic|pronunciation|transcription|root|etymology"
)
_TERMS = r"lemma(ta)?|lemmas|head ?words?|lexemes?|lx|(citation|lexical|underlying) form|gloss(es)?"
"""The headings that are unlikely to be words of the list."""


@dataclass(frozen=True, slots=True)
class WordListTable:
    """`rows` are equally wide, and none is empty. The words begin at `rows[start]`, below any headings.

    Of several columns for the lemma or the meaning, the first that a row fills counts.
    """

    source: SheetSource
    sheets: tuple[str, ...]
    rows: tuple[SheetRow, ...]
    start: int
    headings: tuple[str, ...]
    roles: Mapping[ColumnRole, tuple[int, ...]]
    dictionary_format: str = ""  # if it is Toolbox or LIFT, a row's number is the line of its entry


def word_list_of(source: SheetSource, sheets: Sequence[Sheet]) -> WordListTable:
    """Reads the sheet that was asked for, or else the one most like a word list. Raises `GrammarError`."""
    names = tuple(sheet.source.sheet for sheet in sheets if sheet.source.sheet)
    chosen = [sheet for sheet in sheets if sheet.source.sheet == source.sheet] or sheets
    tables = [(sheet.is_visible, each) for sheet in chosen if (each := _table(sheet.source, sheet.rows, names))]
    if not tables:
        raise word_list_error(source.path, 1, f"{source.path.name} has no words in it.")
    return max(tables, key=lambda each: (each[0], *_likeness(each[1])))[1]


def _table(source: SheetSource, raw: Sequence[SheetRow], sheets: tuple[str, ...] = ()) -> WordListTable | None:
    if not (lines := without_empty_lines(raw)):
        return None
    header = next((at for at in range(min(len(lines), _HEADER_WITHIN)) if _is_header(at, lines)), None)
    if header is None:
        start, headings = _below_title(lines), ("",) * len(lines[0].cells)
    else:
        start, headings = header + 1, lines[header].cells
    return WordListTable(source, sheets, lines, start, headings, _roles(headings, lines[start:][:_LINES_SNIFFED]))


def is_headword(cell: str) -> bool:
    """Whether a cell could be a word or a short phrase."""
    is_short = len(cell.split()) <= _LONGEST_PHRASE and len(cell) <= _LONGEST_HEADWORD
    return is_short and any(map(str.isalpha, cell)) and not re.search(r"[。！？]| .*[.!?]$", cell)


def split_forms(text: str) -> list[str]:
    """Cuts a list of forms at its commas and semicolons, in any script. A dash stands for no form."""
    return [form for form in split_list(text, "[;؛；\n]| / ") if form.strip("-–—?")]


def _likeness(table: WordListTable) -> tuple[bool, int]:
    """Sheets with headings over some words are equally like a word list, and the others by their number of words."""
    (column,) = table.roles[ColumnRole.LEMMA] or (0,)
    lemmas = (row.cells[column] for row in table.rows[table.start :])
    words = sum(0 < len(lemma.split()) <= _LONGEST_PHRASE and not lemma.endswith(":") for lemma in lemmas)
    has_headings = bool(words) and role_of_heading(table.headings[column]) is not None
    return has_headings, 0 if has_headings else words


def _is_one_of(pattern: str, heading: str) -> bool:
    return bool(re.fullmatch(pattern, re.sub(r"[_\s-]+", " ", heading.casefold()).strip(" \\#:*")))


def role_of_heading(heading: str) -> ColumnRole | None:
    return next((role for role, pattern in _HEADINGS.items() if _is_one_of(pattern, heading)), None)


def _is_header(at: int, lines: Sequence[SheetRow]) -> bool:
    """Words such as `form` and `class` also occur in word lists, so a heading must differ from the words."""
    cells = lines[at].cells
    filled = sum(map(bool, cells))
    is_below_title = all(
        sum(map(bool, line.cells)) < filled or (" " in line.cells[0] and lines[at].number > line.number + 1)
        for line in lines[:at]
    )
    roles = {column: role for column, cell in enumerate(cells) if (role := role_of_heading(cell))}
    below = lines[at + 1 : at + _LINES_SNIFFED]
    if is_below_title and _names_cells(cells) and not any(_names_cells(line.cells) for line in below[:1]):
        return True
    if not (is_below_title and roles):
        return False
    if len(set(roles.values())) > 1 or any(_is_one_of(_OTHER_HEADINGS, cell) for cell in cells):
        return True
    return any(
        _is_one_of(_TERMS, cells[column]) or _stands_out(cells[column], [line.cells[column] for line in below])
        for column, role in roles.items()
        if len(cells) > 1 or role in (ColumnRole.LEMMA, ColumnRole.STEM)
    )


def _names_cells(cells: Sequence[str]) -> bool:
    """Whether a row is like `Nom. Sg.`, `Nom. Pl.`, and not like the word `past` with its part of speech."""
    named = [cell for cell in cells if is_cell_heading(cell) and (" " in cell or not are_parts_of_speech([cell]))]
    return len(named) > 1


def _stands_out(heading: str, below: Sequence[str]) -> bool:
    """Whether a heading has a capital or a sign, as in `Word` or `#word`, and most of the cells below it have none."""

    def is_marked(cell: str) -> bool:
        return cell[:1].isupper() or cell.startswith(("#", "\\", "*")) or cell.endswith(":")

    return is_marked(heading) and 2 * sum(map(is_marked, below)) < len(below)


def _below_title(lines: Sequence[SheetRow]) -> int:
    """Finds the first row below the title: lone cells above wider rows, each a sentence or with a gap after it."""
    for at, line in enumerate(lines[:_HEADER_WITHIN]):
        filled = [cell for cell in line.cells if cell]
        is_apart = at + 1 < len(lines) and lines[at + 1].number > line.number + 1
        is_title = len(filled[0].split()) > _LONGEST_PHRASE or (is_apart and " " in filled[0])
        if not (len(filled) == 1 < len(line.cells) and is_title):
            return at
    return 0


def _roles(headings: Sequence[str], rows: Sequence[SheetRow]) -> dict[ColumnRole, tuple[int, ...]]:
    """Goes by the headings, and for the other columns by what is in them."""
    roles: dict[ColumnRole, tuple[int, ...]] = {}
    for at, role in enumerate(map(role_of_heading, headings)):
        if role and (role is ColumnRole.FORMS or role not in roles):
            roles[role] = (*roles.get(role, ()), at)
    cells = {at: [row.cells[at] for row in rows] for at in range(len(headings))}
    spare = [at for at, heading in enumerate(headings) if role_of_heading(heading) is None]
    if ColumnRole.LEMMA not in roles:
        wordy = [at for at in spare if 2 * sum(map(is_headword, cells[at])) > len(rows)]
        unlabelled = [at for at in wordy if not are_parts_of_speech(cells[at])]
        roles[ColumnRole.LEMMA] = roles.get(ColumnRole.STEM) or tuple(unlabelled or wordy or spare)[:1]
    for lemma in roles[ColumnRole.LEMMA]:
        for at in (at for at in spare if at != lemma):
            if are_parts_of_speech(cells[at]):
                roles.setdefault(ColumnRole.PART_OF_SPEECH, (at,))
            elif not _is_one_of(_OTHER_HEADINGS, headings[at]) and (
                is_cell_heading(headings[at]) or _are_forms(cells[at], cells[lemma])
            ):
                roles[ColumnRole.FORMS] = tuple(sorted((*roles.get(ColumnRole.FORMS, ()), at)))
    return roles


def _are_forms(cells: Sequence[str], lemmas: Sequence[str]) -> bool:
    """Whether most cells are words that share most of their lemma's letters."""
    pairs = [(split_forms(cell)[0], lemma) for cell, lemma in zip(cells, lemmas, strict=True) if split_forms(cell)]
    shared = (
        SequenceMatcher(None, form, lemma).find_longest_match().size >= max(2, len(lemma) / 2)
        for form, lemma in pairs
        if is_headword(form) and form.count(" ") == lemma.count(" ")
    )
    return 3 * sum(shared) > 2 * len(pairs)


def word_list_error(path: Path, line: int, message: str) -> GrammarError:
    return GrammarError(error("bad-word-list", Span(path, line), message))
