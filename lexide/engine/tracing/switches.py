"""Switching rules, steps and word grammars off, to see what they do."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Concatenate, Generic, NamedTuple, ParamSpec, TypeVar

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.quoting import legible
from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Stage

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

P = ParamSpec("P")
T = TypeVar("T")


class Switch(NamedTuple):
    """Goes by name, so that it outlives edits. All automata of one written rule share a switch."""

    name: str
    namesakes_before: int = 0

    @property
    def title(self) -> str:
        return f"{self.name} ({self.namesakes_before + 1})" if self.namesakes_before else self.name


@dataclass(frozen=True, slots=True)
class SwitchedOff:
    """`all_but` counts from 1 the `[[stage]]` to run alone, and is 0 for the whole grammar."""

    switches: frozenset[Switch] = frozenset()
    all_but: int = 0

    def __bool__(self) -> bool:
        return bool(self.switches or self.all_but)

    def toggled(self, switch: Switch) -> SwitchedOff:
        return replace(self, switches=self.switches ^ {switch})

    @property
    def notice(self) -> str:
        return legible("Switched off: " + ", ".join(f"`{switch.title}`" for switch in sorted(self.switches)))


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


class Without(Generic[P, T]):
    """A question for the worker, put to the grammar less what is off."""

    def __init__(self, off: SwitchedOff, question: Callable[Concatenate[Grammar, P], T]) -> None:
        self._off, self._question = off, question

    def __call__(self, grammar: Grammar, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self._question(switched(grammar, self._off), *args, **kwargs)


def switched(grammar: Grammar, off: SwitchedOff) -> Grammar:
    """The grammar without what is off, but with its tests. A switch that names nothing is ignored."""
    if not off:
        return grammar
    return grammar.memo.get(("switched grammar", grammar, off), lambda: _switched(grammar, off))


def _switched(grammar: Grammar, off: SwitchedOff) -> Grammar:
    gone = {(each.switch.name, each.span) for each in switchables(grammar) if each.switch in off.switches}
    every = {*grammar.stages, *(stage for stages in grammar.parts.values() for stage in stages)}
    fewer = {stage: _without(stage, gone) if isinstance(stage, ParallelRules) else stage for stage in every}

    def left_of(stages: Sequence[Stage]) -> list[Stage]:
        return list(_stages_left([fewer[stage] for stage in stages], gone))

    parts = {span: left_of(stages) for span, stages in grammar.parts.items()}
    alone = [*parts.values()][off.all_but - 1 : off.all_but]
    made = grammar.with_stages(alone[0] if alone else left_of(grammar.stages))
    made.parts, made.definitions = parts, grammar.definitions
    made.suites, made.comment = () if alone else grammar.suites, grammar.comment
    return made


def _stages_left(stages: Sequence[Stage], gone: Collection[tuple[str, Span]]) -> Iterator[Stage]:
    joined = True  # whether flags are still symbols, across the steps that were left out
    for stage in stages:
        if not isinstance(stage, Lexicon | ParallelRules) and (stage.name, stage.span) in gone:
            joined = joined and (stage.joined or isinstance(stage, Filter))
            continue
        yield (
            stage if joined or isinstance(stage, Filter) or not stage.joined else replace(stage, joined=False)
        )
        joined = True


def _without(stage: ParallelRules, gone: Collection[tuple[str, Span]]) -> ParallelRules:
    numbers = {at for at, rule in enumerate(stage.rules) if (rule.name, rule.span) in gone}
    if not numbers:
        return stage
    if stage.without:
        return stage.without(numbers)
    return replace(stage, rules=tuple(rule for at, rule in enumerate(stage.rules) if at not in numbers))
