"""Explains why a word has no tree, by finding the parse that breaks the fewest constraints."""

import heapq
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.limits import Limits
from lexide.engine.formats.kimmo.grammar.chart_kernel import Chart, Constituent, RuleApplicationCache
from lexide.engine.formats.kimmo.grammar.feature_structures_kernel import (
    FeatureNode,
    atom_at,
    freeze,
    structure_with_path,
)
from lexide.engine.formats.kimmo.grammar.model import (
    ANY_CATEGORY,
    CompiledWordGrammar,
    PathEquation,
    WordGrammarProduction,
    category_of,
    format_path,
    symbol_nodes,
)
from lexide.engine.model.filters import Objection

_MAX_OBJECTIONS = 5
_MAX_TIES = 2  # how many equally good ways to one constituent are followed
_WORK_PER_STEP = 200  # in the units of `Limits.search_states`: a step here is not remembered, so it is slow

_Leaves = Sequence[Sequence[Constituent]]


class _CompleteEdge(NamedTuple):
    start: int
    end: int
    content: Constituent
    broken: tuple[Objection, ...]
    size: int  # in nodes


class _ActiveEdge(NamedTuple):
    production: WordGrammarProduction
    daughters: tuple[_CompleteEdge, ...]


def find_broken_constraints(
    program: CompiledWordGrammar, leaves: _Leaves, items: Sequence[str], limits: Limits
) -> tuple[Objection, ...]:
    """The reasons why a word has no parse. `items` are the names of its morphemes, for the messages."""
    if _categories_combine(program, leaves, limits) and (found := _RelaxedParser(program, leaves, items).run(limits)):
        return found
    return (_no_rule(program, leaves, items),)


def _categories_combine(program: CompiledWordGrammar, leaves: _Leaves, limits: Limits) -> bool:
    """Whether there would be a parse if there were no constraints."""
    feature = program.feature_names.category
    if any(category_of(production.mother) == ANY_CATEGORY for production in program.productions):
        return True  # what such a rule makes depends on its constraints
    cache = RuleApplicationCache(program.without_constraints())
    plain = [
        [cache.constituent(freeze(structure_with_path((feature,), FeatureNode(leaf.category)))) for leaf in one]
        for one in leaves
    ]
    return any(Chart(cache, plain, limits).parses())


def _no_rule(program: CompiledWordGrammar, leaves: _Leaves, items: Sequence[str]) -> Objection:
    rules = (one.span for one in program.productions if category_of(one.mother) == program.start_symbol)
    categories = [list(dict.fromkeys(leaf.category for leaf in readings)) for readings in leaves]
    sequence = " ".join("/".join(names) for names in categories)
    message = f"No rule combines the categories {quote(sequence)} into a {quote(program.start_symbol)}."
    if not leaves:
        message = f"This analysis has no morphemes, and no rule makes a {quote(program.start_symbol)} from nothing."
    for item, names in zip(items, categories, strict=True):
        if program.symbol_spans.keys().isdisjoint([*names, ANY_CATEGORY]):
            message += f" No rule mentions {quote(names[0])}, the category of “{item}”."
            break
    return Objection(next(rules, program.span), message)


class _RelaxedParser:
    """A best-first chart parser in which a rule applies even if constraints fail, at a cost for each."""

    def __init__(self, program: CompiledWordGrammar, leaves: _Leaves, items: Sequence[str]) -> None:
        self.program = program
        self.items = items
        self.queue: list[tuple[int, int, int, _CompleteEdge | _ActiveEdge]] = []
        self.counter = itertools.count()
        self.costs: dict[tuple[int, int, object], int] = {}
        self.visits: Counter[tuple[int, int, object]] = Counter()
        self.waiting: defaultdict[int, list[_ActiveEdge]] = defaultdict(list)
        self.found: defaultdict[int, list[_CompleteEdge]] = defaultdict(list)
        for at, readings in enumerate(leaves):
            for leaf in readings:
                self._push(_CompleteEdge(at, at + 1, leaf, (), 1))
        for production in program.productions:
            for at in range(len(leaves) + 1) if not production.daughters else ():
                self._push(self._apply(production, (), at, at))

    def run(self, limits: Limits) -> tuple[Objection, ...]:
        """If the limit stops the search, the objections are those of the longest part that was built."""
        parses: list[_CompleteEdge] = []
        longest: list[_CompleteEdge] = []
        while self.queue and next(self.counter) * _WORK_PER_STEP < limits.search_states:
            cost, _, _, entry = heapq.heappop(self.queue)
            if parses and cost > len(parses[0].broken):
                break
            for part in self._advance(entry):
                if part.broken and (not longest or part.end - part.start > longest[0].end - longest[0].start):
                    longest = [part]
                whole = (part.start, part.end) == (0, len(self.items))
                if whole and self.program.start_symbol in (part.content.category, ANY_CATEGORY):
                    parses.append(part)
        best = parses or (longest if self.queue else [])
        return tuple(dict.fromkeys(one for parse in best for one in parse.broken))[:_MAX_OBJECTIONS]

    def _push(self, entry: _CompleteEdge | _ActiveEdge) -> None:
        parts = (entry,) if isinstance(entry, _CompleteEdge) else entry.daughters
        cost, size = sum(len(part.broken) for part in parts), sum(part.size for part in parts)
        heapq.heappush(self.queue, (cost, size, next(self.counter), entry))

    def _advance(self, entry: _CompleteEdge | _ActiveEdge) -> Iterator[_CompleteEdge]:
        """Takes one step, and gives the constituent that it entered, if any."""
        if isinstance(entry, _ActiveEdge):
            start, end = entry.daughters[0].start, entry.daughters[-1].end
            if len(entry.daughters) == len(entry.production.daughters):
                self._push(self._apply(entry.production, entry.daughters, start, end))
                return
            self.waiting[end].append(entry)
            for part in self.found[end]:
                self._extend(entry, part)
        elif self._is_new(entry):
            self.found[entry.start].append(entry)
            unstarted = (_ActiveEdge(production, ()) for production in self.program.productions if production.daughters)
            for active in itertools.chain(self.waiting[entry.start], unstarted):
                self._extend(active, entry)
            yield entry

    def _is_new(self, part: _CompleteEdge) -> bool:
        key, cost = (part.start, part.end, part.content.structure), len(part.broken)
        self.visits[key] += 1
        return self.costs.setdefault(key, cost) == cost and self.visits[key] <= (_MAX_TIES if cost else 1)

    def _extend(self, active: _ActiveEdge, part: _CompleteEdge) -> None:
        wanted = category_of(active.production.daughters[len(active.daughters)])
        if wanted in (part.content.category, ANY_CATEGORY):
            self._push(_ActiveEdge(active.production, (*active.daughters, part)))

    def _apply(
        self, production: WordGrammarProduction, daughters: tuple[_CompleteEdge, ...], start: int, end: int
    ) -> _CompleteEdge:
        """Applies a rule. A failed equation ruins the nodes, so the rule is retried without it until the rest hold."""
        named = list(zip(production.daughters, daughters, strict=True))
        covers = {symbol: " ".join(self.items[part.start : part.end]) for symbol, part in named}
        equations = [PathEquation(production.span, (name,), structure=part.content.structure) for name, part in named]
        equations += production.equations
        broken = [one for part in daughters for one in part.broken]
        while True:
            root = symbol_nodes((production.mother, *production.daughters), self.program.feature_names.category)
            failures = ((at, equation.impose(root)) for at, equation in enumerate(equations))
            at, failure = next((outcome for outcome in failures if outcome[1]), (0, None))
            if failure is None:
                break
            broken.append(Objection(failure.span, failure.describe(covers)))
            del equations[at]
        for check in production.logical_constraints:
            if not check.holds(root):
                message = f"{format_path(check.path)} does not meet this logical constraint."
                broken.append(Objection(check.span, message))
        structure = freeze(root.find().arcs[production.mother])
        content = Constituent(atom_at(structure, self.program.feature_names.category) or ANY_CATEGORY, structure)
        return _CompleteEdge(start, end, content, tuple(broken), 1 + sum(part.size for part in daughters))
