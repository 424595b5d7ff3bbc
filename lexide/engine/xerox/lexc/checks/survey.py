"""What the checks see of a lexicon. A check looks at each chunk once, and keeps what it finds there."""

import bisect
import itertools
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.model.lexicon import Entry
from lexide.engine.xerox.lexc.chunks import Chunk, PlacedChunk
from lexide.engine.xerox.lexc.forms import Alphabet
from lexide.engine.xerox.lexc.parser import placed

Topic = TypeVar("Topic", bound=Hashable)


class Place(NamedTuple):
    """An entry, by its number in a chunk."""

    where: PlacedChunk
    number: int

    @property
    def entry(self) -> Entry:
        return self.where.chunk.entries[self.number]

    def span(self, text: str = "") -> Span:
        """Where `text` stands in the entry's first line, escaped or not; failing that, the entry."""
        return self.span_matching("%?" + "%?".join(map(re.escape, text)) if text else "(?!)")

    def span_matching(self, pattern: str) -> Span:
        entry = self.entry
        line = self.where.chunk.text.split("\n", entry.line)[entry.line - 1]
        match = re.compile(pattern).search(line, entry.column - 1)
        column, length = (match.start() + 1, len(match[0])) if match else (entry.column, 0)
        return Span(self.where.path, self.where.lines_before + entry.line, column, length)


class Hints:
    """Remembers each "did you mean" for as long as the names to choose from stay the same."""

    def __init__(self) -> None:
        self._by_kind: dict[str, tuple[tuple[str, ...], dict[str, str]]] = {}

    def among(self, kind: str, names: Iterable[str]) -> Callable[[str], str]:
        known = tuple(names)
        if kind not in self._by_kind or self._by_kind[kind][0] != known:
            self._by_kind[kind] = (known, {})
        given = self._by_kind[kind][1]
        return lambda name: (
            given[name] if name in given else given.setdefault(name, did_you_mean(name, known))
        )


class Survey:
    """`entries` runs beside `chunks`, and has the networks of expressions filled in."""

    def __init__(
        self, chunks: Sequence[PlacedChunk], entries: Sequence[tuple[Entry, ...]], dialect: str, hints: Hints
    ) -> None:
        self.chunks = chunks
        self.entries = entries
        self.dialect = dialect
        self.hints = hints
        self.alphabet = chunks[-1].chunk.alphabet if chunks else Alphabet(())
        self.headers = [
            (name, placed(span, where.path, where.lines_before))
            for where in chunks
            for name, span in where.chunk.tree.headers
        ]
        self.sublexicons: dict[str, Span] = {}
        for name, span in self.headers:
            self.sublexicons.setdefault(name, span)

    def first_places(self, find: Callable[[Chunk], Iterable[tuple[Topic, int]]]) -> Mapping[Topic, Place]:
        """The first entry for each topic. `find` gives a chunk's topics, with their entries' numbers."""
        places: dict[Topic, Place] = {}
        for where in self.chunks:
            facts = where.chunk.facts
            if find not in facts:
                facts[find] = {}
                for topic, number in find(where.chunk):
                    facts[find].setdefault(topic, number)
            for topic, number in facts[find].items():
                if topic not in places:
                    places[topic] = Place(where, number)
        return places


def matches(pattern: re.Pattern[str], sides: str) -> Iterator[tuple[re.Match[str], int]]:
    """The matches in `Chunk.uppers` or `Chunk.lowers`, each with the number of its entry."""
    starts: list[int] = []
    for match in pattern.finditer(sides):
        starts = starts or list(itertools.accumulate(len(side) + 1 for side in sides.split("\n")))
        yield match, bisect.bisect_right(starts, match.start())
