"""Writing an OpenFst file with symbol tables."""

import itertools
import struct

from lexide.engine.fst.io import openfst_layout as layout
from lexide.engine.fst.transfer_kernel import vector_file
from lexide.engine.fst.writing.named_graph import NamedGraph
from lexide.engine.fst.writing.rewriting_kernel import sorted_for_file
from lexide.engine.model.symbols import EPSILON, IDENTITY, UNKNOWN

SPECIAL_LABELS = {EPSILON: 0, UNKNOWN: 1, IDENTITY: 2}  # as in HFST
_FIRST_LONG_LABEL = 0xF0000  # where pynini too numbers symbols of several characters


def write_openfst(network: NamedGraph) -> bytes:
    """A character's label is its code point, so pynini's `token_type="utf8"` fits."""
    return write_vector_fst(network, _openfst_labels(network.symbols), "<eps>")


def write_vector_fst(network: NamedGraph, labels: list[int], epsilon_name: str, before: bytes = b"") -> bytes:
    """`labels` has the file's number for each symbol of the network. Arcs are sorted. `before` begins the result."""
    graph = sorted_for_file(network.graph, network.first, labels, labels)
    names = [symbol or epsilon_name for symbol in network.symbols]
    symbols = layout.SYMBOL_TABLE_MAGIC + _pack_string("symbols") + struct.pack("<qq", max(labels) + 1, len(labels))
    entries = sorted(zip(labels, names, strict=True))
    symbols += b"".join(_pack_string(name) + struct.pack("<q", label) for label, name in entries)
    flags = layout.HAS_INPUT_TABLE | layout.HAS_OUTPUT_TABLE
    header = layout.vector_header(graph.start, graph.state_count, graph.arc_count, flags)
    data: bytes = vector_file(before + header + symbols + symbols, graph)
    return data


def _openfst_labels(symbols: tuple[str, ...]) -> list[int]:
    characters = {each: ord(each) for each in symbols if len(each) == 1}
    fixed = {each: point for each, point in characters.items() if len(SPECIAL_LABELS) <= point < _FIRST_LONG_LABEL}
    fixed |= SPECIAL_LABELS
    long_labels = itertools.count(_FIRST_LONG_LABEL)
    return [fixed[symbol] if symbol in fixed else next(long_labels) for symbol in symbols]


def _pack_string(text: str) -> bytes:
    data = text.encode()
    return struct.pack("<i", len(data)) + data
