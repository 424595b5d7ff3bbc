"""Replacing sequences of symbols on a network's upper side by single symbols."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from lexide.engine.fst.arc_tables import network_to_table, select_arcs, table_to_graph, with_more_arcs
from lexide.engine.model.network import Arc, Network
from lexide.engine.model.symbols import EPSILON, is_flag
from lexide.engine.runtime.graph_conversion import network_of_graph
from lexide.engine.runtime.suffix_merge_kernel import merge_suffixes

Symbols = tuple[str, ...]


def join_sequences(network: Network, joins: Mapping[Symbols, str], beginnings: NDArray[np.bool_]) -> Network:
    """Replaces each sequence by its symbol, leftmost and longest first, passing over flags.

    `beginnings` marks the arcs at which a sequence can begin. Only the paths just after those are laid out anew.
    """
    joiner, table = _Joiner(network, joins), network_to_table(network)
    for source, upper, lower, target, weight in zip(
        *(column[beginnings].tolist() for column in table[2:]), strict=True
    ):
        joiner.read((), Arc(source, network.symbols[upper], network.symbols[lower], target, weight))
    joiner.follow_held_paths()
    symbols = tuple(dict.fromkeys([*network.symbols, *joins.values()]))
    labels = {symbol: label for label, symbol in enumerate(symbols)}
    rows = [(arc.source, labels[arc.upper], labels[arc.lower], arc.target, arc.weight) for arc in joiner.arcs]
    table = select_arcs(table, ~beginnings)._replace(final=np.concatenate([table.final, joiner.finals]))
    sources, uppers, lowers, targets, weights = zip(*rows, strict=True)
    graph = table_to_graph(with_more_arcs(table, (sources, uppers, lowers, targets, weights)))
    return network_of_graph(merge_suffixes(graph), symbols)  # that drops the states which no arc leads to any more


class _Joiner:
    """Makes a copy of a state for each beginning of a sequence that is held back on the way to it."""

    def __init__(self, network: Network, joins: Mapping[Symbols, str]) -> None:
        self._network, self._joins = network, joins
        self._prefixes = {sequence[:end] for sequence in joins for end in range(len(sequence))}
        self._copies: dict[tuple[int, Symbols], int] = {}
        self._pending: list[tuple[int, Symbols]] = []
        self.arcs: list[Arc] = []
        self.finals: list[float] = []  # of the new states

    def follow_held_paths(self) -> None:
        while self._pending:
            state, held = self._pending.pop()
            copy = self._copies[state, held]
            for arc in self._network.arcs_from(state):
                self.read(held, arc._replace(source=copy))
            if math.isfinite(final := float(self._network.final[state])):
                written, _ = self._cut(held, is_end=True)
                self._write(written, Arc(copy, EPSILON, EPSILON, self._new_state(final)))

    def read(self, held: Symbols, arc: Arc) -> None:
        written = [arc.upper]
        if arc.upper and not is_flag(arc.upper):
            written, held = self._cut((*held, arc.upper), is_end=False)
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

    def _write(self, written: list[str], arc: Arc) -> None:
        """Adds the arc, with these symbols in place of its upper one."""
        *first, last = written or [EPSILON]
        source = arc.source
        for symbol in first:
            self.arcs.append(Arc(source, symbol, EPSILON, source := self._new_state()))
        self.arcs.append(arc._replace(source=source, upper=last))

    def _new_state(self, final: float = math.inf) -> int:
        self.finals.append(final)
        return self._network.state_count + len(self.finals) - 1
