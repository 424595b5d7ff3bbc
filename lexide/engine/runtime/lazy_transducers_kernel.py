# mypy: ignore-errors
"""Lazy transducers: the steps of a cascade, expanded only as far as a search needs them, and cached.

A step is applied outward from the lexicon. Its input is its near side, which faces the lexicon, and its
output is its far side. For the input EPSILON, it gives the moves that read nothing.
"""

from collections.abc import Collection, Iterable

import cython
from cython.cimports.lexide.engine.runtime.flags_kernel import FlagInterpreter, sealed_label
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, Slot, StateMaps, key_of, slot_in
from cython.cimports.lexide.engine.runtime.intersection_kernel import LazyIntersection
from cython.cimports.lexide.engine.runtime.structs import EPSILON, IDENTITY, UNKNOWN, Arc, Move
from cython.cimports.libc.math import INFINITY


class LazyTransducer:
    """`start` is -1 if it accepts nothing."""

    def __init__(self, start: int) -> None:
        self.start = start
        self.expanded = StateMaps()
        self.ends.assign(2, 0)

    def skip(self, flags: Collection[int]) -> "LazyTransducer":
        """Returns itself. These flags are never given to it, or to any step beyond it: a search seals them."""
        self.spent.assign(max(flags, default=0) + 1, False)
        for label in flags:
            self.spent[label] = True
        return self

    @property
    def size(self) -> int:
        """The memory in use, counted in integers."""
        return (
            self.expanded.size + self.ends.size() + self.pool.size() * cython.sizeof(Move) // cython.sizeof(cython.int)
        )

    def moves(self, state: cython.int, label: cython.int) -> cython.int:
        """Returns a number `n`, such that the moves are those of `pool` from `ends[n]` up to `ends[n + 1]`.

        The `label` of a symbol in no alphabet is IDENTITY, and an IDENTITY output then stands for that symbol.
        """
        slot: cython.pointer[Slot] = slot_in(self.expanded, state, label)
        if slot.key == label:
            return slot.value
        self.expand(state, label)
        number: cython.int = 0  # stands for no moves at all
        if self.pool.size() > cython.cast(cython.size_t, self.ends.back()):
            number = self.ends.size() - 1
            self.ends.push_back(self.pool.size())
        self.expanded.add(state, label, number)
        return number

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        """Appends the moves to `pool`."""
        raise NotImplementedError

    def final(self, state: cython.int) -> cython.float:
        raise NotImplementedError


class LazyNetwork(LazyTransducer):
    """A network as a step. Its IDENTITY and UNKNOWN arcs cover the symbols that only other stages know."""

    def __init__(
        self, graph: Graph, side: int, alphabet: Iterable[int], flags: FlagInterpreter, own_flags: Iterable[int]
    ) -> None:
        """`side` is the side of the graph that reads the input. There its `own_flags` read nothing, and are obeyed."""
        super().__init__(graph.start)
        self.graph, self.side, self.flags = graph, side, flags
        self.in_alphabet.assign(flags.count, False)
        label: cython.int
        for label in (EPSILON, *alphabet):
            self.in_alphabet[label] = True
        for label in range(UNKNOWN + 1, flags.count):
            if not self.in_alphabet[label] and not flags.sealed[label]:
                self.unknown_labels.push_back(label)
        self.own_flags.assign(flags.count, 0)
        for label in own_flags:
            self.own_flags[label] = flags.sealed[label]

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        at: cython.int
        unknown: cython.int
        for at in range(self.graph.first[state], self.graph.first[state + 1]):
            arc: Arc = self.graph.arcs[at]
            near: cython.int = arc.label[self.side]
            far: cython.int = arc.label[1 - self.side]
            flag: cython.int = self.own_flags[near] if label == EPSILON else 0
            reads_label: cython.bint = near == label if self.in_alphabet[label] else IDENTITY <= near <= UNKNOWN
            if not (flag or reads_label):
                continue
            move: Move = Move(output=label if far == IDENTITY else far, target=arc.target, flag=flag, weight=arc.weight)
            self.pool.push_back(move)
            if far == UNKNOWN:
                for unknown in self.unknown_labels:
                    if near != UNKNOWN or unknown != label:  # `?:?` maps a symbol to a different one
                        move.output = unknown
                        self.pool.push_back(move)
        return 0

    def final(self, state: cython.int) -> cython.float:
        return self.graph.final[state]


class LazyRules(LazyTransducer):
    """Parallel two-level rules as a step."""

    def __init__(
        self,
        rules: LazyIntersection,
        boundary: int | None,
        pairs: Iterable[tuple[int, int, int]],
        alphabet: Iterable[int],
        label_count: int,
    ) -> None:
        """`pairs` has the near label, the far label and the number of each feasible pair."""
        self.rules = rules
        self.boundary = -1 if boundary is None else boundary
        self.pairs.resize(label_count)
        for near, far, number in pairs:
            self.pairs[near].push_back(FeasiblePair(output=far, number=number))
        self.in_alphabet.assign(self.pairs.size(), False)
        for label in (EPSILON, *alphabet):
            self.in_alphabet[label] = True
        super().__init__(self.past_boundary(rules.start))

    @property
    def size(self) -> int:
        return super().size + self.rules.size

    def past_boundary(self, state: cython.int) -> cython.int:
        return state if self.boundary < 0 or state < 0 else self.rules.compute_target(state, self.boundary)

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        pair: FeasiblePair
        for pair in self.pairs[label if self.in_alphabet[label] else IDENTITY]:
            target: cython.int = self.rules.compute_target(state, pair.number)
            if target >= 0:
                output: cython.int = label if pair.output == IDENTITY else pair.output
                self.pool.push_back(Move(output=output, target=target, flag=0, weight=0))
        return 0

    def final(self, state: cython.int) -> cython.float:
        state = self.past_boundary(state)
        return 0 if state >= 0 and self.rules.finals[state] else INFINITY


class LazyPassing(LazyTransducer):
    """A step that some flags go past unseen, on their way to a later step that sees them.

    A state is twice the step's own. If `flags_go_first`, a flag never comes out just after a symbol that the step
    inserts, and 1 is added to the state after such a move. That is the order that `flag-is-epsilon` gives.
    """

    def __init__(self, step: LazyTransducer, passed: Iterable[int], flags_go_first: bool) -> None:
        super().__init__(max(2 * step.start, -1))
        self.step, self.passed, self.flags_go_first = step, passed, flags_go_first

    @property
    def size(self) -> int:
        return super().size + self.step.size

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        if self.passed.count(label):
            if not state & 1:
                self.pool.push_back(Move(output=label, target=state, flag=0, weight=0))
            return 0
        at: cython.int
        moves: cython.int = self.step.moves(state >> 1, label)
        for at in range(self.step.ends[moves], self.step.ends[moves + 1]):
            move: Move = self.step.pool[at]
            move.target = 2 * move.target + (self.flags_go_first and label == EPSILON)
            self.pool.push_back(move)
        return 0

    def final(self, state: cython.int) -> cython.float:
        return self.step.final(state >> 1)


class LazyGuard(LazyTransducer):
    """A step that applies in some branches of a union. Its first move reads the marker of a branch.

    If it `chooses`, no marker comes, and that move writes any of them.
    """

    def __init__(self, step: LazyTransducer, applies: Iterable[int], bypasses: Iterable[int], chooses: bool) -> None:
        super().__init__(UNDECIDED)
        self.step, self.chooses = step, chooses
        for marker in applies if step.start >= 0 else ():
            self.branches.push_back(Move(output=marker, target=FIRST_GUARDED + step.start, flag=0, weight=0))
        for marker in bypasses:
            self.branches.push_back(Move(output=marker, target=BYPASSED, flag=0, weight=0))

    @property
    def size(self) -> int:
        return super().size + self.step.size

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        move: Move
        at: cython.int
        if state == UNDECIDED:
            for move in self.branches:
                if label == (EPSILON if self.chooses else move.output):
                    self.pool.push_back(move)
        elif state != BYPASSED:
            moves: cython.int = self.step.moves(state - FIRST_GUARDED, label)
            for at in range(self.step.ends[moves], self.step.ends[moves + 1]):
                move = self.step.pool[at]
                move.target += FIRST_GUARDED
                self.pool.push_back(move)
        elif label != EPSILON:
            self.pool.push_back(Move(output=label, target=BYPASSED, flag=0, weight=0))
        return 0

    def final(self, state: cython.int) -> cython.float:
        if state < FIRST_GUARDED:
            return 0 if state == BYPASSED else INFINITY
        return self.step.final(state - FIRST_GUARDED)


class LazyComposition(LazyTransducer):
    """Two steps composed. `states` numbers the fields of each `CompositionState`, in their order.

    When the near step writes no symbol and the far one reads none, the two could move in either order.
    Only "near first" is kept: a state records that the far step has just moved alone, and the near one
    must then give it a symbol. This is the sequence filter of Allauzen, Riley and Schalkwyk (2010).
    """

    def __init__(self, near: LazyTransducer, far: LazyTransducer, flags: FlagInterpreter) -> None:
        self.near, self.far, self.flags = near, far, flags
        self.states = Interner()
        is_empty: cython.bint = near.start < 0 or far.start < 0
        super().__init__(-1 if is_empty else self.states.add(near.start, far.start, False, 0))
        self.spent = near.spent

    @property
    def size(self) -> int:
        return super().size + self.states.size + self.near.size + self.far.size

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        here: CompositionState = _state_at(self.states, state)
        near_at: cython.int
        far_at: cython.int
        far_moves: cython.int
        move: Move
        near_moves: cython.int = self.near.moves(here.near_state, label)
        for near_at in range(self.near.ends[near_moves], self.near.ends[near_moves + 1]):
            near_move: Move = self.near.pool[near_at]
            middle: cython.int = near_move.output
            sealed: cython.int = sealed_label(self.flags, middle)
            if middle == EPSILON or (sealed and skips(self.far, middle, sealed)):
                if not here.far_moved_alone:
                    near_move.output = sealed
                    near_move.target = self.states.add(near_move.target, here.far_state, False, 0)
                    self.pool.push_back(near_move)
                continue
            far_moves = self.far.moves(here.far_state, IDENTITY if middle == UNKNOWN else middle)
            for far_at in range(self.far.ends[far_moves], self.far.ends[far_moves + 1]):
                far_move: Move = self.far.pool[far_at]
                move.output = middle if far_move.output == IDENTITY else far_move.output
                move.target = self.states.add(near_move.target, far_move.target, False, 0)
                move.flag, move.weight = near_move.flag, near_move.weight + far_move.weight
                self.pool.push_back(move)
        if label == EPSILON:
            far_moves = self.far.moves(here.far_state, EPSILON)
            for far_at in range(self.far.ends[far_moves], self.far.ends[far_moves + 1]):
                move = self.far.pool[far_at]
                move.target = self.states.add(here.near_state, move.target, True, 0)
                self.pool.push_back(move)
        return 0

    def final(self, state: cython.int) -> cython.float:
        here: CompositionState = _state_at(self.states, state)
        weight: cython.float = self.near.final(here.near_state)
        return weight if weight == INFINITY else weight + self.far.final(here.far_state)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _state_at(states: Interner, number: cython.int) -> CompositionState:
    key: cython.p_const_int = key_of(states, number)
    return CompositionState(near_state=key[0], far_state=key[1], far_moved_alone=key[2])
