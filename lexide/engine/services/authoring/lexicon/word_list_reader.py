"""Reading a word list from CSV, TSV or a spreadsheet, and guessing what its columns are."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.services.authoring.sheet_reader import DELIMITERS as DELIMITERS
from lexide.engine.services.authoring.sheet_reader import WordListRow, WordListSource, read_sheets, without_empty_lines

_LINES_SNIFFED = 200
_HEADER_WITHIN = 10
_LONGEST_PHRASE = 3  # a cell with more words is a sentence about the list, and no lemma


class ColumnRole(StrEnum):
    """What a column can hold. The values are for the user."""

    LEMMA = "Lemma"
    FORMS = "Other forms"
    GLOSS = "Meaning"
    CLASS = "Class"
    STEM = "Lexical form"
    FEATURES = "Features"


_HEADINGS = {
    ColumnRole.LEMMA: r"lemmas?|(head ?)?words?|lexemes?|entry|citation( form)?|lx|singular|infinitive",
    ColumnRole.FORMS: r"(other |inflected )?forms?( ?\d)?|plural|past|genitive",
    ColumnRole.GLOSS: r"gloss(es)?|meanings?|translations?|definitions?|english|ge|gl",
    ColumnRole.CLASS: r"(inflection(al)? |continuation )?class|continuation|paradigm|alternation",
    ColumnRole.STEM: r"stems?|lexical form|underlying( form)?",
    ColumnRole.FEATURES: r"features?",
}
_OTHER_HEADINGS = (
    r"pos|part of speech|category|gender|tags?|id|no\.?|notes?|comments?|freq(uency)?|count|source|examples?"
)
_TERMS = r"lemma(ta)?|lemmas|head ?words?|lexemes?|lx|(citation|lexical|underlying) form|gloss(es)?"
"""The headings that are unlikely to be words of the list."""


@dataclass(frozen=True, slots=True)
class WordListTable:
    """`rows` are equally wide, and none is empty. The words begin at `rows[start]`, below any headings."""

    source: WordListSource
    sheets: tuple[str, ...]
    rows: tuple[WordListRow, ...]
    start: int
    headings: tuple[str, ...]
    roles: Mapping[ColumnRole, tuple[int, ...]]


def read_word_list(source: WordListSource) -> WordListTable:
    """Reads the sheet that was asked for, or else the one most like a word list. Raises `GrammarError`."""
    sheets = read_sheets(source)
    names = tuple(sheet.source.sheet for sheet in sheets if sheet.source.sheet)
    chosen = [sheet for sheet in sheets if sheet.source.sheet == source.sheet] or sheets
    tables = [(sheet.is_visible, each) for sheet in chosen if (each := _table(sheet.source, sheet.rows, names))]
    if not tables:
        raise _error(source.path, 1, f"{source.path.name} has no words in it.")
    return max(tables, key=lambda each: (each[0], *_likeness(each[1])))[1]


def _table(source: WordListSource, raw: Sequence[WordListRow], sheets: tuple[str, ...] = ()) -> WordListTable | None:
    if not (lines := without_empty_lines(raw)):
        return None
    header = next((at for at in range(min(len(lines), _HEADER_WITHIN)) if _is_header(at, lines)), None)
    if header is None:
        start = _below_title(lines)
        return WordListTable(source, sheets, lines, start, ("",) * len(lines[0].cells), {ColumnRole.LEMMA: (0,)})
    return WordListTable(source, sheets, lines, header + 1, lines[header].cells, _roles(lines[header].cells))


def _likeness(table: WordListTable) -> tuple[bool, int]:
    """Sheets with headings over some words are equally like a word list, and the others by their number of words."""
    (column,) = table.roles[ColumnRole.LEMMA] or (0,)
    lemmas = (row.cells[column] for row in table.rows[table.start :])
    words = sum(0 < len(lemma.split()) <= _LONGEST_PHRASE and not lemma.endswith(":") for lemma in lemmas)
    has_headings = bool(words) and _role_of(table.headings[column]) is not None
    return has_headings, 0 if has_headings else words


def _is_one_of(pattern: str, heading: str) -> bool:
    return bool(re.fullmatch(pattern, re.sub(r"[_\s-]+", " ", heading.casefold()).strip(" \\#:*")))


def _role_of(heading: str) -> ColumnRole | None:
    return next((role for role, pattern in _HEADINGS.items() if _is_one_of(pattern, heading)), None)


def _is_header(at: int, lines: Sequence[WordListRow]) -> bool:
    """Words such as `form` and `class` also occur in word lists, so a heading must differ from the words."""
    cells = lines[at].cells
    filled = sum(map(bool, cells))
    is_below_title = all(
        sum(map(bool, line.cells)) < filled or (" " in line.cells[0] and lines[at].number > line.number + 1)
        for line in lines[:at]
    )
    roles = {column: role for column, cell in enumerate(cells) if (role := _role_of(cell))}
    if not (is_below_title and roles):
        return False
    if len(set(roles.values())) > 1 or any(_is_one_of(_OTHER_HEADINGS, cell) for cell in cells):
        return True
    below = lines[at + 1 : at + _LINES_SNIFFED]
    return any(
        _is_one_of(_TERMS, cells[column]) or _stands_out(cells[column], [line.cells[column] for line in below])
        for column, role in roles.items()
        if len(cells) > 1 or role in (ColumnRole.LEMMA, ColumnRole.STEM)
    )


def _stands_out(heading: str, below: Sequence[str]) -> bool:
    """Whether a heading has a capital or a sign, as in `Word` or `#word`, and most of the cells below it have none."""

    def is_marked(cell: str) -> bool:
        return cell[:1].isupper() or cell.startswith(("#", "\\", "*")) or cell.endswith(":")

    return is_marked(heading) and 2 * sum(map(is_marked, below)) < len(below)


def _below_title(lines: Sequence[WordListRow]) -> int:
    """Finds the first row below the title: lone cells above wider rows, each a sentence or with a gap after it."""
    for at, line in enumerate(lines[:_HEADER_WITHIN]):
        filled = [cell for cell in line.cells if cell]
        is_apart = at + 1 < len(lines) and lines[at + 1].number > line.number + 1
        is_title = len(filled[0].split()) > _LONGEST_PHRASE or (is_apart and " " in filled[0])
        if not (len(filled) == 1 < len(line.cells) and is_title):
            return at
    return 0


def _roles(headings: Sequence[str]) -> dict[ColumnRole, tuple[int, ...]]:
    roles: dict[ColumnRole, tuple[int, ...]] = {}
    for at, role in enumerate(map(_role_of, headings)):
        if role and (role is ColumnRole.FORMS or role not in roles):
            roles[role] = (*roles.get(role, ()), at)
    if ColumnRole.LEMMA not in roles:
        spare = (at for at, heading in enumerate(headings) if _role_of(heading) is None)
        roles[ColumnRole.LEMMA] = roles.get(ColumnRole.STEM) or tuple(spare)[:1]
    return roles


def _error(path: Path, line: int, message: str) -> GrammarError:
    return GrammarError(error("bad-word-list", Span(path, line), message))
