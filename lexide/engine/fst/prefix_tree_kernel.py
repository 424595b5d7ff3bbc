# mypy: ignore-errors
"""The prefix tree of a list of strings."""

from array import array
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

import cython
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, key_of
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

from lexide.engine.fst.transfer_kernel import graph_from_columns

Item = TypeVar("Item", bound=Hashable)


def prefix_tree(strings: Iterable[tuple[Iterable[Item], float]], labels_of: Callable[[Item], tuple[int, int]]) -> Graph:
    """Each string has a weight. `labels_of` gives the upper and lower label of an item, and is asked once for each."""
    children: Interner = Interner()  # numbers each (source, upper, lower); arc `n` leads to state `n + 1`
    finals: vector[cython.float]
    finals.push_back(INFINITY)
    known: dict = {}
    pair: tuple
    weight: cython.float
    for string, weight in strings:
        state: cython.int = 0
        for item in string:
            pair = known.get(item) or known.setdefault(item, labels_of(item))
            state = children.add(state, pair[0], pair[1], 0) + 1
        finals.resize(children.keys.size() + 1, INFINITY)
        if weight < finals[state]:
            finals[state] = weight
    count: cython.int = children.keys.size()
    columns = [array("i", [0]) * count for _ in range(4)]
    source: cython.int[::1] = columns[0]
    upper: cython.int[::1] = columns[1]
    lower: cython.int[::1] = columns[2]
    target: cython.int[::1] = columns[3]
    at: cython.int
    for at in range(count):
        key: cython.p_const_int = key_of(children, at)
        source[at], upper[at], lower[at], target[at] = key[0], key[1], key[2], at + 1
    return graph_from_columns(0, array("f", finals), *columns, array("f", [0]) * count)
