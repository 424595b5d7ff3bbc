# mypy: ignore-errors
"""Lookup in one direction, from text to results, with no Python object in between."""

from collections.abc import Callable, Iterable, Sequence

import cython
from cython.cimports.cpython.unicode import PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from cython.cimports.lexide.engine.runtime.flags_kernel import FlagInterpreter
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph, MutableGraph
from cython.cimports.lexide.engine.runtime.lazy_transducers_kernel import LazyTransducer
from cython.cimports.lexide.engine.runtime.product_kernel import ProductSearch, state_of_number
from cython.cimports.lexide.engine.runtime.string_enumeration_kernel import StringEnumerator
from cython.cimports.lexide.engine.runtime.structs import FOREIGN, IDENTITY, UNKNOWN, Arc
from cython.cimports.lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

from lexide.engine.base.limits import Limits
from lexide.engine.runtime.string_enumeration_kernel import MARKS

_COSTLY_TO_USUAL = cython.declare(cython.size_t, 100)
_COSTLY_WORDS_IN_ALL = cython.declare(cython.size_t, 8)


@cython.final
@cython.cclass
class LookupSearch:
    """Looks a word up in two passes. The first matches it with the graph, through the `near` rules between the two.

    The second takes the surviving paths through the `far` rules, on the graph's other side. Flags are obeyed
    in the last pass that is needed, when both sides of each arc are settled.
    """

    cut_short = cython.declare(cython.bint, visibility="readonly")  # whether the last lookup reached a limit
    tokenizer = cython.declare(SymbolTokenizer, visibility="readonly")
    graph: Graph
    side: cython.int
    near_pass: ProductSearch
    far_pass: ProductSearch
    has_far_rules: cython.bint
    compose: object  # see `compose_if_costly`; None once it has been called
    costly: cython.size_t
    excess: cython.size_t  # the states that all searches so far have taken beyond the usual
    composed = cython.declare(Graph, visibility="readonly")  # the graph with the near rules, or None
    composed_pass: ProductSearch
    enumerator: StringEnumerator
    word: vector[cython.int]
    # These four are tables for the `shown` of `StringEnumerator.read`.
    without_flags: vector[cython.int]
    with_flags: vector[cython.int]
    shown_marks: vector[cython.int]
    all_marks: vector[cython.int]  # stays empty
    # The name of label `n` is `letters[letter_ends[n]:letter_ends[n + 1]]`.
    letters: vector[cython.uint]
    letter_ends: vector[cython.int]
    spelling: vector[cython.uint]

    def __init__(
        self,
        graph: Graph,
        side: int,
        near: LazyTransducer | None,
        far: LazyTransducer | None,
        names: Sequence[str],
        flags: FlagInterpreter,
        tokenizer: SymbolTokenizer,
        limits: Limits,
    ) -> None:
        """The input is on `side`. `names` spells each label."""
        self.graph, self.side, self.tokenizer = graph, side, tokenizer
        self.has_far_rules = far is not None
        self.near_pass = ProductSearch(flags, near, side, far is None, limits.search_states)
        self.near_pass.remember_arcs()
        self.far_pass = ProductSearch(flags, far, 1 - side, far is not None, limits.search_states)
        self.enumerator = StringEnumerator(limits.results, limits.endless_results)
        self.letter_ends.push_back(0)
        label: cython.int
        letter: cython.Py_UCS4
        name: str
        for label, name in enumerate(names):
            sealed: cython.int = flags.sealed[label]
            self.with_flags.push_back(sealed if sealed else label)
            self.without_flags.push_back(0 if sealed else label)
            for letter in "?" if IDENTITY <= label <= UNKNOWN else name:
                self.letters.push_back(letter)
            self.letter_ends.push_back(self.letters.size())

    def compose_if_costly(self, states: int, compose: Callable[[], Graph | None]) -> None:
        """Once a word takes more `states` than this, searches use the graph with the near rules composed into it.

        So they do once many words together have cost about as much as composing would.
        `compose` makes that, if it can. `marks` must not be called, and `paths` goes on using the rules.
        """
        near: ProductSearch = self.near_pass
        self.compose, self.costly = compose, min(states, near.limit)
        self.composed_pass = ProductSearch(near.flags, None, self.side, not self.has_far_rules, near.limit)
        self.composed_pass.remember_arcs()

    def hide_marks(self, hidden: Iterable[bool]) -> None:
        """Leaves marks out of what `marks` gives. `hidden` has an item for each mark, from mark 1 on."""
        self.shown_marks.assign(1, 0)
        for is_hidden in hidden:
            self.shown_marks.push_back(0 if is_hidden else self.shown_marks.size())

    def strings(self, text: str, show_flags: cython.bint = False) -> dict[str, float]:
        """Returns each result with its least weight."""
        self.tokenizer.cut_into(text, cython.address(self.word))
        weights: dict = {}
        shown = cython.address(self.with_flags) if show_flags else cython.address(self.without_flags)
        number: cython.int
        for number in range(self.search(1 - self.side, shown, cython.NULL)):
            form: str = self.spell(number)
            weight: cython.float = self.enumerator.weights[number]
            if form not in weights or weight < weights[form]:
                weights[form] = weight
        return weights

    def outputs(self, word: Sequence[int]) -> list[tuple[tuple[int, ...], float]]:
        """Returns each result as labels, without flags, and its weight."""
        self.word = word
        return self.sequences(self.search(1 - self.side, cython.address(self.without_flags), cython.NULL), 0)

    def marks(self, word: Sequence[int], show_all: bool = False) -> list[tuple[tuple[int, ...], float]]:
        """Returns each sequence of lexicon entries that gives a result, as entry numbers, and its weight."""
        shown = cython.address(self.all_marks) if show_all else cython.address(self.shown_marks)
        self.word = word
        return self.sequences(self.search(MARKS, shown, cython.NULL), 1)

    def paths(self, word: Sequence[int], output: Sequence[int]) -> list[tuple[tuple[int, ...], float]]:
        """Returns each path of the graph that gives `output`, as the numbers of its arcs, and its weight."""
        wanted: vector[cython.int] = output
        self.word = word
        return self.sequences(self.search(MARKS, cython.address(self.all_marks), cython.address(wanted), True), 1)

    def gives(self, text: str, result: str) -> bool:
        """Whether `result` is among the results, however many there are. No other result is read out."""
        self.tokenizer.cut_into(text, cython.address(self.word))
        lattice: MutableGraph = self.surviving_paths(cython.NULL, False)
        if lattice is None:
            return False
        state: cython.int
        at: cython.int
        label: cython.int
        spelt: cython.Py_ssize_t
        name: str
        reached: tuple
        names: list = []
        for label in range(cython.cast(cython.int, self.without_flags.size())):
            names.append(self.name_of(label))
        known: set = set(names[UNKNOWN + 1 :])
        pending: list = [(lattice.start, 0)]
        seen: set = set(pending)
        while pending:
            state, spelt = pending.pop()
            if spelt == len(result) and lattice.final[state] != INFINITY:
                return True
            for at in range(lattice.first[state], lattice.first[state + 1]):
                label = lattice.arcs[at].label[1 - self.side]
                if label >= FOREIGN:
                    name = chr(label - FOREIGN)
                elif IDENTITY <= label <= UNKNOWN and spelt < len(result) and result[spelt] not in known:
                    name = result[spelt]
                else:
                    name = names[self.without_flags[label]]
                reached = lattice.arcs[at].target, spelt + len(name)
                if result.startswith(name, spelt) and reached not in seen:
                    seen.add(reached)
                    pending.append(reached)
        return False

    def begins_word(self, text: str) -> bool:
        """Whether some path reads all of the text, even if it cannot go on from there to an end."""
        self.tokenizer.cut_into(text, cython.address(self.word))
        is_searched: cython.bint = False
        if self.compose is not None:
            self.try_near_pass()
            is_searched = self.composed is None and self.near_pass.lattice.complete
        graph: Graph = self.graph if self.composed is None else self.composed
        search: ProductSearch = self.near_pass if self.composed is None else self.composed_pass
        masks: cython.p_const_ulonglong = graph.arc_masks
        graph.arc_masks = cython.NULL  # lookahead would drop the paths that cannot end with the text
        try:
            if not is_searched or masks != cython.NULL:
                search.run(graph, cython.address(self.word), False)
        finally:
            graph.arc_masks = masks
        number: cython.size_t
        for number in range(search.states.keys.size()):
            if state_of_number(search.states, number).position == self.word.size():
                return True
        return False

    def alignment(self, text: str, read: Sequence[int]) -> list[int] | None:
        """For each symbol of the text, the place in `read` of the one that the near rules write it for, or -1.

        `read` has the labels on the input side of a path of the graph. None if it cannot give the text.
        """
        self.tokenizer.cut_into(text, cython.address(self.word))
        path: MutableGraph = MutableGraph()
        path.clear()
        arc: Arc
        at: cython.int
        for at in range(len(read)):
            arc.label[self.side], arc.label[1 - self.side] = read[at], 0
            arc.target, arc.mark, arc.weight = at + 1, at + 1, 0
            path.own_arcs.push_back(arc)
            path.end_state(INFINITY)
        path.end_state(0)
        path.close()
        near: ProductSearch = self.near_pass
        search: ProductSearch = ProductSearch(near.flags, near.step, self.side, False, near.limit)
        if not search.run(path, cython.address(self.word), False):
            return None
        lattice: MutableGraph = search.lattice
        state: cython.int
        places: list
        pending: list = [(lattice.start, [])]
        seen: set = set()
        while pending:
            state, places = pending.pop()
            if lattice.final[state] != INFINITY:
                return places
            for at in range(lattice.first[state], lattice.first[state + 1]):
                arc = lattice.arcs[at]
                if arc.target not in seen:
                    seen.add(arc.target)
                    is_written: cython.bint = (
                        arc.label[self.side] >= FOREIGN or self.without_flags[arc.label[self.side]]
                    )
                    pending.append((arc.target, [*places, arc.mark - 1] if is_written else places))
        return None

    def labels_of(self, text: str) -> list[int]:
        self.tokenizer.cut_into(text, cython.address(self.word))
        return self.word

    @cython.cfunc
    @cython.exceptval(-1)
    def search(
        self,
        side: cython.int,
        shown: cython.pointer[vector[cython.int]],
        output: cython.pointer[vector[cython.int]],
        records_arcs: cython.bint = False,
    ) -> cython.int:
        """Searches for `word`, and returns how many strings `enumerator` then holds.

        The strings are read from `side`. With an `output`, only the paths that give it count.
        """
        lattice: MutableGraph = self.surviving_paths(output, records_arcs)
        if lattice is None:
            return 0
        self.enumerator.read(lattice, side, shown)
        self.cut_short |= self.enumerator.cut_short
        return self.enumerator.weights.size()

    @cython.cfunc
    def surviving_paths(self, output: cython.pointer[vector[cython.int]], records_arcs: cython.bint) -> MutableGraph:
        """Runs the two passes on `word`. Returns None if no path is left."""
        lattice: MutableGraph = self.near_pass.lattice
        has_path: cython.bint = self.compose is not None and not records_arcs and self.try_near_pass()
        if self.composed is not None and not records_arcs:
            lattice = self.composed_pass.lattice
            has_path = self.composed_pass.run(self.composed, cython.address(self.word), False)
        elif self.compose is None or records_arcs:
            has_path = self.near_pass.run(self.graph, cython.address(self.word), records_arcs)
        self.cut_short = not lattice.complete
        if has_path and (self.has_far_rules or output != cython.NULL):
            has_path = self.far_pass.run(lattice, output, False)
            lattice = self.far_pass.lattice
            self.cut_short |= not lattice.complete
        return lattice if has_path else None

    @cython.cfunc
    @cython.exceptval(-1)
    def try_near_pass(self) -> cython.int:
        """Runs it with a low limit, and returns whether it found a path. If it passes the limit, this composes."""
        self.near_pass.limit = self.costly
        try:
            has_path: cython.bint = self.near_pass.run(self.graph, cython.address(self.word), False)
        finally:
            self.near_pass.limit = self.composed_pass.limit
        usual: cython.size_t = self.costly // _COSTLY_TO_USUAL
        self.excess += max(self.near_pass.states.keys.size(), usual) - usual
        if not self.near_pass.lattice.complete or self.excess > _COSTLY_WORDS_IN_ALL * self.costly:
            self.composed = self.compose()
            self.compose = None
        return has_path

    @cython.cfunc
    def name_of(self, label: cython.int) -> str:
        start: cython.int = self.letter_ends[label]
        size: cython.int = self.letter_ends[label + 1] - start
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, self.letters.data() + start, size)

    @cython.cfunc
    def spell(self, number: cython.size_t) -> str:
        at: cython.size_t
        letter: cython.int
        self.spelling.clear()
        for at in range(self.enumerator.ends[number], self.enumerator.ends[number + 1]):
            label: cython.int = self.enumerator.symbols[at]
            if label >= FOREIGN:
                self.spelling.push_back(label - FOREIGN)
            else:
                for letter in range(self.letter_ends[label], self.letter_ends[label + 1]):
                    self.spelling.push_back(self.letters[letter])
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, self.spelling.data(), self.spelling.size())

    @cython.cfunc
    def sequences(self, count: cython.size_t, counted_from: cython.int) -> list:
        """Returns the enumerator's strings as tuples, with their weights. Marks are `counted_from` 1."""
        number: cython.size_t
        at: cython.size_t
        sequences: list = []
        for number in range(count):
            labels: list = []
            for at in range(self.enumerator.ends[number], self.enumerator.ends[number + 1]):
                labels.append(self.enumerator.symbols[at] - counted_from)
            sequences.append((tuple(labels), self.enumerator.weights[number]))
        return sequences
