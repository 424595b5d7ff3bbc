"""Networks as the kernels see them: one array of arcs, in order of their source state."""

from __future__ import annotations

from collections.abc import Iterable

import cython
from cython.cimports.cpython.buffer import PyBuffer_FillInfo
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, key_of
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER, Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector


class Graph:
    """Labels are those of a `CascadeAlphabet`. A state that is not final has an infinite final weight."""

    @staticmethod
    def over(start: int, first: object, arcs: object, final: object) -> Graph:
        """Returns a graph that reads these buffers in place: `int` offsets, `Arc` records, `float` weights."""
        graph: Graph = Graph()
        graph.buffers = [_as_bytes(first), _as_bytes(arcs), _as_bytes(final)]
        graph.start = start
        graph.state_count = len(graph.buffers[2]) // cython.sizeof(cython.float)
        graph.first = cython.cast(cython.p_const_int, _address(graph.buffers[0]))
        graph.arcs = cython.cast(cython.pointer[Arc], _address(graph.buffers[1]))
        graph.final = cython.cast(cython.p_const_float, _address(graph.buffers[2]))
        return graph

    def look_ahead(self, arc_masks: object, label_bits: object) -> None:
        """Declares the arcs sorted for one side, with the masks that `lookahead_kernel` made for it."""
        self.buffers += [_as_bytes(arc_masks), _as_bytes(label_bits)]
        self.arc_masks = cython.cast(cython.p_const_ulonglong, _address(self.buffers[3]))
        self.label_bits = cython.cast(cython.p_const_ulonglong, _address(self.buffers[4]))

    @property
    def arc_count(self) -> int:
        return self.first[self.state_count]

    def dump(self) -> tuple[bytes, bytes, bytes]:
        """Returns copies of the three buffers that `over` takes."""
        return tuple(map(bytes, self.views()))

    def views(self) -> tuple[memoryview, memoryview, memoryview]:
        """As `dump`, without copying. They keep the graph alive, but no search may write it again."""
        count: cython.size_t = self.state_count
        return (
            _view(self, self.first, (count + 1) * cython.sizeof(cython.int)),
            _view(self, self.arcs, self.first[count] * cython.sizeof(Arc)),
            _view(self, self.final, count * cython.sizeof(cython.float)),
        )

    def arc(self, number: cython.int) -> tuple[int, int, int]:
        """Returns the upper label, the lower label and the mark of one arc."""
        if not 0 <= number < self.first[self.state_count]:
            raise IndexError(number)
        return self.arcs[number].label[UPPER], self.arcs[number].label[LOWER], self.arcs[number].mark

    def arcs_from(self, state: cython.int) -> list[tuple[int, int, int, int]]:
        """Returns the upper label, the lower label, the target and the mark of each arc that leaves a state."""
        if not 0 <= state < self.state_count:
            raise IndexError(state)
        arcs: list = []
        arc: Arc
        for arc in self.arcs[self.first[state] : self.first[state + 1]]:
            arcs.append((arc.label[UPPER], arc.label[LOWER], arc.target, arc.mark))
        return arcs

    def is_final(self, state: cython.int) -> bool:
        if not 0 <= state < self.state_count:
            raise IndexError(state)
        return self.final[state] != INFINITY

    def labels_on(self, side: cython.int, label_count: cython.int) -> list[int]:
        """Returns the distinct labels on one side of the arcs, in ascending order."""
        seen: cython.uchar[::1] = bytearray(label_count)
        at: cython.int
        for at in range(self.first[self.state_count]):
            seen[self.arcs[at].label[side]] = True
        return [at for at in range(label_count) if seen[at]]

    def label_pairs(self) -> list[tuple[int, int]]:
        """Returns the distinct pairs of an upper and a lower label on the arcs."""
        seen: Interner = Interner()
        at: cython.int
        for at in range(self.first[self.state_count]):
            seen.add(self.arcs[at].label[UPPER], self.arcs[at].label[LOWER], 0, 0)
        return [(key_of(seen, at)[0], key_of(seen, at)[1]) for at in range(cython.cast(cython.int, seen.keys.size()))]


class MutableGraph(Graph):
    """A graph that starts in state 0, and that a kernel writes one state after another.

    The kernel appends a state's arcs to `own_arcs` and calls `end_state`. After the last state it calls `close`.
    """

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> cython.int:
        self.own_first.assign(1, 0)
        self.own_arcs.clear()
        self.own_final.clear()
        self.complete = True
        return 0

    def end_state(self, final: cython.float) -> cython.int:
        self.own_final.push_back(final)
        self.own_first.push_back(self.own_arcs.size())
        return 0

    def close(self) -> cython.int:
        """Points `first`, `arcs` and `final` at what has been written."""
        self.state_count = self.own_final.size()
        self.first = self.own_first.data()
        self.arcs = self.own_arcs.data()
        self.final = self.own_final.data()
        return 0

    def link_backwards(self) -> cython.int:
        """Lists the arcs into each state: `last_incoming[state]`, then `previous_incoming[arc]` until -1."""
        state: cython.int
        at: cython.int
        self.last_incoming.assign(self.state_count, -1)
        self.previous_incoming.resize(self.own_arcs.size())
        self.sources.resize(self.own_arcs.size())
        for state in range(self.state_count):
            for at in range(self.first[state], self.first[state + 1]):
                self.sources[at] = state
                self.previous_incoming[at] = self.last_incoming[self.arcs[at].target]
                self.last_incoming[self.arcs[at].target] = at
        return 0

    def forget_links(self) -> cython.int:
        """Frees what `link_backwards` and `trim` have allocated."""
        _free(cython.address(self.last_incoming))
        _free(cython.address(self.previous_incoming))
        _free(cython.address(self.sources))
        _free(cython.address(self.renumbered))
        _free(cython.address(self.queue))
        return 0

    def trim(self) -> cython.int:
        """Removes the states that lead to no final state. Returns whether any path is left."""
        state: cython.int
        at: cython.int
        self.queue.clear()
        self.renumbered.assign(self.state_count, -1)  # the search backwards sets it to 0 for each state that stays
        for state in range(self.state_count):
            if self.final[state] != INFINITY:
                self.renumbered[state] = 0
                self.queue.push_back(state)
        if self.queue.empty():
            self.own_first.assign(2, 0)  # one state, without arcs
            self.own_arcs.clear()
            self.own_final.assign(1, INFINITY)
            self.close()
            return False
        self.link_backwards()
        while not self.queue.empty():
            at = self.last_incoming[self.queue.back()]
            self.queue.pop_back()
            while at >= 0:
                if self.renumbered[self.sources[at]] < 0:
                    self.renumbered[self.sources[at]] = 0
                    self.queue.push_back(self.sources[at])
                at = self.previous_incoming[at]
        # The states that stay are numbered in their old order, and then moved down with their arcs.
        for state in range(self.state_count):
            if self.renumbered[state] == 0:
                self.renumbered[state] = self.queue.size()
                self.queue.push_back(state)
        kept: cython.int = 0
        for state in self.queue:
            begin: cython.int = self.own_first[state]
            self.own_first[self.renumbered[state]] = kept
            self.own_final[self.renumbered[state]] = self.own_final[state]
            for at in range(begin, self.own_first[state + 1]):
                target: cython.int = self.renumbered[self.own_arcs[at].target]
                if target >= 0:
                    self.own_arcs[kept] = self.own_arcs[at]
                    self.own_arcs[kept].target = target
                    kept += 1
        self.own_first[self.queue.size()] = kept
        self.own_first.resize(self.queue.size() + 1)
        self.own_final.resize(self.queue.size())
        self.own_arcs.resize(kept)
        self.close()
        return True


def identity_loop(labels: Iterable[int]) -> Graph:
    """Returns a graph of one state that maps any string of these labels to itself."""
    graph: MutableGraph = MutableGraph()
    arc: Arc
    arc.target, arc.mark, arc.weight = 0, 0, 0
    for label in labels:
        arc.label[UPPER] = arc.label[LOWER] = label
        graph.own_arcs.push_back(arc)
    graph.end_state(0)
    graph.close()
    return graph


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _free(numbers: cython.pointer[vector[cython.int]]) -> cython.int:
    numbers.clear()
    numbers.shrink_to_fit()
    return 0


def _as_bytes(buffer: object) -> memoryview:
    view = memoryview(buffer)
    return view.cast("B") if view.nbytes else memoryview(b"")


@cython.cfunc
def _address(view: cython.const[cython.uchar][::1]) -> cython.p_void:
    return cython.cast(cython.p_void, cython.address(view[0]))


@cython.final
@cython.cclass
class _Memory:
    owner: Graph
    data: cython.p_void
    size: cython.size_t

    def __getbuffer__(self, buffer: cython.pointer[cython.Py_buffer], flags: cython.int):  # noqa: ANN204
        PyBuffer_FillInfo(buffer, self, self.data, self.size, True, flags)


@cython.cfunc
def _view(owner: Graph, data: cython.p_const_void, size: cython.size_t) -> object:
    memory: _Memory = _Memory()
    memory.owner, memory.data, memory.size = owner, cython.cast(cython.p_void, data), size
    return memoryview(memory if size else b"")
