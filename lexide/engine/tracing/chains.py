"""Following a string through the stages on one side of the lexicon, and finding the stage that stops it."""

import contextlib
import difflib
import itertools
import time
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lexide.engine.lookup.plain import spelt
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import is_flag
from lexide.engine.runtime.cascade import Machine
from lexide.engine.tracing.alignment import BLOCK_COST, align
from lexide.engine.tracing.lattices import (
    Lattice,
    TooManyFormsError,
    forms_near,
    forms_to,
    lattice_of,
    through,
)
from lexide.engine.tracing.model import Fault, Part, Symbols
from lexide.engine.tracing.movers import LooseMover, Mover, RulesMover, changes_of, mover_of
from lexide.engine.tracing.parts import failed_step_part, rules_part, step_part, visible
from lexide.engine.tracing.stacks import Stack

_BLAME_SECONDS = 1.5
_UNEXPLAINED = 100


class Passage(NamedTuple):
    """`fault` is set when no one part is to blame. The lower the `cost`, the nearer the miss."""

    parts: tuple[Part, ...]
    lower: Symbols | None
    cost: tuple[int, int] = (0, 0)
    fault: Fault | None = None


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

    def stop_from_below(self, lower: Symbols) -> tuple[tuple[Part, ...], Fault] | None:
        """The steps that can be undone from a surface form, and the one that cannot, if there is one."""
        levels = through(lattice_of(lower), self.upward_movers())
        if (at := len(self.stages) - len(levels)) < 0:
            return None
        forms, stage = forms_near(levels[-1], lower)[::-1], self.stages[at]
        fault = Fault(f"`{stage.name}` never gives “{spelt(visible(forms[0]))}”", stage.span)
        return self._parts(forms, at + 1), fault

    def down(self, upper: Symbols, lower: Symbols | None) -> Passage:
        """The way from `upper` to `lower`, or to any form, or else the nearest miss."""
        if len(self.stages) == 1 and (aligned := self._aligned(0, [upper], lower)):
            return aligned
        levels = through(lattice_of(upper), self.movers)
        is_whole = len(levels) > len(self.stages)
        if is_whole and (
            forms := forms_near(levels[-1], None) if lower is None else forms_to(levels[-1], lower)
        ):
            return Passage(self._parts(forms), visible(forms[-1]))
        actual = forms_near(levels[-1], lower)
        if lower is not None and (misses := list(self._misses(levels, actual, lower))):
            return min(misses, key=lambda miss: miss.cost)
        if not is_whole:
            return self._aligned(len(actual) - 1, actual, None) or self._blamed(len(actual) - 1, actual, None)
        given = spelt(visible(actual[-1]))
        reason = f"it comes out as “{given}”" + ", and no one step makes the difference" * bool(self.stages)
        cost = _UNEXPLAINED, _distance(given, spelt(lower or ()))
        return Passage(self._parts(actual), None, cost, Fault(reason))

    def _misses(
        self, levels: Sequence[Lattice], actual: Sequence[Symbols], lower: Symbols
    ) -> Iterator[Passage]:
        """For each stage that alone stands between the string and `lower`, the passage that blames it."""
        deadline = time.process_time() + _BLAME_SECONDS
        for at in self._suspects(actual, lower):
            if time.process_time() > deadline:
                return
            with contextlib.suppress(TooManyFormsError):
                if miss := self._aligned(at, actual, lower) or self._loosened(at, levels[at], lower):
                    yield miss

    def _suspects(self, actual: Sequence[Symbols], lower: Symbols) -> list[int]:
        """Parallel rules first, then steps that acted or that change a differing letter, then the rest."""
        differing = _differing(spelt(visible(actual[-1])), spelt(lower))

        def innocence(at: int) -> tuple[bool, int]:
            acted = actual[at : at + 1] != actual[at + 1 : at + 2]
            touches = any(differing.intersection(pair) for pair in self._changes[at])
            return not isinstance(self.stages[at], ParallelRules), -acted - touches

        return sorted(range(min(len(actual), len(self.stages))), key=innocence)

    @cached_property
    def _changes(self) -> list[list[tuple[str, str]]]:
        return [changes_of(stage) if isinstance(stage, Transducer) else [] for stage in self.stages]

    def _loosened(self, at: int, lattice: Lattice, lower: Symbols) -> Passage | None:
        """Blames a step, if it would lead to `lower` without its contexts."""
        if not isinstance(stage := self.stages[at], Transducer):
            return None
        last = through(lattice, [LooseMover(self._changes[at], not stage.joined), *self.movers[at + 1 :]])[-1]
        forms = forms_to(last, lower) if last.depth == len(self.stages) else None
        return self._blamed(at, forms, forms[at + 1]) if forms else None

    def _blamed(self, at: int, forms: Sequence[Symbols], needed: Symbols | None) -> Passage:
        """`forms` lead up to the step. After it, the trace goes on with what the step really gives."""
        stage = self.stages[at]
        assert not isinstance(stage, ParallelRules)
        rest = forms_near(through(lattice_of(forms[at]), self.movers[at:])[-1], None)
        given = rest[1] if len(rest) > 1 else None
        part = failed_step_part(stage, forms[at], given, needed, self._flag_trouble(at, forms[at], needed))
        cost = BLOCK_COST, _distance(visible(given or forms[at]), visible(needed or ()))
        return Passage((*self._parts(forms[: at + 1]), part, *self._parts(rest[1:], at + 1)), None, cost)

    def _flag_trouble(self, at: int, upper: Symbols, needed: Symbols | None) -> str:
        """Traces hide flags, so it must be said when they are what a step stumbles over."""
        flags = [f"`{symbol}`" for symbol in upper if is_flag(symbol)]
        if not flags or self.movers[at].blind:
            return ""
        levels = through(lattice_of(visible(upper)), self.movers[at : at + 1])
        if len(levels) == 1 or (needed is not None and not forms_to(levels[-1], visible(needed))):
            return ""
        return f"inside a script it sees flags ({', '.join(flags[:3])}) as symbols"

    def _aligned(self, at: int, forms: Sequence[Symbols], lower: Symbols | None) -> Passage | None:
        """If the stage is parallel rules: the way through it that leads to `lower` with the least offence."""
        if not isinstance(rules := self.movers[at], RulesMover):
            return None
        stages, movers = ((), ()) if lower is None else (self.stages[at + 1 :], self.movers[at + 1 :])
        if (best := align(rules, _seen_by(rules, forms[at]), lower, Stack(stages, movers))) is None:
            return None
        part = rules_part(rules.stage, best.pairs, best.stand_ins)
        rest = forms_near(through(lattice_of(part.lower), movers)[-1], lower)
        parts = (*self._parts(forms[: at + 1]), part, *self._parts(rest, at + 1))
        return Passage(parts, None if part.fault else visible(rest[-1]), best.cost)

    def _parts(self, forms: Sequence[Symbols], first: int = 0) -> tuple[Part, ...]:
        parts: list[Part] = []
        for at, (upper, lower) in enumerate(itertools.pairwise(forms), first):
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


def _edits(one: Sequence[str], other: Sequence[str]) -> list[tuple[Sequence[str], Sequence[str]]]:
    edits = difflib.SequenceMatcher(None, one, other, autojunk=False).get_opcodes()
    return [(one[i1:i2], other[j1:j2]) for tag, i1, i2, j1, j2 in edits if tag != "equal"]


def _distance(one: Sequence[str], other: Sequence[str]) -> int:
    return sum(max(map(len, edit)) for edit in _edits(one, other))


def _differing(one: str, other: str) -> set[str]:
    return {letter for edit in _edits(one, other) for side in edit for letter in side}
