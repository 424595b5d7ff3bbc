# mypy: ignore-errors
"""The product construction behind every lookup and build: a graph, a lazy transducer, the flags and a word.

Without the word it is the composition that a build needs. Without the transducer it is lookup in a built
network. Every combination of states is visited once, so neither loops nor ambiguity can make it hang.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexide.engine.runtime.arc_memory_kernel import ArcMemory, RememberedArc, situation_symbol
from cython.cimports.lexide.engine.runtime.flags_kernel import FlagInterpreter, registers_after_arc, sealed_label
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph, MutableGraph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner
from cython.cimports.lexide.engine.runtime.lazy_transducers_kernel import LazyTransducer, skips
from cython.cimports.lexide.engine.runtime.structs import EPSILON, FOREIGN, IDENTITY, LOWER, UNKNOWN, UPPER, Arc, Move
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

_STATES_BETWEEN_SIGNAL_CHECKS = cython.declare(cython.size_t, 1 << 16)
"""Checking more often would let Ctrl+C act sooner, and cost more."""
_ARCS_RESERVED_FOR_EACH, _MAX_ARCS_RESERVED = 8, 1 << 22
"""Room that is never written takes no memory, while growing holds the old arcs and their copies at once."""


class ProductSearch:
    """Builds the product breadth first, in `lattice`. Each of its states is the number of a `ProductState`."""

    def __init__(
        self, flags: FlagInterpreter, step: LazyTransducer | None, side: int, obeys_flags: bool, limit: int
    ) -> None:
        """The step and the word are on `side` of the graph. If it `obeys_flags`, paths whose flags fail are left out.

        Once there are more than `limit` states, no more arcs are added, and the lattice is not `complete`.
        """
        self.flags, self.step, self.side, self.limit = flags, step, side, limit
        self.obeys_flags = obeys_flags and flags.present
        self.states = Interner()
        self.lattice = MutableGraph()

    @property
    def state_count(self) -> int:
        return self.states.keys.size()

    def remember_arcs(self) -> None:
        """Promises that every word will be searched in the same graph, so that each search can speed up the next."""
        self.memory = ArcMemory()

    def compose(self, graph: Graph) -> MutableGraph:
        """Returns the graph composed with the step, trimmed. All else is freed as early as it can be."""
        self.begin(graph)
        self.lattice.own_arcs.reserve(min(_ARCS_RESERVED_FOR_EACH * graph.arc_count, _MAX_ARCS_RESERVED))
        while self.advance(_STATES_BETWEEN_SIGNAL_CHECKS):
            PyErr_CheckSignals()
        self.graph, self.states = None, Interner()
        self.finish()
        self.lattice.forget_links()
        return self.lattice

    def run(
        self, graph: Graph, word: cython.pointer[cython.const[vector[cython.int]]], records_arcs: cython.bint
    ) -> cython.int:
        """Fills `lattice`, and returns whether it has a path.

        Arcs keep their marks; if it `records_arcs`, each is marked with the number of the graph's arc instead.
        """
        self.begin(graph)
        self.word, self.records_arcs = word, records_arcs
        if self.memory is not None and word != cython.NULL and not records_arcs and graph.arc_masks == cython.NULL:
            self.uses_memory = True
            self.memory.fresh.clear()
        while self.advance(_STATES_BETWEEN_SIGNAL_CHECKS):
            PyErr_CheckSignals()
        self.graph = None
        self.lattice.close()
        if self.uses_memory and self.lattice.complete:
            self.memory.learn(self.lattice, self.states, word)
        return self.lattice.trim()

    def begin(self, graph: Graph) -> cython.int:
        """Starts a composition that `advance` makes a part at a time, and that `finish` ends."""
        self.graph, self.records_arcs, self.uses_memory = graph, False, False
        self.word = cython.NULL
        self.lattice.clear()
        self.states.clear()
        step_start: cython.int = 0 if self.step is None else self.step.start
        if step_start >= 0:
            number_of_state(
                self.states,
                ProductState(
                    graph_state=graph.start, step_state=step_start, registers=0, position=0, step_moved_alone=False
                ),
            )
        return 0

    def advance(self, count: cython.size_t) -> cython.bint:
        """Expands up to `count` more states, and returns whether any are left."""
        is_sorted: cython.bint = self.word != cython.NULL and self.step is None and self.graph.arc_masks != cython.NULL
        number: cython.size_t = self.lattice.own_final.size()
        end: cython.size_t = number + count
        while number < min(end, self.states.keys.size()):
            here: ProductState = state_of_number(self.states, number)
            if self.states.keys.size() > self.limit:
                self.lattice.complete = False
            elif is_sorted:
                self.expand_sorted(cython.address(here))
            elif self.uses_memory and self.graph.first[here.graph_state + 1] > self.graph.first[here.graph_state] + 1:
                # A state with one arc is expanded as quickly as it would be recalled.
                self.expand_from_memory(number, cython.address(here))
            else:
                self.expand(cython.address(here))
            self.lattice.end_state(self.final_weight(cython.address(here)))
            number += 1
        return number < self.states.keys.size()

    def finish(self) -> MutableGraph:
        """Returns the paths through the states that `advance` has expanded, trimmed."""
        while self.lattice.own_final.size() < self.states.keys.size():
            self.lattice.end_state(INFINITY)
        self.lattice.close()
        self.lattice.trim()
        return self.lattice

    def final_weight(self, here: cython.pointer[cython.const[ProductState]]) -> cython.float:
        if self.word != cython.NULL and here.position < self.word.size():
            return INFINITY
        weight: cython.float = self.graph.final[here.graph_state]
        if weight != INFINITY and self.step is not None:
            weight += self.step.final(here.step_state)
        return weight

    def expand(self, here: cython.pointer[cython.const[ProductState]]) -> cython.int:
        """Appends the arcs that leave a state to the lattice."""
        side: cython.int = self.side
        # After the step has moved alone, the graph must give it a symbol or end. Elsewhere such a move is a dead end.
        step_may_move_alone: cython.bint = self.graph.final[here.graph_state] != INFINITY
        at: cython.int
        move_at: cython.int
        moves: cython.int
        move: Move
        arc: Arc
        for at in range(self.graph.first[here.graph_state], self.graph.first[here.graph_state + 1]):
            arc = self.graph.arcs[at]
            label: cython.int = arc.label[side]
            opposite: cython.int = arc.label[1 - side]
            weight: cython.float = arc.weight
            sealed: cython.int = sealed_label(self.flags, label)
            if self.records_arcs:
                arc.mark = at + 1
            if self.step is None:
                self.match(arc, here, 0, False)
            elif label == EPSILON or (sealed and skips(self.step, label, sealed)):
                if not here.step_moved_alone:
                    arc.label[side] = sealed
                    self.match(arc, here, here.step_state, False)
            else:
                step_may_move_alone = True
                moves = self.step.moves(here.step_state, IDENTITY if label == UNKNOWN or label >= FOREIGN else label)
                for move_at in range(self.step.ends[moves], self.step.ends[moves + 1]):
                    move = self.step.pool[move_at]
                    arc.label[side] = label if move.output == IDENTITY else move.output
                    arc.label[1 - side] = UNKNOWN if opposite == IDENTITY and move.output != IDENTITY else opposite
                    arc.weight = weight + move.weight
                    self.match(arc, here, move.target, False)
        if self.step is not None and step_may_move_alone:
            arc.target, arc.mark = here.graph_state, 0
            moves = self.step.moves(here.step_state, EPSILON)
            for move_at in range(self.step.ends[moves], self.step.ends[moves + 1]):
                move = self.step.pool[move_at]
                arc.label[side], arc.label[1 - side], arc.weight = move.output, move.flag, move.weight
                self.match(arc, here, move.target, True)
        return 0

    def expand_from_memory(self, number: cython.size_t, here: cython.pointer[cython.const[ProductState]]) -> cython.int:
        """As `expand`, but without the dead ends, if an earlier word has been in the same situation."""
        symbol: cython.int = situation_symbol(self.word, 2 * here.position + here.step_moved_alone)
        known: cython.int = self.memory.situations.find(here.graph_state, here.step_state, here.registers, symbol)
        if known < 0:
            self.memory.fresh.push_back(number)
            return self.expand(here)
        at: cython.int
        for at in range(self.memory.ends[known], self.memory.ends[known + 1]):
            kept: RememberedArc = self.memory.arcs[at]
            shared: cython.int = 2 * here.position + kept.advance
            kept.arc.target = self.states.add(kept.arc.target, kept.step_state, kept.registers, shared)
            self.lattice.own_arcs.push_back(kept.arc)
        return 0

    def expand_sorted(self, here: cython.pointer[cython.const[ProductState]]) -> cython.int:
        """Expands a state of a graph that `lookahead_kernel` has prepared.

        It takes only the arcs after which the word's next symbol can follow: first those that read nothing, and
        then, by binary search, those that read the symbol.
        """
        arcs: cython.pointer[cython.const[Arc]] = self.graph.arcs
        masks: cython.p_const_ulonglong = self.graph.arc_masks
        side: cython.int = self.side
        at: cython.int = self.graph.first[here.graph_state]
        end: cython.int = self.graph.first[here.graph_state + 1]
        arc: Arc
        wanted: cython.ulonglong = _bit_at(self.graph.label_bits, self.word, here.position)
        while at < end and (arcs[at].label[side] == EPSILON or self.flags.sealed[arcs[at].label[side]]):
            if masks[at] & wanted:
                arc = arcs[at]
                if self.records_arcs:
                    arc.mark = at + 1
                self.add_arc(arc, 0, here.registers, here.position, False)
            at += 1
        if here.position == self.word.size():
            return 0
        symbol: cython.int = self.word[0][here.position]
        lowest: cython.int = IDENTITY if symbol >= FOREIGN else symbol
        highest: cython.int = UNKNOWN if symbol >= FOREIGN else symbol
        beyond: cython.int = end
        while at < beyond:
            middle: cython.int = at + (beyond - at) // 2
            if arcs[middle].label[side] < lowest:
                at = middle + 1
            else:
                beyond = middle
        wanted = _bit_at(self.graph.label_bits, self.word, here.position + 1)
        while at < end and arcs[at].label[side] <= highest:
            if masks[at] & wanted:
                arc = arcs[at]
                if self.records_arcs:
                    arc.mark = at + 1
                self.match(arc, here, 0, False)
            at += 1
        return 0

    def match(
        self,
        arc: Arc,
        here: cython.pointer[cython.const[ProductState]],
        step_state: cython.int,
        step_moved_alone: cython.bint,
    ) -> cython.int:
        """Adds an arc that leaves `here`, if it reads nothing or reads the word's next symbol."""
        position: cython.size_t = here.position
        label: cython.int = arc.label[self.side]
        if self.word != cython.NULL and label != EPSILON and not sealed_label(self.flags, label):
            if position == self.word.size():
                return 0
            symbol: cython.int = self.word[0][position]
            if label != symbol:
                if label > UNKNOWN or UNKNOWN < symbol < FOREIGN:  # `?` matches only what is in no alphabet
                    return 0
                arc.label[self.side] = symbol
                if label == IDENTITY:
                    arc.label[1 - self.side] = symbol
            position += 1
        return self.add_arc(arc, step_state, here.registers, position, step_moved_alone)

    def add_arc(
        self,
        arc: Arc,
        step_state: cython.int,
        registers: cython.int,
        position: cython.size_t,
        step_moved_alone: cython.bint,
    ) -> cython.int:
        """Adds an arc unless its flags fail. `registers` are those before the arc, and the rest describe its target."""
        if self.lists_arcs:
            arc.mark = 2 * step_state + step_moved_alone
            self.lattice.own_arcs.push_back(arc)
            return 0
        if self.obeys_flags:
            registers = registers_after_arc(self.flags, registers, arc.label[UPPER], arc.label[LOWER])
            if registers < 0:
                return 0
        there: ProductState = ProductState(
            graph_state=arc.target,
            step_state=step_state,
            registers=registers,
            position=position,
            step_moved_alone=step_moved_alone,
        )
        self.lattice.own_arcs.push_back(arc)
        self.lattice.own_arcs[self.lattice.own_arcs.size() - 1].target = number_of_state(self.states, there)
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _bit_at(
    bits: cython.p_const_ulonglong, word: cython.pointer[cython.const[vector[cython.int]]], at: cython.size_t
) -> cython.ulonglong:
    """Returns the lookahead bit of the word's symbol at `at`. The end of the word has EPSILON's bit."""
    if at == word.size():
        return bits[EPSILON]
    return bits[IDENTITY if word[0][at] >= FOREIGN else word[0][at]]
