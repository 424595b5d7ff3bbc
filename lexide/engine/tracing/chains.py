"""Following a string through the stages on one side of the lexicon."""

import itertools
from collections.abc import Collection, Sequence

from lexide.engine.lookup.plain import spelt
from lexide.engine.model.rules import ParallelRules
from lexide.engine.runtime.cascade import Machine
from lexide.engine.tracing.alignment import align
from lexide.engine.tracing.lattices import (
    forms_near,
    forms_to,
    lattice_of,
    through,
)
from lexide.engine.tracing.model import Fault, Part, Symbols
from lexide.engine.tracing.movers import Mover, RulesMover, mover_of
from lexide.engine.tracing.parts import rules_part, step_part, visible


class Chain:
    """The stages from `first` up to `last` of a cascade."""

    def __init__(self, stages: Sequence[Machine], first: int, last: int, alphabet: Collection[str]) -> None:
        self.stages, self._alphabet = stages[first:last], alphabet
        self._joined_below = [at + 1 < len(stages) and stages[at + 1].joined for at in range(first, last)]
        self.movers = [mover_of(stage, 0, not stage.joined, alphabet) for stage in self.stages]

    def upward_movers(self) -> list[Mover]:
        """The stages read from below, lowest first."""
        joins = zip(self.stages, self._joined_below, strict=True)
        return [mover_of(stage, 1, not joined, self._alphabet) for stage, joined in joins][::-1]

    def up(self, lower: Symbols, upper: Symbols) -> tuple[Part, ...]:
        """The parts between two strings that are known to be related, found from below."""
        levels = through(lattice_of(lower), self.upward_movers())
        forms = forms_to(levels[-1], upper) if len(levels) > len(self.stages) else None
        return self._parts(forms[::-1]) if forms else ()

    def down(self, upper: Symbols, lower: Symbols) -> tuple[Part, ...]:
        """The parts between two strings that are known to be related."""
        if len(self.stages) == 1:
            return self._parts([upper, lower])
        levels = through(lattice_of(upper), self.movers)
        forms = forms_to(levels[-1], lower) if len(levels) > len(self.stages) else None
        return self._parts(forms) if forms else ()

    def outcome(self, upper: Symbols) -> Symbols | Fault:
        """A form that the string becomes, or else the stage that gives nothing for it."""
        levels = through(lattice_of(upper), self.movers)
        form = visible(forms_near(levels[-1], None)[-1])
        if len(levels) > len(self.stages):
            return form
        stage = self.stages[len(levels) - 1]
        mover = self.movers[len(levels) - 1]
        if isinstance(mover, RulesMover) and (best := align(mover, form, None)):
            return rules_part(mover.stage, best.pairs, best.stand_ins).fault or form
        return Fault(f"the step `{stage.name}` gives nothing for “{spelt(form)}”", stage.span)

    def _parts(self, forms: Sequence[Symbols]) -> tuple[Part, ...]:
        parts: list[Part] = []
        for at, (upper, lower) in enumerate(itertools.pairwise(forms)):
            stage, mover = self.stages[at], self.movers[at]
            if not isinstance(stage, ParallelRules):
                parts.append(step_part(stage, upper, lower))
            elif isinstance(mover, RulesMover) and (
                best := align(mover, _seen_by(mover, upper), _seen_by(mover, lower))
            ):
                parts.append(rules_part(stage, best.pairs, best.stand_ins))
        return tuple(parts)


def _seen_by(mover: Mover, symbols: Symbols) -> Symbols:
    return visible(symbols) if mover.blind else symbols
