# mypy: ignore-errors
"""A transducer encoded as an acceptor, in which one label stands for an arc's two labels and its weight.

Such an acceptor can always be determinised. A transducer or a weighted cycle, taken as it is, often cannot.
"""

from __future__ import annotations

import cython
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER, Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector


class Acceptor:
    @property
    def state_count(self) -> int:
        return self.final.size()

    def reversed(self) -> Acceptor:
        """Returns the arcs turned round, without a start or final states. A counting sort orders them."""
        turned: Acceptor = Acceptor()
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
        return turned


def encode(graph: Graph) -> Acceptor:
    """Returns the graph without its marks, and without the arcs that lead to no final state."""
    acceptor: Acceptor = Acceptor()
    labels: Interner = Interner()
    acceptor.labels, acceptor.start = labels, graph.start
    acceptor.final.assign(graph.final, graph.final + graph.state_count)
    acceptor.first.reserve(graph.state_count + 1)
    acceptor.arcs.reserve(graph.first[graph.state_count])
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
    _remove_dead_ends(acceptor)
    return acceptor


@cython.cfunc
def _remove_dead_ends(acceptor: Acceptor) -> cython.int:
    incoming: Acceptor = acceptor.reversed()
    count: cython.size_t = acceptor.final.size()
    is_live: vector[cython.char]
    is_live.assign(count, False)
    pending: vector[cython.int]
    state: cython.size_t
    at: cython.int
    for state in range(count):
        if acceptor.final[state] != INFINITY:
            is_live[state] = True
            pending.push_back(state)
    while not pending.empty():
        state = pending.back()
        pending.pop_back()
        for at in range(incoming.first[state], incoming.first[state + 1]):
            if not is_live[incoming.arcs[at].target]:
                is_live[incoming.arcs[at].target] = True
                pending.push_back(incoming.arcs[at].target)
    kept: cython.int = 0
    for state in range(count):
        begin: cython.int = acceptor.first[state]
        acceptor.first[state] = kept
        for at in range(begin, acceptor.first[state + 1]):
            acceptor.arcs[kept] = acceptor.arcs[at]
            kept += is_live[acceptor.arcs[at].target]
    acceptor.first[count] = kept
    acceptor.arcs.resize(kept)
    return 0
