"""The automata algebra under the two-level rule compiler: unweighted acceptors in which class `n` is label `n + 1`."""

from array import array
from collections.abc import Sequence
from typing import Literal, TypeAlias

import pynini

from lexide.engine.fst.bare_fst import linear_acceptor
from lexide.engine.fst.fst_graphs import fst_to_graph, trimmed_graph_to_fst
from lexide.engine.fst.operations import concatenate
from lexide.engine.runtime.minimization import minimal_graph

Fst: TypeAlias = pynini.Fst
PairOperator = Literal["sequence", "union", "intersect", "minus", "repeat", "cross", "image", "minimal"]
"""`cross` makes a relation, and `image` gives what its second operand, a relation, makes of its first."""


def one_of(classes: Sequence[int]) -> Fst:
    return linear_acceptor(number + 1 for number in classes) if classes else Fst()


def apply(operator: PairOperator, operands: Sequence[Fst], least: int, most: int | None, max_states: int) -> Fst | None:
    """Leaves the operands unchanged. Returns None where `repeat` or `minimal` gives up because of `max_states`."""
    match operator:
        case "sequence":
            return concatenate(*operands)
        case "union":
            return operands[0].copy().union(*operands[1:])
        case "intersect":
            return pynini.intersect(*operands)
        case "minus":
            return pynini.difference(*operands)
        case "repeat":
            return _repeat(operands[0], least, most, max_states)
        case "cross":
            return pynini.cross(*operands)
        case "image":
            return pynini.compose(operands[0], operands[1].copy().rmepsilon()).project("output")
        case "minimal":
            return _minimal(operands[0], max_states)


def _repeat(fst: Fst, least: int, most: int | None, max_states: int) -> Fst | None:
    if most == 0 or not fst.num_states():
        return pynini.accep("") if least == 0 else fst
    # After `?*`, a subset can hold a state of every copy, so determinising costs the square of their number.
    if most and max(most, most * most // 100) * fst.num_states() > max_states:
        return None
    return fst.copy().closure(least, most or 0)


def _minimal(fst: Fst, max_states: int) -> Fst | None:
    minimal = minimal_graph(fst_to_graph(fst), max_states)
    return None if minimal is None else trimmed_graph_to_fst(minimal)


def tabulate(fst: Fst, class_count: int) -> tuple[tuple[Sequence[int], ...], frozenset[int]]:
    """The rows and final states of a `minimal` acceptor. States are numbered breadth first from 1; 0 is failure."""
    graph, states = fst_to_graph(fst), range(fst.num_states())
    rows = tuple(array("i", [0]) * class_count for _ in states)
    for state, row in enumerate(rows):
        for label, _, target, _ in graph.arcs_from(state):
            row[label - 1] = target + 1
    return rows, frozenset(state + 1 for state in states if graph.is_final(state))
