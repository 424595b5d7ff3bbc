# mypy: ignore-errors
"""A transducer encoded as an acceptor, in which one label stands for an arc's two labels and its weight.

Such an acceptor can always be determinised. A transducer or a weighted cycle, taken as it is, often cannot.
"""

from __future__ import annotations

import cython
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph, MutableGraph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER, Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import lower_bound, sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector


class Acceptor:
    @property
    def state_count(self) -> int:
        return self.final.size()

    @property
    def arc_count(self) -> int:
        return self.arcs.size()

    def reserve(self, states: cython.size_t, arcs: cython.size_t) -> cython.int:
        self.first.reserve(states + 1)
        self.final.reserve(states)
        self.arcs.reserve(arcs)
        return 0

    def reverse_into(self, turned: Acceptor) -> cython.int:
        """Gives an empty acceptor the arcs turned round, but no start or final states. A counting sort orders them."""
        turned.first.assign(self.final.size() + 2, 0)
        turned.arcs.resize(self.arcs.size())
        first: cython.p_int = turned.first.data()
        state: cython.size_t
        at: cython.int
        arc: EncodedArc
        for arc in self.arcs:
            first[arc.target + 2] += 1
        for state in range(self.final.size()):
            first[state + 2] += first[state + 1]
        for state in range(self.final.size()):
            for at in range(self.first[state], self.first[state + 1]):
                arc = self.arcs[at]
                turned.arcs[first[arc.target + 1]] = EncodedArc(label=arc.label, target=state)
                first[arc.target + 1] += 1
        return 0

    def remove_dead_ends(self) -> cython.int:
        """Removes the arcs that lead to no final state."""
        count: cython.size_t = self.final.size()
        is_live: vector[cython.char]
        is_live.assign(count, False)
        state: cython.size_t
        at: cython.int
        for at in range(3):  # states are mostly in the order of their paths, one way or the other
            if not _sweep(self, is_live.data(), at == 1):
                return 0
        _mark_live_states(self, is_live.data())
        kept: cython.int = 0
        for state in range(count):
            begin: cython.int = self.first[state]
            self.first[state] = kept
            for at in range(begin, self.first[state + 1]):
                self.arcs[kept] = self.arcs[at]
                kept += is_live[self.arcs[at].target]
        self.first[count] = kept
        self.arcs.resize(kept)
        return 0


def encode(graph: Graph) -> Acceptor:
    """Returns the graph without its marks, and without the arcs that lead to no final state."""
    acceptor: Acceptor = Acceptor()
    labels: Interner = Interner()
    acceptor.labels, acceptor.start = labels, graph.start
    acceptor.final.assign(graph.final, graph.final + graph.state_count)
    acceptor.reserve(graph.state_count, graph.first[graph.state_count])
    acceptor.first.push_back(0)
    state: cython.int
    at: cython.int
    for state in range(graph.state_count):
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            if arc.weight != INFINITY:
                label: cython.int = labels.add(arc.label[UPPER], arc.label[LOWER], bits_of(arc.weight), 0)
                acceptor.arcs.push_back(EncodedArc(label=label, target=arc.target))
        acceptor.first.push_back(acceptor.arcs.size())
    acceptor.remove_dead_ends()
    return acceptor


def decode(acceptor: Acceptor) -> Graph:
    """Returns the graph with the states in reverse order, so a depth-first `Composition` gets the start 0."""
    graph: MutableGraph = MutableGraph()
    last: cython.int = acceptor.final.size() - 1
    graph.start = last - acceptor.start
    graph.own_first.reserve(last + 2)
    graph.own_final.reserve(last + 1)
    graph.own_arcs.resize(acceptor.arcs.size())
    arc: cython.pointer[Arc] = graph.own_arcs.data()
    state: cython.int
    at: cython.int
    with cython.nogil:
        for state in range(last, -1, -1):
            for at in range(acceptor.first[state], acceptor.first[state + 1]):
                decode_label(acceptor.labels, acceptor.arcs[at].label, arc)
                arc.target = last - acceptor.arcs[at].target
                arc += 1
            graph.own_first.push_back(arc - graph.own_arcs.data())
            graph.own_final.push_back(acceptor.final[state])
    graph.close()
    return graph


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _sweep(acceptor: Acceptor, is_live: cython.p_char, backwards: cython.bint) -> cython.size_t:
    """Marks in one pass the states that are final or lead to a marked one. Returns how many are left."""
    count: cython.size_t = acceptor.final.size()
    left: cython.size_t = 0
    turn: cython.size_t
    for turn in range(count):
        state: cython.size_t = count - 1 - turn if backwards else turn
        is_live[state] |= acceptor.final[state] != INFINITY
        at: cython.int = acceptor.first[state]
        while not is_live[state] and at < acceptor.first[state + 1]:
            is_live[state] = is_live[acceptor.arcs[at].target]
            at += 1
        left += not is_live[state]
    return left


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _mark_live_states(acceptor: Acceptor, is_live: cython.p_char) -> cython.int:
    """Finishes what `_sweep` has begun, by a search backwards over the arcs of the states that are left."""
    arcs_into: vector[pair[cython.int, cython.int]]  # the target and the source
    pending: vector[cython.int]
    state: cython.size_t
    at: cython.size_t
    for state in range(acceptor.final.size()):
        for at in range(acceptor.first[state], acceptor.first[state + (not is_live[state])]):
            if is_live[acceptor.arcs[at].target]:
                pending.push_back(state)
            else:
                arcs_into.push_back(pair[cython.int, cython.int](acceptor.arcs[at].target, state))
    sort(arcs_into.begin(), arcs_into.end())
    while not pending.empty():
        state = pending.back()
        pending.pop_back()
        if not is_live[state]:
            is_live[state] = True
            lowest: pair[cython.int, cython.int] = pair[cython.int, cython.int](state, 0)
            at = lower_bound(arcs_into.begin(), arcs_into.end(), lowest) - arcs_into.begin()
            while at < arcs_into.size() and arcs_into[at].first == lowest.first:
                pending.push_back(arcs_into[at].second)
                at += 1
    return 0
