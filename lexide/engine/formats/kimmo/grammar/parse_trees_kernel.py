# cython: annotation_typing=False, wraparound=True, boundscheck=True
"""Reads trees and feature structures off a filled chart, in the form that is shown."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from lexide.engine.formats.kimmo.grammar.chart_kernel import Backpointer, Chart, ChartEdge, DottedRule
from lexide.engine.formats.kimmo.grammar.feature_structures_kernel import FeatureArcs, FeatureStructure
from lexide.engine.model.filters import Feature, Tree

_Goal: TypeAlias = "tuple[ChartEdge, frozenset[ChartEdge], _Goal] | None"
"""A linked list of edges still to be derived, each with those over it that have the same extent."""
_Choice: TypeAlias = "tuple[ChartEdge, Backpointer, _Choice] | None"
"""A linked list of the backpointers chosen, the latest first."""


def trees_of(
    chart: Chart,
    tops: Iterable[ChartEdge],
    order: Sequence[str],
    max_steps: int,
    keeps_empty: bool = False,
    *,
    features_at_top_only: bool = False,
) -> Iterator[Tree]:
    """Every derivation in which no edge stands over itself."""
    stack: list[tuple[_Goal, _Choice]] = [((top, frozenset(), None), None) for top in tops]
    stack.reverse()
    while stack and (max_steps := max_steps - 1) >= 0:
        goal, chosen = stack.pop()
        if goal is None:
            yield _tree(chosen, order, keeps_empty, features_at_top_only)
            continue
        edge, above, later = goal
        above = above if isinstance(edge[2], DottedRule) else above | {edge}
        for backpointer in reversed(chart.backpointers[edge]):
            if above.isdisjoint(backpointer.parts):
                rest = later
                for part in reversed(backpointer.parts):
                    rest = (part, above if part[:2] == edge[:2] else frozenset(), rest)
                stack.append((rest, (edge, backpointer, chosen)))


def _tree(chosen: _Choice, order: Sequence[str], keeps_empty: bool, features_at_top_only: bool) -> Tree:
    """The choices come in reverse preorder, so the parts of an edge are on the stack before it."""
    stack: list[tuple[Tree, ...]] = []
    while chosen:
        (start, _, content), (production, parts), chosen = chosen
        children = tuple(tree for _ in parts for tree in stack.pop())
        if isinstance(content, DottedRule):
            stack.append(children)
            continue
        is_shown = chosen is None or not features_at_top_only
        if is_shown and keeps_empty not in content.displayed:
            content.displayed[keeps_empty] = features_of(content.structure, order, keeps_empty)
        morpheme, span = (None, production.span) if production else (start, None)
        stack.append(
            (Tree(content.category, content.displayed[keeps_empty] if is_shown else (), children, morpheme, span),)
        )
    return stack[0][0]


def features_of(structure: FeatureStructure, order: Sequence[str], keeps_empty: bool = False) -> tuple[Feature, ...]:
    """Converts a structure for display. A value that contains itself is shown there by its number."""
    rank = {name: at for at, name in enumerate(order)}
    filled = set(range(len(structure))) if keeps_empty else _filled(structure)

    def shown_arcs(content: FeatureArcs | str) -> list[tuple[str, int | str]]:
        kept = [
            arc for arc in (() if isinstance(content, str) else content) if isinstance(arc[1], str) or arc[1] in filled
        ]
        return sorted(kept, key=lambda arc: rank.get(arc[0], len(order)))

    arcs_of = {node: shown_arcs(structure[node]) for node in {0, *filled}}
    uses = Counter([0, *(to for node in filled for _, to in arcs_of[node] if isinstance(to, int))])
    numbers: dict[int, int] = {}
    values: dict[int, str | tuple[Feature, ...]] = {}
    stack = [(0, False)]
    while stack:
        node, is_ready = stack.pop()
        if isinstance(content := structure[node], str):
            values[node] = f"!{content}"
        elif is_ready:
            values[node] = tuple(
                Feature(name, to) if isinstance(to, str) else Feature(name, values[to], numbers.get(to, 0))
                for name, to in arcs_of[node]
            )
        elif node not in values:
            values[node] = ()
            if uses[node] > 1:
                numbers[node] = len(numbers) + 1
            stack += [(node, True), *((to, False) for _, to in reversed(arcs_of[node]) if isinstance(to, int))]
    top = values[0]
    return () if isinstance(top, str) else top


def _filled(structure: FeatureStructure) -> set[int]:
    """The nodes that have an atom somewhere under them."""
    parents: list[list[int]] = [[] for _ in structure]
    stack = []
    for node, content in enumerate(structure):
        if isinstance(content, str) or any(isinstance(to, str) for _, to in content):
            stack.append(node)
        for _, to in () if isinstance(content, str) else content:
            if isinstance(to, int):
                parents[to].append(node)
    filled: set[int] = set()
    while stack:
        if (node := stack.pop()) not in filled:
            filled.add(node)
            stack += parents[node]
    return filled
