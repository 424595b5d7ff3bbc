# mypy: ignore-errors
"""Minimising keeps only labels, so the marks of a glossed lexicon wait meanwhile on its empty upper side."""

import cython
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph, MutableGraph
from cython.cimports.lexide.engine.runtime.structs import EPSILON, UPPER, Arc

_FIRST_MARK = cython.declare(cython.int, 1 << 24)
"""Added to a mark to make it a label above those of any alphabet."""


def marks_as_labels(graph: Graph, is_shown: bytes) -> Graph:
    """`is_shown` says of each entry whether its mark is to be kept."""
    result: MutableGraph = _copy_of(graph)
    at: cython.size_t
    for at in range(result.own_arcs.size()):
        arc: cython.pointer[Arc] = result.own_arcs.data() + at
        arc.label[UPPER] = arc.mark + _FIRST_MARK if arc.mark and is_shown[arc.mark - 1] else EPSILON
    return result


def labels_as_marks(graph: Graph) -> Graph:
    result: MutableGraph = _copy_of(graph)
    at: cython.size_t
    for at in range(result.own_arcs.size()):
        arc: cython.pointer[Arc] = result.own_arcs.data() + at
        arc.mark = max(0, arc.label[UPPER] - _FIRST_MARK)
        if arc.mark:
            arc.label[UPPER] = EPSILON
    return result


@cython.cfunc
def _copy_of(graph: Graph) -> MutableGraph:
    result: MutableGraph = MutableGraph()
    result.start = graph.start
    result.own_first.assign(graph.first, graph.first + graph.state_count + 1)
    result.own_arcs.assign(graph.arcs, graph.arcs + graph.first[graph.state_count])
    result.own_final.assign(graph.final, graph.final + graph.state_count)
    result.close()
    return result
