"""A template with a slot for each thing that affixes say, and the conditions under which each affix is used."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from lexide.engine.base.grouping import values_by_key
from lexide.engine.frontend.editing.morph_parts import typed_affix
from lexide.engine.frontend.editing.word_template import Morph, Slot, SlotKind
from lexide.engine.services.learning.archiphonemes import Archiphonemes
from lexide.engine.services.learning.rules import Rule
from lexide.engine.services.learning.slot_conditions import Conditions, Feature, Row, conditions_in, features_of
from lexide.engine.services.learning.slot_cutting import AffixedCell, SlotCutter, SlotPlan, gloss_order, rows_of
from lexide.engine.services.learning.templates import RemarkedTemplate, TemplateBuilder, glosses_of

_SAMPLED_CELLS, _MOST_CELLS, _MOST_CLASSES = 150, 4000, 40


def slotted_template(
    builder: TemplateBuilder, known: Archiphonemes, stem_rules: Sequence[Rule]
) -> RemarkedTemplate | None:
    """Returns None if the affixes do not come apart."""
    members, dimensions = builder.members, builder.dimensions
    cells = [
        AffixedCell(number, dimensions.values(place.tags), affix)
        for number, entries in enumerate(members)
        for place, affix in sorted(entries, key=lambda entry: dimensions.rank(entry[0]))
    ]
    if not cells or len(cells) > _MOST_CELLS or len(members) > _MOST_CLASSES or len(cells[0].affix) > 2:
        return None
    last_sampled = cells[min(_SAMPLED_CELLS, len(cells)) // 2].class_number
    cutter = SlotCutter(known, stem_rules, [cell for cell in cells if cell.class_number <= last_sampled])
    plans = cutter.plan()
    if not plans[1:] or (order := gloss_order(plans, cells)) is None or (cut := cutter.morphs(plans, cells)) is None:
        return None
    names = {entries: builder.class_name(stems) for entries, stems in members.items()}
    slots = _SlotWriter(builder, plans, rows_of(cells, cutter.refined(plans, cells, cut)), list(names.values())).slots()
    stem = builder.stem_slot({entries: [name] * (len(names) > 1) for entries, name in names.items()})
    numbers = [*(at for at, plan in reversed(list(enumerate(plans))) if plan.is_prefix), -1]
    numbers += (at for at, plan in enumerate(plans) if not plan.is_prefix)
    if order != [at for at in numbers if at >= 0]:
        slots = [replace(slot, gloss_rank=order.index(at)) for at, slot in enumerate(slots)]
    return builder.finished([stem if at < 0 else slots[at] for at in numbers], len(names))


class _SlotWriter:
    """Place 0 of a row is the stem's class."""

    def __init__(
        self, builder: TemplateBuilder, plans: Sequence[SlotPlan], rows: Sequence[Row], classes: Sequence[str]
    ) -> None:
        self._builder, self._rows, self._classes = builder, rows, classes
        self._morphs = [list(dict.fromkeys(column)) for column in zip(*rows, strict=True)]
        self._slot_names = ["Stem"]
        for plan in plans:
            own = "".join(builder.dimensions.in_analyses[at].name for at in plan.dimensions)
            self._slot_names.append(builder.free_name(own or ("Prefix" if plan.is_prefix else "Suffix")))
        glosses = {(place, morph.tags) for place, own in enumerate(self._morphs) for morph in own}
        self._uses = Counter(name for _, tags in glosses for name in glosses_of(tags).split())
        self._class_names: dict[Feature, str] = {}

    def slots(self) -> list[Slot]:
        places = range(1, len(self._morphs))
        conditions = {key: self._typed(own) for key, own in conditions_in(self._rows).items()}
        slots = []
        for place in places:
            morphs = []
            for morph in itertools.chain(*values_by_key((each.tags, each) for each in self._morphs[place]).values()):
                classes = ", ".join(filter(None, map(self._class_names.get, features_of(place, morph))))
                form = typed_affix(self._builder.alphabet.spelt(morph.form))
                morphs.append(Morph(form, glosses_of(morph.tags), classes, *conditions[place, morph]))
            kept = (each if each.form or each.gloss else each._replace(form="0") for each in morphs if any(each))
            slots.append(Slot(self._slot_names[place], SlotKind.AFFIX, tuple(kept), not all(map(any, morphs))))
        return slots

    def _typed(self, conditions: Conditions) -> tuple[str, str]:
        never = ("+".join(map(self._name, each)) for each in conditions.never)
        return ", ".join(map(self._name, conditions.only)), ", ".join(never)

    def _name(self, feature: Feature) -> str:
        """A gloss that no other has is its own name. Any other feature gets a class."""
        place, tags, form = feature
        glosses = glosses_of(tags).split()
        if place == 0:
            return self._classes[int(tags[0])]
        if form is None and len(glosses) == 1 == self._uses[glosses[0]]:
            return glosses[0]
        if feature not in self._class_names:
            name = "_".join(glosses) or f"no{self._slot_names[place]}"
            name += "" if form is None else f"_{self._builder.alphabet.name_of(form) or 0}"
            self._class_names[feature] = self._builder.free_name(name)
        return self._class_names[feature]
