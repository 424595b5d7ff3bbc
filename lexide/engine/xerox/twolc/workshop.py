"""Makes tables and places from programs, and keeps them from one compilation to the next."""

import pickle
from collections.abc import Hashable
from dataclasses import dataclass, field

from lexide.engine.base.memo import Memo
from lexide.engine.xerox.twolc.alphabet import Alphabet
from lexide.engine.xerox.twolc.bounds import Bounds, TooLargeError
from lexide.engine.xerox.twolc.places import Places, places_of, shortest_in_both, shortest_only_in
from lexide.engine.xerox.twolc.programs import Calculus, Program, minimal
from lexide.engine.xerox.twolc.shapes import Automaton, Shape, shape_of
from lexide.engine.xerox.twolc.tables import Headings, Table, table_of


@dataclass
class Parts:
    """Two levels of cache. `by_shape` outlives any edit; `by_program`, any that leaves the pairs and sets."""

    by_shape: Memo = field(default_factory=Memo)
    by_program: Memo = field(default_factory=Memo)
    alphabet_key: Hashable = None

    def forget_unused(self) -> None:
        self.by_shape.forget_unused()
        self.by_program.forget_unused()


class Workshop:
    """`seen` is always the mask of the diacritics that a rule mentions. It skips the others."""

    def __init__(self, alphabet: Alphabet, parts: Parts, bounds: Bounds) -> None:
        key = (alphabet.pairs, alphabet.diacritics, tuple(alphabet.sets.items()))
        if parts.alphabet_key != key:
            parts.alphabet_key, parts.by_program = key, Memo()
        self.alphabet = alphabet
        self.calculus = Calculus(alphabet)
        self.bounds = bounds
        self.automata_built = 0
        self._parts = parts
        self._headings = Headings(alphabet)

    def table(self, program: Program, seen: int) -> Table:
        def make() -> tuple[Table, _Built]:
            built, classes = self._build(program, seen)
            return table_of(built.automaton, classes, self.alphabet, self._headings), built

        table, built = self._parts.by_program.get(("table", program, seen), make)
        self._keep(built)
        return table

    def places(self, context: Program) -> Places:
        def make() -> tuple[Places, _Built]:
            built, classes = self._build(self.calculus.within_words(context), self.alphabet.diacritics)
            return places_of(built.automaton, classes, self.alphabet.marker), built

        places, built = self._parts.by_program.get(("places", context), make)
        self._keep(built)
        return places

    def packed(self, places: Places) -> bytes:
        return self._parts.by_program.get(("packed", places), lambda: pickle.dumps(places))

    def place_in_both(self, first: Places, second: Places) -> tuple[int, ...] | None:
        if not first.may_meet(second):
            return None
        return self._parts.by_program.get(("both", first, second), lambda: shortest_in_both(first, second))

    def place_only_in(self, first: Places, second: Places) -> tuple[int, ...] | None:
        return self._parts.by_program.get(("only", first, second), lambda: shortest_only_in(first, second))

    def _keep(self, built: "_Built") -> None:
        self._parts.by_shape.get(built.shape, lambda: built)

    def _build(self, program: Program, seen: int) -> tuple["_Built", list[int]]:
        if len(program) > self.bounds.terms:
            raise TooLargeError(f"{self.bounds.terms:,} terms")
        alphabet = self.alphabet
        whole = alphabet.everything & ~alphabet.diacritics | seen | alphabet.marker
        shape, classes = shape_of(minimal(program), whole)
        return self._parts.by_shape.get(shape, lambda: self._run(shape)), classes

    def _run(self, shape: Shape) -> "_Built":
        from lexide.engine.xerox.twolc.automata import automaton_of  # a cached grammar never loads pynini

        self.automata_built += 1
        return _Built(shape, automaton_of(shape, self.bounds.states))


@dataclass(frozen=True, slots=True)
class _Built:
    shape: Shape
    automaton: Automaton
