"""Finds what must, and what must not, stand nearer the stem for each morph to be used."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.dimensions import Tags

_LONGEST_CONDITION = 3


class GlossedMorph(NamedTuple):
    tags: Tags
    form: str


Row = tuple[GlossedMorph, ...]
"""A word as its class, in the guise of a morph, and then a morph for each slot."""


class Feature(NamedTuple):
    """What a condition can ask of an earlier place in a row: its gloss, or with a `form`, that one allomorph."""

    place: int
    tags: Tags
    form: str | None = None


class Conditions(NamedTuple):
    """Features of one place in `only` are alternatives. Each of `never` forbids its features together."""

    only: Sequence[Feature]
    never: Sequence[tuple[Feature, ...]]


def features_of(place: int, morph: GlossedMorph) -> tuple[Feature, Feature]:
    return Feature(place, morph.tags), Feature(place, morph.tags, morph.form)


def conditions_in(rows: Sequence[Row]) -> dict[tuple[int, GlossedMorph], Conditions]:
    """Conditions for the morphs at each place, which allow just these rows."""
    return {(place, morph): own for place in range(1, len(rows[0])) for morph, own in _conditions_at(place, rows)}


def _conditions_at(place: int, rows: Sequence[Row]) -> Iterator[tuple[GlossedMorph, Conditions]]:
    """Each morph is kept from the beginnings of rows that never go on with it. Sets of beginnings are bits."""
    beginnings = values_by_key((row[:place], row[place]) for row in rows)
    features = [[one for at, morph in enumerate(each) for one in features_of(at, morph)] for each in beginnings]
    bits: dict[Feature, int] = {}
    for number, own in enumerate(features):
        bits.update((feature, bits.get(feature, 0) | 1 << number) for feature in own)
    everything = (1 << len(features)) - 1
    features = [[each for each in own if bits[each] != everything] for own in features]
    telling = [
        [each for each in own if each.form is None or bits[each] != bits[each._replace(form=None)]] for own in features
    ]
    for morph in dict.fromkeys(row[place] for row in rows):
        allowed = sum(1 << number for number, following in enumerate(beginnings.values()) if morph in following)
        left, never = everything - allowed, []
        while left:
            never.append(_best_prohibition(telling[left.bit_length() - 1], bits, allowed, left))
            left &= ~reduce(and_, map(bits.__getitem__, never[-1]))
        only: list[Feature] = []
        for at, by_form in itertools.product(range(place), (False, True)):
            having = [
                each
                for each in bits
                if each.place == at and (each.form is not None) == by_form and bits[each] & allowed
            ]
            singles = [
                each for each in never if len(each) == 1 and each[0].place == at and (by_form or each[0].form is None)
            ]
            is_as_short = len(having) == len(singles) == 1 and not by_form and having[0].tags
            if len(having) < len(singles) or is_as_short:
                only = [*(each for each in only if each.place != at), *having]
                never = [each for each in never if each not in singles]
        yield morph, Conditions(only, never)


def _best_prohibition(
    features: Sequence[Feature], bits: Mapping[Feature, int], allowed: int, left: int
) -> tuple[Feature, ...]:
    """The fewest of these features that no allowed beginning has together, and that cover most of those `left`."""
    for size in range(1, min(len(features), _LONGEST_CONDITION + 1)):
        covers = {each: reduce(and_, map(bits.__getitem__, each)) for each in itertools.combinations(features, size)}
        if safe := [each for each, cover in covers.items() if not cover & allowed]:
            return max(
                safe, key=lambda each: ((covers[each] & left).bit_count(), -sum(one.form is not None for one in each))
            )
    return tuple({each.place: each for each in features}.values())
