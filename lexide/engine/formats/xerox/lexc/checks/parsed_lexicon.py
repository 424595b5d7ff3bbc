"""The view of a lexicon that the checks use. What a check finds in a chunk is cached with that chunk."""

import bisect
import itertools
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

from lexide.engine.base.diagnostics import Span, closest_name, quote
from lexide.engine.base.edits import EditSet, TextEdit
from lexide.engine.base.fixes import InsertionPoint, insertion_point_after
from lexide.engine.base.grouping import first_by_key
from lexide.engine.formats.xerox.lexc.alphabet import LexcAlphabet
from lexide.engine.formats.xerox.lexc.chunks import Chunk, PlacedChunk
from lexide.engine.formats.xerox.lexc.tokens import NEEDS_ESCAPE
from lexide.engine.model.lexicon import Entry

_STATEMENT = re.compile("(?:%.|[^;!])*")
_MOST_CHOICES = 64  # a script may read many lexicons, each with its own names and symbols

Key = TypeVar("Key", bound=Hashable)


class ChunkEntry(NamedTuple):
    """An entry, by its number in a chunk."""

    placed_chunk: PlacedChunk
    number: int

    @property
    def entry(self) -> Entry:
        return self.placed_chunk.chunk.entries[self.number]

    @property
    def line(self) -> str:
        """The entry's first line."""
        return self.placed_chunk.chunk.text.split("\n", self.entry.line)[self.entry.line - 1]

    @property
    def written_form(self) -> str:
        """What the entry's first line has before the continuation and the gloss."""
        statement = _STATEMENT.match(self.line, self.entry.column - 1)
        continuation = optionally_escaped_pattern(self.entry.continuation or "#")
        return re.sub(rf'(?<!%)[ \t]+{continuation}[ \t]*("[^"]*"?[ \t]*)?$', "", statement[0] if statement else "")

    def rewrite_fixes(self, pattern: str, new: Callable[[str], str], title: str) -> list[EditSet]:
        """A fix that changes every match in the entry's form, on its first line; none if there is no match."""
        line, start, span = self.line, self.entry.column - 1, self.span()
        found = re.compile(pattern).finditer(line, start, start + len(self.written_form))
        edits = tuple(TextEdit(span.path, span.line, one.start() + 1, one[0], new(one[0])) for one in found)
        return [EditSet(title, edits)] if edits else []

    def symbol_replacement_fixes(self, old: str, new: str, other_than: Iterable[str] = ()) -> list[EditSet]:
        """Replaces a symbol throughout the entry, except where it begins one of `other_than`."""
        longer = (optionally_escaped_pattern(one) for one in other_than if one.startswith(old) and one != old)
        pattern = "(?<!%)" + "".join(f"(?!{one})" for one in longer) + optionally_escaped_pattern(old)
        pattern += r"(?!\w)" if old.startswith("+") else ""  # or it would be the beginning of another tag
        return self.rewrite_fixes(pattern, lambda was: _escaped_like(was, new), f"Change to {quote(new)}")

    def span(self, text: str = "") -> Span:
        """Locates `text`, escaped or not, in the entry's first line. Falls back on the start of the entry."""
        return self.span_matching(optionally_escaped_pattern(text) if text else "(?!)")

    def span_matching(self, pattern: str) -> Span:
        entry = self.entry
        match = re.compile(pattern).search(self.line, entry.column - 1)
        column, length = (match.start() + 1, len(match[0])) if match else (entry.column, 0)
        return Span(self.placed_chunk.path, self.placed_chunk.lines_before + entry.line, column, length)


def optionally_escaped_pattern(text: str) -> str:
    return "%?" + "%?".join(map(re.escape, text))


def _escaped_like(model: str, symbol: str) -> str:
    """Writes a symbol with the escapes that it needs, and those that `model` has."""
    escaped = set(re.findall("%(.)", model))
    return "".join(f"%{one}" if one in escaped or NEEDS_ESCAPE.match(one) else one for one in symbol)


def declaration_fix(slot: InsertionPoint, symbol: str) -> EditSet:
    return slot.filled(_escaped_like("%{%}", symbol), f"Declare {quote(symbol)} in `Multichar_Symbols`")


class SuggestionCache:
    """Remembers each nearest name, or "" for none, for the lists of choices that were last in use."""

    def __init__(self) -> None:
        self._by_choices: Callable[[tuple[str, ...]], dict[str, str]] = lru_cache(_MOST_CHOICES)(lambda _: {})

    def suggester_for(self, names: Iterable[str]) -> Callable[[str], str]:
        known = tuple(names)
        given = self._by_choices(known)
        return lambda name: given[name] if name in given else given.setdefault(name, closest_name(name, known) or "")


def suggestion_sentence(meant: str) -> str:
    return f" Did you mean {quote(meant)}?" if meant else ""


class ParsedLexicon:
    """`entries` runs beside `chunks`, and has the networks of expressions filled in."""

    def __init__(
        self, chunks: Sequence[PlacedChunk], entries: Sequence[Sequence[Entry]], dialect: str, hints: SuggestionCache
    ) -> None:
        self.chunks = chunks
        self.entries = entries
        self.dialect = dialect
        self.suggestions = hints
        self.alphabet = chunks[-1].chunk.alphabet if chunks else LexcAlphabet(())
        self.headers = [(name, placed.relocate(span)) for placed in chunks for name, span in placed.chunk.tree.headers]
        self.sublexicons = first_by_key(self.headers)

    def line_at(self, span: Span) -> str:
        placed = next(one for one in reversed(self.chunks) if one.path == span.path and one.lines_before < span.line)
        return placed.chunk.text.split("\n")[span.line - placed.lines_before - 1]

    def slot_after(self, span: Span, indent: str = "") -> InsertionPoint:
        """Finds where to insert after a word: on a new line if at most a comment follows, else on the same one."""
        line = self.line_at(span)
        end = span.column + span.length - 1
        if line[end:].lstrip()[:1] in ("", "!"):
            return InsertionPoint(Span(span.path, span.line), line, f"{line}\n{indent}")
        return insertion_point_after(span, line[span.column - 1 : end])

    @cached_property
    def symbol_slot(self) -> InsertionPoint | None:
        """Where a symbol can be declared for all entries."""
        last = None
        for placed in self.chunks:
            if span := placed.chunk.tree.last_declaration_span:
                last = placed.relocate(span)
            if placed.chunk.tree.headers:
                break
        if last:
            line = self.line_at(last)
            before, word = line[: last.column - 1], line[last.column - 1 :][: last.length]
            return insertion_point_after(last, word) if before.strip() else self.slot_after(last, before)
        for placed in self.chunks:
            if span := placed.chunk.tree.first_keyword:
                span = placed.relocate(span)
                word = self.line_at(span)[span.column - 1 :][: span.length]
                return InsertionPoint(span, word, "Multichar_Symbols ", f"\n\n{word}")
        return None

    def declaration_fixes(self, symbol: str) -> list[EditSet]:
        return [declaration_fix(self.symbol_slot, symbol)] if self.symbol_slot else []

    def first_occurrences(self, find: Callable[[Chunk], Iterable[tuple[Key, int]]]) -> Mapping[Key, ChunkEntry]:
        """Maps each key to the first entry that has it. `find` yields a chunk's keys with their entries' numbers."""
        places: dict[Key, ChunkEntry] = {}
        for placed in self.chunks:
            cache = placed.chunk.check_cache
            if find not in cache:
                cache[find] = {}
                for key, number in find(placed.chunk):
                    cache[find].setdefault(key, number)
            if not (found := cache[find]).keys() <= places.keys():
                places |= {key: ChunkEntry(placed, found[key]) for key in found if key not in places}
        return places


def matches_by_entry(pattern: re.Pattern[str], sides: str) -> Iterator[tuple[re.Match[str], int]]:
    """The matches in `Chunk.upper_sides` or `Chunk.lower_sides`, each with the number of its entry."""
    starts: list[int] = []
    for match in pattern.finditer(sides):
        starts = starts or list(itertools.accumulate(len(side) + 1 for side in sides.split("\n")))
        yield match, bisect.bisect_right(starts, match.start())
