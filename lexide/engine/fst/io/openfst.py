"""Reading an OpenFst file as a `Network`, whose labels have names."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexide.engine.fst.arc_tables import ArcTable, non_final_weights
from lexide.engine.fst.io import openfst_layout as layout
from lexide.engine.fst.io.common import NetworkReadError, checked_network, damaged_file_error, decode_symbol
from lexide.engine.model.network import Network

_ARC = np.dtype([("upper", "<i4"), ("lower", "<i4"), ("weight", "<f4"), ("target", "<i4")])
_CONST_STATE = np.dtype([("final", "<f4"), ("first", "<u4"), ("count", "<u4"), ("epsilons", "<u8")])

_Body = tuple[NDArray[np.float32], NDArray[Any], NDArray[np.void]]
"""The final weight of each state, its number of arcs, and all the arcs."""


def read_openfst(data: memoryview, names: Mapping[int, str] | None = None) -> tuple[Network, int]:
    """The network at the start of `data`, and the number of bytes that it takes.

    Labels are named by `names`, or else by the file's tables, or else are taken for code points.
    """
    try:
        reader = layout.OpenFstReader(data, decode_symbol)
        final, counts, arcs = _read_body(reader)
    except layout.OpenFstLayoutError as fault:
        raise damaged_file_error(str(fault)) from None
    start = reader.start
    if start == -1:  # OpenFst's empty network
        start, final, counts, arcs = 0, non_final_weights(1), np.zeros(1, int), arcs[:0]
    source = np.repeat(np.arange(len(final), dtype=np.int32), counts)
    table = ArcTable(start, final, source, arcs["upper"], arcs["lower"], arcs["target"], arcs["weight"])
    inputs, outputs = reader.input_table, reader.output_table
    upper_names = names or inputs or outputs or _as_characters(np.union1d(table.upper, table.lower))
    return checked_network(table, upper_names, names or outputs or upper_names), reader.position


def _read_body(reader: layout.OpenFstReader) -> _Body:
    fst_type, arc_type = (name[:40].decode(errors="replace") for name in (reader.fst_type, reader.arc_type))
    if fst_type not in ("vector", "const") or arc_type not in ("standard", "log"):
        raise NetworkReadError(
            f"is an OpenFst file of the type {fst_type!r} with {arc_type!r} arcs. "
            "Lexide reads `vector` and `const` files with `standard` or `log` arcs."
        )
    return _vector_body(reader) if fst_type == "vector" else _const_body(reader)


def _vector_body(reader: layout.OpenFstReader) -> _Body:
    data, arc_counts = reader.vector_body()
    words, counts = np.frombuffer(data, "<i4"), np.array(arc_counts, int)
    state_at = layout.VECTOR_STATE_WORDS * np.arange(len(counts)) + layout.ARC_WORDS * (np.cumsum(counts) - counts)
    arcs = np.delete(words, (state_at[:, None] + np.arange(layout.VECTOR_STATE_WORDS)).ravel())
    return words[state_at].view("<f4"), counts, arcs.view(_ARC)


def _const_body(reader: layout.OpenFstReader) -> _Body:
    state_data, arc_data = reader.const_body()
    states, arcs = np.frombuffer(state_data, _CONST_STATE), np.frombuffer(arc_data, _ARC)
    counts = states["count"].astype(np.int64)
    if counts.sum() != len(arcs) or (np.cumsum(counts) - counts != states["first"]).any():
        raise damaged_file_error("its states do not account for its arcs")
    return states["final"], counts, arcs


def _as_characters(labels: NDArray[np.int32]) -> dict[int, str]:
    for label in labels.tolist():
        if label and not (0 < label <= sys.maxunicode and (chr(label).isprintable() or chr(label) in "\t\n")):
            raise NetworkReadError(
                f"has no symbol table, and its label {label} is not the code of a character. "
                "Name a table with the `symbols` key of a `network` stage."
            )
    return {label: chr(label) for label in labels.tolist()}
