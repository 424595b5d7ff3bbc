# mypy: ignore-errors
"""The lines of AT&T text and of foma's format."""

from collections.abc import Callable

import cython
from cython.cimports.cpython.bytes import PyBytes_AS_STRING, PyBytes_FromStringAndSize, PyBytes_GET_SIZE
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER, Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

_HUNDRED = b"".join([b"%02d" % number for number in range(100)])
_DIGIT_PAIRS = cython.declare(cython.p_char, _HUNDRED)


@cython.final
@cython.cclass
class _Text:
    """Is written where it will be read from, as copying it would take as long as writing it."""

    characters: bytes
    size: cython.size_t

    def __init__(self, room: int) -> None:
        self.characters = PyBytes_FromStringAndSize(cython.NULL, room + 1024)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def make_room(self, count: cython.size_t) -> cython.int:
        if self.size + count > cython.cast(cython.size_t, PyBytes_GET_SIZE(self.characters)):
            self.characters += bytes(self.size + count)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def next_bytes(self, count: cython.size_t) -> cython.p_char:
        self.size += count
        return PyBytes_AS_STRING(self.characters) + self.size - count

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def add_number(self, number: cython.uint, separator: cython.char) -> cython.int:
        """Two digits are written at a time, from the right."""
        width: cython.int = 1 + (number > 9) + (number > 99) + (number > 999) + (number > 9999) + (number > 99999)
        if number > 999999:
            width += 1 + (number > 9999999) + (number > 99999999) + (number > 999999999)
        self.make_room(width + 1)
        digits: cython.p_char = self.next_bytes(width + 1)
        digits[width] = separator
        while width > 1:
            width -= 2
            memcpy(digits + width, _DIGIT_PAIRS + 2 * (number % 100), 2)
            number //= 100
        if width:
            digits[0] = ord("0") + number
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def add(self, piece: cython.pointer[string]) -> cython.int:
        self.make_room(piece.size())
        memcpy(self.next_bytes(piece.size()), piece.data(), piece.size())
        return 0

    def view(self) -> memoryview:
        return memoryview(self.characters)[: self.size]


def att_lines(
    graph: Graph, side: cython.int, names: list[bytes], extra: bytes, format_weight: Callable[[float], str] | None
) -> memoryview:
    """A line for each arc, the `extra` text, and a line for each final state. Weights need a `format_weight`."""
    lower_names: vector[string] = names
    upper_names: vector[string] = [name + b"\t" for name in names]
    between: string = extra
    text: _Text = _Text(32 * graph.first[graph.state_count])
    endings: _LineEndings = _LineEndings(format_weight)
    state: cython.int
    at: cython.int
    for state in range(graph.state_count):
        for at in range(graph.first[state], graph.first[state + 1]):
            text.add_number(state, ord("\t"))
            text.add_number(graph.arcs[at].target, ord("\t"))
            text.add(upper_names.data() + graph.arcs[at].label[side])
            text.add(lower_names.data() + graph.arcs[at].label[1 - side])
            endings.add_to(text, graph.arcs[at].weight)
    text.add(cython.address(between))
    for state in range(graph.state_count):
        if graph.final[state] != INFINITY:
            text.add_number(state, 0)
            text.size -= 1
            endings.add_to(text, graph.final[state])
    return text.view()


@cython.final
@cython.cclass
class _LineEndings:
    format_weight: object
    known: unordered_map[cython.float, string]

    def __init__(self, format_weight: Callable[[float], str] | None) -> None:
        self.format_weight = format_weight

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def add_to(self, text: _Text, weight: cython.float) -> cython.int:
        if weight != 0 and self.format_weight is not None:
            if not self.known.count(weight):
                self.known[weight] = f"\t{self.format_weight(weight)}".encode()
            text.add(cython.address(self.known[weight]))
        text.make_room(1)
        text.next_bytes(1)[0] = ord("\n")
        return 0


def foma_arc_lines(graph: Graph, side: cython.int, numbers: vector[cython.int]) -> tuple[memoryview, int, bool]:
    """Returns the lines that `io.foma` describes, their count, and whether some arc has two labels.

    `numbers` has foma's number for each label.
    """
    no_arc: string = b"-1 -1 "
    text: _Text = _Text(24 * graph.first[graph.state_count])
    count: cython.int = graph.first[graph.state_count]
    has_pairs: cython.bint = False
    state: cython.int
    at: cython.int
    for state in range(graph.state_count):
        text.add_number(state, ord(" "))
        if graph.first[state] == graph.first[state + 1]:
            count += 1
            text.add(cython.address(no_arc))
            text.add_number(graph.final[state] != INFINITY, ord("\n"))
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            text.add_number(numbers[arc.label[side]], ord(" "))
            if arc.label[UPPER] != arc.label[LOWER]:
                has_pairs = True
                text.add_number(numbers[arc.label[1 - side]], ord(" "))
            if at == graph.first[state]:
                text.add_number(arc.target, ord(" "))
                text.add_number(graph.final[state] != INFINITY, ord("\n"))
            else:
                text.add_number(arc.target, ord("\n"))
    return text.view(), count, has_pairs
