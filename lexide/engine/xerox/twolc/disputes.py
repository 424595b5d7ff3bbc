"""The contexts of rules that are in conflict, kept so that words of a lexicon can be tried on them later."""

import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

from lexide.engine.base.diagnostics import Diagnostic, Span
from lexide.engine.model.rules import ParallelRules
from lexide.engine.xerox.twolc.meaning import Subrule
from lexide.engine.xerox.twolc.places import Places
from lexide.engine.xerox.twolc.workshop import Workshop

LEFT_CONFLICT = "left-arrow-conflict"


class Claim(NamedTuple):
    """The places of one pair in one written rule. They are packed, as the stage is stored at each edit."""

    rule: Span
    pair: int
    packed: bytes

    @property
    def places(self) -> Places:
        return cast(Places, pickle.loads(self.packed))


@dataclass(frozen=True, eq=False)
class TwolcRules(ParallelRules):
    """A conflict is between the rule at its span and that at its note, or else within the one rule."""

    conflicts: tuple[Diagnostic, ...] = ()
    claims: tuple[Claim, ...] = ()


def disputes_in(
    diagnostics: Sequence[Diagnostic],
    joins: Sequence[Diagnostic],
    places: Mapping[Subrule, Places],
    workshop: Workshop,
) -> tuple[tuple[Diagnostic, ...], tuple[Claim, ...]]:
    conflicts = (*(found for found in diagnostics if found.code == LEFT_CONFLICT), *joins)
    spans = {place.span for found in conflicts for place in (found, *found.notes)}
    return conflicts, tuple(
        Claim(subrule.rule.span, subrule.pair, workshop.packed(own))
        for subrule, own in places.items()
        if subrule.pair is not None and subrule.rule.span in spans
    )
