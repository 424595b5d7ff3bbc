"""The contexts of rules that are in conflict, kept so that words of a lexicon can be tried on them later."""

import pickle
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

from lexide.engine.base.diagnostics import Diagnostic, Span
from lexide.engine.base.fixes import counting_others
from lexide.engine.model.rules import ParallelRules
from lexide.engine.xerox.twolc.meaning import Subrule
from lexide.engine.xerox.twolc.places import Places
from lexide.engine.xerox.twolc.tree import WrittenRule

LEFT_CONFLICT = "left-arrow-conflict"
FEW_JOINS = 3


class Claim(NamedTuple):
    """The places of one pair in one written rule. They are packed, as the stage is stored at each edit."""

    rule: Span
    pair: int
    packed: bytes
    skipped: int  # the mask of the diacritics that the rule does not see

    @property
    def places(self) -> Places:
        return cast(Places, pickle.loads(self.packed))


@dataclass(frozen=True, eq=False)
class TwolcRules(ParallelRules):
    """`conflicts` has every one, also where the warnings sum them up."""

    conflicts: tuple[Diagnostic, ...] = ()
    claims: tuple[Claim, ...] = ()


def summed_up(joins: list[Diagnostic]) -> list[Diagnostic]:
    """Where many rules share pairs, that is the author's style, and one warning tells of them all."""
    return joins if len(joins) <= FEW_JOINS else counting_others(joins[:1], len(joins) - 1, "in these rules")


def rules_in(conflict: Diagnostic) -> tuple[Span, Span]:
    """The later rule, and the earlier one, which may be the same."""
    return conflict.span, conflict.notes[0].span if conflict.notes else conflict.span


def disputes_in(
    diagnostics: Sequence[Diagnostic],
    joins: Sequence[Diagnostic],
    places: Mapping[Subrule, Places],
    pack: Callable[[Places], bytes],
    skipped: Mapping[WrittenRule, int],
) -> tuple[tuple[Diagnostic, ...], tuple[Claim, ...]]:
    conflicts = (*(found for found in diagnostics if found.code == LEFT_CONFLICT), *joins)
    spans = {span for found in conflicts for span in rules_in(found)}
    return conflicts, tuple(
        Claim(subrule.rule.span, subrule.pair, pack(own), skipped[subrule.rule])
        for subrule, own in places.items()
        if subrule.pair is not None and subrule.rule.span in spans
    )
