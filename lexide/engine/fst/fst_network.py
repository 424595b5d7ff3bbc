"""The value of the Xerox calculus: an OpenFst transducer with an alphabet of its own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lexide.engine.fst.arc_tables import ArcColumns, ArcTable, assemble_table, network_to_table, table_to_graph
from lexide.engine.fst.bare_fst import Fst, is_acceptor, is_cyclic, sigma_star, start_state
from lexide.engine.fst.conversion import fst_to_network, fst_to_table
from lexide.engine.fst.fst_graphs import fst_to_graph
from lexide.engine.fst.optimization import TooManyStates, optimize, optimized_graph_to_fst
from lexide.engine.fst.prefix_tree_kernel import prefix_tree
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import IDENTITY, IDENTITY_LABEL, RESERVED, UNKNOWN_LABEL, WILDCARD_LABELS

BOUNDARY = ".#."
"""The edge of the word, in a rule's context. `?` never stands for it."""

LabelArray = NDArray[np.int32]
PairString = Sequence[tuple[str, str]]


class CalculusError(Exception):
    """An operator was given something that it is not defined for. The text is for the user."""


@dataclass(frozen=True, eq=False)
class FstNetwork:
    """A transducer whose labels index `symbols`, as in a `Network`. Nothing changes its `fst`.

    Every network that is made from this one inherits `max_states`.
    """

    fst: Fst
    symbols: tuple[str, ...] = RESERVED
    max_states: int | None = None

    @cached_property
    def wildcard_labels(self) -> frozenset[int]:
        """Those of IDENTITY_LABEL and UNKNOWN_LABEL that are on some arc."""
        graph = fst_to_graph(self.fst)
        return WILDCARD_LABELS.intersection(label for pair in graph.label_pairs() for label in pair)

    @property
    def is_language(self) -> bool:
        """Whether every arc has the same symbol on both sides."""
        return is_acceptor(self.fst) and UNKNOWN_LABEL not in self.wildcard_labels

    @property
    def is_empty(self) -> bool:
        return start_state(self.fst) < 0

    @property
    def is_cyclic(self) -> bool:
        return is_cyclic(self.fst)

    @property
    def state_count(self) -> int:
        return max(1, int(self.fst.num_states()))

    def arc_table(self) -> ArcTable:
        return fst_to_table(self.fst)

    def to_network(self) -> Network:
        return fst_to_network(self.fst, self.symbols)

    def with_fst(self, fst: Fst) -> FstNetwork:
        """A network with this alphabet, and `fst` as it is."""
        return FstNetwork(fst, self.symbols, self.max_states)

    def with_optimized_fst(self, fst: Fst) -> FstNetwork:
        """A minimal network with this alphabet."""
        return self.with_fst(optimize(fst, self.max_states))

    def with_arc_table(self, table: ArcTable) -> FstNetwork:
        return self.with_fst(optimized_graph_to_fst(table_to_graph(table), self.max_states))

    def with_arcs(self, start: int, final: ArrayLike, *groups: ArcColumns) -> FstNetwork:
        """A minimal network with this alphabet, from the arguments of `assemble_table`."""
        return self.with_arc_table(assemble_table(start, final, *groups))

    def check_state_limit(self, states: int) -> None:
        """Raises `TooManyStates` if a network of this size may not be made."""
        if self.max_states is not None and states > self.max_states:
            raise TooManyStates


def unknown_as_identity(labels: LabelArray) -> LabelArray:
    """One side of some arcs as the labels of a language, in which any unknown symbol stands over itself."""
    return np.where(labels == UNKNOWN_LABEL, IDENTITY_LABEL, labels)


def to_fst_network(network: Network, max_states: int | None = None) -> FstNetwork:
    return FstNetwork(Fst(), network.symbols, max_states).with_arc_table(network_to_table(network))


def from_pair_strings(alternatives: Iterable[PairString], max_states: int | None = None) -> FstNetwork:
    """The union of strings of symbol pairs."""
    labels = {symbol: label for label, symbol in enumerate(RESERVED)}

    def labels_of(pair: tuple[str, str]) -> tuple[int, int]:
        return labels.setdefault(pair[0], len(labels)), labels.setdefault(pair[1], len(labels))

    tree = prefix_tree(((word, 0.0) for word in alternatives), labels_of)
    return FstNetwork(optimized_graph_to_fst(tree, max_states), tuple(labels), max_states)


def single_symbol(name: str) -> FstNetwork:
    return from_pair_strings([[(name, name)]])


def empty_string() -> FstNetwork:
    return from_pair_strings([[]])


def any_symbol() -> FstNetwork:
    return single_symbol(IDENTITY)


def any_string() -> FstNetwork:
    return FstNetwork(sigma_star([IDENTITY_LABEL]))
