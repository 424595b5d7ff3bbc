"""A definition as a network, for drawing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.limits import Limits
from lexide.engine.model.rules import Pair
from lexide.engine.xerox.twolc.alphabet import indices_in
from lexide.engine.xerox.twolc.bounds import TooLargeError, bounds_of
from lexide.engine.xerox.twolc.programs import Program
from lexide.engine.xerox.twolc.shapes import shape_of

if TYPE_CHECKING:
    from lexide.engine.model.network import Network


@dataclass(frozen=True, slots=True)
class DefinitionNetwork:
    """Builds the network when called. Unlike a closure, it can be stored on disk."""

    name: str
    span: Span
    program: Program
    pairs: tuple[Pair, ...]
    limits: Limits

    def __call__(self) -> Network:
        from lexide.engine.model.network import Arc, network_of
        from lexide.engine.xerox.twolc.automata import automaton_of

        shape, classes = shape_of(self.program, (1 << len(self.pairs)) - 1)
        try:
            automaton = automaton_of(shape, bounds_of(self.limits).states)
        except TooLargeError as fault:
            raise GrammarError(fault.at(self.span, self.name, self.limits)) from None
        arcs = [
            Arc(source, *self.pairs[index], target - 1)
            for source, row in enumerate(automaton.rows)
            for target, mask in zip(row, classes, strict=True)
            if target
            for index in indices_in(mask)
        ]
        finals = {state - 1: 0.0 for state in automaton.finals}
        return network_of(arcs, finals, [symbol for pair in self.pairs for symbol in pair])
