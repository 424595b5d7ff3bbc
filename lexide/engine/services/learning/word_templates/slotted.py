"""A template with a slot for each thing that affixes say, and the conditions under which each affix is used."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from lexide.engine.base.grouping import values_by_key
from lexide.engine.frontend.editing.inflection_grid import ZERO_AFFIX
from lexide.engine.frontend.editing.morph_parts import typed_affix
from lexide.engine.frontend.editing.word_template import Morph, Slot, SlotKind
from lexide.engine.services.learning.induction import Analysis
from lexide.engine.services.learning.stems import InflectionClass, Stem
from lexide.engine.services.learning.word_templates.builder import (
    AUXILIARY,
    Classes,
    RemarkedTemplate,
    TemplateBuilder,
    glosses_of,
)
from lexide.engine.services.learning.word_templates.slot_conditions import (
    Condition,
    GlossedMorph,
    Row,
    intricacy,
    uses_at,
)
from lexide.engine.services.learning.word_templates.slot_cutting import (
    AffixedCell,
    SlotCutter,
    SlotPlan,
    gloss_order,
    rows_of,
)

_SAMPLED_CELLS, _MOST_CELLS, _MOST_CLASSES = 150, 3000, 24
_RARE_SHARE, _MOST_DEVIATIONS, _MOST_IRREGULAR_CELLS = 0.02, 2, 6
_COST_OF_INTRICACY = 70  # in characters of irregular forms, which a reader can pass over
_MOST_AFFIXES_LEFT = 0.8
_LONGEST_LIST, _MOST_CONDITIONS_EACH, _MOST_USES_EACH = 3, 1.9, 2.8

_Group = frozenset[GlossedMorph]


def slotted_template(builder: TemplateBuilder, analysis: Analysis) -> tuple[RemarkedTemplate, float] | None:
    """Also returns the share of affixes that the slots leave to read. Returns None if the affixes do not come apart."""
    classes, dimensions = list(builder.members)[:_MOST_CLASSES], builder.dimensions
    cells = [
        AffixedCell(
            number, dimensions.values(place.tags, place.is_periphrastic), affix, (place,) * place.is_periphrastic
        )
        for number, entries in enumerate(classes)
        for place, affix in sorted(entries, key=lambda entry: dimensions.rank(entry[0]))
    ]
    if not cells or len(cells[0].affix) > 2:
        return None
    last = cells[_MOST_CELLS].class_number if cells[_MOST_CELLS:] else len(classes)
    cells = [each for each in cells if each.class_number < last]
    last_sampled = cells[min(_SAMPLED_CELLS, len(cells)) // 2].class_number if cells else 0
    if not (sample := [cell for cell in cells if cell.class_number <= last_sampled]):
        return None
    cutter = SlotCutter(analysis, sample)
    plans = cutter.plan(
        {at: own.kind for at, own in enumerate(dimensions.in_analyses) if any(each.values[at] for each in cells)}
    )
    if not plans or (order := gloss_order(plans, cells)) is None:
        return None
    rows = rows_of(sample, cutter.morphs(plans, sample, is_thorough=True))
    if _share_of_affixes_left(sample, rows) > _MOST_AFFIXES_LEFT or _are_tangled(rows):
        return None
    kept, members = _regular_classes(builder, classes, rows_of(cells, cutter.morphs(plans, cells)))
    if not (cells := [each for each in cells if each.class_number in kept]):
        return None
    rows = rows_of(cells, cutter.morphs(plans, cells, is_thorough=True))
    if (share := _share_of_affixes_left(cells, rows)) > _MOST_AFFIXES_LEFT or _are_tangled(rows):
        return None
    names = {each: builder.class_name(each, stems) for each, stems in members.items()} if len(members) > 1 else {}
    slots = _SlotWriter(builder, plans, rows, [names.get(each, "") for each in classes]).slots()
    prefixes = [at for at, plan in reversed(list(enumerate(plans))) if plan.is_prefix]
    suffixes = [at for at, plan in enumerate(plans) if not plan.is_prefix]
    if order != prefixes + suffixes:
        slots = [replace(slot, gloss_rank=order.index(at)) for at, slot in enumerate(slots)]
    before, after = ([slots[at] for at in side if slots[at].morphs] for side in (prefixes, suffixes))
    return builder.finished(before, after, members, names), share


def _regular_classes(
    builder: TemplateBuilder, classes: Sequence[InflectionClass], rows: Sequence[Row]
) -> tuple[set[int], Classes]:
    """Takes the classes from the largest down, and returns the numbers and the stems of those that the slots serve.

    The words of another class join one of these, but for a few irregular forms, or else are listed whole.
    """
    kept: dict[int, list[Stem]] = {}
    taken: list[Row] = []
    cost, spare_cells = 0, _MOST_IRREGULAR_CELLS
    is_small = len(builder.inflection.stems) < 2 * len(classes) + 6
    for number, own in values_by_key((int(row[0].tags[0]), row) for row in rows).items():
        stems = builder.members[classes[number]]
        deviations = {at: sum(len(builder.deviations(stem, classes[at])) for stem in stems) for at in kept}
        nearest = min(deviations, key=deviations.__getitem__, default=None)
        if nearest is not None and deviations[nearest] <= min(spare_cells, _MOST_DEVIATIONS) and len(stems) < 3:
            kept[nearest] += stems
            spare_cells -= deviations[nearest]
        elif all(row[1:] for row in own):
            more = _COST_OF_INTRICACY * intricacy([*taken, *own])
            is_usual = not kept or is_small or len(stems) > max(2, _RARE_SHARE * len(builder.inflection.stems))
            if is_usual or builder.listing_cost(classes[number], stems) > more - cost:
                kept[number], taken, cost = list(stems), [*taken, *own], more
    return set(kept), {classes[at]: stems for at, stems in kept.items()}


def _share_of_affixes_left(cells: Sequence[AffixedCell], rows: Sequence[Row]) -> float:
    """What the morphs of the classes, each by itself, are to their whole affixes: in number, and in length."""
    morphs = [morph.form for _, _, morph in {(row[0], *each) for row in rows for each in enumerate(row)} if morph.form]
    affixes = list(filter(None, ("".join(each.affix) for each in cells))) or [" "]
    return (len(morphs) / len(affixes) + len("".join(morphs)) / len("".join(affixes))) / 2


def _are_tangled(rows: Sequence[Row]) -> bool:
    """Whether the affixes depend so much on each other that whole endings would be easier to read."""
    uses = [(at, *each) for at in range(1, len(rows[0])) for each in uses_at(at, rows)]
    names = sum(min(len(one.needed), len(one.barred)) for *_, own in uses for one in own if one.position)
    glosses = {(at, morph.tags) for at, morph, _ in uses}
    return names > _MOST_CONDITIONS_EACH * len(uses) or len(uses) > _MOST_USES_EACH * len(glosses)


class _SlotWriter:
    """Position 0 of a row is the stem's class. A condition names morphs by a gloss, or by a class of their own."""

    def __init__(
        self, builder: TemplateBuilder, plans: Sequence[SlotPlan], rows: Sequence[Row], classes: Sequence[str]
    ) -> None:
        self._builder, self._rows = builder, rows
        self._morphs = [list(dict.fromkeys(column)) for column in zip(*rows, strict=True)]
        self._slot_names = ["Stem"]
        for plan in plans:
            own = "".join(builder.dimensions.in_analyses[at].name for at in plan.dimensions)
            self._slot_names.append(builder.free_name(own or ("Prefix" if plan.is_prefix else "Suffix")))
        self._affix_classes: list[dict[_Group, str]] = [{} for _ in self._morphs]
        self._names: list[dict[_Group, str]] = [{} for _ in self._morphs]
        self._names[0] = {frozenset([each]): classes[int(each.tags[0])] for each in self._morphs[0]}
        glosses = values_by_key(
            (gloss, (at, morph))
            for at, own in enumerate(self._morphs)
            for morph in own
            for gloss in glosses_of(morph.tags).split() * bool(at)
        )
        for gloss, bearers in glosses.items():
            if len({at for at, _ in bearers}) == 1:
                self._names[bearers[0][0]].setdefault(frozenset(morph for _, morph in bearers), gloss)

    def slots(self) -> list[Slot]:
        positions = range(1, len(self._morphs))
        uses = {at: [(morph, *self._typed(own)) for morph, own in uses_at(at, self._rows)] for at in positions}
        slots = []
        for at in positions:
            morphs = []
            for (tags, form, periphrasis), only, never in itertools.chain(
                *values_by_key((each[0].tags, each) for each in uses[at]).values()
            ):
                morph = GlossedMorph(tags, form, periphrasis)
                classes = [name for group, name in self._affix_classes[at].items() if morph in group]
                if periphrasis and at == 1:
                    classes, only = [self._builder.form_name(periphrasis[0]), *classes], [*only, AUXILIARY]
                typed = typed_affix(self._builder.alphabet.spelt(form))
                morphs.append(Morph(typed, glosses_of(tags), *map(", ".join, (classes, only, never))))
            kept = (each if each.form or each.gloss else each._replace(form=ZERO_AFFIX) for each in morphs if any(each))
            slots.append(Slot(self._slot_names[at], SlotKind.AFFIX, tuple(kept), not all(map(any, morphs))))
        return slots

    def _typed(self, conditions: Sequence[Condition]) -> tuple[list[str], list[str]]:
        """The names that a morph goes only with, and those that it never goes with."""
        only, never = list[str](), list[str]()
        for at, needed, barred in conditions:
            lists = self._groups(at, needed, barred), self._groups(at, barred, needed)
            is_negative = self._cost(at, lists[1]) < self._cost(at, lists[0])
            groups = lists[is_negative]
            if at and len(groups) > _LONGEST_LIST:
                groups = [frozenset[GlossedMorph]().union(*groups)]
            (never if is_negative else only).extend(self._name(at, each) for each in groups)
        return only, never

    def _groups(self, at: int, wanted: _Group, unwanted: _Group) -> list[_Group]:
        """Few sets of morphs that have the wanted between them. Those that have a name are preferred."""
        alike = values_by_key((each.tags, each) for each in self._morphs[at]).values()
        choices = [*self._names[at], *map(frozenset, alike), *(frozenset([each]) for each in self._morphs[at])]
        choices, groups = [each for each in choices if each.isdisjoint(unwanted)], []
        while wanted:
            groups.append(max(choices, key=lambda each: len(each & wanted)))
            wanted -= groups[-1]
        return groups

    def _cost(self, at: int, groups: Sequence[_Group]) -> int:
        return sum(1 if each in self._names[at] else 2 for each in groups)

    def _name(self, at: int, group: _Group) -> str:
        """A set that no gloss names gets a class, which is named after its first morph."""
        if group not in self._names[at]:
            first = next(each for each in self._morphs[at] if each in group)
            name = "_".join(glosses_of(first.tags).split()) or f"no{self._slot_names[at]}"
            if any(each.tags != first.tags for each in group):
                name = f"like_{self._builder.alphabet.name_of(first.form) or name}"
            elif any(each.tags == first.tags and each not in group for each in self._morphs[at]):
                name += f"_{self._builder.alphabet.name_of(first.form) or 0}"
            self._names[at][group] = self._affix_classes[at][group] = self._builder.free_name(name)
        return self._names[at][group]
