"""foma's binary format, which is lines of numbers, usually compressed with gzip.

After the symbols, each line is an arc. It has `state upper [lower] target final` where a state begins,
and `upper [lower] target` after that. A state without arcs has -1 for the label and the target.
"""

import re

import numpy as np

from lexide.engine.fst.arc_tables import ArcTable, select_arcs
from lexide.engine.fst.io.common import NetworkReadError, checked_network, damaged_file_error, decode_symbol
from lexide.engine.fst.writing.foma import FOMA_HEADER, FOMA_LAST_LINE
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import IDENTITY, UNKNOWN

_PROPERTY_COUNT = 12  # how many numbers come before the network's name
_BAD_NUMBER = rb"[0-9]{10}|[0-9-]-|-(?![0-9])"


def read_foma(text: bytes) -> list[tuple[str, Network]]:
    """Each network with its name, the bottom of the stack first."""
    if not text.startswith(FOMA_HEADER):
        raise NetworkReadError("does not hold a network in version 1.0 of foma's format.")
    return [_read_network(part) for part in text.split(FOMA_HEADER)[1:]]


def _read_network(text: bytes) -> tuple[str, Network]:
    properties, _, text = text.partition(b"\n##sigma##")
    sigma, _, text = text.partition(b"\n##states##\n")
    states, last, _ = text.partition(FOMA_LAST_LINE.encode() + b"##")  # a confusion matrix may follow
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
