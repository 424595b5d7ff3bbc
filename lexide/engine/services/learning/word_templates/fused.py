"""A template with one slot of affixes, each of which says all that a cell's tags do."""

from collections.abc import Sequence
from dataclasses import replace

from lexide.engine.frontend.editing.inflection_grid import ZERO_AFFIX
from lexide.engine.frontend.editing.word_template import Morph, SlotKind
from lexide.engine.services.learning.stems import CLASS_COST, InflectionClass, Stem, entry_cost
from lexide.engine.services.learning.word_templates.affix_series import in_reading_order
from lexide.engine.services.learning.word_templates.builder import AUXILIARY, Classes, RemarkedTemplate, TemplateBuilder

_FEW_CLASSES = 6


def fused_template(builder: TemplateBuilder, most_classes: int) -> RemarkedTemplate:
    """Only the largest classes are kept, and the forms of the others are listed."""
    classes = _worth_keeping(builder, most_classes)
    names = {each: builder.class_name(each, stems) for each, stems in classes.items()} if len(classes) > 1 else {}
    slot, typed = builder.affix_slot("", {affix for each in classes for _, affix in each})
    morphs = []
    for (place, affix), own in in_reading_order(list(classes), builder.dimensions.rank):
        only_with = [names[each] for each in own if names]
        if place.is_periphrastic:
            name = builder.form_name(place)
            morphs.append(Morph(typed(affix) or ZERO_AFFIX, "", name, ", ".join([*only_with, AUXILIARY])))
        else:
            morphs.append(Morph(typed(affix), builder.glosses(place.tags), "", ", ".join(only_with)))
    slot = replace(slot, morphs=tuple(morphs))
    is_after = slot.kind is SlotKind.CIRCUMFIX or slot.name == "Ending"
    return builder.finished([slot] * (slot.name != "Ending"), [slot] * is_after, classes, names)


def _worth_keeping(builder: TemplateBuilder, most: int) -> Classes:
    """A few forms of a word or two may take less room as irregular ones than as a class."""
    kept: dict[InflectionClass, Sequence[Stem]] = {}
    known: set[object] = set()
    for entries, stems in builder.members.items():
        is_whole = len(stems) > 1 and any(len(entries) >= len(stem.word.forms) for stem in stems)
        cost = CLASS_COST + sum(map(entry_cost, entries - known)) + sum(len(each.form) for each in stems)
        if len(kept) < most and (is_whole or len(kept) < _FEW_CLASSES or builder.listing_cost(entries, stems) > cost):
            kept[entries] = stems
            known |= entries
    return kept
