"""Rule applications, worked out once and kept.

Constituents and half-matched rules are interned, so the chart compares them by identity, and extending
a rule by a constituent that it has met before is one dictionary lookup.
"""

from __future__ import annotations

from collections import defaultdict

from lexide.engine.kimmo.grammar.program import ANY_CATEGORY, Production, Program, category_of
from lexide.engine.kimmo.grammar.structures import Node, Structure, atom_at, freeze, thaw, unify


class Constituent:
    __slots__ = ("category", "structure")

    def __init__(self, category: str, structure: Structure) -> None:
        self.category = category
        self.structure = structure


class Partial:
    """A production whose first `done` daughters are matched. It keeps only the symbols still needed."""

    __slots__ = ("done", "outcomes", "production", "structure", "wants")

    def __init__(self, production: Production, done: int, structure: Structure) -> None:
        self.production = production
        self.done = done
        self.structure = structure
        self.wants = category_of(production.daughters[done])
        self.outcomes: dict[Constituent, Partial | Constituent | None] = {}


class Steps:
    """`size` counts what is kept, so that the owner can start afresh when it grows too large."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.size = 0
        self._constituents: dict[Structure, Constituent] = {}
        self._partials: dict[tuple[Production, int, Structure], Partial] = {}
        self._openings: dict[frozenset[str], dict[str, list[Partial]]] = {}
        made = {category_of(production.mother) for production in program.productions}
        self._terminals = set() if ANY_CATEGORY in made else set(program.symbol_spans) - made - {ANY_CATEGORY}
        self._fresh = [
            (Partial(production, 0, production.structure), self._terminals_in(production))
            for production in program.productions
            if production.daughters
        ]
        self.empties = [
            (production, constituent)
            for production in program.productions
            if not production.daughters
            and (constituent := self._complete(production, thaw(production.structure)))
        ]

    def _terminals_in(self, production: Production) -> set[str]:
        return self._terminals.intersection(map(category_of, production.daughters))

    def openings(self, present: frozenset[str]) -> dict[str, list[Partial]]:
        """By first daughter, the productions that can apply in a word with morphemes of these categories."""
        if present not in self._openings:
            found = self._openings[present] = defaultdict(list)
            for partial, needed in self._fresh:
                if needed <= present:
                    found[partial.wants].append(partial)
                    self.size += 1
        return self._openings[present]

    def constituent(self, structure: Structure) -> Constituent:
        if structure not in self._constituents:
            category = atom_at(structure, self.program.names.category) or ANY_CATEGORY
            self._constituents[structure] = Constituent(category, structure)
            self.size += len(structure)
        return self._constituents[structure]

    def extend(self, partial: Partial, daughter: Constituent) -> Partial | Constituent | None:
        """Works out an outcome that `partial.outcomes` does not have yet."""
        outcome = partial.outcomes[daughter] = self._outcome(partial, daughter)
        self.size += 1
        return outcome

    def _outcome(self, partial: Partial, daughter: Constituent) -> Partial | Constituent | None:
        production, done = partial.production, partial.done + 1
        symbol = production.daughters[partial.done]
        root = thaw(partial.structure)
        if unify(root.arcs[symbol], thaw(daughter.structure)):
            return None
        if done == len(production.daughters):
            return self._complete(production, root)
        if not production.checks and symbol not in (production.mother, *production.daughters[done:]):
            del root.arcs[symbol]
        key = production, done, freeze(root)
        if key not in self._partials:
            self._partials[key] = Partial(*key)
            self.size += len(key[2])
        return self._partials[key]

    def _complete(self, production: Production, root: Node) -> Constituent | None:
        if all(check.holds(root) for check in production.checks):
            return self.constituent(freeze(root.arcs[production.mother]))
        return None
