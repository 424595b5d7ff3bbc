"""Chooses between one slot of fused affixes and a slot for each thing that affixes say."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.frontend.editing.word_template import SlotKind
from lexide.engine.services.learning.induction import Analysis
from lexide.engine.services.learning.inflection_classes import classes_of
from lexide.engine.services.learning.slotted_template import slotted_template
from lexide.engine.services.learning.templates import Inflection, RemarkedTemplate, TemplateBuilder, fused_template
from lexide.engine.services.learning.words import Word

_MOST_CLASSES, _MOST_PLAIN_CLASSES = 300, 60
_RARE_SHARE, _MOST_ODD_WORDS = 0.05, 0.25
_SPARE_AFFIXES, _SPARE_ROOM = 2, 250  # so that small tables get slots too


def templates_for(
    inflection: Inflection,
    analysis: Analysis,
    meanings: Mapping[str, str],
    size_of: Callable[[RemarkedTemplate], int] | None,
) -> list[RemarkedTemplate]:
    """Slots may take more room, if they leave far fewer affixes to read. Without `size_of`, they are not tried.

    A few odd words would put conditions on every slot, so they then get a fused template of their own.
    """
    most_classes = _MOST_CLASSES if size_of else _MOST_PLAIN_CLASSES

    def builder(words: Collection[Word], prefix: str = "") -> TemplateBuilder:
        cuts = {word: inflection.cuts[word] for word in words}
        some = inflection._replace(name=prefix + inflection.name, cuts=cuts)
        return TemplateBuilder(some, analysis.archiphonemes.alphabet, meanings, most_classes)

    fused, odd = fused_template(builder(inflection.cuts)), _odd_words(inflection)
    usual = [word for word in inflection.cuts if word not in odd]
    slotted = size_of and slotted_template(builder(usual), analysis.archiphonemes, analysis.stem_rules)
    if size_of and slotted:
        affixes = _complexity(slotted), _complexity(fused_template(builder(usual)) if odd else fused)
        both = [slotted, *([fused_template(builder(odd, "Odd"))] if odd else [])]
        with suppress(GrammarError):
            allowance = 2 if affixes[0] * 2 < affixes[1] else 1.1
            if affixes[0] <= affixes[1] + _SPARE_AFFIXES and sum(map(size_of, both)) <= size_of(
                fused
            ) * allowance + _SPARE_ROOM * (not odd):
                return both
    return [fused]


def _odd_words(inflection: Inflection) -> dict[Word, None]:
    """Those with a rare class, if they are few."""
    classes = {word: classes_of(cuts).values() for word, cuts in inflection.cuts.items()}
    sizes, fewest = Counter(each for own in classes.values() for each in own), _RARE_SHARE * len(classes)
    odd = dict.fromkeys(word for word, own in classes.items() if any(sizes[each] < fewest for each in own))
    return odd if len(odd) <= _MOST_ODD_WORDS * len(classes) else {}


def _complexity(remarked: RemarkedTemplate) -> float:
    """The number of affixes, with a part of one for each condition but an affix's first."""
    affixes = [morph for slot in remarked.template.slots if slot.kind is not SlotKind.STEM for morph in slot.morphs]
    return len(affixes) + sum(max(len(each.conditions) - 1, 0) for each in affixes) / 2
