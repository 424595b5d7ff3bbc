# cython: annotation_typing=False, wraparound=True, boundscheck=True
"""A bottom-up chart parser over the readings of a word's morphemes.

Constituents and dotted rules are interned, so the chart compares them by identity, and extending a rule by a
constituent that it has met before is one dictionary lookup.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from lexide.engine.base.limits import Limits
from lexide.engine.formats.kimmo.grammar.feature_structures_kernel import (
    FeatureNode,
    FeatureStructure,
    atom_at,
    freeze,
    thaw,
    unify,
)
from lexide.engine.formats.kimmo.grammar.model import (
    ANY_CATEGORY,
    CompiledWordGrammar,
    WordGrammarProduction,
    category_of,
)
from lexide.engine.model.filters import Feature


@dataclass(eq=False, slots=True)
class Constituent:
    category: str
    structure: FeatureStructure
    displayed: dict[bool, tuple[Feature, ...]] = field(default_factory=dict)  # by whether empty features are kept


class DottedRule:
    """A production whose first `dot` daughters are matched. It keeps only the symbols still needed."""

    __slots__ = ("dot", "next_category", "outcomes", "production", "structure")

    def __init__(self, production: WordGrammarProduction, dot: int, structure: FeatureStructure) -> None:
        self.production = production
        self.dot = dot
        self.structure = structure
        self.next_category = category_of(production.daughters[dot])
        self.outcomes: dict[Constituent, DottedRule | Constituent | None] = {}


class RuleApplicationCache:
    """Remembers rule applications. `size` counts what is kept, so that the owner can discard a large cache."""

    def __init__(self, program: CompiledWordGrammar) -> None:
        self.program = program
        self.size = 0
        self._constituents: dict[FeatureStructure, Constituent] = {}
        self._dotted_rules: dict[tuple[WordGrammarProduction, int, FeatureStructure], DottedRule] = {}
        self._initial_rules: dict[frozenset[str], dict[str, list[DottedRule]]] = {}
        made = {category_of(production.mother) for production in program.productions}
        terminals = set() if ANY_CATEGORY in made else set(program.symbol_spans) - made - {ANY_CATEGORY}
        self._unstarted = [
            (DottedRule(production, 0, production.structure), terminals & set(map(category_of, production.daughters)))
            for production in program.productions
            if production.daughters
        ]
        self.empty_constituents = [
            (production, constituent)
            for production in program.productions
            if not production.daughters and (constituent := self._complete(production, thaw(production.structure)))
        ]

    def initial_dotted_rules(self, present: frozenset[str]) -> dict[str, list[DottedRule]]:
        """By first daughter, the productions that can apply in a word with morphemes of these categories."""
        if present not in self._initial_rules:
            found = self._initial_rules[present] = defaultdict(list)
            for dotted, needed in self._unstarted:
                if needed <= present:
                    found[dotted.next_category].append(dotted)
                    self.size += 1
        return self._initial_rules[present]

    def constituent(self, structure: FeatureStructure) -> Constituent:
        if structure not in self._constituents:
            category = atom_at(structure, self.program.feature_names.category) or ANY_CATEGORY
            self._constituents[structure] = Constituent(category, structure)
            self.size += len(structure)
        return self._constituents[structure]

    def extend(self, dotted: DottedRule, daughter: Constituent) -> DottedRule | Constituent | None:
        """Moves the dot over a daughter, or returns None if that fails. The caller keeps this in `outcomes`."""
        self.size += 1
        production, dot = dotted.production, dotted.dot + 1
        symbol = production.daughters[dotted.dot]
        root = thaw(dotted.structure)
        if unify(root.arcs[symbol], thaw(daughter.structure)):
            return None
        if dot == len(production.daughters):
            return self._complete(production, root)
        if not production.logical_constraints and symbol not in (production.mother, *production.daughters[dot:]):
            del root.arcs[symbol]
        key = production, dot, freeze(root)
        if key not in self._dotted_rules:
            self._dotted_rules[key] = DottedRule(*key)
            self.size += len(key[2])
        return self._dotted_rules[key]

    def _complete(self, production: WordGrammarProduction, root: FeatureNode) -> Constituent | None:
        if all(check.holds(root) for check in production.logical_constraints):
            return self.constituent(freeze(root.arcs[production.mother]))
        return None


ChartEdge: TypeAlias = tuple[int, int, Constituent | DottedRule]
"""A constituent or a dotted rule, after its start and end positions between morphemes."""


class Backpointer(NamedTuple):
    """One derivation of an edge. `parts` are the edge for the earlier daughters and the edge for the last."""

    production: WordGrammarProduction | None  # None for a morpheme
    parts: tuple[ChartEdge, ...]


class Chart:
    """An edge is entered once however it is reached, which ends every cycle that adds no features.

    A cycle that keeps adding features is stopped by a limit, whose name is then in `limit_reached`.
    """

    def __init__(self, cache: RuleApplicationCache, leaves: Sequence[Sequence[Constituent]], limits: Limits) -> None:
        self.backpointers: dict[ChartEdge, list[Backpointer]] = {}
        self.limit_reached = ""
        self._cache = cache
        self._limits = limits
        self._length = len(leaves)
        self._work = 0
        self._agenda: list[ChartEdge] = []
        self._rounds: dict[ChartEdge, int] = {}  # the rules applied in a row without lengthening each edge
        categories = frozenset(leaf.category for readings in leaves for leaf in readings)
        self._initial_rules = cache.initial_dotted_rules(categories)
        for at, readings in enumerate(leaves):
            for leaf in readings:
                self._enter((at, at + 1, leaf), Backpointer(None, ()))
        for production, constituent in cache.empty_constituents:
            for at in range(len(leaves) + 1):
                self._enter((at, at, constituent), Backpointer(production, ()))

    def parses(self) -> Iterator[ChartEdge]:
        """Fills the chart, and gives each edge for the whole word as soon as it is found."""
        goal = self._cache.program.start_symbol
        waiting: defaultdict[int, list[tuple[ChartEdge, DottedRule]]] = defaultdict(list)  # by end
        found: defaultdict[int, list[tuple[ChartEdge, Constituent]]] = defaultdict(list)  # by start
        for edge in self._agenda:
            if self._work > self._limits.search_states:
                self.limit_reached = "search_states"
                return
            start, end, content = edge
            if isinstance(content, DottedRule):
                waiting[end].append((edge, content))
                for later, daughter in found[end]:
                    if content.next_category in (daughter.category, ANY_CATEGORY):
                        self._extend(content, daughter, (edge, later))
                continue
            if start == 0 and end == self._length and goal in (content.category, ANY_CATEGORY):
                yield edge
            found[start].append((edge, content))
            for category in dict.fromkeys((content.category, ANY_CATEGORY)):
                for dotted in self._initial_rules.get(category, ()):
                    self._extend(dotted, content, (edge,))
            for earlier, dotted in waiting[start]:
                if dotted.next_category in (content.category, ANY_CATEGORY):
                    self._extend(dotted, content, (earlier, edge))

    def _extend(self, dotted: DottedRule, daughter: Constituent, parts: tuple[ChartEdge, ...]) -> None:
        self._work += len(dotted.structure) + len(daughter.structure)
        known = dotted.outcomes
        if daughter not in known:
            known[daughter] = self._cache.extend(dotted, daughter)
        if (outcome := known[daughter]) is None:
            return
        edge = start, end, _ = parts[0][0], parts[-1][1], outcome
        rounds = 0
        for part in parts:
            if part[0] == start and part[1] == end:
                rounds = max(rounds, self._rounds.get(part, 0) + 1)
        if rounds > self._limits.nesting:
            self.limit_reached = "nesting"
            return
        self._rounds.setdefault(edge, rounds)
        self._enter(edge, Backpointer(dotted.production, parts))

    def _enter(self, edge: ChartEdge, backpointer: Backpointer) -> None:
        if edge in self.backpointers:
            self.backpointers[edge].append(backpointer)
        else:
            self.backpointers[edge] = [backpointer]
            self._agenda.append(edge)
