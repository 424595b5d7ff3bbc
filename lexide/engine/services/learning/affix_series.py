"""Writes fused affixes in one slot. What several classes have in common is listed once, as a series of its own."""

import heapq
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lexide.engine.services.learning.inflection_classes import CLASS_COST, Entry, InflectionClass, entry_cost

_MENTION_COST, _EXCLUSION_COST = 6, 11
_MOST_MODELS = 60


@dataclass(eq=False)
class Series:
    """Affixes that these classes have."""

    entries: InflectionClass
    classes: list[InflectionClass] = field(default_factory=list)


def divide_into_series(
    sizes: Mapping[InflectionClass, int],
) -> tuple[list[Series], dict[InflectionClass, InflectionClass]]:
    """Also returns, for each class that is nearly a larger one, the affixes of its series that it does not take."""
    lacking: dict[InflectionClass, InflectionClass] = {}
    parts: dict[InflectionClass, list[InflectionClass]] = {}
    models: list[InflectionClass] = []
    for own in sorted(sizes, key=lambda each: -sizes[each] * len(each)):
        model = min(models[:_MOST_MODELS], key=lambda each: _cost_of_following(own, each), default=frozenset())
        if model and len(model - own) <= max(2, len(model) // 8) < len(model & own) and len(own - model) * 3 < len(own):
            lacking[own] = model - own
            parts.setdefault(own - model, []).append(own)
        else:
            models.append(model := own)
        parts.setdefault(model, []).append(own)
    return _factored([Series(entries, classes) for entries, classes in parts.items() if entries]), lacking


def _cost_of_following(own: InflectionClass, model: InflectionClass) -> int:
    return _EXCLUSION_COST * len(model - own) + 15 * len(own - model)


def _factored(series: list[Series]) -> list[Series]:
    """Takes out the common part of two series for as long as that saves room, the largest saving first."""
    costs: dict[Entry, int] = {entry: entry_cost(entry) for each in series for entry in each.entries}

    def saving(one: Series, other: Series) -> int:
        common = one.entries & other.entries
        new = 1 - (common == one.entries) - (common == other.entries)
        return (
            sum(map(costs.__getitem__, common))
            - new * CLASS_COST
            - _MENTION_COST * min(len(one.classes + other.classes), 4)
        )

    def pairs(some: Sequence[tuple[int, int]]) -> list[tuple[int, int, int]]:
        overlapping = ((at, to) for at, to in some if not series[at].entries.isdisjoint(series[to].entries))
        return [(-gain, at, to) for at, to in overlapping if (gain := saving(series[at], series[to])) > 0]

    queue = sorted(pairs(list(itertools.combinations(range(len(series)), 2))))
    while queue:
        gain, at, to = heapq.heappop(queue)
        one, other = series[at], series[to]
        if not (common := one.entries & other.entries) or (now := saving(one, other)) <= 0:
            continue
        if now != -gain:
            heapq.heappush(queue, (-now, at, to))
            continue
        one.entries, other.entries = one.entries - common, other.entries - common
        series.append(Series(common, [*one.classes, *other.classes]))
        for each in pairs([(number, len(series) - 1) for number in range(len(series) - 1)]):
            heapq.heappush(queue, each)
    return [each for each in series if each.entries]
