"""The entries of a lexicon as a table, filtered and sorted here and handed over a page at a time."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from operator import attrgetter
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields, fields_of, written_lexicon_of

PAGE_SIZE = 200
_COLUMNS = ("upper", "lower", "sublexicon", "continuation", "features", "gloss")
_texts = attrgetter(*_COLUMNS)
_ACCENTS = re.compile("[\u0300-\u036f]")


class EntryRow(NamedTuple):
    number: int  # of the entry
    fields: EntryFields
    span: Span


class EntryQuery(NamedTuple):
    """Which rows, in what order. `sorted_by` names one of `EntryFields`; without it, the order is the source's."""

    text: str = ""
    sublexicon: str = ""
    continuation: str = ""
    sorted_by: str = ""
    descending: bool = False


@dataclass(frozen=True, slots=True)
class EntryPage:
    """`count` rows pass the filter in all, and this page has those from `start`."""

    start: int
    rows: tuple[EntryRow, ...]
    count: int


@dataclass(frozen=True, slots=True)
class EntryTableOverview:
    """`columns` names the fields of `EntryFields` that this format has."""

    total: int
    columns: tuple[str, ...]
    sublexicons: tuple[str, ...]
    continuations: tuple[str, ...]


def table_overview(grammar: Grammar) -> EntryTableOverview:
    return _table_of(grammar).overview


def fetch_page(grammar: Grammar, query: EntryQuery, start: int, size: int = PAGE_SIZE) -> EntryPage:
    table = _table_of(grammar)
    numbers, lexicon = table.numbers(query), table.lexicon
    rows = (
        EntryRow(number, fields_of(lexicon.entries[number]), lexicon.span_of(number))
        for number in numbers[start : start + size]
    )
    return EntryPage(start, tuple(rows), len(numbers))


def rows_at(grammar: Grammar, query: EntryQuery, ranges: Sequence[tuple[int, int]]) -> list[EntryRow]:
    """Returns the rows of a selection, whose ranges are given as first row and size."""
    return [row for start, size in ranges for row in fetch_page(grammar, query, start, size).rows]


def _table_of(grammar: Grammar) -> "_Table":
    lexicon = written_lexicon_of(grammar)
    return grammar.memo.get(("lexicon table", lexicon), lambda: _Table(lexicon, lexicon is grammar.unprojected.lexicon))


class _Table:
    def __init__(self, lexicon: Lexicon, is_in_source_order: bool) -> None:
        self.lexicon, self._is_in_source_order = lexicon, is_in_source_order
        self.numbers = lru_cache(maxsize=2)(self._select)
        self._order = cache(self._sort)

    @cached_property
    def overview(self) -> EntryTableOverview:
        entries = self.lexicon.entries
        hidden = set() if self.lexicon.has_upper_side else {"upper"}
        if self.lexicon.has_upper_side and not any(entry.features for entry in entries):
            hidden.add("features")
        return EntryTableOverview(
            len(entries),
            tuple(name for name in _COLUMNS if name not in hidden),
            tuple(sorted(self.lexicon.sublexicons, key=str.casefold)),
            tuple(sorted({entry.continuation or WORD_END for entry in entries}, key=str.casefold)),
        )

    def _select(self, query: EntryQuery) -> Sequence[int]:
        entries = self.lexicon.entries
        numbers = self._order(query.sorted_by)
        if query.sublexicon:
            numbers = [number for number in numbers if entries[number].sublexicon == query.sublexicon]
        if query.continuation:
            numbers = [at for at in numbers if (entries[at].continuation or WORD_END) == query.continuation]
        for word in _folded(query.text).split():
            lines = self._lines
            numbers = [number for number in numbers if word in lines[number]]
        return numbers[::-1] if query.descending else numbers

    def _sort(self, column: str) -> Sequence[int]:
        numbers = range(len(self.lexicon.entries))
        if not column:
            return numbers if self._is_in_source_order else sorted(numbers, key=self._places().__getitem__)
        at = _COLUMNS.index(column)
        keys = [line.split("\0")[at] for line in self._lines]
        return sorted(numbers, key=keys.__getitem__)

    def _places(self) -> list[tuple[int, int]]:
        """The number of each entry's file, and its line."""
        sections = self.lexicon.sections
        files = {path: at for at, path in enumerate(dict.fromkeys(part.path for part in sections))}
        return [(files[part.path], part.lines_before + entry.line) for part in sections for entry in part.entries]

    @cached_property
    def _lines(self) -> list[str]:
        """Each row as it is searched. They are folded all at once, which is many times quicker."""
        text = "\n".join(["\0".join(_texts(fields_of(entry))).replace("\n", " ") for entry in self.lexicon.entries])
        return _folded(text).split("\n") if text else []


def _folded(text: str) -> str:
    """Drops capitals, accents and stress marks."""
    return _ACCENTS.sub("", unicodedata.normalize("NFD", text.casefold())).replace("`", "")
