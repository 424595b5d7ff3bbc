"""foma's binary format, which is lines of numbers, usually compressed with gzip.

After the symbols, each line is an arc. It has `state upper [lower] target final` where a state begins,
and `upper [lower] target` after that. A state without arcs has -1 for the label and the target.
"""

import re
import zlib
from collections.abc import Iterable

import numpy as np

from lexide.engine.base.diagnostics import quote
from lexide.engine.fst.arc_tables import ArcTable, select_arcs
from lexide.engine.fst.io.common import (
    EPSILON_SYMBOL_NAME,
    NetworkReadError,
    NetworkWriteError,
    checked_network,
    damaged_file_error,
    decode_symbol,
    has_wildcard_arcs,
    with_start_state_zero,
)
from lexide.engine.fst.io.writing_kernel import foma_arc_lines
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import EPSILON, IDENTITY, RESERVED, UNKNOWN

_HEADER = b"##foma-net 1.0##\n##props##\n"
_LAST_LINE = "-1 -1 -1 -1 -1\n"
_GZIP_FORMAT = 16 + zlib.MAX_WBITS
_MAX_SYMBOLS = 2**15 - 1
_MAX_SYMBOL_BYTES = 4000  # foma reads a line into 4,096
_NOT_KNOWN, _PATHS_NOT_KNOWN = 2, -3
_PROPERTY_COUNT = 12  # how many numbers come before the network's name
_BAD_NUMBER = rb"[0-9]{10}|[0-9-]-|-(?![0-9])"


def write_foma(network: Network) -> bytes:
    """The file for one network, without its weights."""
    return write_foma_stack([("lexide", network)])


def write_foma_stack(networks: Iterable[tuple[str, Network]]) -> bytes:
    """The file for named networks, the bottom of the stack first.

    The numbers seldom repeat, so the compression does not search for repeats, which would take most of its time.
    """
    packer = zlib.compressobj(wbits=_GZIP_FORMAT, strategy=zlib.Z_HUFFMAN_ONLY)
    return b"".join([*(packer.compress(foma_text(network, name)) for name, network in networks), packer.flush()])


def foma_text(network: Network, name: str) -> bytes:
    """foma wants the symbols sorted, after three of its own."""
    network = with_start_state_zero(network)
    ordinary = sorted(network.symbols[len(RESERVED) :])
    _check_symbols(ordinary)
    numbers = {symbol: number for number, symbol in enumerate([EPSILON, UNKNOWN, IDENTITY, *ordinary])}
    listed = [EPSILON, *([UNKNOWN, IDENTITY] if has_wildcard_arcs(network) else []), *ordinary]
    lines = foma_arc_lines(network, [numbers[symbol] for symbol in network.symbols])
    line_count = network.arc_count + np.count_nonzero(np.diff(network.offsets) == 0) + 1
    arity = 2 if (network.upper != network.lower).any() or (network.upper == RESERVED.index(UNKNOWN)).any() else 1
    sizes = network.arc_count, network.state_count, line_count, int(np.isfinite(network.final).sum())
    properties = " ".join(map(str, [arity, *sizes, _PATHS_NOT_KNOWN, 0, 0, 0, 0, _NOT_KNOWN, _NOT_KNOWN]))
    sigma = "".join(f"{numbers[symbol]} {symbol or EPSILON_SYMBOL_NAME}\n" for symbol in listed)
    title = "_".join(name.split()) or "lexide"
    before, after = f"{properties} {title}\n##sigma##\n{sigma}##states##\n", f"{_LAST_LINE}##end##\n"
    return b"".join([_HEADER, before.encode(), lines, after.encode()])


def _check_symbols(symbols: list[str]) -> None:
    if len(symbols) + len(RESERVED) > _MAX_SYMBOLS:
        raise NetworkWriteError(f"The network has {len(symbols):,} symbols, and foma can number {_MAX_SYMBOLS:,}.")
    for symbol in symbols:
        if ("\n" in symbol and symbol != "\n") or "\0" in symbol or len(symbol.encode()) > _MAX_SYMBOL_BYTES:
            raise NetworkWriteError(f"foma's format cannot hold the symbol {quote(repr(symbol[:40])[1:-1])}.")


def read_foma(text: bytes) -> list[tuple[str, Network]]:
    """Each network with its name, the bottom of the stack first."""
    if not text.startswith(_HEADER):
        raise NetworkReadError("does not hold a network in version 1.0 of foma's format.")
    return [_read_network(part) for part in text.split(_HEADER)[1:]]


def _read_network(text: bytes) -> tuple[str, Network]:
    properties, _, text = text.partition(b"\n##sigma##")
    sigma, _, text = text.partition(b"\n##states##\n")
    states, last, _ = text.partition(_LAST_LINE.encode() + b"##")  # a confusion matrix may follow
    if not last:
        raise damaged_file_error("it is cut short")
    table, names = _read_arcs(states), _read_sigma(sigma)
    name = b"".join(properties.split(b" ", _PROPERTY_COUNT)[_PROPERTY_COUNT:])
    return name.decode(errors="replace"), checked_network(table, names, names)


def _read_sigma(text: bytes) -> dict[int, str]:
    """The symbols by number. A line break as a symbol is written as it is, which leaves its line without a name."""
    names = {}
    for line in filter(None, text.split(b"\n")):
        number, space, name = line.partition(b" ")
        if not (space and number.isdigit() and len(number) < 10):
            raise damaged_file_error("a line among its symbols has no number")
        names[int(number)] = decode_symbol(name) or "\n"
    return {1: UNKNOWN, 2: IDENTITY} | names


def _read_arcs(text: bytes) -> ArcTable:
    malformed = damaged_file_error("a line among its arcs is not two to five numbers")
    if not text.endswith(b"\n") or text.translate(None, b"0123456789- \n") or re.search(_BAD_NUMBER, text):
        raise malformed
    characters = np.frombuffer(text, np.uint8)
    ends = np.flatnonzero(characters[characters <= ord(" ")] == ord("\n")) + 1  # of the lines, counted in numbers
    widths = np.diff(ends, prepend=0)
    numbers = np.fromstring(text, np.int32, sep=" ") if text.strip() else np.empty(0, np.int32)
    if len(numbers) != ends[-1] or widths.min() < 2 or widths.max() > 5 or widths[0] < 4:
        raise malformed
    begins_state = widths >= 4
    first, last = ends - widths + begins_state, ends - 1 - begins_state  # the upper label, and the target
    states = numbers[first[begins_state] - 1]
    if states.min() < 0 or states.max() >= len(widths):
        raise damaged_file_error("it numbers more states than it has")
    final = np.full(states.max() + 1, np.inf, np.float32)
    final[states[numbers[last[begins_state] + 1] == 1]] = 0
    source, weight = states[np.cumsum(begins_state) - 1], np.zeros(len(widths), np.float32)
    table = ArcTable(0, final, source, numbers[first], numbers[last - 1], numbers[last], weight)
    return select_arcs(table, table.target != -1)
