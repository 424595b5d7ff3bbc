"""Writing foma's binary format, which `io.foma` describes."""

import struct
import zlib
from collections.abc import Iterable
from functools import partial

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.progress import Progress, no_progress
from lexide.engine.base.side_by_side import side_by_side
from lexide.engine.fst.writing.named_graph import EPSILON_SYMBOL_NAME, NamedGraph, NetworkWriteError
from lexide.engine.fst.writing.rewriting_kernel import final_count
from lexide.engine.fst.writing.text_kernel import foma_arc_lines
from lexide.engine.model.symbols import EPSILON, IDENTITY, RESERVED, UNKNOWN, UNKNOWN_LABEL

FOMA_HEADER = b"##foma-net 1.0##\n##props##\n"
FOMA_LAST_LINE = "-1 -1 -1 -1 -1\n"
_MAX_SYMBOLS = 2**15 - 1
_MAX_SYMBOL_BYTES = 4000  # foma reads a line into 4,096
_NOT_KNOWN, _PATHS_NOT_KNOWN = 2, -3
_GZIP_HEADER = b"\x1f\x8b\x08\0\0\0\0\0\0\xff"


def write_foma_stack(networks: Iterable[tuple[str, NamedGraph]]) -> bytes:
    """The file for named networks, the bottom of the stack first. It has no weights.

    The numbers seldom repeat, so the compression does not search for repeats, which would take most of its time.
    Two cores then compress a half each, as one member of the gzip format, since foma reads the size of only one.
    """
    pieces = [piece for name, network in networks for piece in foma_text(network, name)]
    size, checksum = sum(map(len, pieces)), 0
    halves: tuple[list[bytes | memoryview], ...] = [], []
    left = size // 2
    for piece in pieces:
        halves[0].append(piece[:left])
        halves[1].append(piece[left:])
        left, checksum = max(0, left - len(piece)), zlib.crc32(piece, checksum)

    def pack(number: int, _: Progress) -> None:
        packer = zlib.compressobj(wbits=-zlib.MAX_WBITS, memLevel=9, strategy=zlib.Z_HUFFMAN_ONLY)
        ending = zlib.Z_FINISH if number else zlib.Z_SYNC_FLUSH
        halves[number][:] = [*map(packer.compress, halves[number]), packer.flush(ending)]

    side_by_side([partial(pack, 0), partial(pack, 1)], no_progress)
    return b"".join([_GZIP_HEADER, *halves[0], *halves[1], struct.pack("<II", checksum, size % 2**32)])


def foma_text(network: NamedGraph, name: str) -> list[bytes | memoryview]:
    """The pieces of a network. foma wants the symbols sorted, after three of its own."""
    ordinary = sorted(network.symbols[len(RESERVED) :])
    _check_symbols(ordinary)
    numbers = {symbol: number for number, symbol in enumerate([EPSILON, UNKNOWN, IDENTITY, *ordinary])}
    listed = [EPSILON, *([UNKNOWN, IDENTITY] if network.has_wildcard_arcs else []), *ordinary]
    graph = network.with_start_zero().graph
    lines, line_count, has_pairs = foma_arc_lines(graph, network.first, [numbers[symbol] for symbol in network.symbols])
    arity = 2 if has_pairs or UNKNOWN_LABEL in network.used_labels else 1
    sizes = graph.arc_count, graph.state_count, line_count + 1, final_count(graph)
    properties = " ".join(map(str, [arity, *sizes, _PATHS_NOT_KNOWN, 0, 0, 0, 0, _NOT_KNOWN, _NOT_KNOWN]))
    sigma = "".join(f"{numbers[symbol]} {symbol or EPSILON_SYMBOL_NAME}\n" for symbol in listed)
    title = "_".join(name.split()) or "lexide"
    before, after = f"{properties} {title}\n##sigma##\n{sigma}##states##\n", f"{FOMA_LAST_LINE}##end##\n"
    return [FOMA_HEADER, before.encode(), lines, after.encode()]


def _check_symbols(symbols: list[str]) -> None:
    if len(symbols) + len(RESERVED) > _MAX_SYMBOLS:
        raise NetworkWriteError(f"The network has {len(symbols):,} symbols, and foma can number {_MAX_SYMBOLS:,}.")
    for symbol in symbols:
        if ("\n" in symbol and symbol != "\n") or "\0" in symbol or len(symbol.encode()) > _MAX_SYMBOL_BYTES:
            raise NetworkWriteError(f"foma's format cannot hold the symbol {quote(repr(symbol[:40])[1:-1])}.")
