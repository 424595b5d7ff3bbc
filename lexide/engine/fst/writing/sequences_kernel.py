# mypy: ignore-errors
"""Following a sequence of symbols on one side of a graph, from every state at once."""

from collections.abc import Iterable

import cython
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER, Arc
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class StateSets:
    """Sets of states, by number. Set 0 has all states."""

    graph: Graph
    side: cython.int
    is_silent: vector[cython.bint]  # by label
    sets: vector[vector[cython.int]]
    last_set: vector[cython.int]  # by state: the last set that it was put in

    def __init__(self, graph: Graph, side: int, is_silent: Iterable[bool]) -> None:
        self.graph, self.side, self.is_silent = graph, side, is_silent
        self.sets.resize(1)

    def after(self, number: cython.int, label: cython.int) -> int:
        """Returns the set that a label leads to from another, and then any arcs that read nothing."""
        self.last_set.resize(self.graph.state_count, 0)
        self.sets.resize(self.sets.size() + 1)
        arcs: cython.pointer[cython.const[Arc]] = self.graph.arcs
        state: cython.int
        at: cython.int
        for at in range(0 if number else self.graph.first[self.graph.state_count]):
            if arcs[at].label[self.side] == label:
                self.add(arcs[at].target)
        for state in self.sets[number]:
            for at in range(self.graph.first[state], self.graph.first[state + 1]):
                if arcs[at].label[self.side] == label:
                    self.add(arcs[at].target)
        done: cython.size_t = 0
        while done < self.sets.back().size():
            state, done = self.sets.back()[done], done + 1
            for at in range(self.graph.first[state], self.graph.first[state + 1]):
                if self.is_silent[arcs[at].label[self.side]]:
                    self.add(arcs[at].target)
        return self.sets.size() - 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def add(self, state: cython.int) -> cython.int:
        number: cython.int = self.sets.size() - 1
        if self.last_set[state] != number:
            self.last_set[state] = number
            self.sets[number].push_back(state)
        return 0

    def labels_from(self, number: cython.int) -> list[int]:
        """Returns the labels on the arcs that leave a set other than 0."""
        seen: cython.uchar[::1] = bytearray(self.is_silent.size())
        state: cython.int
        at: cython.int
        for state in self.sets[number]:
            for at in range(self.graph.first[state], self.graph.first[state + 1]):
                seen[self.graph.arcs[at].label[self.side]] = True
        return [at for at in range(seen.shape[0]) if seen[at]]

    def arcs_into(self, number: cython.int, label: cython.int) -> list[tuple[int, int]]:
        """In a reversed graph: returns the source and target of each arc with this label that led into a set."""
        found: list = []
        state: cython.int
        at: cython.int
        for state in self.sets[number]:
            for at in range(self.graph.first[state], self.graph.first[state + 1]):
                if self.graph.arcs[at].label[self.side] == label:
                    found.append((self.graph.arcs[at].target, state))
        return found


def numbered_arcs(graph: Graph, state: cython.int) -> list[tuple[int, tuple[int, int], int, float]]:
    """Returns the number, the labels, the target and the weight of each arc that leaves a state."""
    arcs: cython.pointer[cython.const[Arc]] = graph.arcs
    found: list = []
    at: cython.int
    for at in range(graph.first[state], graph.first[state + 1]):
        found.append((at, (arcs[at].label[UPPER], arcs[at].label[LOWER]), arcs[at].target, arcs[at].weight))
    return found


def final_weight(graph: Graph, state: cython.int) -> float:
    return graph.final[state]
