# mypy: ignore-errors
"""The two tables of HFST's optimized lookup format, which `io.hfst_optimized_lookup` describes."""

import cython
from cython.cimports.cpython.bytes import PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER, Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.libcpp.vector import vector

_LOOK_BACK = cython.declare(cython.size_t, 256)
"""How far behind the last place in an index a gap is still looked for. Further is slower, and makes a smaller file."""
_IN_TRANSITIONS = cython.declare(cython.uint, 0x80000000)
_NO_SYMBOL = cython.declare(cython.ushort, 0xFFFF)
_NO_TARGET = cython.declare(cython.uint, 0xFFFFFFFF)
_FINAL = cython.declare(cython.uint, 1)
_INDEX_ROW_SIZE = cython.declare(cython.size_t, 6)

Transition = cython.struct(input=cython.ushort, output=cython.ushort, target=cython.uint, weight=cython.float)


def lookup_tables(graph: Graph, input_count: cython.int, is_weighted: cython.bint) -> tuple[bytes, int, bytes, int]:
    """Returns the index and the transitions, each with its number of rows.

    The graph has HFST's labels, and starts in state 0. Each state's arcs are in order of their group: that of their
    upper label if it is below `input_count`, and else that of epsilon.
    """
    addresses: vector[cython.uint]  # by state: its row in the index, or else its address among the transitions
    addresses.resize(graph.state_count)
    places: IndexPlaces = IndexPlaces()
    offsets: vector[cython.int]
    highest: cython.size_t = 0
    state: cython.int
    at: cython.int
    for state in range(graph.state_count):
        offsets.clear()
        for at in range(graph.first[state], graph.first[state + 1]):
            if offsets.empty() or offsets.back() != 1 + _group(graph.arcs + at, input_count):
                offsets.push_back(1 + _group(graph.arcs + at, input_count))
        addresses[state] = _IN_TRANSITIONS + graph.first[state] + state
        if offsets.size() > 1 or state == 0:
            addresses[state] = places.first_fit(cython.address(offsets))
            highest = max(highest, addresses[state])
    index_count: cython.size_t = highest + input_count + 2
    index: bytes = PyBytes_FromStringAndSize(cython.NULL, index_count * _INDEX_ROW_SIZE)
    memset(PyBytes_AS_STRING(index), 0xFF, len(index))
    row_size: cython.size_t = cython.sizeof(Transition) - (0 if is_weighted else cython.sizeof(cython.float))
    row_count: cython.size_t = graph.state_count + graph.first[graph.state_count] + 1
    transitions: bytes = PyBytes_FromStringAndSize(cython.NULL, row_count * row_size)
    rows: cython.p_char = PyBytes_AS_STRING(transitions)
    for state in range(graph.state_count):
        is_final: cython.bint = graph.final[state] != INFINITY
        is_indexed: cython.bint = addresses[state] < _IN_TRANSITIONS
        row: Transition = Transition(input=_NO_SYMBOL, output=_NO_SYMBOL, target=_NO_TARGET, weight=0)
        if is_final:
            row.target, row.weight = _FINAL, graph.final[state]
        rows = _put(rows, cython.address(row), is_weighted)
        if is_final and is_indexed:
            if is_weighted:
                memcpy(cython.address(row.target), cython.address(row.weight), 4)
            _put_in_index(index, addresses[state], _NO_SYMBOL, row.target)
        group: cython.int = -1
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            row.input, row.output = arc.label[UPPER], arc.label[LOWER]
            row.target, row.weight = addresses[arc.target], arc.weight
            rows = _put(rows, cython.address(row), is_weighted)
            if is_indexed and group != _group(graph.arcs + at, input_count):
                group = _group(graph.arcs + at, input_count)
                _put_in_index(index, addresses[state] + 1 + group, group, _IN_TRANSITIONS + at + state + 1)
    row = Transition(input=_NO_SYMBOL, output=_NO_SYMBOL, target=_NO_TARGET, weight=0)
    _put(rows, cython.address(row), is_weighted)
    return index, index_count, transitions, row_count


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _group(arc: cython.pointer[cython.const[Arc]], input_count: cython.int) -> cython.int:
    return arc.label[UPPER] if arc.label[UPPER] < input_count else 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _put(place: cython.p_char, row: cython.pointer[Transition], is_weighted: cython.bint) -> cython.p_char:
    if is_weighted:
        memcpy(place, row, 12)
        return place + 12
    memcpy(place, row, 8)
    return place + 8


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _put_in_index(index: bytes, row: cython.size_t, symbol: cython.ushort, target: cython.uint) -> cython.void:
    memcpy(PyBytes_AS_STRING(index) + row * _INDEX_ROW_SIZE, cython.address(symbol), 2)
    memcpy(PyBytes_AS_STRING(index) + row * _INDEX_ROW_SIZE + 2, cython.address(target), 4)


@cython.final
@cython.cclass
class IndexPlaces:
    taken: vector[cython.ulonglong]  # a bit for each row
    floor: cython.size_t

    def place(self, offsets: vector[cython.int]) -> int:
        """Finds a row for a state, such that it and the rows at the state's offsets are free, and takes them."""
        return self.first_fit(cython.address(offsets))

    @cython.cfunc
    @cython.exceptval(-1)
    def first_fit(self, offsets: cython.pointer[vector[cython.int]]) -> cython.longlong:
        """Sixty-four rows are tried at once."""
        taken: cython.pointer[vector[cython.ulonglong]] = cython.address(self.taken)
        base: cython.size_t = self.floor
        at: cython.size_t
        while True:
            clashes: cython.ulonglong = _rows_from(taken, base)
            at = 0
            while ~clashes and at < offsets.size():
                clashes, at = clashes | _rows_from(taken, base + offsets[0][at]), at + 1
            if ~clashes:
                break
            base += 64
        while clashes & 1:
            clashes, base = clashes >> 1, base + 1
        _take(taken, base)
        for at in range(offsets.size()):
            _take(taken, base + offsets[0][at])
        if base > self.floor + _LOOK_BACK:
            self.floor = base - _LOOK_BACK
        return base


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _rows_from(taken: cython.pointer[vector[cython.ulonglong]], row: cython.size_t) -> cython.ulonglong:
    word: cython.size_t = row >> 6
    if word + 1 >= taken.size():
        return 0
    return taken[0][word] >> (row & 63) | taken[0][word + 1] << 1 << (63 - (row & 63))


@cython.cfunc
@cython.inline
def _take(taken: cython.pointer[vector[cython.ulonglong]], row: cython.size_t) -> cython.int:
    """The last word always stays empty."""
    if (row >> 6) + 2 > taken.size():
        taken.resize((row >> 6) + 2)
    one: cython.ulonglong = 1
    taken[0][row >> 6] |= one << (row & 63)
    return 0
