"""A transducer as numpy columns of arcs, and edits that work on whole columns at once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lexide.engine.fst.transfer_kernel import graph_from_columns
from lexide.engine.model.network import Network
from lexide.engine.runtime.graph_kernel import Graph

_COLUMN_TYPES = (np.float32, np.int32, np.int32, np.int32, np.int32, np.float32)  # those of a table, after its start

ArcColumns = tuple[ArrayLike, ArrayLike, ArrayLike, ArrayLike, ArrayLike]
"""Source, upper, lower, target and weight. They are broadcast against each other."""


class ArcTable(NamedTuple):
    """A transducer with one row for each arc, in any order. `final` has a weight for each state, or infinity."""

    start: int
    final: NDArray[np.float32]
    source: NDArray[np.int32]
    upper: NDArray[np.int32]
    lower: NDArray[np.int32]
    target: NDArray[np.int32]
    weight: NDArray[np.float32]


def network_to_table(network: Network) -> ArcTable:
    source = np.repeat(np.arange(network.state_count, dtype=np.int32), np.diff(network.offsets))
    return ArcTable(network.start, network.final, source, network.upper, network.lower, network.target, network.weight)


def table_to_network(table: ArcTable, symbols: Sequence[str]) -> Network:
    start, final, source, upper, lower, target, weight = sorted_by_source(table)
    offsets = np.zeros(len(final) + 1, np.int32)
    np.cumsum(np.bincount(source, minlength=len(final)), out=offsets[1:])
    return Network(tuple(symbols), start, offsets, upper, lower, target, weight, final)


def table_to_graph(table: ArcTable) -> Graph:
    graph: Graph = graph_from_columns(table.start, *map(np.ascontiguousarray, table[1:], _COLUMN_TYPES))
    return graph


def sorted_by_source(table: ArcTable) -> ArcTable:
    is_sorted = not (table.source[1:] < table.source[:-1]).any()
    return table if is_sorted else select_arcs(table, np.argsort(table.source, kind="stable"))


def arc_columns(table: ArcTable) -> ArcColumns:
    return table.source, table.upper, table.lower, table.target, table.weight


def assemble_table(start: int, final: ArrayLike, *groups: ArcColumns) -> ArcTable:
    """A table with the arcs of all the groups. `final` has a weight for each state, or infinity."""
    broadcasts = [np.broadcast(*group) for group in groups]
    count = sum(broadcast.size for broadcast in broadcasts)
    source, upper, lower, target = (np.empty(count, np.int32) for _ in range(4))
    weight, at = np.empty(count, np.float32), 0
    for group, broadcast in zip(groups, broadcasts, strict=True):
        for column, values in zip((source, upper, lower, target, weight), group, strict=True):
            column[at : at + broadcast.size].reshape(broadcast.shape)[...] = values
        at += broadcast.size
    return ArcTable(start, np.asarray(final, np.float32).ravel(), source, upper, lower, target, weight)


def with_more_arcs(table: ArcTable, *groups: ArcColumns) -> ArcTable:
    return assemble_table(table.start, table.final, arc_columns(table), *groups)


def select_arcs(table: ArcTable, rows: NDArray[Any]) -> ArcTable:
    """The same states, with the arcs that a mask or a list of indices picks."""
    start, final, *columns = table
    return ArcTable(start, final, *(column[rows] for column in columns))


def epsilon_arcs(table: ArcTable) -> ArcTable:
    return select_arcs(table, (table.upper == 0) & (table.lower == 0))


def final_states(table: ArcTable) -> NDArray[np.intp]:
    return np.flatnonzero(np.isfinite(table.final))


def non_final_weights(count: int) -> NDArray[np.float32]:
    return np.full(count, np.inf, np.float32)


def join_indices(keys: NDArray[Any], values: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every `i` and `j` such that `keys[i] == values[j]`, in order of `i`."""
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    first = np.searchsorted(ordered, keys, "left")
    counts = np.searchsorted(ordered, keys, "right") - first
    left = np.repeat(np.arange(len(keys)), counts)
    return left, order[np.arange(len(left)) + np.repeat(first - (np.cumsum(counts) - counts), counts)]


def encode_pairs(table: ArcTable) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]:
    """A number from 0 for each arc's pair of labels, and the upper and lower label of each number."""
    pairs, numbers = np.unique(table.upper.astype(np.int64) << 32 | table.lower, return_inverse=True)
    return numbers.astype(np.int32), (pairs >> 32).astype(np.int32), pairs.astype(np.int32)


def disjoint_union(tables: Sequence[ArcTable]) -> tuple[ArcTable, NDArray[np.int64]]:
    """One table with the states of all, and the number that each one's state 0 has in it."""
    bases = np.cumsum([0, *(len(table.final) for table in tables)])[:-1]
    shift = np.repeat(bases, [len(table.source) for table in tables]).astype(np.int32)
    final, source, upper, lower, target, weight = (
        np.concatenate(column) for column in zip(*(table[1:] for table in tables), strict=True)
    )
    return ArcTable(tables[0].start, final, source + shift, upper, lower, target + shift, weight), bases
