"""The word grammar as the shell runs it: all trees are counted, and unification can be ignored."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lexide.engine.base.limits import Limits
from lexide.engine.formats.kimmo.grammar.chart_kernel import Chart, ChartEdge, Constituent
from lexide.engine.formats.kimmo.grammar.model import CompiledWordGrammar
from lexide.engine.formats.kimmo.grammar.parse_trees_kernel import trees_of
from lexide.engine.formats.kimmo.grammar.word_grammar import MorphemeKey, WordGrammar
from lexide.engine.formats.kimmo.shell.settings import KimmoSettings
from lexide.engine.model.filters import Tree
from lexide.engine.model.lexicon import Entry

_MAX_BEGUN = 16

WordPattern = tuple[MorphemeKey, ...]
"""Words with one pattern have the same trees, but for the items and glosses that the grammar does not know."""


class WordParses(NamedTuple):
    """`failed_nodes` has the nodes that exist only because unification was ignored."""

    trees: tuple[Tree, ...]
    failed_nodes: frozenset[Tree] = frozenset()


class ShellWordGrammar(WordGrammar):
    def __init__(self, program: CompiledWordGrammar, sublexicons: frozenset[str], null: str, limits: Limits) -> None:
        super().__init__(program, "add", sublexicons, null, limits)
        self._sublexicons = sublexicons
        self._uses_items = self._uses_glosses = True  # the trees show them
        self._begun: dict[WordPattern, tuple[Chart, Iterator[ChartEdge]]] = {}  # the last charts that gave a parse

    def _has_parse(self, signature: WordPattern, chart: Chart) -> bool:
        """Keeps the chart, since its trees are usually asked for next."""
        parses = chart.parses()
        if first := next(parses, None):
            if len(self._begun) >= _MAX_BEGUN:
                self._begun.clear()
            self._begun[signature] = chart, itertools.chain([first], parses)
        return first is not None

    @cached_property
    def _unconstrained(self) -> "ShellWordGrammar":
        return ShellWordGrammar(self.program.without_constraints(), self._sublexicons, self._null, self._limits)

    def passes(self, morphemes: Sequence[Entry], settings: KimmoSettings) -> bool:
        lenient = settings.failures or not settings.unification
        return self.accepts(morphemes) or (lenient and self._unconstrained.accepts(morphemes))

    def pattern_of(self, morphemes: Sequence[Entry]) -> tuple[WordPattern, list[str]]:
        """Returns the pattern of a word, and the atom that each of its numbers stands for."""
        numbers: dict[str, int] = {}
        return self._signature(morphemes, numbers), list(numbers)

    def parses(self, pattern: WordPattern, settings: KimmoSettings) -> WordParses:
        """The valid trees or, if there are none, those that the rules give without their constraints."""
        trees, built = self._trees(pattern, settings, for_valid=True)
        if trees:
            return WordParses(trees)
        trees, _ = self._unconstrained._trees(pattern, settings, for_valid=False)
        nodes = (node for tree in trees[: settings.ambiguities] for node, _, _ in preorder(tree))
        failed = (node for node in nodes if (*_extent(node), node.category) not in built)
        return WordParses(trees, frozenset(failed if settings.unification else ()))

    def _trees(
        self, pattern: WordPattern, settings: KimmoSettings, *, for_valid: bool
    ) -> tuple[tuple[Tree, ...], set[tuple[int, int, str]]]:
        """The trees, last found first as in PC-KIMMO, and the extent and category of each constituent."""
        if pattern in self._begun:
            chart, parses = self._begun.pop(pattern)
        else:
            chart = self._chart(pattern)
            parses = chart.parses()
        limits = self._limits
        order, keeps_empty = self.program.attribute_order, not settings.trim_empty_features
        tops = list(parses)
        # Among several trees, the features of inner nodes tell which are shared.
        is_plain = (
            settings.feature_nodes == "top"
            and len(tops) == 1
            and all(len(each) == 1 for each in chart.backpointers.values())
        )
        trees = trees_of(
            chart, tops, order, limits.search_states, keeps_empty, features_at_top_only=is_plain and for_valid
        )
        built = {(start, end, one.category) for start, end, one in chart.backpointers if isinstance(one, Constituent)}
        return tuple(itertools.islice(trees, limits.results))[::-1], built


def preorder(tree: Tree) -> Iterator[tuple[Tree, int, int]]:
    """Yields each node with its depth and the index of its parent."""
    stack, count = [(tree, 0, -1)], 0
    while stack:
        node, depth, _ = stack[-1]
        yield stack.pop()
        stack += [(child, depth + 1, count) for child in reversed(node.children)]
        count += 1


def _extent(tree: Tree) -> tuple[int, int]:
    places = [node.morpheme for node, _, _ in preorder(tree) if node.morpheme is not None]
    return (places[0], places[-1] + 1) if places else (0, 0)
