"""A graph with the names of its labels, which is what each writer is given."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from lexide.engine.fst.writing.rewriting_kernel import has_weights, relabel, with_start_zero
from lexide.engine.model.symbols import RESERVED, WILDCARD_LABELS, is_flag
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.graph_kernel import Graph

if TYPE_CHECKING:
    from lexide.engine.model.network import Network

EPSILON_SYMBOL_NAME = "@_EPSILON_SYMBOL_@"


class NetworkWriteError(Exception):
    """The format cannot hold the network. The text is a sentence that says why."""


@dataclass(frozen=True, eq=False)
class NamedGraph:
    """`symbols` is as in a `Network`. A file gets the side `first` as its upper, or input, side."""

    graph: Graph
    symbols: tuple[str, ...]
    first: int = UPPER

    @staticmethod
    def of(network: Network) -> NamedGraph:
        from lexide.engine.runtime.graph_conversion import graph_of

        return NamedGraph(graph_of(network), network.symbols)

    @cached_property
    def labels_on(self) -> tuple[frozenset[int], ...]:
        """By side, those that stand on some arc."""
        return tuple(frozenset(self.graph.labels_on(side, len(self.symbols))) for side in (UPPER, LOWER))

    @property
    def input_labels(self) -> frozenset[int]:
        return self.labels_on[self.first]

    @property
    def used_labels(self) -> frozenset[int]:
        return self.labels_on[UPPER] | self.labels_on[LOWER]

    def symbols_on(self, side: int) -> set[str]:
        return {self.symbols[label] for label in self.labels_on[side]}

    @property
    def has_wildcard_arcs(self) -> bool:
        """Whether some arc stands for symbols outside the alphabet."""
        return not WILDCARD_LABELS.isdisjoint(self.used_labels)

    @property
    def has_weights(self) -> bool:
        return bool(has_weights(self.graph))

    def compacted(self) -> NamedGraph:
        """Gives each symbol one label, in place, so the graph must be a kernel's own result that nobody else holds.

        A symbol on no arc is kept only if `?` could otherwise match it.
        """
        names = self.symbols
        unused = (name for name in names if not is_flag(name)) if self.has_wildcard_arcs else ()
        symbols = tuple(dict.fromkeys([*RESERVED, *(names[label] for label in sorted(self.used_labels)), *unused]))
        labels = {symbol: label for label, symbol in enumerate(symbols)}
        relabel(self.graph, [labels.get(name, 0) for name in names])
        return NamedGraph(self.graph, symbols)

    def with_start_zero(self) -> NamedGraph:
        """The same network with its start numbered 0, as foma, HFST and AT&T text assume."""
        return self if self.graph.start == 0 else replace(self, graph=with_start_zero(self.graph))
