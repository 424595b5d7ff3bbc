"""Following a string through the stages on one side of the lexicon, and finding the stage that stops it."""

import contextlib
import difflib
import itertools
import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.lookup.plain import spelt
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Transducer
from lexide.engine.runtime.cascade import Machine
from lexide.engine.tracing.alignment import BLOCK_COST, align
from lexide.engine.tracing.lattices import Lattice, TooManyFormsError, forms_to, lattice_of, through
from lexide.engine.tracing.model import Fault, Part, Symbols
from lexide.engine.tracing.movers import LooseMover, Mover, RulesMover, changes_of, mover_of
from lexide.engine.tracing.parts import failed_step_part, rules_part, step_part, visible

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

    def down(self, upper: Symbols, lower: Symbols | None) -> Passage:
        """The way from `upper` to `lower`, or to any form, or else the nearest miss."""
        if len(self.stages) == 1 and isinstance(self.movers[0], RulesMover):
            return self._aligned(0, (), upper, lower)
        levels = through(lattice_of(upper), self.movers)
        is_whole = len(levels) > len(self.stages)
        if is_whole and (forms := forms_to(levels[-1], lower)):
            return Passage(self._parts(forms), visible(forms[-1]))
        actual = forms_to(levels[-1], None) or []
        misses = [] if lower is None else list(self._misses(levels, actual, lower))
        if misses:
            return min(misses, key=lambda miss: miss.cost)
        if not is_whole:
            return self._blamed(len(levels) - 1, actual, None)
        if self.stages and isinstance(self.movers[-1], RulesMover):
            return self._aligned(len(self.stages) - 1, self._parts(actual[:-1]), actual[-2], lower)
        given = spelt(visible(actual[-1]))
        reason = f"it comes out as “{given}”" + ", and no one step makes the difference" * bool(self.stages)
        cost = _UNEXPLAINED, _distance(given, spelt(lower or ()))
        return Passage(self._parts(actual), None, cost, Fault(reason))

    def _misses(
        self, levels: Sequence[Lattice], actual: Sequence[Symbols], lower: Symbols
    ) -> Iterator[Passage]:
        """For each stage that would give `lower` if it had no contexts, the passage that blames it."""
        deadline = time.process_time() + _BLAME_SECONDS
        for at, loose in self._suspects(actual, lower):
            if time.process_time() > deadline:
                return
            with contextlib.suppress(TooManyFormsError):
                last = through(levels[at], [loose, *self.movers[at + 1 :]])[-1]
                if last.depth == len(self.stages) and (forms := forms_to(last, lower)):
                    yield self._blamed(at, forms, forms[at + 1])

    def _suspects(self, actual: Sequence[Symbols], lower: Symbols) -> list[tuple[int, Mover]]:
        """Stages without their contexts. Those that acted, or that know a differing letter, come first."""
        differing = set(spelt(lower)) ^ set(spelt(visible(actual[-1])))
        ranked: list[tuple[bool, int, Mover]] = []
        for at, stage in enumerate(self.stages[: len(actual)]):
            if isinstance(stage, ParallelRules):
                ranked.append((False, at, RulesMover(replace(stage, rules=()), 0, not stage.joined)))
            elif isinstance(stage, Transducer):
                changes = changes_of(stage)
                acted = actual[at : at + 1] != actual[at + 1 : at + 2]
                is_likely = acted or any(differing.intersection(pair) for pair in changes)
                ranked.append((not is_likely, at, LooseMover(changes, not stage.joined)))
        return [(at, loose) for _, at, loose in sorted(ranked, key=lambda suspect: suspect[:2])]

    def _blamed(self, at: int, forms: Sequence[Symbols], needed: Symbols | None) -> Passage:
        """`forms` lead up to the stage. After a step, the trace goes on with what that really gives."""
        stage, before = self.stages[at], self._parts(forms[: at + 1])
        if isinstance(stage, ParallelRules):
            miss = self._aligned(at, before, forms[at], None if needed is None else visible(needed))
            return miss._replace(parts=miss.parts + self._parts(forms[at + 1 :], at + 1), lower=None)
        rest = forms_to(through(lattice_of(forms[at]), self.movers[at:])[-1], None) or []
        given = rest[1] if len(rest) > 1 else None
        part = failed_step_part(stage, forms[at], given, needed)
        cost = BLOCK_COST, _distance(visible(given or forms[at]), visible(needed or ()))
        return Passage((*before, part, *self._parts(rest[1:], at + 1)), None, cost)

    def _aligned(self, at: int, before: tuple[Part, ...], upper: Symbols, lower: Symbols | None) -> Passage:
        mover = self.movers[at]
        assert isinstance(mover, RulesMover)
        best = align(mover, visible(upper) if mover.blind else upper, lower)
        part = rules_part(mover.stage, best.pairs, best.stand_ins)
        return Passage((*before, part), None if part.fault else part.lower, best.cost)

    def _parts(self, forms: Sequence[Symbols], first: int = 0) -> tuple[Part, ...]:
        parts: list[Part] = []
        for at, (upper, lower) in enumerate(itertools.pairwise(forms), first):
            stage = self.stages[at]
            if isinstance(stage, ParallelRules):
                parts += self._aligned(at, (), upper, lower).parts
            else:
                parts.append(step_part(stage, upper, lower))
        return tuple(parts)


def _distance(one: Sequence[str], other: Sequence[str]) -> int:
    edits = difflib.SequenceMatcher(None, one, other, autojunk=False).get_opcodes()
    return sum(max(i2 - i1, j2 - j1) for tag, i1, i2, j1, j2 in edits if tag != "equal")
