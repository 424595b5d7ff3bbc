"""Rule stages as machines that are worked out only as far as a search asks, and remember their answers.

A step is read outward from the lexicon: it is given the symbol on its near side and says what can
stand on its far side. Asked about EPSILON, it gives the moves that it can make by itself.
"""

from collections.abc import Iterable, Sequence

import cython
from cython.cimports.lexide.engine.runtime.flags_kernel import Flags, sealed_form
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, Rows
from cython.cimports.lexide.engine.runtime.structs import EPSILON, IDENTITY, UNKNOWN, Arc, Key, Move
from cython.cimports.libc.math import INFINITY

from lexide.engine.model.rules import Rule


class Step:
    """`blind` means that flags from the near side go past it unseen. `start` is -1 if nothing passes."""

    def __init__(self, start: int, blind: bool) -> None:
        self.start = start
        self.blind = blind
        self.asked = Interner()
        self.ends.push_back(0)

    @property
    def size(self) -> int:
        """Roughly how many integers are remembered."""
        return 8 * self.ends.size() + 4 * self.pool.size()

    def moves(self, state: cython.int, label: cython.int) -> cython.int:
        """A number `n`, such that the moves are those of `pool` from `ends[n]` up to `ends[n + 1]`.

        A symbol in no alphabet is asked about as IDENTITY, and an IDENTITY output is that same symbol.
        """
        number: cython.size_t = self.asked.add(state, label, 0, 0)
        if number + 1 == self.ends.size():
            self.expand(state, label)
            self.ends.push_back(self.pool.size())
        return number

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        """Appends the moves to `pool`."""
        raise NotImplementedError

    def final(self, state: cython.int) -> cython.float:
        raise NotImplementedError


class NetworkStep(Step):
    """A transducer, whose IDENTITY and UNKNOWN arcs cover the symbols that only other stages know."""

    def __init__(self, graph: Graph, side: int, alphabet: Iterable[int], flags: Flags, blind: bool) -> None:
        """`side` is the near one: 0 for upper, 1 for lower."""
        super().__init__(graph.start, blind)
        self.graph, self.side, self.flags = graph, side, flags
        self.known.assign(flags.count, False)
        self.known[EPSILON] = True
        label: cython.int
        for label in alphabet:
            self.known[label] = True
        for label in range(UNKNOWN + 1, flags.count):
            if not self.known[label] and not flags.sealed[label]:
                self.strangers.push_back(label)
        # A lexicon's flags are its own tests. In a rule they are only things that `?` might match.
        self.fires_flags = blind and IDENTITY not in graph.labels_on(side, flags.count)

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        at: cython.int
        stranger: cython.int
        for at in range(self.graph.first[state], self.graph.first[state + 1]):
            arc: Arc = self.graph.arcs[at]
            near: cython.int = arc.label[self.side]
            far: cython.int = arc.label[1 - self.side]
            flag: cython.int = self.flags.sealed[near] if label == EPSILON and self.fires_flags else 0
            if not (flag or (near == label if self.known[label] else IDENTITY <= near <= UNKNOWN)):
                continue
            self.pool.push_back(Move(label if far == IDENTITY else far, arc.target, flag, arc.weight))
            if far == UNKNOWN:
                for stranger in self.strangers:
                    if near != UNKNOWN or stranger != label:
                        self.pool.push_back(Move(stranger, arc.target, flag, arc.weight))
        return 0

    def final(self, state: cython.int) -> cython.float:
        return self.graph.final[state]


class RulesStep(Step):
    """Two-level rules in parallel. A state is a tuple of their states, numbered when first met.

    All tables lie in `cells`. A rule's state is the offset of its row, which holds whether it is final,
    a column that always blocks, and the rule's own columns. Offset 0 is failure.
    """

    def __init__(
        self,
        rules: Sequence[Rule],
        pair_count: int,
        boundary: int | None,
        readings: Iterable[tuple[int, int, int]],
        alphabet: Iterable[int],
        label_count: int,
        blind: bool,
    ) -> None:
        """Each of `readings` is a near label, a far label and the number of the pair that they are."""
        width: cython.size_t = len(rules)
        self.cells.push_back(0)
        self.columns.resize(pair_count * width)
        number: cython.size_t
        pair: cython.size_t
        column: cython.int
        target: cython.int
        for number, rule in enumerate(rules):
            base: cython.int = self.cells.size()
            row_size: cython.int = len(rule.columns) + 2
            self.draft.push_back(base if rule.table else 0)
            for pair, column in enumerate(rule.column_of):
                self.columns[pair * width + number] = column + 2
            for state, row in enumerate(rule.table, 1):
                self.cells.push_back(state in rule.finals)
                self.cells.push_back(0)
                for target in row:
                    self.cells.push_back(base + (target - 1) * row_size if target else 0)
        self.pairs_of.resize(label_count)
        for near, far, pair in readings:
            self.pairs_of[near].push_back(self.outputs.size())
            self.outputs.push_back(far)
            self.pair_numbers.push_back(pair)
        self.known.assign(self.pairs_of.size(), False)
        for label in (EPSILON, *alphabet):
            self.known[label] = True
        self.boundary = -1 if boundary is None else boundary
        self.tuples = Rows(width)
        begins: cython.bint = all(rule.table for rule in rules) and (
            self.boundary < 0 or self.advance(self.draft.data(), self.boundary)
        )
        super().__init__(self.tuples.add(self.draft.data()) if begins else -1, blind)

    @property
    def size(self) -> int:
        return super().size + self.tuples.cells.size()

    def advance(self, states: cython.p_const_int, pair: cython.int) -> cython.bint:
        """Steps every rule into `draft`. False as soon as one blocks."""
        width: cython.size_t = self.draft.size()
        columns: cython.p_int = self.columns.data() + pair * width
        cells: cython.p_int = self.cells.data()
        draft: cython.p_int = self.draft.data()
        rule: cython.size_t
        for rule in range(width):
            draft[rule] = cells[states[rule] + columns[rule]]
            if draft[rule] == 0:
                return False
        return True

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        reading: cython.int
        for reading in self.pairs_of[label if self.known[label] else IDENTITY]:
            if self.advance(self.tuples.row(state), self.pair_numbers[reading]):
                output: cython.int = label if self.outputs[reading] == IDENTITY else self.outputs[reading]
                self.pool.push_back(Move(output, self.tuples.add(self.draft.data()), 0, 0))
        return 0

    def final(self, state: cython.int) -> cython.float:
        rule: cython.size_t
        if cython.cast(cython.size_t, state) >= self.verdicts.size():
            self.verdicts.resize(state + 1, 0)
        if self.verdicts[state] == 0:
            states: cython.p_const_int = self.tuples.row(state)
            ends: cython.bint = self.boundary < 0 or self.advance(states, self.boundary)
            if self.boundary >= 0:
                states = self.draft.data()
            for rule in range(self.draft.size()):
                ends = ends and self.cells[states[rule]]
            # Cython miscompiles a conditional expression stored straight into a vector's element.
            verdict: cython.char = 1 if ends else 2
            self.verdicts[state] = verdict
        return 0 if self.verdicts[state] == 1 else INFINITY


class Chain(Step):
    """Two steps composed.

    When the near one gives no symbol and the far one takes none, the two could move in either order.
    Only "near first" is kept: a state records that the far step has just moved alone, and the near one
    must then give it a symbol. This is the sequence filter of Allauzen, Riley and Schalkwyk (2010).
    """

    def __init__(self, near: Step, far: Step, flags: Flags) -> None:
        self.near, self.far, self.flags = near, far, flags
        self.states = Interner()
        begins: cython.bint = near.start >= 0 and far.start >= 0
        super().__init__(self.states.add(near.start, far.start, False, 0) if begins else -1, near.blind)

    @property
    def size(self) -> int:
        return super().size + 6 * self.states.keys.size() + self.near.size + self.far.size

    def expand(self, state: cython.int, label: cython.int) -> cython.int:
        both: Key = self.states.keys[state]
        at: cython.int
        inner: cython.int
        second: Move
        target: cython.int
        firsts: cython.int = self.near.moves(both.a, label)
        for at in range(self.near.ends[firsts], self.near.ends[firsts + 1]):
            first: Move = self.near.pool[at]
            sealed: cython.int = sealed_form(self.flags, first.output)
            if first.output == EPSILON or (sealed and (self.far.blind or sealed == first.output)):
                if not both.c:
                    target = self.states.add(first.target, both.b, False, 0)
                    self.pool.push_back(Move(sealed, target, first.flag, first.weight))
                continue
            seconds = self.far.moves(both.b, IDENTITY if first.output == UNKNOWN else first.output)
            for inner in range(self.far.ends[seconds], self.far.ends[seconds + 1]):
                second = self.far.pool[inner]
                output: cython.int = first.output if second.output == IDENTITY else second.output
                target = self.states.add(first.target, second.target, False, 0)
                self.pool.push_back(Move(output, target, first.flag, first.weight + second.weight))
        if label == EPSILON:
            seconds = self.far.moves(both.b, EPSILON)
            for inner in range(self.far.ends[seconds], self.far.ends[seconds + 1]):
                second = self.far.pool[inner]
                second.target = self.states.add(both.a, second.target, True, 0)
                self.pool.push_back(second)
        return 0

    def final(self, state: cython.int) -> cython.float:
        both: Key = self.states.keys[state]
        weight: cython.float = self.near.final(both.a)
        return weight if weight == INFINITY else weight + self.far.final(both.b)
