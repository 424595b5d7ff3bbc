"""Pattern lines that may overlap, each with as few filters as keep it clear of what is forbidden.

Where conditions cross, these are far fewer than lines that divide the words between them. The method is that of
two-level logic minimisation: take a word that no line has yet, and widen it. Sets of choices are bits.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from lexide.engine.formats.lexd.word_templates.combinations import MARKS, Choice, Product, SlotFilter, order_of

_Bits = tuple[int, ...]


class _Literal(NamedTuple):
    """A tag that the entries of a slot must have or lack. One with no `text` says whether the slot is filled."""

    slot: int
    text: str
    choices: int
    excluded: int  # the forbidden products that it excludes by itself
    cost: float


def broad_lines(
    whole: Product, allowed: Sequence[Product], forbidden: Sequence[Product], glosses: Collection[str]
) -> Iterator[tuple[SlotFilter, ...]]:
    """Filters avoid `glosses` where they can, since an entry has those as tags only if a filter needs them."""
    choices = [sorted(each, key=order_of) for each in whole]
    numbers = [{choice: 1 << at for at, choice in enumerate(own)} for own in choices]

    def bits(product: Product) -> _Bits:
        return tuple(sum(map(own.__getitem__, some)) for own, some in zip(numbers, product, strict=True))

    barred, left = list(map(bits, forbidden)), list(map(bits, allowed))
    literals = [each for slot, own in enumerate(choices) for each in _literals(slot, own, barred, glosses)]
    while left:
        word = tuple(each & -each for each in max(left, key=_volume))
        chosen = _needed([each for each in literals if each.choices & word[each.slot]], barred, bits(whole))
        line = _narrowed(bits(whole), chosen)
        left = [piece for product in left for piece in _difference(product, line)]
        yield tuple(
            SlotFilter(
                tuple(
                    sorted(
                        (each.text for each in chosen if each.slot == slot and each.text),
                        key=lambda text: text[0] == "-",
                    )
                ),
                frozenset(choice for choice, bit in own.items() if bit & line[slot]),
            )
            for slot, own in enumerate(numbers)
        )


def _literals(
    slot: int, choices: Sequence[Choice], barred: Sequence[_Bits], glosses: Collection[str]
) -> Iterator[_Literal]:
    everything, empty = (1 << len(choices)) - 1, 1 << choices.index(None) if None in choices else 0
    having: dict[str, int] = {}
    for at, choice in enumerate(choices):
        having.update((tag, having.get(tag, 0) | 1 << at) for tag in sorted(choice or ()))
    sets = [("", empty), ("", everything - empty)] * bool(empty)
    sets += (each for tag, own in having.items() for each in ((tag, own | empty), (f"-{tag}", everything - own)))
    for text, own in sets:
        if 0 < own < everything:
            excluded = sum(1 << at for at, product in enumerate(barred) if not product[slot] & own)
            tag = text.removeprefix("-")
            cost = (
                math.log2(len(choices) / own.bit_count())
                + 0.6 * bool(text)
                + 2 * (tag in glosses)
                - 0.1 * tag.startswith(MARKS)
            )
            yield _Literal(slot, text, own, excluded, cost)


def _needed(literals: Sequence[_Literal], barred: Sequence[_Bits], whole: _Bits) -> list[_Literal]:
    """Adds the literal that excludes most for its cost until nothing forbidden is left, and drops the spare ones."""
    chosen: list[_Literal] = []
    line, met = whole, list(range(len(barred)))
    while met := [at for at in met if _meet(barred[at], line)]:
        open_bits, first = sum(1 << at for at in met), barred[met[0]]
        useful = (each for each in literals if line[each.slot] & ~each.choices)
        chosen.append(
            max(
                useful,
                key=lambda each: (
                    (each.excluded & open_bits).bit_count() / each.cost,
                    (first[each.slot] & line[each.slot] & ~each.choices).bit_count(),
                ),
            )
        )
        line = _narrowed(line, chosen[-1:])
    for literal in sorted(chosen, key=lambda each: -each.cost):
        others = [each for each in chosen if each is not literal]
        line = _narrowed(whole, others)
        chosen = chosen if any(_meet(each, line) for each in barred) else others
    return chosen


def _narrowed(product: _Bits, literals: Sequence[_Literal]) -> _Bits:
    narrowed = list(product)
    for each in literals:
        narrowed[each.slot] &= each.choices
    return tuple(narrowed)


def _meet(one: _Bits, other: _Bits) -> bool:
    return all(map(int.__and__, one, other))


def _volume(product: _Bits) -> int:
    return math.prod(map(int.bit_count, product))


def _difference(product: _Bits, other: _Bits) -> Iterator[_Bits]:
    if not _meet(product, other):
        yield product
        return
    for at, some in enumerate(other):
        if rest := product[at] & ~some:
            yield (*product[:at], rest, *product[at + 1 :])
        product = (*product[:at], product[at] & some, *product[at + 1 :])
