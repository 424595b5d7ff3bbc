"""Writing HFST's files: a header of its own, and then a network of OpenFst, foma or optimized lookup."""

import struct

from lexide.engine.fst.writing.foma import foma_text
from lexide.engine.fst.writing.named_graph import EPSILON_SYMBOL_NAME, NamedGraph, NetworkWriteError
from lexide.engine.fst.writing.openfst import SPECIAL_LABELS, write_vector_fst
from lexide.engine.fst.writing.optimized_lookup_kernel import lookup_tables
from lexide.engine.fst.writing.rewriting_kernel import sorted_for_file
from lexide.engine.model.symbols import RESERVED, WILDCARD_LABELS, is_flag

LOOKUP_TYPES = ("HFST_OL", "HFST_OLW")
LOOKUP_HEADER = struct.Struct("<2H4I9I")
_MAX_NAME = 1000
_MAX_SYMBOLS, _MAX_ROWS = 0xFFFE, 1 << 31


def _header(backend: str, name: str) -> bytes:
    fields = f"version\x003.3\0type\0{backend}\0name\0{name.partition(chr(0))[0][:_MAX_NAME]}\0".encode()
    return b"HFST\0" + struct.pack("<H", len(fields)) + b"\0" + fields


def write_hfst(network: NamedGraph, name: str = "lexide") -> bytes:
    """One network with tropical weights, as HFST's programs write by default. HFST numbers symbols without gaps."""
    if EPSILON_SYMBOL_NAME in network.symbols:
        raise NetworkWriteError(f"HFST's format cannot hold the symbol `{EPSILON_SYMBOL_NAME}`.")
    labels = [SPECIAL_LABELS.get(symbol, label) for label, symbol in enumerate(network.symbols)]
    return write_vector_fst(network.with_start_zero(), labels, EPSILON_SYMBOL_NAME, _header("TROPICAL_OPENFST", name))


def write_hfst_foma(network: NamedGraph, name: str) -> bytes:
    """One network without its weights, as HFST's programs write with `--format foma`."""
    return b"".join([_header("FOMA", name), *foma_text(network, name)])


def write_hfst_lookup(network: NamedGraph, *, weighted: bool) -> list[bytes]:
    """The pieces of the file. Each flag must stand on both sides of its arc."""
    order, input_count = _symbol_order(network)
    if len(order) > _MAX_SYMBOLS:
        raise NetworkWriteError(f"The network has {len(order):,} symbols, and HFST can number {_MAX_SYMBOLS:,}.")
    numbers = [0] * len(network.symbols)
    for number, label in enumerate(order):
        numbers[label] = number
    ranks = [number << 16 if number < input_count else number for number in numbers]  # flags go with epsilon
    graph = sorted_for_file(network.with_start_zero().graph, network.first, numbers, ranks)
    index, index_rows, transitions, transition_rows = lookup_tables(graph, input_count, weighted)
    if max(index_rows, transition_rows) >= _MAX_ROWS:
        raise NetworkWriteError(f"The network needs more than the {_MAX_ROWS:,} rows that HFST can address.")
    sizes = input_count, len(order), index_rows, transition_rows, graph.state_count, graph.arc_count
    properties = [weighted, *[False] * 8]  # the others only describe the network, and lookup ignores them
    names = "".join(f"{network.symbols[label] or EPSILON_SYMBOL_NAME}\0" for label in order).encode()
    header = _header(LOOKUP_TYPES[weighted], "lexide") + LOOKUP_HEADER.pack(*sizes, *properties)
    return [header, names, index, transitions]


def _symbol_order(network: NamedGraph) -> tuple[list[int], int]:
    """The labels as HFST numbers them, and how many at the front are input symbols.

    HFST takes any other symbol in its input for an unknown one, so an open network lists all as input.
    """
    inputs = {0, *network.input_labels}
    labels = {0, *network.used_labels, *range(len(RESERVED), len(network.symbols))}
    if inputs & WILDCARD_LABELS:
        inputs = labels
    flags = {label for label in labels if is_flag(network.symbols[label])}
    first = sorted(inputs - flags)
    return [*first, *sorted(flags), *sorted(labels - inputs - flags)], len(first)
