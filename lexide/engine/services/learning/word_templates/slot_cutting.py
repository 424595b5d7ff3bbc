"""Cuts affixes into morphs, one for each slot, and finds which dimensions share a slot, and the slots' order.

The best cuts are those that take the fewest bits: for spelling each morph once, and for choosing among allomorphs.
"""

import graphlib
import itertools
import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lexide.engine.base.edits import shared_start_length
from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.induction import Analysis
from lexide.engine.services.learning.letters import BOUNDARY, is_mark
from lexide.engine.services.learning.spelling_rules.rule import run_rules
from lexide.engine.services.learning.stems import Affix
from lexide.engine.services.learning.word_templates.slot_conditions import GlossedMorph, Row, intricacy, line_count
from lexide.engine.services.learning.words import Place, Tags

_LETTER_BITS, _MORPH_BITS, _TAG_BITS, _SLOT_BITS, _LINE_BITS = 4.5, 6, 5, 20, 6
_WEIGHT_OF_CHOICE = 2.5  # an allomorph needs a condition too
_SILENT_SLOT_BITS, _CONDITION_BITS = 400, 5
_ROUNDS, _MOST_DIMENSIONS, _LONGEST_AFFIX = 3, 9, 30
_OFTEN_FUSED = dict.fromkeys(("person", "number", "gender"), "agreement") | dict.fromkeys(
    ("tense", "aspect", "mood"), "tense"
)
_PREFIX, _SUFFIX = 0, 1
_EDGE = 4  # so many letters of a stem can matter to a rule


class AffixedCell(NamedTuple):
    """A cell of a class, with its tags in each dimension."""

    class_number: int
    values: tuple[Tags, ...]
    affix: Affix
    periphrasis: tuple[Place, ...]


class SlotPlan(NamedTuple):
    """A slot, with the numbers of its dimensions."""

    dimensions: tuple[int, ...]
    side: int

    @property
    def is_prefix(self) -> bool:
        return self.side == _PREFIX

    def tags_of(self, cell: AffixedCell) -> Tags:
        return tuple(tag for at in self.dimensions for tag in cell.values[at])


_Groups = tuple[tuple[int, ...], ...]
_Cut = list[GlossedMorph]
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

    def __init__(self, analysis: Analysis, cells: Sequence[AffixedCell]) -> None:
        self._known, self._rules, self._cells = analysis.archiphonemes[0], analysis.rules, cells
        self._junctures = {symbol for each in analysis.archiphonemes for symbol in each.junctures}
        stems = [stem.form for each in analysis.inflections for own in each.stems.values() for stem in own]
        self._edges = [sorted({each[:_EDGE] for each in stems}), sorted({each[-_EDGE:] for each in stems})]
        self._can_cut = cache(self._find_whether_can_cut)
        self._changes = [list(self._changes_in(at)) for at in range(len(cells[0].values))]

    def plan(self, kinds: Mapping[int, str]) -> list[SlotPlan]:
        """`kinds` says what each dimension is. They begin in a slot each, and also as languages often combine them."""
        singles = [(at,) for at in kinds]
        if (
            not 1 < len(singles) <= _MOST_DIMENSIONS
            or max(len("".join(each.affix)) for each in self._cells) > _LONGEST_AFFIX
        ):
            return []
        usual = [(*own,) for _, own in itertools.groupby(kinds, lambda at: _OFTEN_FUSED.get(kinds[at], at))]
        plans = {
            each: None for start in dict.fromkeys([(*singles,), (*usual,)]) if start[1:] for each in self._fused(start)
        }
        cost, groups = min((self._cost(each, is_thorough=True), each) for each in plans)
        return self._slots(groups) if cost < math.inf else []

    def _fused(self, groups: _Groups) -> list[_Groups]:
        """Fuses two slots for as long as that shortens the lexicon. Returns that plan, and the next after it."""
        cost = self._cost(groups)
        while len(groups) > 2 and (trials := [(self._cost(each), each) for each in self._fusions(groups)]):
            if min(trials)[0] >= cost and cost < math.inf:
                return [groups, min(trials)[1]]
            cost, groups = min(trials)
        return [groups]

    def morphs(
        self, slots: Sequence[SlotPlan], cells: Sequence[AffixedCell], *, is_thorough: bool = False
    ) -> list[_Cut]:
        """Cuts by how well each piece goes with the slot's tags, and then again by how often the cuts give it.

        A cell that has an affix on a side with no slot gets no morphs.
        """
        distinct = list(dict.fromkeys(each._replace(class_number=0) for each in cells))
        cost: _Cost = self._cost_by_association(slots, distinct)
        for _ in range(_ROUNDS - (not is_thorough)):
            cut = [self._cut(slots, cell, cost) for cell in distinct]
            cost = self._cost_by_count(_counts_in(cut))
        found = dict(zip(distinct, self._refined(slots, distinct, cut) if is_thorough else cut, strict=True))
        return [found[each._replace(class_number=0)] for each in cells]

    def _refined(self, slots: Sequence[SlotPlan], cells: Sequence[AffixedCell], cut: list[_Cut]) -> list[_Cut]:
        """Does without each morph in turn, and keeps the new cuts if they take fewer bits."""
        for _ in range(_ROUNDS):
            before = counts = _counts_in(cut)
            for spare, _ in reversed(counts.most_common()):
                using = [at for at, morphs in enumerate(cut) if morphs and morphs[spare[0]][:2] == spare[1:]]
                trial = others = counts - _counts_in([cut[at] for at in using])
                for _ in range(2):
                    cost = self._cost_by_count(trial, spare)
                    recut = {at: self._cut(slots, cells[at], cost) for at in using}
                    trial = others + _counts_in([*recut.values()])
                if _bits(trial) < _bits(counts) - 0.01:
                    cut, counts = [recut.get(at, morphs) for at, morphs in enumerate(cut)], trial
            if counts is before:
                break
        return cut

    def _changes_in(self, dimension: int) -> Iterator[tuple[int, int]]:
        """The side on which cells that differ only in this dimension differ, and how far from the stem that begins."""
        frames = ((cell.class_number, cell.values[:dimension], cell.values[dimension + 1 :]) for cell in self._cells)
        for alike in values_by_key(zip(frames, self._cells, strict=True)).values():
            for pair in itertools.combinations(alike, 2):
                for side in (_PREFIX, _SUFFIX):
                    one, other = (self._known.joined_after("", cell.affix[side])[:: 1 if side else -1] for cell in pair)
                    if one != other:
                        yield side, shared_start_length(one, other)

    def _slots(self, groups: _Groups) -> list[SlotPlan]:
        usual = max((_SUFFIX, _PREFIX), key=lambda side: sum(len(cell.affix[side]) for cell in self._cells))
        placed = []
        for group in groups:
            distances = values_by_key(change for at in group for change in self._changes[at]) or {usual: [0]}
            side = max(distances, key=lambda each: len(distances[each]))
            placed.append((-side, statistics.fmean(distances[side]), SlotPlan(group, side)))
        return [slot for *_, slot in sorted(placed)]

    def _fusions(self, groups: _Groups) -> Iterator[_Groups]:
        for one, other in itertools.combinations(groups, 2):
            fused = tuple(sorted([tuple(sorted(one + other)), *(each for each in groups if each not in (one, other))]))
            meet = any(SlotPlan(one, 0).tags_of(cell) and SlotPlan(other, 0).tags_of(cell) for cell in self._cells)
            if meet and gloss_order([SlotPlan(each, 0) for each in fused], self._cells) is not None:
                yield fused

    def _cost(self, groups: _Groups, *, is_thorough: bool = False) -> float:
        if not all(cut := self.morphs(self._slots(groups), self._cells, is_thorough=is_thorough)):
            return math.inf
        counts = _counts_in([*dict.fromkeys(map(tuple, cut))])
        silent = len(groups) - len({at for at, _, form in counts if form})
        rows = rows_of(self._cells, cut)
        conditions = _CONDITION_BITS * intricacy(rows) if is_thorough else _LINE_BITS * line_count(rows)
        return _bits(counts) + _SLOT_BITS * len(groups) + _SILENT_SLOT_BITS * silent + conditions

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
        totals = _totals(counts)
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
            choice = _WEIGHT_OF_CHOICE * math.log2((totals[slot, tags] + 1) / (count + 0.5))
            return choice + _spelling_bits(tags, form) / (count + 0.5), form

        return cost

    def _cut(self, slots: Sequence[SlotPlan], cell: AffixedCell, cost: _Cost) -> list[GlossedMorph]:
        """The cheapest cuts, by dynamic programming. A slot for which the cell has no tag stays empty if it can."""
        morphs = [GlossedMorph(slot.tags_of(cell), "", cell.periphrasis * (slot is slots[0])) for slot in slots]
        for side, text in enumerate(cell.affix):
            own = [at for at, slot in enumerate(slots) if slot.side == side][:: 1 if side else -1]
            if not (active := [at for at in own if morphs[at].tags] or own[:1]):
                if text:
                    return []
                continue
            places = [
                at for at in range(len(text) + 1) if at in (0, len(text)) or self._can_cut(side, text[:at], text[at:])
            ]
            best: dict[int, tuple[float, tuple[str, ...]]] = {0: (0.0, ())}
            for slot in active:
                tags, extended = morphs[slot].tags, dict[int, tuple[float, tuple[str, ...]]]()
                for start, (total, forms) in best.items():
                    before = text[start - 1] if side and start else ""
                    for end in places[-1:] if slot == active[-1] else places[places.index(start) :]:
                        own_cost, form = cost(slot, tags, before, text[start:end])
                        if end not in extended or total + own_cost < extended[end][0]:
                            extended[end] = total + own_cost, (*forms, form)
                best = extended
            for slot, form in zip(active, best[len(text)][1], strict=True):
                morphs[slot] = morphs[slot]._replace(form=form)
        return morphs

    def _find_whether_can_cut(self, side: int, before: str, after: str) -> bool:
        """The rules must do the same with the new boundary as without. A juncture stays with its morph."""
        if (before[-1] if side else after[0]) in self._junctures or is_mark(after[0]):
            return False
        texts = (
            "\n".join(BOUNDARY.join((edge, before + mark + after)[:: 1 if side else -1]) for edge in self._edges[side])
            for mark in (BOUNDARY, "")
        )
        return len({run_rules(self._rules, each).replace(BOUNDARY, "") for each in texts}) == 1


def _spelling_bits(tags: Tags, form: str) -> float:
    """A morph that says nothing is the last resort."""
    return (_MORPH_BITS + _LETTER_BITS * len(form) + _TAG_BITS * len(tags)) * (1 + 3 * bool(form and not tags))


def _totals(counts: Counter[tuple[int, Tags, str]]) -> Counter[tuple[int, Tags]]:
    totals = Counter[tuple[int, Tags]]()
    for (slot, tags, _), count in counts.items():
        totals[slot, tags] += count
    return totals


def _bits(counts: Counter[tuple[int, Tags, str]]) -> float:
    totals = _totals(counts)
    return sum(
        _spelling_bits(tags, form) + _WEIGHT_OF_CHOICE * count * math.log2(totals[slot, tags] / count)
        for (slot, tags, form), count in counts.items()
    )


def _counts_in(cut: Sequence[Sequence[GlossedMorph]]) -> Counter[tuple[int, Tags, str]]:
    return Counter((at, morph.tags, morph.form) for morphs in cut for at, morph in enumerate(morphs))
