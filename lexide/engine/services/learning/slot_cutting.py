"""Cuts affixes into morphs, one for each slot, and finds which dimensions share a slot, and the slots' order."""

import graphlib
import itertools
import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.archiphonemes import Archiphonemes
from lexide.engine.services.learning.dimensions import Tags
from lexide.engine.services.learning.inflection_classes import difference_between
from lexide.engine.services.learning.letters import BOUNDARY, is_mark
from lexide.engine.services.learning.rules import Rule, run_rules
from lexide.engine.services.learning.slot_conditions import GlossedMorph, Row, conditions_in
from lexide.engine.services.learning.stems import Affix

_ENTRY_COST, _ALLOMORPH_COST, _CONDITION_COST = 3, 14, 14
_ROUNDS, _MOST_DIMENSIONS, _LONGEST_AFFIX = 3, 9, 30
_PREFIX, _SUFFIX = 0, 1


class AffixedCell(NamedTuple):
    """A cell of a class, with its tags in each dimension."""

    class_number: int
    values: tuple[Tags, ...]
    affix: Affix


class SlotPlan(NamedTuple):
    """A slot, with the numbers of its dimensions."""

    dimensions: tuple[int, ...]
    side: int

    @property
    def is_prefix(self) -> bool:
        return self.side == _PREFIX

    def tags_of(self, cell: AffixedCell) -> Tags:
        return tuple(tag for at in self.dimensions for tag in cell.values[at])


_Cost = Callable[[int, Tags, str, str], tuple[float, str]]
"""From a slot, its tags, the symbol before a morph and the morph, to the morph's cost and its underlying form."""


def rows_of(cells: Sequence[AffixedCell], cut: Sequence[Sequence[GlossedMorph]]) -> list[Row]:
    return [(GlossedMorph((str(cell.class_number),), ""), *morphs) for cell, morphs in zip(cells, cut, strict=True)]


def gloss_order(slots: Sequence[SlotPlan], cells: Sequence[AffixedCell]) -> list[int] | None:
    """The order of the slots that gives every cell's tags in their own order, if there is one."""
    numbers = {dimension: at for at, slot in enumerate(slots) for dimension in slot.dimensions}
    sorter = graphlib.TopologicalSorter[int](dict.fromkeys(range(len(slots)), ()))
    for present in dict.fromkeys(tuple(at for at, tags in enumerate(cell.values) if tags) for cell in cells):
        for first, second in itertools.pairwise(
            slot for slot, _ in itertools.groupby(map(numbers.__getitem__, present))
        ):
            sorter.add(second, first)
    try:
        return list(sorter.static_order())
    except graphlib.CycleError:
        return None


class SlotCutter:
    """`cells` are those of the largest classes. Slots are listed from the stem outwards, the suffixes first."""

    def __init__(self, known: Archiphonemes, stem_rules: Sequence[Rule], cells: Sequence[AffixedCell]) -> None:
        self._known, self._stem_rules, self._cells = known, stem_rules, cells
        self._can_cut = cache(self._find_whether_can_cut)
        self._changes = [list(self._changes_in(at)) for at in range(len(cells[0].values))]

    def plan(self) -> list[SlotPlan]:
        """Begins with a slot for each dimension, and fuses two for as long as that shortens the lexicon."""
        if not 1 < len(self._changes) <= _MOST_DIMENSIONS or any(
            len("".join(cell.affix)) > _LONGEST_AFFIX for cell in self._cells
        ):
            return []
        groups: list[tuple[int, ...]] = [(at,) for at in range(len(self._changes))]
        cost = self._cost(groups)
        while trials := [(self._cost(each), each) for each in self._fusions(groups)]:
            if min(trials)[0] >= cost and cost < math.inf:
                break
            cost, groups = min(trials)
        return self._slots(groups) if cost < math.inf else []

    def morphs(self, slots: Sequence[SlotPlan], cells: Sequence[AffixedCell]) -> list[list[GlossedMorph]] | None:
        """Cuts by how well each piece goes with the slot's tags, and then again by how often the cuts give it."""
        cost: _Cost = self._cost_by_association(slots, cells)
        for _ in range(_ROUNDS):
            cut = [self._cut(slots, cell, cost) for cell in cells]
            if not all(cut):
                return None
            cost = self._cost_by_count(Counter((at, *morph) for morphs in cut for at, morph in enumerate(morphs)))
        return cut

    def refined(
        self, slots: Sequence[SlotPlan], cells: Sequence[AffixedCell], cut: list[list[GlossedMorph]]
    ) -> list[list[GlossedMorph]]:
        """Does without each allomorph in turn, and keeps the new cuts if they need fewer morphs in all."""

        def counts_in(some: Sequence[Sequence[GlossedMorph]]) -> Counter[tuple[int, Tags, str]]:
            return Counter((at, *morph) for morphs in some for at, morph in enumerate(morphs))

        for _ in range(_ROUNDS):
            for spare, _ in reversed(counts_in(cut).most_common()):
                using = [at for at, morphs in enumerate(cut) if morphs[spare[0]] == spare[1:]]
                counts = counts_in(cut)
                others = counts - counts_in([cut[at] for at in using])
                if any(each[:2] == spare[:2] for each in others):
                    trial, cost = list(cut), self._cost_by_count(Counter(dict.fromkeys(others, 50)), spare)
                    for at in using:
                        trial[at] = self._cut(slots, cells[at], cost)
                    cut = trial if len(counts_in(trial)) < len(counts) else cut
        return cut

    def _changes_in(self, dimension: int) -> Iterator[tuple[int, int]]:
        """The side on which cells that differ only in this dimension differ, and how far from the stem that begins."""
        frames = ((cell.class_number, cell.values[:dimension], cell.values[dimension + 1 :]) for cell in self._cells)
        for alike in values_by_key(zip(frames, self._cells, strict=True)).values():
            for pair in itertools.combinations(alike, 2):
                for side in (_PREFIX, _SUFFIX):
                    one, other = (self._known.joined_after("", cell.affix[side])[:: 1 if side else -1] for cell in pair)
                    if one != other:
                        yield side, difference_between(one, other)[0]

    def _slots(self, groups: Sequence[tuple[int, ...]]) -> list[SlotPlan]:
        usual = max((_SUFFIX, _PREFIX), key=lambda side: sum(len(cell.affix[side]) for cell in self._cells))
        placed = []
        for group in groups:
            distances = values_by_key(change for at in group for change in self._changes[at]) or {usual: [0]}
            side = max(distances, key=lambda each: len(distances[each]))
            placed.append((-side, statistics.fmean(distances[side]), SlotPlan(group, side)))
        return [slot for *_, slot in sorted(placed)]

    def _fusions(self, groups: Sequence[tuple[int, ...]]) -> Iterator[list[tuple[int, ...]]]:
        for one, other in itertools.combinations(groups, 2):
            fused = [tuple(sorted(one + other)), *(each for each in groups if each not in (one, other))]
            meet = any(SlotPlan(one, 0).tags_of(cell) and SlotPlan(other, 0).tags_of(cell) for cell in self._cells)
            if meet and gloss_order([SlotPlan(each, 0) for each in fused], self._cells) is not None:
                yield fused

    def _cost(self, groups: Sequence[tuple[int, ...]]) -> float:
        if (cut := self.morphs(self._slots(groups), self._cells)) is None:
            return math.inf
        return sum(
            len("+".join(tags)) + len(form) + _ENTRY_COST + _CONDITION_COST * (len(only) + sum(map(len, never)))
            for (_, (tags, form)), (only, never) in conditions_in(rows_of(self._cells, cut)).items()
        )

    def _cost_by_association(self, slots: Sequence[SlotPlan], cells: Sequence[AffixedCell]) -> _Cost:
        plain = cache(lambda text: self._known.joined_after("", text))
        having: list[dict[str, int]] = [{}, {}]  # the cells that have each piece, as bits
        tagged: dict[tuple[int, Tags], int] = {}
        for number, cell in enumerate(cells):
            for side, text in enumerate(map(plain, cell.affix)):
                for start, end in itertools.combinations(range(len(text) + 1), 2):
                    having[side][text[start:end]] = having[side].get(text[start:end], 0) | 1 << number
            for key in enumerate(slot.tags_of(cell) for slot in slots):
                tagged[key] = tagged.get(key, 0) | 1 << number

        @cache
        def cost(slot: int, tags: Tags, _: str, form: str) -> tuple[float, str]:
            own, some = tagged[slot, tags], having[slots[slot].side].get(plain(form), 0)
            inside, outside = (
                (some & own).bit_count() / own.bit_count(),
                (some & ~own).bit_count() / max(len(cells) - own.bit_count(), 1),
            )
            return len(plain(form)) * (0.1 + outside - inside) if tags else len(form) * 2, form

        return cost

    def _cost_by_count(self, counts: Counter[tuple[int, Tags, str]], barred: object = None) -> _Cost:
        """A morph that begins with an archiphoneme next to the stem can serve after another suffix too."""
        headed = values_by_key(((slot, tags), form) for slot, tags, form in counts if form[:1] in self._known.junctures)

        @cache
        def cost(slot: int, tags: Tags, before: str, form: str) -> tuple[float, str]:
            count = counts.get((slot, tags, form), 0)
            for each in headed.get((slot, tags), ()) if before and form else ():
                if self._known.joined_after(before, each) == form:
                    form, count = each, count + counts[slot, tags, each]
                    break
            if (slot, tags, form) == barred:
                return math.inf, form
            return (len(form) + _ALLOMORPH_COST) * (1 + 3 * bool(form and not tags)) / (count + 0.5) ** 0.7, form

        return cost

    def _cut(self, slots: Sequence[SlotPlan], cell: AffixedCell, cost: _Cost) -> list[GlossedMorph]:
        """The cheapest cuts, by dynamic programming. A slot for which the cell has no tag stays empty if it can."""
        morphs = [GlossedMorph(slot.tags_of(cell), "") for slot in slots]
        for side, text in enumerate(cell.affix):
            own = [at for at, slot in enumerate(slots) if slot.side == side][:: 1 if side else -1]
            if not (active := [at for at in own if morphs[at].tags] or own[:1]):
                if text:
                    return []
                continue
            places = [at for at in range(len(text) + 1) if at in (0, len(text)) or self._can_cut(text[:at], text[at:])]
            best: dict[int, tuple[float, tuple[str, ...]]] = {0: (0.0, ())}
            for slot in active:
                best = {
                    end: min(
                        (total + own_cost, (*forms, form))
                        for start, (total, forms) in best.items()
                        if start <= end
                        for own_cost, form in [cost(slot, morphs[slot].tags, text[:start][-1:] * side, text[start:end])]
                    )
                    for end in (places[-1:] if slot == active[-1] else places)
                }
            for slot, form in zip(active, best[len(text)][1], strict=True):
                morphs[slot] = morphs[slot]._replace(form=form)
        return morphs

    def _find_whether_can_cut(self, before: str, after: str) -> bool:
        """A rule for stems must not apply at the new boundary."""
        if before[-1] in self._known.junctures or is_mark(after[0]):
            return False
        cut, whole = (run_rules(self._stem_rules, BOUNDARY + before + mark + after) for mark in (BOUNDARY, ""))
        return cut.replace(BOUNDARY, "") == whole.replace(BOUNDARY, "")
