# mypy: ignore-errors
"""One side of a whole cascade, and its complement, as steps of another cascade. Neither is composed beforehand."""

from collections.abc import Sequence

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexide.engine.runtime.flags_kernel import FlagInterpreter, registers_after_arc, sealed_label
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, key_of
from cython.cimports.lexide.engine.runtime.lazy_transducers_kernel import LazyTransducer, skips
from cython.cimports.lexide.engine.runtime.structs import EPSILON, IDENTITY, UNKNOWN, UPPER, Arc, Move
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

_NOT_CLOSED = cython.declare(cython.char, 0)
_IN_PROJECTION = cython.declare(cython.char, 1)
_IN_COMPLEMENT = cython.declare(cython.char, 2)


class LazyAcceptor(LazyTransducer):
    """A step that writes what it reads. It starts in state 0. A trace steps it from Python."""

    def targets(self, state: cython.int, label: cython.int) -> list[tuple[int, float]]:
        at: cython.int
        found: list = []
        moves: cython.int = self.moves(state, label)
        for at in range(self.ends[moves], self.ends[moves + 1]):
            found.append((self.pool[at].target, self.pool[at].weight))
        return found

    def final_weight(self, state: cython.int) -> float:
        return self.final(state)


class LazyProjection(LazyAcceptor):
    """Accepts the strings on one side of a graph that has the steps `near` on that side, and `far` on the other.

    The user's flags are symbols here, as they are to the calculus. Only Lexide's own are obeyed.
    """

    def __init__(
        self,
        graph: Graph,
        side: int,
        near: LazyTransducer | None,
        far: LazyTransducer | None,
        flags: FlagInterpreter,
        outer_labels: Sequence[int],
        outer_count: int,
    ) -> None:
        """`outer_labels` turn the cascade's labels into those of the outer one, or into -1 where that has none."""
        self.graph, self.side, self.near, self.far, self.flags = graph, side, near, far, flags
        self.outer_labels = outer_labels
        self.is_named.assign(outer_count, False)
        for label in outer_labels:
            if label >= 0:
                self.is_named[label] = True
        self.states, self.listed = Interner(), Interner()
        self.arc_ends.push_back(0)
        near_start: cython.int = 0 if near is None else near.start
        far_start: cython.int = 0 if far is None else far.start
        is_empty: cython.bint = near_start < 0 or far_start < 0
        super().__init__(self.states.add(-1 if is_empty else graph.start, 2 * near_start, far_start, 0))

    @property
    def size(self) -> int:
        steps = sum([step.size for step in (self.near, self.far) if step is not None])
        arcs = self.arcs.size() * cython.sizeof(Move) // cython.sizeof(cython.int)
        return super().size + steps + arcs + self.states.size + self.listed.size

    def arcs_of(self, state: cython.int) -> cython.int:
        """Returns a number `n`, such that the arcs are those of `arcs` from `arc_ends[n]` up to `arc_ends[n + 1]`."""
        number: cython.size_t = self.listed.add(state, 0, 0, 0)
        if number + 1 == self.arc_ends.size():
            here: ProjectionState = _state_at(self.states, state)
            if here.graph_state >= 0:
                self.list_arcs(here)
            self.arc_ends.push_back(self.arcs.size())
        return number

    def list_arcs(self, here: ProjectionState) -> cython.int:
        """The near step moves alone only after the arcs that give it nothing, so flags stand where a build has them."""
        there: ProjectionState
        near: Move
        far: Move
        at: cython.int
        for at in range(self.graph.first[here.graph_state], self.graph.first[here.graph_state + 1]):
            arc: Arc = self.graph.arcs[at]
            label: cython.int = arc.label[self.side]
            is_read: cython.bint = self.fill(cython.address(self.near_moves), self.near, here.near_state, label)
            if self.near_moves.empty() or (here.near_moved_alone and not is_read):
                continue
            self.fill(cython.address(self.far_moves), self.far, here.far_state, arc.label[1 - self.side])
            for near in self.near_moves:
                for far in self.far_moves:
                    there = ProjectionState(arc.target, near.target, False, far.target, here.registers)
                    self.add_arc(there, near.output, far.output, arc.weight + near.weight + far.weight)
        moves: cython.int
        if self.near is not None:
            moves = self.near.moves(here.near_state, EPSILON)
            for at in range(self.near.ends[moves], self.near.ends[moves + 1]):
                near = self.near.pool[at]
                there = ProjectionState(here.graph_state, near.target, True, here.far_state, here.registers)
                self.add_arc(there, near.output, near.flag, near.weight)
        if self.far is not None:
            moves = self.far.moves(here.far_state, EPSILON)
            for at in range(self.far.ends[moves], self.far.ends[moves + 1]):
                far = self.far.pool[at]
                there = here
                there.far_state = far.target
                self.add_arc(there, far.flag, far.output, far.weight)
        return 0

    def fill(
        self, found: cython.pointer[vector[Move]], step: LazyTransducer, state: cython.int, label: cython.int
    ) -> cython.int:
        """Finds what a step does with one side of an arc. Returns whether the step reads it."""
        found.clear()
        sealed: cython.int = sealed_label(self.flags, label)
        if step is None or label == EPSILON or (sealed and skips(step, label, sealed)):
            found.push_back(Move(output=label, target=state, flag=0, weight=0))
            return False
        at: cython.int
        moves: cython.int = step.moves(state, IDENTITY if label == UNKNOWN else label)
        for at in range(step.ends[moves], step.ends[moves + 1]):
            found.push_back(step.pool[at])
        return True

    def add_arc(
        self, there: ProjectionState, label: cython.int, opposite: cython.int, weight: cython.float
    ) -> cython.int:
        """Adds an arc, unless one of the flags that are obeyed fails. `there` has the registers before it."""
        outer: cython.int = self.outer_labels[label]
        own: cython.int = label if outer == EPSILON else EPSILON
        other: cython.int = opposite if self.outer_labels[opposite] == EPSILON else EPSILON
        if self.side == UPPER:
            there.registers = registers_after_arc(self.flags, there.registers, own, other)
        else:
            there.registers = registers_after_arc(self.flags, there.registers, other, own)
        if there.registers >= 0 and outer >= 0:
            near: cython.int = 2 * there.near_state + there.near_moved_alone
            target: cython.int = self.states.add(there.graph_state, near, there.far_state, there.registers)
            self.arcs.push_back(Move(output=outer, target=target, flag=0, weight=weight))
        return 0

    def label_for(self, label: cython.int) -> cython.int:
        """The label of the arcs that read an outer one."""
        return label if self.is_named[label] else IDENTITY

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        at: cython.int
        number: cython.int = self.arcs_of(state)
        for at in range(self.arc_ends[number], self.arc_ends[number + 1]):
            move: Move = self.arcs[at]
            if move.output == self.label_for(label):
                move.output = label
                self.pool.push_back(move)
        return 0

    def final(self, state: cython.int) -> cython.float:
        here: ProjectionState = _state_at(self.states, state)
        if here.graph_state < 0:
            return INFINITY
        weight: cython.float = self.graph.final[here.graph_state]
        if weight != INFINITY and self.near is not None:
            weight += self.near.final(here.near_state)
        if weight != INFINITY and self.far is not None:
            weight += self.far.final(here.far_state)
        return weight


class LazyComplement(LazyAcceptor):
    """Accepts the strings that a projection does not, by the subset construction.

    A subset is closed over the arcs that read nothing only when a search goes on from it, as most are never entered.
    """

    def __init__(self, projection: LazyProjection) -> None:
        self.projection = projection
        subset: vector[cython.int]
        subset.push_back(projection.start)
        super().__init__(self.number_of(subset))

    @property
    def size(self) -> int:
        return super().size + self.projection.size + self.stored

    def number_of(self, subset: vector[cython.int]) -> cython.int:
        if not self.numbers.count(subset):
            number: cython.int = self.subsets.size()
            self.numbers[subset] = number
            self.subsets.push_back(subset)
            self.arcs.resize(number + 1)
            self.verdicts.push_back(_NOT_CLOSED)
            self.stored += 2 * subset.size() + 32  # the rest is what the containers take for each subset
        return self.numbers[subset]

    def close(self, state: cython.int) -> cython.int:
        """Fills in the arcs and the verdict of a subset."""
        if self.verdicts[state] != _NOT_CLOSED:
            return 0
        with cython.gil:
            PyErr_CheckSignals()
        pending: vector[cython.int]
        pending.swap(self.subsets[state])
        self.verdicts[state] = _IN_COMPLEMENT
        at: cython.int
        while not pending.empty():
            member: cython.size_t = pending.back()
            pending.pop_back()
            if member >= self.visited_for.size():
                self.visited_for.resize(2 * member + 1, 0)
            if self.visited_for[member] == state + 1:
                continue
            self.visited_for[member] = state + 1
            if self.projection.final(member) != INFINITY:
                self.verdicts[state] = _IN_PROJECTION
            number: cython.int = self.projection.arcs_of(member)
            for at in range(self.projection.arc_ends[number], self.projection.arc_ends[number + 1]):
                move: Move = self.projection.arcs[at]
                if move.output == EPSILON:
                    pending.push_back(move.target)
                else:
                    self.arcs[state].push_back(cython.cast(cython.longlong, move.output) << 32 | move.target)
        sort(self.arcs[state].begin(), self.arcs[state].end())
        self.stored += 2 * self.arcs[state].size()
        return 0

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        if label == EPSILON:
            return 0
        self.close(state)
        wanted: cython.int = self.projection.label_for(label)
        subset: vector[cython.int]
        at: cython.size_t
        for at in range(self.arcs[state].size()):
            arc: cython.longlong = self.arcs[state][at]
            if arc >> 32 == wanted and (at == 0 or arc != self.arcs[state][at - 1]):
                subset.push_back(cython.cast(cython.int, arc))
        target: cython.int = self.number_of(subset)
        self.pool.push_back(Move(output=label, target=target, flag=0, weight=0))
        return 0

    def final(self, state: cython.int) -> cython.float:
        self.close(state)
        return 0 if self.verdicts[state] == _IN_COMPLEMENT else INFINITY


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _state_at(states: Interner, number: cython.int) -> ProjectionState:
    key: cython.p_const_int = key_of(states, number)
    return ProjectionState(key[0], key[1] >> 1, key[1] & 1, key[2], key[3])
