# mypy: ignore-errors
"""The loops over every arc or state that writing a network file takes."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

_LOOK_BACK = cython.declare(cython.size_t, 1024)
"""How far behind the last place in an index a gap is still looked for. Further is slower, and makes a smaller file."""


@cython.final
@cython.cclass
class _Text:
    characters: vector[cython.char]
    size: cython.size_t

    @cython.cfunc
    @cython.inline
    def room_for(self, count: cython.size_t) -> cython.p_char:
        if self.size + count > self.characters.size():
            self.characters.resize(self.size + count + (1 << 16))
        self.size += count
        return self.characters.data() + self.size - count

    @cython.cfunc
    @cython.inline
    def add_number(self, number: cython.uint, separator: cython.char) -> cython.int:
        width: cython.int = 1
        power: cython.ulonglong = 10
        while power <= number:
            width, power = width + 1, 10 * power
        digits: cython.p_char = self.room_for(width + 1)
        digits[width] = separator
        while width:
            width -= 1
            digits[width] = ord("0") + number % 10
            number //= 10
        return 0

    @cython.cfunc
    @cython.inline
    def add(self, piece: cython.pointer[string]) -> cython.int:
        piece.copy(self.room_for(piece.size()), piece.size())
        return 0

    @cython.cfunc
    def as_bytes(self) -> bytes:
        return self.characters.data()[: self.size] if self.size else b""


def att_arc_lines(network: object, names: list[bytes], endings: list[bytes], ending_of: cython.int[::1]) -> bytes:
    """A line for each arc. After its labels comes the ending that `ending_of` gives it: a weight, and a line break."""
    offsets: cython.const[cython.int][::1] = network.offsets
    upper: cython.const[cython.int][::1] = network.upper
    lower: cython.const[cython.int][::1] = network.lower
    target: cython.const[cython.int][::1] = network.target
    lower_names: vector[string] = names
    upper_names: vector[string] = [name + b"\t" for name in names]
    line_endings: vector[string] = endings
    text: _Text = _Text()
    text.characters.reserve(24 * target.shape[0])
    state: cython.int
    at: cython.int
    for state in range(offsets.shape[0] - 1):
        for at in range(offsets[state], offsets[state + 1]):
            text.add_number(state, ord("\t"))
            text.add_number(target[at], ord("\t"))
            text.add(upper_names.data() + upper[at])
            text.add(lower_names.data() + lower[at])
            text.add(line_endings.data() + ending_of[at])
    return text.as_bytes()


def foma_arc_lines(network: object, numbers: vector[cython.int]) -> bytes:
    """The lines that `io.foma` describes. `numbers` has foma's number for each label."""
    offsets: cython.const[cython.int][::1] = network.offsets
    upper: cython.const[cython.int][::1] = network.upper
    lower: cython.const[cython.int][::1] = network.lower
    target: cython.const[cython.int][::1] = network.target
    final: cython.const[cython.float][::1] = network.final
    no_arc: string = b"-1 -1 "
    text: _Text = _Text()
    text.characters.reserve(24 * target.shape[0])
    state: cython.int
    at: cython.int
    for state in range(final.shape[0]):
        text.add_number(state, ord(" "))
        if offsets[state] == offsets[state + 1]:
            text.add(cython.address(no_arc))
            text.add_number(final[state] != INFINITY, ord("\n"))
        for at in range(offsets[state], offsets[state + 1]):
            text.add_number(numbers[upper[at]], ord(" "))
            if upper[at] != lower[at]:
                text.add_number(numbers[lower[at]], ord(" "))
            if at == offsets[state]:
                text.add_number(target[at], ord(" "))
                text.add_number(final[state] != INFINITY, ord("\n"))
            else:
                text.add_number(target[at], ord("\n"))
    return text.as_bytes()


def first_fit(offsets: cython.const[cython.int][::1], counts: cython.const[cython.int][::1]) -> list[int]:
    """Finds a row for each state, such that it and the rows at the state's offsets are free.

    Each state has the next `count` of the offsets. Sixty-four rows are tried at once.
    """
    taken: vector[cython.ulonglong]  # a bit for each row
    bases: list = []
    floor: cython.size_t = 0
    begin: cython.Py_ssize_t = 0
    at: cython.Py_ssize_t
    count: cython.int
    for count in counts:
        base: cython.size_t = floor
        while True:
            clashes: cython.ulonglong = _rows_from(cython.address(taken), base)
            for at in range(begin, begin + count):
                clashes |= _rows_from(cython.address(taken), base + offsets[at])
            if ~clashes:
                break
            base += 64
        while clashes & 1:
            clashes, base = clashes >> 1, base + 1
        _take(cython.address(taken), base)
        for at in range(begin, begin + count):
            _take(cython.address(taken), base + offsets[at])
        begin += count
        bases.append(base)
        if base > floor + _LOOK_BACK:
            floor = base - _LOOK_BACK
    return bases


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _rows_from(taken: cython.pointer[vector[cython.ulonglong]], row: cython.size_t) -> cython.ulonglong:
    word: cython.size_t = row >> 6
    if word + 1 >= taken.size():
        return 0
    return taken[0][word] >> (row & 63) | taken[0][word + 1] << 1 << (63 - (row & 63))


@cython.cfunc
@cython.inline
def _take(taken: cython.pointer[vector[cython.ulonglong]], row: cython.size_t) -> cython.int:
    """The last word always stays empty."""
    if (row >> 6) + 2 > taken.size():
        taken.resize((row >> 6) + 2)
    one: cython.ulonglong = 1
    taken[0][row >> 6] |= one << (row & 63)
    return 0
