"""Switching rules, steps and word grammars off, to see what they do."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Stage

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar


class Switch(NamedTuple):
    """Goes by name, so that it outlives edits. All automata of one written rule share a switch."""

    name: str
    namesakes_before: int = 0


@dataclass(frozen=True, slots=True)
class SwitchedOff:
    """What the Trace and Word panels tell each other."""

    switches: frozenset[Switch] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.switches)

    def toggled(self, switch: Switch) -> SwitchedOff:
        return SwitchedOff(self.switches ^ {switch})

    @property
    def notice(self) -> str:
        return "Switched off: " + ", ".join(f"`{switch.name}`" for switch in sorted(self.switches))


ALL_ON = SwitchedOff()


class Switchable(NamedTuple):
    switch: Switch
    span: Span
    stage: int
    rule: int | None


def switchables(grammar: Grammar) -> Iterator[Switchable]:
    """Every automaton of the parallel rules, every step and every word grammar."""
    namesakes: dict[str, dict[Span, int]] = {}
    for at, stage in enumerate(grammar.stages):
        named: list[tuple[str, Span, int | None]] = []
        if isinstance(stage, ParallelRules):
            named = [(rule.name, rule.span, number) for number, rule in enumerate(stage.rules)]
        elif not isinstance(stage, Lexicon):
            named = [(stage.name, stage.span, None)]
        for name, span, number in named:
            places = namesakes.setdefault(name, {})
            yield Switchable(Switch(name, places.setdefault(span, len(places))), span, at, number)


def switched(grammar: Grammar, off: SwitchedOff) -> Grammar:
    """The grammar without what is off. A switch that names nothing is ignored."""
    if not off:
        return grammar
    key = "switched grammar", grammar.stages, grammar.limits, grammar.dialect, off
    return grammar.memo.get(key, lambda: grammar.with_stages(list(_stages_left(grammar, off))))


def _stages_left(grammar: Grammar, off: SwitchedOff) -> Iterator[Stage]:
    gone = [(each.stage, each.rule) for each in switchables(grammar) if each.switch in off.switches]
    joined = True  # whether flags are still symbols, across the steps that were left out
    for at, stage in enumerate(grammar.stages):
        if (at, None) in gone:
            joined = joined and (stage.joined or isinstance(stage, Filter))
            continue
        numbers = {rule for place, rule in gone if place == at and rule is not None}
        left = _without(stage, numbers) if numbers and isinstance(stage, ParallelRules) else stage
        yield left if joined or not left.joined or isinstance(left, Filter) else replace(left, joined=False)
        joined = True


def _without(stage: ParallelRules, numbers: set[int]) -> ParallelRules:
    if stage.without:
        return stage.without(numbers)
    return replace(stage, rules=tuple(rule for at, rule in enumerate(stage.rules) if at not in numbers))
