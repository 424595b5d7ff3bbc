"""The shortest path of a graph that a small automaton accepts, with its flags obeyed."""

import cython
from cython.cimports.lexide.engine.runtime.flags_kernel import Flags, sealed_form
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner
from cython.cimports.lexide.engine.runtime.structs import Arc, Key
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector


class TooLargeError(Exception):
    """The search passed its limit, and has proved nothing."""


@cython.final
@cython.cclass
class WitnessSearch:
    """Lower labels from `flags.count` on are pairs. `table[state, pair]` has two targets, 0 for none.

    The product without flags is made first. It is often empty, and otherwise says how far each of its
    nodes is from the end, which leads the search with flags straight there.
    """

    graph: Graph
    flags: Flags
    limit: cython.size_t
    nodes: Interner
    first: vector[cython.int]
    edges: vector[Key]  # source, target, arc, and the edge before it into the same target
    last_in: vector[cython.int]
    distances: vector[cython.int]

    def __init__(self, graph: Graph, flags: Flags, limit: int) -> None:
        self.graph, self.flags, self.limit, self.nodes = graph, flags, limit, Interner()

    def shortest(self, table: cython.int[:, :, ::1], finals: cython.uchar[::1]) -> list[int] | None:
        """The pairs of the path, or None if there is none. The automaton starts in state 1."""
        self.multiply(table)
        self.measure(finals)
        return self.obeying_flags() if self.distances[0] >= 0 else None

    @cython.cfunc
    @cython.exceptval(-1)
    def multiply(self, table: cython.int[:, :, ::1]) -> cython.int:
        self.nodes.clear(self.graph.state_count)
        self.edges.clear()
        self.first.assign(1, 0)
        self.nodes.add(self.graph.start, 1, 0, 0)
        number: cython.size_t = 0
        at: cython.int
        way: cython.int
        while number < self.nodes.keys.size():
            if number > self.limit:
                raise TooLargeError
            here: Key = self.nodes.keys[number]
            for at in range(self.graph.first[here.a], self.graph.first[here.a + 1]):
                pair: cython.int = self.graph.arcs[at].label[1] - self.flags.count
                for way in range(1 + (pair >= 0)):
                    state: cython.int = here.b
                    if pair >= 0:
                        state = table[here.b, pair, way]
                    if state:
                        target: cython.int = self.nodes.add(self.graph.arcs[at].target, state, 0, 0)
                        self.edges.push_back(Key(number, target, at, -1))
            self.first.push_back(self.edges.size())
            number += 1
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def measure(self, finals: cython.uchar[::1]) -> cython.int:
        queue: vector[cython.int]
        at: cython.int
        count: cython.int = self.nodes.keys.size()
        self.last_in.assign(count, -1)
        self.distances.assign(count, -1)
        for at in range(count):
            if finals[self.nodes.keys[at].b] and self.graph.final[self.nodes.keys[at].a] != INFINITY:
                self.distances[at] = 0
                queue.push_back(at)
        for at in range(0 if queue.empty() else self.first[count]):
            self.edges[at].d = self.last_in[self.edges[at].b]
            self.last_in[self.edges[at].b] = at
        done: cython.size_t = 0
        while done < queue.size():
            at = self.last_in[queue[done]]
            while at >= 0:
                if self.distances[self.edges[at].a] < 0:
                    self.distances[self.edges[at].a] = self.distances[queue[done]] + 1
                    queue.push_back(self.edges[at].a)
                at = self.edges[at].d
            done += 1
        return 0

    @cython.cfunc
    def obeying_flags(self) -> list | None:
        seen: Interner = Interner()
        ways: vector[Key]  # for each seen: the one before, the arc, and the length so far
        queue: priority_queue[cython.longlong]
        at: cython.int
        seen.add(0, 0, 0, 0)
        ways.push_back(Key(-1, -1, 0, 0))
        queue.push(0)
        while not queue.empty():
            number: cython.int = queue.top() & 0xFFFFFFFF
            queue.pop()
            here: Key = seen.keys[number]
            if not self.distances[here.a]:
                return self.pairs_to(number, cython.address(ways))
            if ways.size() > self.limit:
                raise TooLargeError
            for at in range(self.first[here.a], self.first[here.a + 1]):
                edge: Key = self.edges[at]
                registers: cython.int = self.past(here.b, self.graph.arcs[edge.c])
                if registers >= 0 and self.distances[edge.b] >= 0:
                    target: cython.size_t = seen.add(edge.b, registers, 0, 0)
                    if target == ways.size():
                        ways.push_back(Key(number, edge.c, ways[number].c + 1, 0))
                        length: cython.longlong = ways[target].c + self.distances[edge.b]
                        queue.push(-length * (1 << 32) + cython.cast(cython.longlong, target))
        return None

    @cython.cfunc
    @cython.exceptval(-2)
    def past(self, registers: cython.int, arc: Arc) -> cython.int:
        upper: cython.int = sealed_form(self.flags, arc.label[0])
        lower: cython.int = sealed_form(self.flags, arc.label[1])
        if upper:
            registers = self.flags.step(registers, upper)
        if lower and lower != upper and registers >= 0:
            registers = self.flags.step(registers, lower)
        return registers

    @cython.cfunc
    def pairs_to(self, number: cython.int, ways: cython.pointer[vector[Key]]) -> list:
        labels: list = []
        while number:
            labels.append(self.graph.arcs[ways[0][number].b].label[1] - self.flags.count)
            number = ways[0][number].a
        return [pair for pair in reversed(labels) if pair >= 0]
