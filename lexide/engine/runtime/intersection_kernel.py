# mypy: ignore-errors
"""Lazy intersection of parallel rules: only the states that a search reaches are ever made.

A state is a tuple of the rules' states. Large grammars have hundreds of automata, so they are taken
in groups, each an intersection with a table of its own that fills as it is used. A group has few
states, and a step of the whole then costs one look-up a group rather than one a rule.
"""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import cython
from cython.cimports.lexide.engine.runtime.interner_kernel import RowInterner
from cython.cimports.libcpp.vector import vector

from lexide.engine.model.rules import Rule

_GROUP_SIZE = 16
"""Larger groups mean fewer look-ups for each step, but more states in each group."""
_BLOCKED = cython.declare(cython.int, -1)
_UNTRIED = cython.declare(cython.int, -2)
_automata = WeakKeyDictionary()  # by rule, since each edit to a lexicon needs a new search


def intersection_of(rules: Sequence[Rule], pair_count: int) -> LazyIntersection:
    automata = [_automata.get(rule) or _automata.setdefault(rule, PairAutomaton(rule)) for rule in rules]
    groups = [automata[at : at + _GROUP_SIZE] for at in range(0, len(automata), _GROUP_SIZE)]
    operands = [LazyIntersection(group, pair_count, keeps_table=True) for group in groups]
    return LazyIntersection(operands, pair_count, keeps_table=False)


class PairAutomaton:
    """A deterministic automaton over symbol pairs. States count from 0, where a `Rule` counts them from 1.

    `table` has a row for each state, and a column for each class of pairs that it treats alike.
    """

    def __init__(self, rule: Rule) -> None:
        """Class 0 is for the pairs that the rule has no column for."""
        number: cython.int
        self.start = 0 if len(rule.table) else _BLOCKED
        self.class_count = len(rule.columns) + 1
        for number in rule.column_of:
            self.class_of.push_back(number + 1)
        for state, row in enumerate(rule.table, 1):
            self.finals.push_back(state in rule.finals)
            self.table.push_back(_BLOCKED)
            for number in row:
                self.table.push_back(number - 1)

    def compute_target(self, state: cython.int, pair: cython.int) -> cython.int:
        """Returns the next state, for a cell of `table` that is still untried. A single rule has no such cell."""
        raise NotImplementedError


class LazyIntersection(PairAutomaton):
    def __init__(self, operands: Sequence[PairAutomaton], pair_count: int, keeps_table: bool) -> None:
        """Only an intersection that `keeps_table` can be an operand of another."""
        self.operands = list(operands)
        self.states = RowInterner(len(self.operands))
        operand: PairAutomaton
        for operand in self.operands:
            self.operand_pointers.push_back(cython.cast(cython.p_void, operand))
            self.draft.push_back(operand.start)
        classes: RowInterner = RowInterner(len(self.operands))
        columns: vector[cython.int] = self.draft
        pair: cython.int
        at: cython.size_t
        for pair in range(pair_count if keeps_table else 0):
            for at in range(self.operand_pointers.size()):
                columns[at] = cython.cast(PairAutomaton, self.operand_pointers[at]).class_of[pair]
            self.class_of.push_back(classes.add(columns.data()))
        self.class_count = classes.count
        self.start = _BLOCKED if _BLOCKED in list(self.draft) else self.intern_state()

    @property
    def size(self) -> int:
        """The memory in use, counted in integers."""
        own = self.table.size() + self.states.size
        return own + sum(operand.size for operand in self.operands if isinstance(operand, LazyIntersection))

    def compute_target(self, state: cython.int, pair: cython.int) -> cython.int:
        states: cython.p_const_int = self.states.row(state)
        at: cython.size_t
        for at in range(self.operand_pointers.size()):
            target: cython.int = _target(cython.cast(PairAutomaton, self.operand_pointers[at]), states[at], pair)
            if target == _BLOCKED:
                return _BLOCKED
            self.draft[at] = target
        return self.intern_state()

    def intern_state(self) -> cython.int:
        state: cython.size_t = self.states.add(self.draft.data())
        if state == self.finals.size():
            final: cython.char = True
            at: cython.size_t
            for at in range(self.operand_pointers.size()):
                final &= cython.cast(PairAutomaton, self.operand_pointers[at]).finals[self.draft[at]]
            self.finals.push_back(final)
            self.table.resize(self.table.size() + self.class_count, _UNTRIED)
        return state


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-2)
def _target(operand: PairAutomaton, state: cython.size_t, pair: cython.int) -> cython.int:
    cell: cython.size_t = state * operand.class_count + operand.class_of[pair]
    target: cython.int = operand.table[cell]
    if target == _UNTRIED:
        target = operand.compute_target(state, pair)
        operand.table[cell] = target
    return target
