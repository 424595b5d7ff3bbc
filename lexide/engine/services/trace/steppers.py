"""Stages stepped one symbol at a time in Python, where a trace must see what the kernels keep inside."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from lexide.engine.base.diagnostics import quote
from lexide.engine.model.joints import Guard
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rule_product import RuleProduct, RuleStates
from lexide.engine.model.rules import BLOCKED, ParallelRules
from lexide.engine.model.stages import CascadeStage, Projection, Transducer
from lexide.engine.model.symbols import EPSILON, IDENTITY, IDENTITY_LABEL, RESERVED, UNKNOWN, is_flag
from lexide.engine.runtime.alphabet import UPPER, CascadeAlphabet
from lexide.engine.runtime.cascade import lazy_acceptor
from lexide.engine.runtime.flag_views import FlagView
from lexide.engine.runtime.lexicon_graphs import lexicon_network
from lexide.engine.runtime.oriented_stages import symbols_of
from lexide.engine.runtime.projection_kernel import LazyAcceptor
from lexide.engine.services.trace.model import TraceFault
from lexide.engine.services.trace.stage_traces import cell_span, describe_rule

CascadeState = tuple[Any, ...]
"""The state of each stepper of a `CascadeStepper`."""


class StepperMove(NamedTuple):
    """A move with a `fault` is one that a rule blocks. Its `output` is what would have come out."""

    output: str
    target: Any
    weight: float = 0.0
    fault: TraceFault | None = None


class StageStepper(Protocol):
    """A stage read from one side."""

    start: Any

    def moves(self, state: Any, symbol: str) -> Sequence[StepperMove]:
        """Returns the allowed moves that read a symbol. Those for EPSILON read nothing."""

    def attempts(self, state: Any, symbol: str) -> Sequence[StepperMove]:
        """Returns the blocked moves as well as the allowed ones."""

    def final(self, state: Any) -> float | None:
        """Returns the final weight, or None if the word cannot end in this state."""

    def fault_at_end(self, state: Any) -> TraceFault | None:
        """Says why the word cannot end in this state, if it cannot."""


class _Branching(Enum):
    """The states of a guarded stage that are not the stage's own."""

    UNDECIDED = auto()
    BYPASSED = auto()


class LinkStepper:
    """A stage in its cascade, where some flags and the words of other branches go past it. See `LazyGuard`."""

    def __init__(
        self, stage: CascadeStage, input_side: int, view: FlagView, guard: Guard | None, alphabet: Collection[str]
    ) -> None:
        """`input_side` is UPPER or LOWER. `alphabet` is the whole grammar's."""
        self.view, self._guard = view, guard
        self.alone: StageStepper
        if isinstance(stage, ParallelRules):
            self.alone = RulesStepper(stage, input_side)
        elif isinstance(stage, Transducer) and stage.projection:
            self.alone = ProjectionStepper(stage, stage.projection)
        else:
            self.alone = NetworkStepper(stage, input_side, view.own, alphabet)
        self.start: Any = _Branching.UNDECIDED if guard else self.alone.start

    def seen(self, form: Sequence[str]) -> tuple[str, ...]:
        return tuple(symbol for symbol in form if symbol not in self.view.passed)

    def moves(self, state: Any, symbol: str) -> Sequence[StepperMove]:
        return self.alone.moves(state, symbol) if (moves := self._moves_past(state, symbol)) is None else moves

    def attempts(self, state: Any, symbol: str) -> Sequence[StepperMove]:
        return self.alone.attempts(state, symbol) if (moves := self._moves_past(state, symbol)) is None else moves

    def final(self, state: Any) -> float | None:
        if isinstance(state, _Branching):
            return 0.0 if state is _Branching.BYPASSED else None
        return self.alone.final(state)

    def fault_at_end(self, state: Any) -> TraceFault | None:
        return None if isinstance(state, _Branching) else self.alone.fault_at_end(state)

    def _moves_past(self, state: Any, symbol: str) -> list[StepperMove] | None:
        """Returns None if the symbol is for the stage itself."""
        if self._guard and state is _Branching.UNDECIDED:
            return [
                StepperMove(marker, self.alone.start if marker in self._guard.applies else _Branching.BYPASSED)
                for marker in self._guard.markers
                if symbol == (EPSILON if self.view.chooses_branch else marker)
            ]
        if state is _Branching.BYPASSED or symbol in self.view.passed:
            return [StepperMove(symbol, state)] if symbol else []
        return None


class RulesStepper(RuleProduct):
    def __init__(self, stage: ParallelRules, input_side: int = UPPER) -> None:
        super().__init__(stage)
        self._known = {EPSILON, *symbols_of(stage)}
        self._pairs_by_input: dict[str, list[tuple[str, int]]] = {}
        for number, pair in sorted(enumerate(stage.pairs), key=lambda item: item[1].upper != item[1].lower):
            if number != stage.boundary:
                self._pairs_by_input.setdefault(pair[input_side], []).append((pair[1 - input_side], number))

    def pairs_for(self, symbol: str) -> Sequence[tuple[str, int]]:
        """Returns the output and the number of each feasible pair that reads a symbol, the identity pair first."""
        if symbol in self._known:
            return self._pairs_by_input.get(symbol, ())
        return [(symbol, number) for _, number in self._pairs_by_input.get(IDENTITY, ())]

    def moves(self, state: RuleStates, symbol: str) -> Sequence[StepperMove]:
        steps = ((output, self.step(state, pair)) for output, pair in self.pairs_for(symbol))
        return [StepperMove(output, target) for output, target in steps if BLOCKED not in target]

    def attempts(self, state: RuleStates, symbol: str) -> Sequence[StepperMove]:
        moves = []
        for output, pair in self.pairs_for(symbol):
            target = self.step(state, pair)
            fault = self._blocking_fault(state, pair, target.index(BLOCKED)) if BLOCKED in target else None
            moves.append(StepperMove(output, target, fault=fault))
        return moves

    def final(self, state: RuleStates) -> float | None:
        return None if BLOCKED in self.states_at_end(state) else 0.0

    def fault_at_end(self, state: RuleStates) -> TraceFault | None:
        for rule, end in zip(self.stage.rules, self.states_at_end(state), strict=True):
            if end == BLOCKED:
                return TraceFault(f"{describe_rule(rule.name, rule.half)} does not let the word end", rule.span)
        return None

    def _blocking_fault(self, states: RuleStates, pair: int, rule_number: int) -> TraceFault:
        rule = self.stage.rules[rule_number]
        written = ":".join(side or self.stage.null or "0" for side in self.stage.pairs[pair])
        reason = f"{describe_rule(rule.name, rule.half)} blocks {quote(written)}"
        return TraceFault(reason, cell_span(rule, states[rule_number], rule.column_of[pair]))


class NetworkStepper:
    """Indexes the arcs of a state when it is first visited, so a large network costs nothing extra."""

    def __init__(
        self, stage: Transducer | Lexicon, input_side: int, own_flags: Collection[str], alphabet: Collection[str]
    ) -> None:
        self._stage, self._alphabet = stage, alphabet
        self._network = network = lexicon_network(stage) if isinstance(stage, Lexicon) else stage.network
        self._own_flags, self.start = own_flags, network.start
        self._inputs = network.upper if input_side == UPPER else network.lower
        self._outputs = network.lower if input_side == UPPER else network.upper
        self._known = set(network.symbols) - {IDENTITY, UNKNOWN}
        self._indexes: dict[int, dict[str, list[StepperMove]]] = {}

    def moves(self, state: int, symbol: str) -> Sequence[StepperMove]:
        if state not in self._indexes:
            self._indexes[state] = self._moves_by_input(state)
        if symbol in self._known:
            return self._indexes[state].get(symbol, ())
        return [
            move._replace(output=symbol) if move.output == IDENTITY else move
            for move in self._indexes[state].get(UNKNOWN, ())
        ]

    attempts = moves  # a network has no arcs for what it forbids

    def final(self, state: int) -> float | None:
        weight = float(self._network.final[state])
        return None if weight == math.inf else weight

    def fault_at_end(self, state: int) -> TraceFault | None:
        if self.final(state) is not None:
            return None
        return TraceFault(f"the step {quote(self._stage.name)} does not let the word end", self._stage.span)

    def _moves_by_input(self, state: int) -> dict[str, list[StepperMove]]:
        network = self._network
        arcs = slice(network.offsets[state], network.offsets[state + 1])
        fields = (array[arcs].tolist() for array in (self._inputs, self._outputs, network.target, network.weight))
        index: dict[str, list[StepperMove]] = {}
        for input_label, output_label, target, weight in zip(*fields, strict=True):
            symbol, output = network.symbols[input_label], network.symbols[output_label]
            if symbol == IDENTITY:
                symbol = UNKNOWN
            elif symbol in self._own_flags:
                symbol = EPSILON
            moves = index.setdefault(symbol, [])
            moves.append(StepperMove(output, target, weight))
            if output == UNKNOWN:
                moves += [StepperMove(other, target, weight) for other in self._symbols_of_other_stages]
        return index

    @cached_property
    def _symbols_of_other_stages(self) -> list[str]:
        unknown = (symbol for symbol in self._alphabet if symbol not in self._known)
        return [symbol for symbol in unknown if symbol not in RESERVED and not is_flag(symbol)]


class ProjectionStepper(NetworkStepper):
    def __init__(self, stage: Transducer, projection: Projection) -> None:
        super().__init__(stage, UPPER, (), ())
        self._projection, self.start = projection, 0

    @cached_property
    def _labels(self) -> CascadeAlphabet:
        return CascadeAlphabet(self._network.symbols)

    @cached_property
    def _acceptor(self) -> LazyAcceptor:
        return lazy_acceptor(self._projection, self._labels)

    def moves(self, state: int, symbol: str) -> Sequence[StepperMove]:
        label = self._labels.labels.get(symbol, IDENTITY_LABEL)
        targets = self._acceptor.targets(state, IDENTITY_LABEL if symbol == UNKNOWN else label)
        return [StepperMove(symbol, target, weight) for target, weight in targets]

    attempts = moves

    def final(self, state: int) -> float | None:
        weight: float = self._acceptor.final_weight(state)
        return None if weight == math.inf else weight


class CascadeStepper:
    """Steppers in a row, each reading what the one before it writes. Weights are ignored, and no flag comes out."""

    def __init__(self, steppers: Sequence[LinkStepper]) -> None:
        self._steppers = steppers
        self._attempts: dict[tuple[CascadeState, str], list[StepperMove]] = {}
        self.start: CascadeState = tuple(stepper.start for stepper in steppers)

    def attempts(self, state: CascadeState, symbol: str) -> Sequence[StepperMove]:
        """A symbol goes to the first stepper, but a move on EPSILON can begin at any of them."""
        if (state, symbol) not in self._attempts:
            firsts = range(len(self._steppers)) if symbol == EPSILON else [0]
            self._attempts[state, symbol] = [move for first in firsts for move in self._feed(first, state, symbol)]
        return self._attempts[state, symbol]

    def fault_at_end(self, state: CascadeState) -> TraceFault | None:
        faults = (stepper.fault_at_end(own) for stepper, own in zip(self._steppers, state, strict=True))
        return next(filter(None, faults), None)

    def _feed(self, first: int, state: CascadeState, symbol: str) -> list[StepperMove]:
        """Gives a symbol to stepper number `first`, and passes what it writes through those after it."""
        moves = [StepperMove(symbol, state)]
        for at, stepper in enumerate(self._steppers[first:], first):
            incoming, moves = moves, []
            for written, states, _, fault in incoming:
                if (not written and at > first) or written in stepper.view.spent:
                    moves.append(StepperMove(EPSILON, states, fault=fault))
                    continue
                for move in stepper.attempts(states[at], written):
                    target = (*states[:at], move.target, *states[at + 1 :])
                    moves.append(StepperMove(move.output, target, fault=fault or move.fault))
        return [move._replace(output=EPSILON) if is_flag(move.output) else move for move in moves]


def match_symbol(text: Sequence[str], at: int, symbol: str) -> int | None:
    """Returns the position after `symbol` if `text` spells it from `at` on, whole or letter by letter."""
    if symbol == UNKNOWN:
        return at + 1 if at < len(text) else None
    while symbol:
        if at == len(text) or not symbol.startswith(text[at]):
            return None
        symbol, at = symbol[len(text[at]) :], at + 1
    return at
