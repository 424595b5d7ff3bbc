"""Which morphs of a template may occur together, as a few pattern lines with a tag filter on each slot.

The conditions are kept on the entries, as tags: `only_pl`, `never_neg.pres`, and on a stem `irregular_pl` for a cell
that an irregular form replaces. The morphs of a slot that have the same tags are one choice. A product has a set
of choices for each slot, and is what one pattern line allows. Forbidden products are subtracted from the whole.
"""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.frontend.editing.word_template import SlotKind, WordTemplate, template_error

ONLY, NEVER, IRREGULAR, DOUBLED = "only_", "never_", "irregular_", "doubled_"
MARKS = (ONLY, NEVER, IRREGULAR, DOUBLED)
_MOST_PRODUCTS = 2000

Tags = frozenset[str]
Choice = Tags | None
"""None stands for leaving an optional slot out."""
Product = tuple[frozenset[Choice], ...]


class SlotFilter(NamedTuple):
    """`literals` are tags, each with a minus if entries must lack it. Entries must also have one of `any_of`."""

    literals: tuple[str, ...]
    choices: frozenset[Choice]
    any_of: tuple[str, ...] = ()

    @property
    def terms(self) -> tuple[str, ...]:
        return (*self.literals, *[f"|[{','.join(self.any_of)}]"] * bool(self.any_of))


def marked(tags: Iterable[str], mark: str) -> list[str]:
    return [tag.removeprefix(mark) for tag in tags if tag.startswith(mark)]


class Combinations:
    """`glosses` has, for each slot, the tags of each of its morphs, with the glosses among them."""

    def __init__(self, template: WordTemplate, glosses: Sequence[Mapping[Tags, Sequence[str]]]) -> None:
        self._glosses, slots = glosses, template.slots
        in_affixes = {tag for slot, own in zip(slots, glosses, strict=True) if slot is not template.stems
                      for tags in own for tag in tags}  # fmt: skip
        classes = {name for slot in slots for morph in slot.morphs for name in morph.conditions} - in_affixes
        # The lines must also suit the stems that are added later, with one of these classes or with none.
        later_stems = [Tags(), *(Tags([name]) for name in classes)]
        self.whole: Product = tuple(
            frozenset([*own, *(later_stems if slot.kind is SlotKind.STEM else [None] * slot.optional)])
            for slot, own in zip(slots, glosses, strict=True)
        )

    def allowed(self) -> list[Product]:
        products = [self.whole]
        for forbidden in self.forbidden():
            products = _merged(subtract(products, [forbidden]))
        return products

    def cell(self, glosses: Sequence[str]) -> list[Product]:
        """The products whose words have just these glosses."""
        partial: list[tuple[Product, Sequence[str]]] = [((), glosses)]
        for choices, own in zip(self.whole, self._glosses, strict=True):
            alike = values_by_key(
                (() if each is None else tuple(own.get(each, ())), each) for each in sorted(choices, key=order_of)
            )
            partial = [
                ((*product, frozenset(some)), left)
                for product, wanted in partial
                for taken, some in alike.items()
                if (left := _without(wanted, taken)) is not None
            ]
        return [product for product, left in partial if not left]

    def forbidden(self) -> Iterator[Product]:
        for mark in (ONLY, NEVER, IRREGULAR):
            for at, choices in enumerate(self.whole):
                conditions = values_by_key(
                    (condition, tags)
                    for tags in sorted(filter(None, choices), key=order_of)
                    for condition in self._conditions(at, tags, mark)
                )
                for condition, bearers in conditions.items():
                    own = _with(self.whole, at, frozenset(bearers))
                    names = [each.split(".") if each else [] for each in condition]
                    met = self.cell(names[0]) if mark == IRREGULAR else [p for n in names for p in self._having(n, at)]
                    unmet = subtract([own], met)
                    yield from unmet if mark == ONLY else subtract([own], unmet)

    def _conditions(self, at: int, tags: Tags, mark: str) -> list[tuple[str, ...]]:
        """Each condition lists alternatives. Names after `only_` are alternatives if they are of the same slot."""
        names = sorted(marked(tags, mark))
        if mark != ONLY:
            return [(name,) for name in names]
        by_slot = values_by_key((next(iter(self._slots_with(name.split(".")[0], at)), None), name) for name in names)
        return [tuple(each) for each in by_slot.values()]

    def _slots_with(self, name: str, own: int) -> list[int]:
        return [at for at, some in enumerate(self.whole) if at != own and any(name in (each or ()) for each in some)]

    def _having(self, names: Sequence[str], own: int) -> Iterator[Product]:
        for places in itertools.product(*(self._slots_with(name, own) for name in names)):
            product = self.whole
            for at, name in zip(places, names, strict=True):
                product = _with(product, at, frozenset(each for each in product[at] if name in (each or ())))
            if all(product):
                yield product


def subtract(products: Iterable[Product], others: Iterable[Product]) -> list[Product]:
    left = list(products)
    for other in others:
        left = [piece for product in left for piece in _difference(product, other)]
        if len(left) > _MOST_PRODUCTS:
            raise template_error("These conditions cross in too many ways. Divide the template into several.")
    return left


def regrouped(products: Sequence[Product], at: int) -> list[Product]:
    """The same combinations, divided first by their choice in one slot."""
    by_choice = values_by_key(
        (choice, _with(each, at, frozenset())) for each in products for choice in sorted(each[at], key=order_of)
    )
    return _merged([_with(each, at, frozenset([choice])) for choice, own in by_choice.items() for each in _merged(own)])


def filters_for(chosen: frozenset[Choice], among: frozenset[Choice]) -> list[SlotFilter]:
    """Returns filters that together pick the chosen from all of a slot's choices. Usually one is enough."""
    inside = sorted((each for each in chosen if each is not None), key=order_of)
    outside = {each for each in among - chosen if each is not None} if inside else set()
    shared, used = Tags.intersection(*inside or [Tags()]), Tags().union(*inside)
    any_of = _tags_that_cover(inside, used.difference(*outside)) if outside else ()
    literals: list[str] = []
    while outside:
        excluded = {tag: {each for each in outside if tag not in each} for tag in sorted(shared)}
        unused = sorted(Tags().union(*outside) - used)
        excluded |= {f"-{tag}": {each for each in outside if tag in each} for tag in unused}
        # Of two literals that exclude as much, a condition's is the one that goes on holding as entries are added.
        best = max(
            excluded,
            key=lambda each: (len(excluded[each]), each[1:].startswith(MARKS), each.startswith(MARKS)),
            default="",
        )
        if any_of[1:] and (len(literals) >= len(any_of) or not excluded.get(best)):
            return [SlotFilter((), chosen, any_of)]
        if not excluded.get(best):
            tag = max(sorted(used - shared), key=lambda tag: sum(tag in each for each in outside))
            having = frozenset(each for each in inside if tag in each)
            return [*filters_for(chosen - having, among), *filters_for(having, among)]
        literals.append(best)
        outside -= excluded[best]
    return [SlotFilter(tuple(literals), chosen)]


def _tags_that_cover(choices: Sequence[Tags], tags: Tags) -> tuple[str, ...]:
    """A few of these tags, of which each choice has one. Returns none if they do not suffice."""
    taken = []
    while choices:
        counts = Counter(tag for each in choices for tag in sorted(each & tags))
        if not counts:
            return ()
        taken.append(counts.most_common(1)[0][0])
        choices = [each for each in choices if taken[-1] not in each]
    return tuple(sorted(taken))


def _difference(product: Product, other: Product) -> Iterator[Product]:
    if any(own.isdisjoint(some) for own, some in zip(product, other, strict=True)):
        yield product
        return
    for at, some in enumerate(other):
        if rest := product[at] - some:
            yield _with(product, at, rest)
        product = _with(product, at, product[at] & some)


def _merged(products: list[Product]) -> list[Product]:
    """Joins the products that differ in one slot, until no two do."""
    count = 0
    while products and count != len(products):
        count = len(products)
        for at in range(len(products[0])):
            alike = values_by_key((_with(each, at, frozenset()), each[at]) for each in products)
            products = [_with(rest, at, frozenset().union(*some)) for rest, some in alike.items()]
    return products


def _with(product: Product, at: int, choices: frozenset[Choice]) -> Product:
    return (*product[:at], choices, *product[at + 1 :])


def _without(wanted: Sequence[str], taken: Sequence[str]) -> list[str] | None:
    left = list(wanted)
    for each in taken:
        if each not in left:
            return None
        left.remove(each)
    return left


def order_of(choice: Choice) -> list[str]:
    return sorted(choice or ())
