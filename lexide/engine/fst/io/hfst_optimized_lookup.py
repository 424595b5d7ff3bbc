"""HFST's optimized lookup format (Silfverberg and Lindén 2009, "HFST runtime format").

A table of transitions has, for each state, a row that says whether it is final and then its arcs, grouped
by input symbol. Flags go with epsilon. A state with several groups is reached through an index instead:
a row for the state and, `1 + symbol` rows on, a pointer to each group. States share the index's gaps.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexide.engine.fst.arc_tables import ArcTable
from lexide.engine.fst.io.common import checked_network, damaged_file_error, decode_symbol
from lexide.engine.fst.writing.hfst import LOOKUP_HEADER
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import is_flag

_NO_SYMBOL, _NO_TARGET, _FINAL = 0xFFFF, 0xFFFFFFFF, 1
_IN_TRANSITIONS = 1 << 31
_INDEX = np.dtype([("input", "<u2"), ("target", "<u4")])
_TRANSITION = [("input", "<u2"), ("output", "<u2"), ("target", "<u4")]


def _transition_layout(weighted: bool) -> np.dtype[np.void]:
    return np.dtype([*_TRANSITION, ("weight", "<f4")] if weighted else _TRANSITION)


def read_optimized_lookup(data: memoryview) -> tuple[Network, int]:
    """The network at the start of `data`, with its input on the upper side, and the number of bytes that it takes."""
    if len(data) < LOOKUP_HEADER.size:
        raise damaged_file_error("it is cut short")
    _, symbol_count, index_size, transition_count, _, _, weighted, *_ = LOOKUP_HEADER.unpack_from(data)
    *spellings, tables = bytes(data[LOOKUP_HEADER.size :]).split(b"\0", symbol_count)
    layout, index_bytes = _transition_layout(bool(weighted)), index_size * _INDEX.itemsize
    surplus = len(tables) - index_bytes - transition_count * layout.itemsize
    if len(spellings) < symbol_count or surplus < 0 or not index_size:
        raise damaged_file_error("it is cut short")
    names = dict(enumerate(map(decode_symbol, spellings)))
    index = np.frombuffer(tables, _INDEX, index_size)
    transitions = np.frombuffer(tables, layout, transition_count, index_bytes)
    flags = [label for label, name in names.items() if is_flag(name)]
    return checked_network(_arc_table(index, transitions, flags, bool(weighted)), names, names), len(data) - surplus


def _arc_table(index: NDArray[np.void], transitions: NDArray[np.void], flags: list[int], weighted: bool) -> ArcTable:
    """The states are the start and every row that an arc leads to. Rows are counted through both tables."""
    is_arc = transitions["input"] != _NO_SYMBOL
    addresses = transitions["target"].astype(np.int64)
    is_in_index = addresses < _IN_TRANSITIONS
    target_rows = np.where(is_in_index, addresses, addresses - _IN_TRANSITIONS + len(index))
    is_state = np.zeros(len(index) + len(transitions), bool)
    if (is_arc & (target_rows >= np.where(is_in_index, len(index), len(is_state)))).any():
        raise damaged_file_error("an arc leads to a state that does not exist")
    is_state[0] = is_state[target_rows[is_arc]] = True
    if (is_state & (np.concatenate([index["input"], transitions["input"]]) != _NO_SYMBOL))[len(index) :].any():
        raise damaged_file_error("an arc leads to a state that does not exist")
    state_of_row = np.cumsum(is_state, dtype=np.int32) - 1
    owners, firsts, counts = _arc_groups(index, transitions, flags, is_state)
    if counts.sum() > len(transitions):
        raise damaged_file_error("its states share their arcs")
    rows = np.arange(counts.sum()) + np.repeat(firsts - (np.cumsum(counts) - counts), counts)
    arcs = transitions[rows]
    return ArcTable(
        0,
        _final_weights(index, transitions, weighted)[is_state],
        np.repeat(state_of_row[owners], counts),
        arcs["input"],
        arcs["output"],
        state_of_row[target_rows[rows]],
        arcs["weight"] if weighted else np.zeros(len(arcs), np.float32),
    )


def _arc_groups(
    index: NDArray[np.void], transitions: NDArray[np.void], flags: list[int], is_state: NDArray[np.bool_]
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """For each group of arcs: the row of its state, its first row among the transitions, and its length."""
    group = np.concatenate((np.where(np.isin(transitions["input"], flags), 0, transitions["input"]), [_NO_SYMBOL]))
    pointers = np.flatnonzero(index["input"] != _NO_SYMBOL)
    symbols = index["input"][pointers]
    owners, firsts = pointers - 1 - symbols, index["target"][pointers].astype(np.int64) - _IN_TRANSITIONS
    if ((owners < 0) | (firsts < 0) | (firsts > len(transitions))).any():
        raise damaged_file_error("its index points outside its tables")
    is_used = is_state[owners] & (group[firsts] == symbols)
    owners, firsts = owners[is_used], firsts[is_used]
    group_ends = np.flatnonzero(np.diff(group)) + 1
    unindexed = np.flatnonzero(is_state[len(index) :])
    state_ends = np.flatnonzero(group == _NO_SYMBOL)
    ends = (
        group_ends[np.searchsorted(group_ends, firsts, "right")],
        state_ends[np.searchsorted(state_ends, unindexed + 1)],
    )
    firsts = np.concatenate([firsts, unindexed + 1])
    return np.concatenate([owners, unindexed + len(index)]), firsts, np.concatenate(ends) - firsts


def _final_weights(index: NDArray[np.void], transitions: NDArray[np.void], weighted: bool) -> NDArray[np.float32]:
    """What each row of the two tables gives as a final weight, if it is the row of a state."""
    is_final = (index["input"] == _NO_SYMBOL) & (index["target"] != _NO_TARGET), transitions["target"] == _FINAL
    weights = np.concatenate([index["target"].view("<f4"), transitions["weight"]]) if weighted else np.float32(0)
    return np.where(np.concatenate(is_final), weights, np.float32(np.inf))
