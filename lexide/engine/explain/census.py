"""What is usual in a lexicon. A fault tends to be the exception among entries that are otherwise alike."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter

from lexide.engine.model.lexicon import END, Entry, Lexicon
from lexide.engine.model.symbols import is_flag, parse_flag
from lexide.engine.runtime.alphabet import LOWER

_MOST_LOOKED_AT = 200  # entries of one sublexicon, where a sample will do
_FEW = 200  # entries in a sublexicon of affixes, at most


def side_of(entry: Entry, side: int) -> tuple[str, ...]:
    return entry.lower if side == LOWER else entry.upper


def first_tag(symbols: Iterable[str]) -> str:
    return next((symbol for symbol in symbols if symbol and not is_flag(symbol)), "")


class Census:
    """Entries go by their numbers."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self._first_tags: dict[str, set[str]] = {}
        self._beginnings: dict[tuple[str, int, tuple[str, ...]], list[int]] = {}
        self._initials: dict[tuple[str, int], list[str]] = {}
        self.members: dict[str, list[int]] = {name: [] for name in lexicon.sublexicons}
        groups: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
        for number, entry in enumerate(lexicon.entries):
            groups[entry.sublexicon, entry.continuation].append(number)
        self.groups = dict(groups)
        """The entries of each sublexicon and continuation."""
        self.examples = {key: numbers[0] for key, numbers in groups.items()}
        self.continuations: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self.ways_into: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        """The groups that lead to each sublexicon."""
        for (name, continuation), numbers in groups.items():
            self.members.setdefault(name, []).extend(numbers)
            self.continuations[name][continuation] = len(numbers)
            for target in lexicon.targets(continuation):
                self.ways_into[target].append((name, continuation))

    def has_stems(self, sublexicon: str) -> bool:
        return len(self.members[sublexicon]) > _FEW

    @cached_property
    def affixes(self) -> list[Entry]:
        """The entries of all the small sublexicons."""
        return [
            self.lexicon.entries[at] for some in self.members.values() if len(some) <= _FEW for at in some
        ]

    def neighbours(self, number: int, reach: int = 2) -> list[int]:
        """The entries of its sublexicon that are written next to it."""
        entries = self.lexicon.entries
        near = range(max(number - reach, 0), min(number + reach + 1, len(entries)))
        return [at for at in near if at != number and entries[at].sublexicon == entries[number].sublexicon]

    def ways_to(self, sublexicon: str) -> set[str]:
        """The continuations that lead to it."""
        return {sublexicon, *(way for way, members in self.lexicon.classes.items() if sublexicon in members)}

    def is_orphan(self, sublexicon: str) -> bool:
        """Whether no entry of another sublexicon leads to it."""
        ways = self.ways_into.get(sublexicon, ())
        return sublexicon not in (self.lexicon.root, END) and all(name == sublexicon for name, _ in ways)

    def beginning(self, sublexicon: str, side: int, symbols: tuple[str, ...]) -> list[int]:
        """Its entries that have the same first three symbols on a side. A scan is cheaper than an index."""
        start = symbols[:3]
        if (key := (sublexicon, side, start)) not in self._beginnings:
            entries, members = self.lexicon.entries, self.members[sublexicon]
            if (sublexicon, side) not in self._initials:
                sides = map(
                    attrgetter("lower" if side == LOWER else "upper"), map(entries.__getitem__, members)
                )
                self._initials[sublexicon, side] = [one[0] if one else "" for one in sides]
            is_alike = map((start[0] if start else "").__eq__, self._initials[sublexicon, side])
            alike = itertools.compress(members, is_alike)
            self._beginnings[key] = [at for at in alike if side_of(entries[at], side)[:3] == start]
        return self._beginnings[key]

    def first_tags(self, continuation: str) -> set[str]:
        """The upper symbols that can come first after it, and the empty one if the word can end."""
        if continuation not in self._first_tags:
            waiting, seen, tags = [continuation], {continuation}, set()
            while waiting:
                for name in self.lexicon.targets(waiting.pop()):
                    tags.update([""] * (name == END))
                    for number in self.members.get(name, [])[:_MOST_LOOKED_AT]:
                        entry = self.lexicon.entries[number]
                        if tag := first_tag(entry.lower if self.lexicon.glossed else entry.upper):
                            tags.add(tag)
                        elif entry.continuation not in seen:
                            seen.add(entry.continuation)
                            waiting.append(entry.continuation)
            self._first_tags[continuation] = tags
        return self._first_tags[continuation]

    def usual_features(self, sublexicon: str) -> list[tuple[str, ...]]:
        """The commonest first."""
        members = self.members[sublexicon]
        counts = Counter(
            self.lexicon.entries[number].features
            for number in members[:: len(members) // _MOST_LOOKED_AT + 1]
        )
        return [features for features, _ in counts.most_common()]

    @cached_property
    def bearers(self) -> dict[str, list[int]]:
        """The entries that have each flag."""
        declared = {symbol for symbol in self.lexicon.alphabet if parse_flag(symbol)}
        found: defaultdict[str, list[int]] = defaultdict(list)
        for number, entry in enumerate(self.lexicon.entries):
            symbols = entry.network.symbols if entry.network else entry.upper + entry.lower
            if not declared.isdisjoint(symbols):
                for symbol in declared.intersection(symbols):
                    found[symbol].append(number)
        return dict(found)
