# mypy: ignore-errors
"""What live lookup learns from one word for the next: a lookahead of one symbol, worked out only where it is needed.

A situation is a state of the product with the word's next symbol in place of the position. Most of a search goes into
arcs that the symbol rules out, at once or after some moves that read nothing. So once a word has been searched, the
arcs that got past the symbol are kept for each of its situations, and a later word takes only those.
"""

import cython
from cython.cimports.lexide.engine.runtime.graph_kernel import MutableGraph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, key_of
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

_MAX_SIZE = cython.declare(cython.size_t, 1 << 22)
"""The situations and arcs, of about 32 bytes each, after which it starts afresh."""


class ArcMemory:
    """It holds for one graph and one step. The keys of `states` are as `number_of_state` makes them."""

    def __init__(self) -> None:
        self.situations = Interner()
        self.forget()

    def forget(self) -> cython.int:
        self.situations.clear()
        self.ends.assign(1, 0)
        self.arcs.clear()
        return 0

    def learn(
        self, lattice: MutableGraph, states: Interner, word: cython.pointer[cython.const[vector[cython.int]]]
    ) -> cython.int:
        """Keeps the arcs of the `fresh` states of a lattice that is complete and not yet trimmed."""
        if self.fresh.empty():
            return 0
        if self.ends.size() + self.arcs.size() > _MAX_SIZE:
            self.forget()
        self.find_dead_ends(lattice, states)
        state: cython.int
        at: cython.int
        kept: RememberedArc
        for state in self.fresh:
            here: cython.p_const_int = key_of(states, state)
            number: cython.size_t = self.situations.add(here[0], here[1], here[2], situation_symbol(word, here[3]))
            if number + 1 < self.ends.size():  # the word has met it at an earlier position too
                continue
            for at in range(lattice.first[state], lattice.first[state + 1]):
                there: cython.p_const_int = key_of(states, lattice.arcs[at].target)
                kept.advance = there[3] - (here[3] & ~1)
                if kept.advance > 1 or self.goes_on[lattice.arcs[at].target]:
                    kept.arc, kept.step_state, kept.registers = lattice.arcs[at], there[1], there[2]
                    kept.arc.target = there[0]
                    self.arcs.push_back(kept)
            self.ends.push_back(self.arcs.size())
        return 0

    def find_dead_ends(self, lattice: MutableGraph, states: Interner) -> cython.int:
        """Sets `goes_on` for the states from which the next symbol can be read, or the word can end."""
        state: cython.int
        at: cython.int
        lattice.link_backwards()
        self.goes_on.assign(lattice.state_count, False)
        for state in range(lattice.state_count):
            goes_on: cython.bint = lattice.final[state] != INFINITY
            for at in range(lattice.first[state], lattice.first[state + 1]):
                goes_on |= key_of(states, lattice.arcs[at].target)[3] // 2 > key_of(states, state)[3] // 2
            if goes_on:
                self.goes_on[state] = True
                self.pending.push_back(state)
        while not self.pending.empty():
            at = lattice.last_incoming[self.pending.back()]
            self.pending.pop_back()
            while at >= 0:
                if not self.goes_on[lattice.sources[at]]:
                    self.goes_on[lattice.sources[at]] = True
                    self.pending.push_back(lattice.sources[at])
                at = lattice.previous_incoming[at]
        return 0
