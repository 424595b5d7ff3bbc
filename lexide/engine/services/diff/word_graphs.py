"""Operations on sets of words, each held as a graph of symbol pairs. They can be stopped, and obey a limit."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexide.engine.runtime.difference_kernel import DifferenceSearch
from lexide.engine.runtime.flags_kernel import FlagInterpreter
from lexide.engine.runtime.graph_conversion import ARC, arrays_of, graph_from_arrays, graph_of, network_of_graph
from lexide.engine.runtime.graph_kernel import Graph, MutableGraph
from lexide.engine.runtime.lazy_transducers_kernel import LazyTransducer
from lexide.engine.runtime.minimization import compact_graph
from lexide.engine.runtime.product_kernel import ProductSearch
from lexide.engine.runtime.suffix_merge_kernel import merge_suffixes

_STATES_BETWEEN_REPORTS = 20_000
_ARCS_MINIMISED_PER_SECOND = 500_000  # measured on North Sami

LabelPath = tuple[list[int], list[int]]
"""The upper labels and the lower labels of a path, of which there are equally many."""


class Words(NamedTuple):
    """If a limit was reached, the graph has only the shorter words, and is not `is_whole`."""

    graph: Graph
    is_whole: bool = True

    @property
    def is_empty(self) -> bool:
        """The graph must be trimmed."""
        return not self.graph.arc_count and not self.graph.is_final(self.graph.start)


class WordAlgebra(NamedTuple):
    """`report` is called between pieces of work, with the seconds that the next will take, and may raise to stop."""

    max_states: int
    report: Callable[[float], None]

    def product(
        self, words: Words, flags: FlagInterpreter, step: LazyTransducer | None, side: int, *, obeys_flags: bool = False
    ) -> Words:
        """Returns the words after a step, trimmed and with their marks."""
        search = ProductSearch(flags, step, side, obeys_flags, self.max_states)
        search.begin(words.graph)
        return self._finished(search, words)

    def difference(self, words: Words, others: Graph, delay: int = 0, spellings: Sequence[Sequence[int]] = ()) -> Words:
        """Returns the words that `others` does not match, trimmed, and marked where the two part."""
        return self._finished(DifferenceSearch(words.graph, others, self.max_states, delay, spellings), words)

    def trimmed(self, words: Words) -> Words:
        return self._replace(max_states=words.graph.state_count).product(words, FlagInterpreter(0, {}), None, 0)

    def minimal(self, words: Words) -> Words:
        """Drops the weights and the marks."""
        network = network_of_graph(merge_suffixes(words.graph), ())
        self.report(network.arc_count / _ARCS_MINIMISED_PER_SECOND)
        network.weight[:] = 0
        final = np.where(np.isfinite(network.final), np.float32(0), np.float32(np.inf))
        return words._replace(graph=compact_graph(graph_of(replace(network, final=final))))

    def _finished(self, search: ProductSearch | DifferenceSearch, words: Words) -> Words:
        while search.advance(_STATES_BETWEEN_REPORTS):
            self.report(0)
        graph: MutableGraph = search.finish()
        return Words(graph, words.is_whole and graph.complete)


def relabelled(graph: Graph, labels: Sequence[int]) -> Graph:
    first, arcs, final = arrays_of(graph)
    arcs, table = arcs.copy(), np.array(labels, np.int32)
    arcs["upper"], arcs["lower"] = table[arcs["upper"]], table[arcs["lower"]]
    return graph_from_arrays(graph.start, first, arcs, final)


def graph_of_paths(paths: Sequence[LabelPath]) -> Graph:
    """Returns a graph in which an empty arc leads from the start to each path."""
    sizes = np.array([len(upper) + 1 for upper, _ in paths], np.int32)  # in states
    ends = np.cumsum(sizes)
    final = np.full(1 + sizes.sum(), np.inf, np.float32)
    final[ends] = 0
    counts: NDArray[np.int32] = np.isinf(final).astype(np.int32)
    arcs = np.zeros(sizes.sum(), ARC)
    for at, side in enumerate(("upper", "lower")):
        arcs[side][len(paths) :] = list(chain.from_iterable(path[at] for path in paths))
    arcs["target"] = np.concatenate([ends - sizes + 1, np.flatnonzero(counts)[1:] + 1])
    counts[0] = len(paths)
    return graph_from_arrays(0, np.concatenate([[0], np.cumsum(counts)]), arcs, final)
