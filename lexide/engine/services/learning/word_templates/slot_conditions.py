"""Finds what must stand nearer the stem for each morph to be used."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.words import Place, Tags

_LONGEST_CONDITION = 2


class GlossedMorph(NamedTuple):
    """The form that auxiliaries take has no tags, and is told by its `periphrasis`."""

    tags: Tags
    form: str
    periphrasis: tuple[Place, ...] = ()


Row = tuple[GlossedMorph, ...]
"""A word as its class, in the guise of a morph, and then a morph for each slot."""


class Condition(NamedTuple):
    """At an earlier position of a row, the `needed` morphs must be allowed, and the `barred` ones must not."""

    position: int
    needed: frozenset[GlossedMorph]
    barred: frozenset[GlossedMorph]


def line_count(rows: Sequence[Row]) -> int:
    """The pattern lines that these rows need: the paths of their minimal automaton, less its parallel arcs."""

    @cache
    def paths(rests: frozenset[Row]) -> int:
        following = values_by_key((row[0], row[1:]) for row in rests if row)
        return sum(map(paths, {*map(frozenset, following.values())})) or 1

    return paths(frozenset(rows))


def intricacy(rows: Sequence[Row]) -> int:
    """About how many affixes, lines and names in conditions a reader would have to take in."""
    uses = [conditions for position in range(1, len(rows[0])) for _, conditions in uses_at(position, rows)]
    return line_count(rows) + len(uses) + sum(min(len(one.needed), len(one.barred)) for each in uses for one in each)


def uses_at(position: int, rows: Sequence[Row]) -> Iterator[tuple[GlossedMorph, list[Condition]]]:
    """Yields each morph with conditions, and more than once if one set cannot say where it is used."""
    beginnings = values_by_key((row[:position], row[position]) for row in rows)
    having: list[dict[GlossedMorph, int]] = [{} for _ in range(position)]  # sets of beginnings are bits
    for number, beginning in enumerate(beginnings):
        for own, morph in zip(having, beginning, strict=True):
            own[morph] = own.get(morph, 0) | 1 << number
    everything, seeds = (1 << len(beginnings)) - 1, list(beginnings)
    nearest_first = range(position - 1, -1, -1)
    choices = [
        *(each for size in range(_LONGEST_CONDITION + 1) for each in itertools.permutations(nearest_first, size)),
        tuple(nearest_first),
    ]

    def cover(left: int, choices: Sequence[Sequence[int]]) -> Iterator[list[Condition]]:
        while left:
            seed = seeds[(left & -left).bit_length() - 1]
            found = (_widened(having, each, seed, left, everything) for each in choices)
            covered, conditions = max(found, key=lambda each: each[0].bit_count())
            left &= ~covered
            yield conditions

    by_class_first = [*(each for each in choices if 0 not in each[1:]), tuple(range(position))]
    for morph in dict.fromkeys(row[position] for row in rows):
        allowed = sum(1 << number for number, following in enumerate(beginnings.values()) if morph in following)
        best = list(cover(allowed, choices))
        if best[1:]:
            best = min(best, list(cover(allowed, by_class_first)), key=len)
        yield from ((morph, conditions) for conditions in best)


def _widened(
    having: Sequence[Mapping[GlossedMorph, int]], positions: Sequence[int], seed: Row, allowed: int, everything: int
) -> tuple[int, list[Condition]]:
    """Allows the seed's morphs at these positions, and then at each in turn all that keep within the `allowed`."""
    chosen = {at: having[at][seed[at]] for at in positions}

    def covered(without: int | None = None) -> int:
        bits = everything
        for at, own in chosen.items():
            bits &= everything if at == without else own
        return bits

    if covered() & ~allowed:
        return 0, []
    for at in positions:
        forbidden = covered(without=at) & ~allowed
        chosen[at] = sum(bits for bits in having[at].values() if not bits & forbidden)
    inside = covered()
    return inside, [
        Condition(
            at,
            frozenset(morph for morph, bits in having[at].items() if bits & inside),
            frozenset(morph for morph, bits in having[at].items() if not bits & chosen[at]),
        )
        for at in sorted(positions)
        if chosen[at] != everything
    ]
