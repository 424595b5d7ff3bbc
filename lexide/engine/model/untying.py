"""Replaces ties that have many values by copies of the sublexicons between their ends, as a network needs.

A tie with few values stays, since it spares copying every stem. One with a value for each stem, as where a stem
is split by an infix, would be tested thousands of times in each lookup, and would take quadratic time to eliminate.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple, TypeVar

from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.lexicon import END, Entry, Lexicon, Section
from lexide.engine.model.slots import copy_name, is_tie
from lexide.engine.model.symbols import Flag, parse_flag

MANY_VALUES = 100

AnyStage = TypeVar("AnyStage")


class _Place(NamedTuple):
    """`waiting` is the part of a stem's upper side that is put off until its lower side goes on."""

    sublexicon: str
    values: tuple[tuple[str, str], ...] = ()
    waiting: tuple[str, ...] = ()


class _PlainEntry(NamedTuple):
    entry: Entry  # without the ties that are being replaced
    ties: tuple[Flag, ...]


def without_large_ties(stage: AnyStage, max_growth: int = 30, min_budget: int = 1_000_000) -> AnyStage | Lexicon:
    """The same words, in entries that have lost their places. Any other stage is returned as it is.

    So is a lexicon whose entries would multiply by more than `max_growth`, and number over `min_budget`.
    """
    if not (isinstance(stage, Lexicon) and (features := _large_features(stage))):
        return stage
    entries, budget = [], max(min_budget, max_growth * len(stage.entries))
    unfolding = _Unfolding(stage, features)
    for entry in unfolding.entries():
        entries.append(entry)
        if len(entries) > budget:
            return stage
    sections = (Section(stage.span.path, 0, tuple(entries)),)
    return replace(stage, root=unfolding.name_of(_Place(stage.root)), sections=sections, classes={}, notation="")


def _large_features(lexicon: Lexicon) -> set[str]:
    """A tie inside a regular expression stays."""
    last_symbols = {entry.upper[-1] for entry in lexicon.entries if entry.upper}
    counts = Counter(flag.feature for each in last_symbols if is_tie(each) and (flag := parse_flag(each)))
    large = {feature for feature, count in counts.items() if count > MANY_VALUES}
    in_networks = (each for entry in lexicon.entries if large and entry.network for each in entry.network.symbols)
    return large.difference(flag.feature for each in in_networks if (flag := parse_flag(each)))


class _Unfolding:
    def __init__(self, lexicon: Lexicon, features: set[str]) -> None:
        self._lexicon, self._features = lexicon, features
        self._tie_in = cache(self._find_tie)
        plain = list(map(self._plain, lexicon.entries))
        self._by_need = values_by_key(((each.entry.sublexicon, _needed(each.ties)), each) for each in plain)
        self._names: dict[_Place, str] = {}
        self._places: list[_Place] = []

    def name_of(self, place: _Place) -> str:
        if place not in self._names:
            self._names[place] = copy_name(place.sublexicon, len(self._names))
            self._places.append(place)
        return self._names[place]

    def entries(self) -> Iterator[Entry]:
        self.name_of(_Place(self._lexicon.root))
        for place in self._places:
            name = self._names[place]
            if place.sublexicon == END:
                yield Entry(name, place.waiting, (), END, 1)
            elif place.sublexicon in self._lexicon.classes:
                onward = (place._replace(sublexicon=each) for each in self._lexicon.classes[place.sublexicon])
                yield from (Entry(name, (), (), self.name_of(each), 1) for each in onward)
            else:
                for need in (None, *place.values):
                    for each in self._by_need.get((place.sublexicon, need), ()):
                        yield from self._copy(each, place, name)

    def _copy(self, plain: _PlainEntry, place: _Place, name: str) -> Iterator[Entry]:
        entry, values = plain.entry, dict(place.values)
        for operator, feature, value in plain.ties:
            if operator == "R" and values.get(feature) != value:
                return
            values[feature] = value
        kept = tuple(sorted(pair for pair in values.items() if pair[1]))
        upper, lower, waiting = place.waiting + entry.upper, entry.lower, tuple[str, ...]()
        if not plain.ties and not entry.network and all(is_tie(each) or not each for each in entry.upper):
            upper, waiting = entry.upper, place.waiting
        elif place.waiting and (entry.network or any(map(is_tie, entry.upper))):  # these need their own alignment
            between = copy_name(name, id(plain))
            yield Entry(name, place.waiting, (), between, 1)
            name, upper = between, entry.upper
        elif kept and plain.ties and not any(map(is_tie, upper)):
            upper, waiting = upper[: len(lower)], upper[len(lower) :]
        onward = self.name_of(_Place(entry.continuation, kept, waiting))
        yield Entry(name, upper, lower, onward, 1, weight=entry.weight, network=entry.network)

    def _find_tie(self, symbol: str) -> Flag | None:
        flag = parse_flag(symbol) if is_tie(symbol) else None
        return flag if flag and flag.feature in self._features else None

    def _plain(self, entry: Entry) -> _PlainEntry:
        if not (ties := tuple(filter(None, map(self._tie_in, entry.upper)))):
            return _PlainEntry(entry, ())
        is_padded = sum(map(is_tie, entry.upper)) > len(ties)  # other ties must stay opposite each other
        upper, lower = (
            tuple(each for each in side if (each or is_padded) and not self._tie_in(each))
            for side in (entry.upper, entry.lower)
        )
        return _PlainEntry(entry._replace(upper=upper, lower=lower), ties)


def _needed(ties: tuple[Flag, ...]) -> tuple[str, str] | None:
    return (ties[0].feature, ties[0].value) if ties and ties[0].operator == "R" else None
