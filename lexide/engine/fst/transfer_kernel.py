# mypy: ignore-errors
"""Moves a graph to and from columns of arcs, and to and from the body of an OpenFst file of the type `vector`."""

import cython
from cython.cimports.cpython.bytes import PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph, MutableGraph
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER, Arc
from cython.cimports.libc.string import memcpy

# The records of the file. A state's arcs follow it, and it has 64 bits for their number.
FileState = cython.struct(final=cython.float, arc_count=cython.int, high_bits=cython.int)
FileArc = cython.struct(upper=cython.int, lower=cython.int, weight=cython.float, target=cython.int)


def graph_from_vector(data: bytes, header_size: cython.size_t, start: cython.int, state_count: cython.size_t) -> Graph:
    """`data` is not checked, so it must be what OpenFst has just written."""
    graph: MutableGraph = MutableGraph()
    graph.start = start
    graph.own_arcs.reserve((len(data) - state_count * cython.sizeof(FileState)) // cython.sizeof(FileArc))
    position: cython.p_char = PyBytes_AS_STRING(data) + header_size
    state: FileState
    read: FileArc
    arc: Arc
    arc.mark = 0
    while graph.own_final.size() < state_count:
        memcpy(cython.address(state), position, cython.sizeof(FileState))
        position += cython.sizeof(FileState)
        for _ in range(state.arc_count):
            memcpy(cython.address(read), position, cython.sizeof(FileArc))
            position += cython.sizeof(FileArc)
            arc.label[UPPER], arc.label[LOWER] = read.upper, read.lower
            arc.target, arc.weight = read.target, read.weight
            graph.own_arcs.push_back(arc)
        graph.end_state(state.final)
    graph.close()
    return graph


def vector_file(header: bytes, graph: Graph) -> bytes:
    size: cython.size_t = len(header) + graph.state_count * cython.sizeof(FileState)
    size += graph.first[graph.state_count] * cython.sizeof(FileArc)
    data: bytes = PyBytes_FromStringAndSize(cython.NULL, size)
    memcpy(PyBytes_AS_STRING(data), PyBytes_AS_STRING(header), len(header))
    position: cython.p_char = PyBytes_AS_STRING(data) + len(header)
    number: cython.int
    at: cython.int
    for number in range(graph.state_count):
        count: cython.int = graph.first[number + 1] - graph.first[number]
        state: FileState = FileState(final=graph.final[number], arc_count=count, high_bits=0)
        memcpy(position, cython.address(state), cython.sizeof(FileState))
        position += cython.sizeof(FileState)
        for at in range(graph.first[number], graph.first[number + 1]):
            arc: Arc = graph.arcs[at]
            written: FileArc = FileArc(
                upper=arc.label[UPPER], lower=arc.label[LOWER], weight=arc.weight, target=arc.target
            )
            memcpy(position, cython.address(written), cython.sizeof(FileArc))
            position += cython.sizeof(FileArc)
    return data


def graph_from_columns(
    start: cython.int,
    final: cython.const[cython.float][::1],
    source: cython.const[cython.int][::1],
    upper: cython.const[cython.int][::1],
    lower: cython.const[cython.int][::1],
    target: cython.const[cython.int][::1],
    weight: cython.const[cython.float][::1],
) -> Graph:
    """A counting sort orders the arcs by their source, and keeps their order otherwise."""
    graph: MutableGraph = MutableGraph()
    count: cython.int = final.shape[0]
    graph.start = start
    graph.own_final.resize(count)
    graph.own_first.assign(count + 2, 0)
    graph.own_arcs.resize(source.shape[0])
    first: cython.p_int = graph.own_first.data()
    at: cython.int
    for at in range(source.shape[0]):
        if not (0 <= source[at] < count and 0 <= target[at] < count):
            raise IndexError(at)
        first[source[at] + 2] += 1
    for at in range(count):
        first[at + 2] += first[at + 1]
        graph.own_final[at] = final[at]
    for at in range(source.shape[0]):
        arc: cython.pointer[Arc] = graph.own_arcs.data() + first[source[at] + 1]
        arc.label[UPPER], arc.label[LOWER], arc.target, arc.weight = upper[at], lower[at], target[at], weight[at]
        first[source[at] + 1] += 1
    graph.own_first.pop_back()
    graph.close()
    return graph


def fill_columns(
    graph: Graph,
    final: cython.float[::1],
    source: cython.int[::1],
    upper: cython.int[::1],
    lower: cython.int[::1],
    target: cython.int[::1],
    weight: cython.float[::1],
) -> None:
    """`final` must have room for each state, and the others for each arc."""
    state: cython.int
    at: cython.int
    for state in range(graph.state_count):
        final[state] = graph.final[state]
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            source[at], upper[at], lower[at] = state, arc.label[UPPER], arc.label[LOWER]
            target[at], weight[at] = arc.target, arc.weight
