"""Composing a cascade into one minimal network, outward from its pivot.

The live search's own kernel composes, so the two ways of running a grammar cannot disagree about
flags or unknown symbols, and parallel rules are intersected only as far as the lexicon reaches.
pynini minimises.
"""

import time
from collections.abc import Callable, Sequence

import numpy as np

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.progress import LogLine, Progress, Status
from lexide.engine.fst.convert import to_fst, to_network
from lexide.engine.fst.optimize import TooManyStates, optimize
from lexide.engine.model.lexicon import is_morpheme
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.graphs import arrays_of, graph_of, graph_over, network_of_graph
from lexide.engine.runtime.product_kernel import Product
from lexide.engine.runtime.steps import Link, chained


class Composer:
    def __init__(self, cascade: Cascade, progress: Progress, log: list[LogLine]) -> None:
        assert cascade.pivot is not None
        self._cascade, self._progress, self._log = cascade, progress, log
        self._pivot = cascade.stages[cascade.pivot]
        self._done = 0
        self._total = 1 + 2 * sum(map(len, cascade.links))

    def composed(self) -> Graph:
        """With a glossed lexicon, the result's arcs are marked with its morphemes."""
        cascade = self._cascade
        graph = self._marks_as_labels(cascade.graph) if cascade.glossed else cascade.graph
        graph = self._step(f"Minimise {self._pivot.name}", self._pivot.span, self._minimal, graph)
        for side in (LOWER, UPPER):
            for link in cascade.links[side]:
                graph = self._step(
                    f"Compose {link.name}", link.span, lambda graph: self._product(graph, [link], side), graph
                )
                graph = self._step(f"Minimise after {link.name}", link.span, self._minimal, graph)
        return _labels_as_marks(graph) if cascade.glossed else graph

    def _step(self, title: str, span: Span, work: Callable[[Graph], Graph], graph: Graph) -> Graph:
        self._progress(Status(title, self._done, self._total))
        started = time.perf_counter()
        try:
            graph = work(graph)
        except TooManyStates:
            message = (
                f"The step “{title}” passes the limit states = {self._cascade.limits.states}. "
                "Live lookup still works, as it composes nothing."
            )
            raise GrammarError(error("limit", span, message)) from None
        self._done += 1
        self._log.append(LogLine(title, time.perf_counter() - started, graph.state_count, graph.arc_count))
        return graph

    def _product(self, graph: Graph, links: Sequence[Link], side: int) -> Graph:
        cascade = self._cascade
        flags = cascade.alphabet.new_flags()
        input_side = LOWER if cascade.glossed else None
        step = chained([link.step(cascade.alphabet, flags, input_side) for link in links], flags)
        lattice = Product(flags, step, side, False, cascade.limits.states).compose(graph)
        if not lattice.complete:
            raise TooManyStates
        return lattice

    def _minimal(self, graph: Graph) -> Graph:
        fst = optimize(to_fst(network_of_graph(graph, ())), self._cascade.limits.states)
        return graph_of(to_network(fst, self._cascade.alphabet.names))

    def _marks_as_labels(self, graph: Graph) -> Graph:
        """Minimising keeps only labels, so each morpheme's mark moves to the empty upper side."""
        assert self._cascade.glossed
        first, arcs, final = arrays_of(graph)
        arcs = arcs.copy()
        shown = np.array([False, *map(is_morpheme, self._cascade.glossed.entries)])
        arcs["upper"] = np.where(shown[arcs["mark"]], arcs["mark"] + _FIRST_MARK, 0)
        return graph_over(graph.start, first, arcs, final)


_FIRST_MARK = 1 << 24
"""Above the labels of any alphabet."""


def _labels_as_marks(graph: Graph) -> Graph:
    first, arcs, final = arrays_of(graph)
    arcs = arcs.copy()
    is_mark = arcs["upper"] > _FIRST_MARK
    arcs["mark"] = np.where(is_mark, arcs["upper"] - _FIRST_MARK, 0)
    arcs["upper"][is_mark] = 0
    return graph_over(graph.start, first, arcs, final)
