# mypy: ignore-errors
"""The loops of `packed_entries`, between `Entry` tuples and flat arrays."""

from collections.abc import Sequence

import cython
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, key_of
from cython.cimports.lexide.engine.runtime.structs import PackedEntry
from cython.cimports.libcpp.vector import vector

from lexide.engine.model.lexicon import Entry, new_entry
from lexide.engine.model.symbols import EPSILON

_FIRST_OTHER_FIELD = cython.declare(cython.int, Entry._fields.index("weight"))


@cython.final
@cython.cclass
class _Strings:
    """Numbers strings. The same few objects come again and again, so each is first looked for by its address."""

    numbers: dict
    addresses: Interner
    by_address: vector[cython.int]

    def __init__(self) -> None:
        self.numbers, self.addresses = {}, Interner()

    @cython.cfunc
    @cython.exceptval(-1)
    def number(self, text: object) -> cython.int:
        """The caller keeps every string alive, so that no address is used twice."""
        address: cython.ulonglong = cython.cast(cython.size_t, cython.cast(cython.p_void, text))
        at: cython.size_t = self.addresses.add(address >> 32, address, 0, 0)
        if at == self.by_address.size():
            self.by_address.push_back(self.numbers.setdefault(text, len(self.numbers)))
        return self.by_address[at]


def pack(entries: tuple) -> tuple:
    """Returns the fields of a `Packing`."""
    names: _Strings = _Strings()
    symbols: _Strings = _Strings()
    pairs: Interner = Interner()
    records: vector[PackedEntry]
    spellings: vector[cython.int]
    others: list = []
    record: PackedEntry
    at: cython.Py_ssize_t
    epsilon: cython.int = symbols.number(EPSILON)
    for item in entries:
        entry: tuple = cython.cast(tuple, item)
        upper: tuple = entry[1]
        lower: tuple = entry[2]
        for at in range(max(len(upper), len(lower))):
            above: cython.int = symbols.number(upper[at]) if at < len(upper) else epsilon
            below: cython.int = epsilon
            if at < len(lower):
                below = above if at < len(upper) and lower[at] is upper[at] else symbols.number(lower[at])
            spellings.push_back(pairs.add(above, below, 0, 0))
        other: tuple = entry[_FIRST_OTHER_FIELD:]
        if not others or other != others[len(others) - 1]:
            others.append(other)
        record.sublexicon, record.continuation = names.number(entry[0]), names.number(entry[3])
        record.upper_length, record.lower_length = len(upper), len(lower)
        record.line, record.column, record.others = entry[4], entry[5], len(others) - 1
        records.push_back(record)
    sides: vector[cython.int]
    for at in range(cython.cast(cython.Py_ssize_t, pairs.keys.size())):
        sides.insert(sides.end(), key_of(pairs, at), key_of(pairs, at) + 2)
    return (
        tuple(names.numbers),
        tuple(symbols.numbers),
        tuple(others),
        _copy(sides.data(), sides.size() * cython.sizeof(cython.int)),
        _copy(records.data(), records.size() * cython.sizeof(PackedEntry)),
        _copy(spellings.data(), spellings.size() * cython.sizeof(cython.int)),
    )


def unpack(names: tuple, pairs: list, others: tuple, records: bytes, spellings: bytes) -> Sequence[Entry]:
    first: cython.pointer[PackedEntry] = cython.cast(cython.pointer[PackedEntry], cython.cast(cython.p_char, records))
    spelling: cython.p_int = cython.cast(cython.p_int, cython.cast(cython.p_char, spellings))
    entries: list = []
    number: cython.size_t
    for number in range(len(records) // cython.sizeof(PackedEntry)):
        record: PackedEntry = first[number]
        upper: tuple = _side(pairs, spelling, record.upper_length, 0)
        lower: tuple = _side(pairs, spelling, record.lower_length, 1)
        spelling += max(record.upper_length, record.lower_length)
        sublexicon, continuation = names[record.sublexicon], names[record.continuation]
        fields = (sublexicon, upper, upper if lower == upper else lower, continuation, record.line, record.column)
        entries.append(new_entry(fields + others[record.others]))
    return tuple(entries)


def continuations_of(names: tuple, records: bytes) -> list[str]:
    first: cython.pointer[PackedEntry] = cython.cast(cython.pointer[PackedEntry], cython.cast(cython.p_char, records))
    count: cython.Py_ssize_t = count_of(records)
    return [names[first[number].continuation] for number in range(count)]


def count_of(records: bytes) -> int:
    return len(records) // cython.sizeof(PackedEntry)


@cython.cfunc
def _side(pairs: list, spelling: cython.p_int, length: cython.int, side: cython.int) -> tuple:
    symbols: list = [None] * length
    at: cython.int
    for at in range(length):
        symbols[at] = cython.cast(tuple, pairs[spelling[at]])[side]
    return tuple(symbols)


@cython.cfunc
def _copy(data: cython.p_const_void, size: cython.size_t) -> bytes:
    return cython.cast(cython.p_char, data)[:size] if size else b""
