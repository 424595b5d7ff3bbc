# mypy: ignore-errors
"""A path through a lexicon's graph, cut into its entries."""

from collections.abc import Sequence

import cython
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER, Arc


def entries_along(
    graph: Graph, arcs: Sequence[int], names: tuple[str, ...]
) -> list[tuple[int, tuple[str, ...], tuple[str, ...]]]:
    """Returns the number of each entry that has symbols, with its upper and its lower side, aligned."""
    number: cython.int
    entries: list = []
    upper: list = []
    lower: list = []
    for number in arcs:
        arc: Arc = graph.arcs[number]
        if arc.label[UPPER] or arc.label[LOWER]:
            upper.append(names[arc.label[UPPER]])
            lower.append(names[arc.label[LOWER]])
        if arc.mark and upper:  # an entry's mark is on its last arc
            entries.append((arc.mark - 1, tuple(upper), tuple(lower)))
            upper, lower = [], []
    return entries
