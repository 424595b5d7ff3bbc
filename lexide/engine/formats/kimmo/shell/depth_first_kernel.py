# mypy: ignore-errors
"""Depth-first generation and recognition, in PC-KIMMO's order and with its repeated results.

The runtime's search merges paths, so it can give neither that order nor a trace.
"""

from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexide.engine.runtime.interner_kernel import Slot, StateMaps, slot_in
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER

from lexide.engine.base.limits import Limits
from lexide.engine.formats.kimmo.shell.active_rules import ActiveRules, is_blocked
from lexide.engine.formats.kimmo.shell.tracer import ShellTracer
from lexide.engine.model.lexicon import END, Lexicon, is_morpheme
from lexide.engine.model.symbols import EPSILON

ENDLESS = "endless"
_MAX_CACHED_STEPS = 4_000_000


class SublexiconTries:
    """A trie for each sublexicon. Entries that are only NULL are in the root's child for `NULL_LETTER`."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon, self.entries = lexicon, list(lexicon.entries)
        self.names = list(dict.fromkeys([entry.sublexicon for entry in self.entries]))
        self.letters, self.children = {EPSILON: NULL_LETTER}, StateMaps()
        self.roots = {name: self.new_node(NONE, NULL_LETTER) for name in self.names}
        self.next_entry.resize(len(self.entries))
        self.continuation_of.resize(len(self.entries))
        continuations: dict = {}
        at: cython.int
        for at in reversed(range(len(self.entries))):
            entry = self.entries[at]
            node: cython.int = self.roots[entry.sublexicon]
            for symbol in entry.lower or (EPSILON,):
                if (letter := self.letters.get(symbol)) is None:
                    letter = self.letters[symbol] = len(self.letters)
                child: cython.int = self.child(node, letter)
                node = self.new_node(node, letter) if child == NONE else child
            self.next_entry[at] = self.first_entry[node]
            self.first_entry[node] = at
            self.continuation_of[at] = continuations.setdefault(entry.continuation, len(continuations))
        roots: dict = self.roots | {END: END_OF_WORD}
        for continuation in continuations:
            self.continuations.push_back([roots[name] for name in lexicon.targets(continuation) if name in roots])

    def child(self, node: cython.int, letter: cython.int) -> cython.int:
        """Most letters lead nowhere, and the mask says so without a look in the table."""
        if letter == NONE or not self.letter_masks[node] & _bit(letter):
            return NONE
        slot: cython.pointer[Slot] = slot_in(self.children, node, letter)
        return slot.value if slot.key == letter else NONE

    def new_node(self, parent: cython.int, letter: cython.int) -> cython.int:
        if parent != NONE:
            self.children.add(parent, letter, self.parents.size())
            self.letter_masks[parent] |= _bit(letter)
        self.parents.push_back(parent)
        self.last_letters.push_back(letter)
        self.letter_masks.push_back(0)
        self.first_entry.push_back(NONE)
        return self.parents.size() - 1

    def sublexicon_of(self, node: cython.int) -> str:
        while node >= len(self.names):
            node = self.parents[node]
        return self.names[node]


class DepthFirstSearch:
    """Recognises if it has `tries`, and generates if not.

    After `run`, `cut_by` is ENDLESS if a loop gives endless results, the name of a limit that was reached, or empty.
    """

    def __init__(self, rules: ActiveRules, tries: SublexiconTries | None) -> None:
        self.rules, self.tries = rules, tries
        self.boundary = NONE if rules.stage.boundary is None else rules.stage.boundary
        for pair in rules.stage.pairs:
            letter: cython.int = NULL_LETTER if tries is None else tries.letters.get(pair.upper, NONE)
            self.letter_of_pair.push_back(letter)
        self.configurations = Interner()
        self.forget_steps()

    def run(self, word: tuple[str, ...], tracer: ShellTracer | None, limits: Limits, only_first: bool) -> list[Any]:
        """Returns the surface forms, or the morphemes of each analysis."""
        if self.step_results.size() >= _MAX_CACHED_STEPS:
            self.forget_steps()
        self.word, self.tracer, self.results, self.cut_by = word, tracer, [], ""
        self.path.clear()
        self.entries.clear()
        self.moves.clear()
        self.first_move.assign(1, 0)
        pair: cython.int
        at: cython.int
        pairs_reading = self.rules.pairs_by_symbol[UPPER if self.tries is None else LOWER]
        null_pairs: list = pairs_reading[self.rules.null]
        for at in range(len(word) + 1):
            for pair in null_pairs:
                self.moves.push_back(PairMove(pair=pair, position=at, letter=self.letter_of_pair[pair]))
            for pair in pairs_reading[word[at]] if at < len(word) else ():
                self.moves.push_back(PairMove(pair=pair, position=at + 1, letter=self.letter_of_pair[pair]))
            self.first_move.push_back(self.moves.size())
        states: cython.int = self.number_of(self.rules.start)
        if self.boundary != NONE:
            states = self.step(states, self.boundary)
            if tracer:
                tracer.initial_boundary(self.boundary)
                if self.blocked[states]:
                    tracer.blocked(0, self.state_tuples[states], "")
        if not self.blocked[states]:
            self.search(states, limits, only_first)
        return self.results[:1] if only_first else self.results

    def search(self, states: cython.int, limits: object, only_first: cython.bint) -> cython.int:
        """Without a trace, a configuration that gave nothing is not searched twice."""
        most_results: cython.Py_ssize_t = limits.results
        loops: cython.size_t = 0
        child: Visit
        child.node, child.position, child.states = NONE, 0, states
        if self.tries is not None:
            child.node = self.tries.roots[self.tries.lexicon.root]
            if self.tracer is not None:
                self.tracer.entering(self.tries.lexicon.root)
        self.stack.clear()
        self.configurations.clear()
        self.standings.clear()
        self.returned_to.clear()
        has_child: cython.bint = True
        steps_left: cython.longlong = limits.search_states
        while True:
            if has_child:
                number: cython.int = self.configurations.add(child.node, child.position, child.states, 0)
                if cython.cast(cython.size_t, number) == self.standings.size():
                    self.standings.push_back(UNSETTLED)
                    self.returned_to.push_back(False)
                if self.standings[number] == ON_PATH:
                    loops += 1
                    self.returned_to[number] = True
                elif self.standings[number] == UNSETTLED:
                    self.standings[number] = ON_PATH
                    child.configuration, child.phase, child.cursor, child.has_child = number, ENTRIES, 0, False
                    child.entry = NONE if child.node == NONE else self.tries.first_entry[child.node]
                    child.results_before, child.loops_before = len(self.results), loops
                    self.stack.push_back(child)
            if steps_left == 0:
                self.cut_by = "search_states"
                return 0
            if self.stack.empty() or (only_first and self.results):
                return 0
            if len(self.results) >= most_results:
                self.cut_by = "results"
                return 0
            steps_left -= 1
            if not steps_left & 0xFFF:
                PyErr_CheckSignals()
            visit: cython.pointer[Visit] = self.stack.data() + self.stack.size() - 1
            has_child = self.next_child(visit, cython.address(child))
            if not has_child:
                self.standings[visit.configuration] = UNSETTLED
                if cython.cast(cython.size_t, len(self.results)) > visit.results_before:
                    if self.returned_to[visit.configuration]:
                        self.cut_by = ENDLESS
                elif loops == visit.loops_before and self.tracer is None:
                    self.standings[visit.configuration] = DEAD_END
                self.stack.pop_back()

    def next_child(self, visit: cython.pointer[Visit], child: cython.pointer[Visit]) -> cython.bint:
        """Goes on with a visit, and gives `child` the configuration of the next visit under it, if there is one."""
        child.node, child.position, child.states = visit.node, visit.position, visit.states
        if visit.phase == ENTRIES:
            if self.next_continuation(visit, child):
                return True
            visit.phase, visit.cursor = MOVES, self.first_move[visit.position]
        if visit.phase == MOVES:
            if self.next_move(visit, child):
                return True
            visit.phase = NULL_ENTRIES
        if self.tries is None:
            self.try_to_end(visit)
            return False
        if visit.phase == FINISHED:
            self.trace_return(visit)
        else:
            visit.phase, child.node = FINISHED, self.tries.child(visit.node, NULL_LETTER)
            if child.node != NONE:
                if self.tracer is not None:
                    self.tracer.null_entry(self.tries.sublexicon_of(visit.node))
                return True
        is_within_item: cython.bint = self.tries.last_letters[visit.node] != NULL_LETTER
        if self.tracer is not None and is_within_item and len(self.results) == visit.results_before:
            rest = "".join(self.word[visit.position :])
            self.tracer.dead_end(self.path.size(), self.tries.sublexicon_of(visit.node), rest)
        return False

    def next_continuation(self, visit: cython.pointer[Visit], child: cython.pointer[Visit]) -> cython.bint:
        """Leads from each entry at the visit's node to each sublexicon that can follow it."""
        while visit.entry != NONE:
            roots: cython.pointer[vector[cython.int]] = cython.address(
                self.tries.continuations[self.tries.continuation_of[visit.entry]]
            )
            if not visit.has_child:
                self.entries.push_back(visit.entry)
            elif self.tracer is not None:
                self.tracer.leaving(self.tries.names[roots[0][visit.cursor - 1]], self.tries.sublexicon_of(visit.node))
            while cython.cast(cython.size_t, visit.cursor) < roots.size():
                child.node = roots[0][visit.cursor]
                visit.cursor += 1
                if child.node == END_OF_WORD:
                    self.try_to_end(visit)
                    continue
                if self.tracer is not None:
                    self.tracer.entering(self.tries.names[child.node])
                elif self.is_hopeless(child.node, visit.position, visit.states):
                    continue
                visit.has_child = True
                return True
            self.entries.pop_back()
            visit.entry, visit.cursor, visit.has_child = self.tries.next_entry[visit.entry], 0, False
        return False

    def next_move(self, visit: cython.pointer[Visit], child: cython.pointer[Visit]) -> cython.bint:
        if visit.has_child:
            self.path.pop_back()
            self.trace_return(visit)
        while visit.cursor < self.first_move[visit.position + 1]:
            move: PairMove = self.moves[visit.cursor]
            visit.cursor += 1
            node: cython.int = visit.node
            if move.letter != NULL_LETTER:
                node = self.tries.child(node, move.letter)
                if node == NONE:
                    if self.tracer is not None:
                        self.tracer.unmatched(self.path.size(), move.pair, self.tries.sublexicon_of(visit.node))
                    continue
            states: cython.int = self.try_pair(visit.states, move.pair)
            if states != NONE and (
                node == NONE or self.tracer is not None or not self.is_hopeless(node, move.position, states)
            ):
                self.path.push_back(move.pair)
                child.node, child.position, child.states, visit.has_child = node, move.position, states, True
                return True
        return False

    def is_hopeless(self, node: cython.int, position: cython.int, states: cython.int) -> cython.bint:
        """Whether no entry ends at a node and no move leaves it. Most visits would be such."""
        if self.tries.first_entry[node] != NONE or self.tries.letter_masks[node] & _bit(NULL_LETTER):
            return False
        at: cython.int
        for at in range(self.first_move[position], self.first_move[position + 1]):
            move: PairMove = self.moves[at]
            if move.letter == NULL_LETTER or self.tries.letter_masks[node] & _bit(move.letter):
                after: cython.int = self.step_results[states * self.letter_of_pair.size() + move.pair]
                if after == NONE or not self.blocked[after]:
                    return False
        return True

    def try_pair(self, states: cython.int, pair: cython.int) -> cython.int:
        """Returns the next states, or NONE if a rule blocks."""
        after: cython.int = self.step(states, pair)
        if self.tracer is not None:
            self.tracer.trying_pair(self.path.size(), pair, self.state_tuples[states], self.so_far())
            if self.blocked[after]:
                self.tracer.blocked(self.path.size(), self.state_tuples[after], self.so_far())
        return NONE if self.blocked[after] else after

    def try_to_end(self, visit: cython.pointer[Visit]) -> cython.int:
        """Adds a result, if the word is used up and the rules let it end."""
        if visit.position < len(self.word):
            return 0
        last: cython.int = visit.states if self.boundary == NONE else self.try_pair(visit.states, self.boundary)
        if last == NONE:
            return 0
        unfinished = self.rules.first_nonfinal_rule(self.state_tuples[last])
        if self.tracer is not None:
            self.tracer.current_states(self.path.size(), "", self.state_tuples[last], self.so_far())
            if unfinished is not None:
                self.tracer.nonfinal_state(self.path.size(), unfinished)
            else:
                self.tracer.result(self.so_far())
        if unfinished is not None:
            return 0
        if self.tries is None:
            self.results.append("".join([self.rules.stage.pairs[pair].lower for pair in self.path]))
        else:
            self.results.append(tuple(filter(is_morpheme, [self.tries.entries[entry] for entry in self.entries])))
        return 0

    def trace_return(self, visit: cython.pointer[Visit]) -> cython.int:
        if self.tracer is not None:
            self.tracer.current_states(self.path.size(), "<", self.state_tuples[visit.states], self.so_far())
        return 0

    def so_far(self) -> str:
        """The result up to here, for a trace."""
        if self.tries is None:
            return "".join([self.rules.written_pairs[pair][LOWER] for pair in self.path])
        letters = "".join([self.rules.stage.pairs[pair].upper for pair in self.path])
        gloss = "".join([self.tries.entries[entry].gloss for entry in self.entries])
        return f"{letters}   {gloss}" if gloss else letters

    def step(self, states: cython.int, pair: cython.int) -> cython.int:
        cell: cython.size_t = states * self.letter_of_pair.size() + pair
        if self.step_results[cell] == NONE:
            after: cython.int = self.number_of(self.rules.step(self.state_tuples[states], pair))
            self.step_results[cell] = after
        return self.step_results[cell]

    def number_of(self, states: tuple) -> cython.int:
        if states not in self.state_numbers:
            self.blocked.push_back(is_blocked(states))
            self.step_results.resize(self.blocked.size() * self.letter_of_pair.size(), NONE)
            self.state_numbers[states] = len(self.state_tuples)
            self.state_tuples.append(states)
        return self.state_numbers[states]

    def forget_steps(self) -> cython.int:
        self.state_tuples, self.state_numbers = [], {}
        self.blocked.clear()
        self.step_results.clear()
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _bit(letter: cython.int) -> cython.ulonglong:
    return cython.cast(cython.ulonglong, 1) << (letter & 63)
