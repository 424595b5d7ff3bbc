"""Chooses between one slot of fused affixes and a slot for each thing that affixes say."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.services.learning.induction import Analysis, Inflection
from lexide.engine.services.learning.word_templates.builder import RemarkedTemplate, Spelling, TemplateBuilder
from lexide.engine.services.learning.word_templates.fused import fused_template
from lexide.engine.services.learning.word_templates.slotted import slotted_template

_MOST_CLASSES, _MOST_PLAIN_CLASSES = 300, 60
_ALLOWANCE, _SPARE_ROOM = 1.25, 250  # the second, so that small tables get slots too
_MOST_LISTED_SHARE = 0.1


def template_for(
    inflection: Inflection,
    analysis: Analysis,
    spelling: Spelling,
    meanings: Mapping[str, str],
    size_of: Callable[[RemarkedTemplate], int] | None,
) -> RemarkedTemplate:
    """Slots may take more room, the fewer affixes they leave to read. Without `size_of`, they are not tried."""
    most_classes = _MOST_CLASSES if size_of else _MOST_PLAIN_CLASSES
    fused = fused_template(TemplateBuilder(inflection, spelling, meanings), most_classes)
    if size_of and (found := slotted_template(TemplateBuilder(inflection, spelling, meanings), analysis)):
        slotted, share_left = found
        listed = len(slotted.template.irregular) - len(fused.template.irregular)
        if listed <= _MOST_LISTED_SHARE * sum(len(word.forms) for word in inflection.stems):
            with suppress(GrammarError):
                if size_of(slotted) <= size_of(fused) * (1 + _ALLOWANCE * (1 - share_left)) + _SPARE_ROOM:
                    return slotted
    return fused
