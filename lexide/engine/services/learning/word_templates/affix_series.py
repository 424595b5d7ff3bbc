"""Lists the affixes of the classes so that what several have in common is written once."""

import heapq
import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.stems import Entry, InflectionClass, entry_cost
from lexide.engine.services.learning.words import Place

_HEADING_COST, _MENTION_COST = 22, 12
_LEAST_SAVING, _LEAST_COMMON, _LEAST_SHARE = 40, 8, 0.7  # for which a table is worth dividing
_MOST_VARIANTS = 3


class Series(NamedTuple):
    """Affixes that these classes have."""

    entries: InflectionClass
    classes: frozenset[InflectionClass]

    @property
    def cost(self) -> int:
        mentions = _MENTION_COST * len(self.classes)
        return _entries_cost(self.entries) + min(_HEADING_COST + mentions, mentions * len(self.entries))


@lru_cache(4096)
def _entries_cost(entries: InflectionClass) -> int:
    return sum(map(entry_cost, entries))


def _divided_into_series(classes: Sequence[InflectionClass]) -> list[Series]:
    """Begins with a table for each class, and takes out the common part of two for as long as that saves room."""
    series = [Series(each, frozenset([each])) for each in classes]

    def divided(one: Series, other: Series) -> list[Series]:
        common = one.entries & other.entries
        rests = (each._replace(entries=each.entries - common) for each in (one, other))
        return [*rests, Series(common, one.classes | other.classes)]

    def saving(at: int, to: int) -> int:
        one, other = series[at], series[to]
        if len(one.entries & other.entries) < min(
            _LEAST_COMMON, _LEAST_SHARE * max(len(one.entries), len(other.entries))
        ):
            return 0
        return one.cost + other.cost - sum(each.cost for each in divided(one, other)) - _LEAST_SAVING

    pairs = itertools.combinations(range(len(series)), 2)
    queue = sorted((-gain, at, to) for at, to in pairs if (gain := saving(at, to)) > 0)
    while queue:
        gain, at, to = heapq.heappop(queue)
        if (now := saving(at, to)) != -gain:
            if now > 0:
                heapq.heappush(queue, (-now, at, to))
            continue
        series[at], series[to], common = divided(series[at], series[to])
        series.append(common)
        for number in range(len(series) - 1):
            if (gain := saving(number, len(series) - 1)) > 0:
                heapq.heappush(queue, (-gain, number, len(series) - 1))
    alike = values_by_key((each.classes, each.entries) for each in series if each.entries)
    return [Series(frozenset().union(*parts), own) for own, parts in alike.items()]


def in_reading_order(
    classes: Sequence[InflectionClass], rank_of: Callable[[Place], Any]
) -> Iterator[tuple[Entry, list[InflectionClass]]]:
    """Yields each affix with its classes. The series of a class follow each other, from the general to the particular.

    A few affixes in which the classes of a series differ stand in its table, each in its cell.
    """
    numbers = {each: at for at, each in enumerate(classes)}
    tables: dict[Series, list[Series]] = {}
    for each in sorted(
        _divided_into_series(classes),
        key=lambda each: (-len(each.entries), sorted(map(numbers.__getitem__, each.classes))),
    ):
        hosts = (
            host
            for host in tables
            if each.classes < host.classes
            and len(host.classes - each.classes) <= len(each.classes)
            and len(each.entries) <= min(_MOST_VARIANTS, len(host.entries) // 2)
        )
        tables.setdefault(min(hosts, key=lambda host: len(host.classes), default=each), []).append(each)
    for host in _from_the_general(
        sorted(tables, key=lambda each: (min(map(numbers.__getitem__, each.classes)), -len(each.classes)))
    ):
        rows = [
            (entry, sorted(each.classes, key=numbers.__getitem__)) for each in tables[host] for entry in each.entries
        ]
        yield from sorted(
            rows, key=lambda row: (row[0][0].is_periphrastic, rank_of(row[0][0]), -len(row[1]), row[0][1])
        )


def _from_the_general(series: Sequence[Series]) -> Iterator[Series]:
    """Each series is followed by those that only some of its classes have."""
    while series:
        first, *rest = series
        yield from [first, *_from_the_general([each for each in rest if each.classes <= first.classes])]
        series = [each for each in rest if not each.classes <= first.classes]
