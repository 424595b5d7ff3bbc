"""Replacing sequences of symbols on one side of a network by single symbols."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from lexide.engine.fst.writing.named_graph import NamedGraph
from lexide.engine.fst.writing.rewriting_kernel import with_arcs_changed
from lexide.engine.fst.writing.sequences_kernel import final_weight, numbered_arcs
from lexide.engine.model.symbols import EPSILON, EPSILON_LABEL, is_flag
from lexide.engine.runtime.alphabet import UPPER

Symbols = tuple[str, ...]


class _Arc(NamedTuple):
    source: int
    symbol: str
    opposite: int  # the label on the other side
    target: int
    weight: float = 0.0


def join_sequences(
    network: NamedGraph, side: int, joins: Mapping[Symbols, str], beginnings: Collection[tuple[int, str, int]]
) -> NamedGraph:
    """Replaces each sequence by its symbol, leftmost and longest first, passing over flags.

    `beginnings` has the source, symbol and target of the arcs at which a sequence can begin. Only the paths just after
    those are laid out anew.
    """
    joiner, removed = _Joiner(network, side, joins), []
    for state in sorted({source for source, _, _ in beginnings}):
        for number, arc in joiner.arcs_from(state, state):
            if (state, arc.symbol, arc.target) in beginnings:
                removed.append(number)
                joiner.read((), arc)
    joiner.follow_held_paths()
    symbols = tuple(dict.fromkeys([*network.symbols, *joins.values()]))
    labels = {symbol: label for label, symbol in enumerate(symbols)}
    rows = (
        (source, *((labels[symbol], other) if side == UPPER else (other, labels[symbol])), target, weight)
        for source, symbol, other, target, weight in joiner.arcs
    )
    return NamedGraph(with_arcs_changed(network.graph, removed, rows, joiner.finals), symbols)


class _Joiner:
    """Makes a copy of a state for each beginning of a sequence that is held back on the way to it."""

    def __init__(self, network: NamedGraph, side: int, joins: Mapping[Symbols, str]) -> None:
        self._graph, self._symbols, self._side, self._joins = network.graph, network.symbols, side, joins
        self._prefixes = {sequence[:end] for sequence in joins for end in range(len(sequence))}
        self._copies: dict[tuple[int, Symbols], int] = {}
        self._pending: list[tuple[int, Symbols]] = []
        self.arcs: list[_Arc] = []
        self.finals: list[float] = []  # of the new states

    def arcs_from(self, state: int, copy: int) -> Iterator[tuple[int, _Arc]]:
        """Each arc's number, and the arc as it would leave a copy of the state."""
        for number, labels, target, weight in numbered_arcs(self._graph, state):
            yield number, _Arc(copy, self._symbols[labels[self._side]], labels[1 - self._side], target, weight)

    def follow_held_paths(self) -> None:
        while self._pending:
            state, held = self._pending.pop()
            copy = self._copies[state, held]
            for _, arc in self.arcs_from(state, copy):
                self.read(held, arc)
            if math.isfinite(final := final_weight(self._graph, state)):
                written, _ = self._cut(held, is_end=True)
                self._write(written, _Arc(copy, EPSILON, EPSILON_LABEL, self._new_state(final)))

    def read(self, held: Symbols, arc: _Arc) -> None:
        written = [arc.symbol]
        if arc.symbol and not is_flag(arc.symbol):
            written, held = self._cut((*held, arc.symbol), is_end=False)
        if held and (arc.target, held) not in self._copies:
            self._copies[arc.target, held] = self._new_state()
            self._pending.append((arc.target, held))
        self._write(written, arc._replace(target=self._copies[arc.target, held]) if held else arc)

    def _cut(self, held: Symbols, *, is_end: bool) -> tuple[list[str], Symbols]:
        """The symbols that can now be written, and those that must still be held back."""
        written = []
        while held and (is_end or held not in self._prefixes):
            length = next((end for end in range(len(held), 1, -1) if held[:end] in self._joins), 1)
            written.append(self._joins.get(held[:length], held[0]))
            held = held[length:]
        return written, held

    def _write(self, written: list[str], arc: _Arc) -> None:
        """Adds the arc, with these symbols in place of its own."""
        *first, last = written or [EPSILON]
        source = arc.source
        for symbol in first:
            self.arcs.append(_Arc(source, symbol, EPSILON_LABEL, source := self._new_state()))
        self.arcs.append(arc._replace(source=source, symbol=last))

    def _new_state(self, final: float = math.inf) -> int:
        self.finals.append(final)
        return self._graph.state_count + len(self.finals) - 1
