# mypy: ignore-errors
"""Interning: numbering tuples of integers in order of first appearance, which turns a tuple of states into a state."""

import cython
from cython.cimports.libc.string import memcmp, memset
from cython.cimports.libcpp.vector import vector

_FREE = cython.declare(cython.int, -1)
_INITIAL_SLOTS = cython.declare(cython.size_t, 512)
"""A larger table would grow less often, but lookup clears one for every word. It must be a power of two."""
_LARGE_TABLE = cython.declare(cython.size_t, 1 << 20)
"""A table with fewer slots grows fourfold, to save rehashing. A larger one only doubles, to save memory."""


class Interner:
    """Numbers keys of four integers, in a hash table with linear probing that is at most half full.

    A shorter key is padded with zeros. A search that needs its keys back reads them with `key_of`, into a struct
    of its own.
    """

    def __init__(self) -> None:
        self.clear()

    @property
    def size(self) -> int:
        """The memory in use, counted in integers."""
        return 4 * self.keys.size() + self.slots.size()

    def clear(self) -> cython.int:
        self.keys.clear()
        self.slots.resize(_INITIAL_SLOTS)
        memset(self.slots.data(), _FREE, _INITIAL_SLOTS * cython.sizeof(cython.int))  # every byte of -1 is -1
        return 0

    def slot_of(self, first: cython.int, second: cython.int, third: cython.int, fourth: cython.int) -> cython.size_t:
        """Returns the slot that holds this key's number, or the free one where it belongs."""
        digest: cython.ulonglong = _mix(_mix(0, first, second), third, fourth)
        mask: cython.size_t = self.slots.size() - 1
        slot: cython.size_t = (digest >> 32) & mask  # the upper half of a product is the better mixed
        while self.slots[slot] >= 0:
            key: cython.p_const_int = key_of(self, self.slots[slot])
            if key[0] == first and key[1] == second and key[2] == third and key[3] == fourth:
                break
            slot = (slot + 1) & mask
        return slot

    def find(self, first: cython.int, second: cython.int, third: cython.int, fourth: cython.int) -> cython.int:
        """Returns the key's number, or -1 if it has none."""
        return self.slots[self.slot_of(first, second, third, fourth)]

    def add(self, first: cython.int, second: cython.int, third: cython.int, fourth: cython.int) -> cython.int:
        """Returns the key's number, which is the next unused one if the key is new."""
        slot: cython.size_t = self.slot_of(first, second, third, fourth)
        number: cython.int = self.slots[slot]
        if number < 0:
            number = self.keys.size()
            self.slots[slot] = number
            key: InternedKey
            key.parts[0], key.parts[1], key.parts[2], key.parts[3] = first, second, third, fourth
            self.keys.push_back(key)
            if 2 * self.keys.size() > self.slots.size():
                self.grow()
        return number

    def grow(self) -> cython.int:
        number: cython.size_t
        self.slots.assign(self.slots.size() * (4 if self.slots.size() < _LARGE_TABLE else 2), _FREE)
        for number in range(self.keys.size()):
            key: cython.p_const_int = key_of(self, number)
            self.slots[self.slot_of(key[0], key[1], key[2], key[3])] = number
        return 0


class RowInterner:
    """Numbers rows of `width` integers, in a hash table with linear probing that is at most half full."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.slots.assign(16, Slot(key=0, value=_FREE))

    @property
    def size(self) -> int:
        """The memory in use, counted in integers."""
        return self.cells.size() + 2 * self.slots.size()

    def add(self, row: cython.p_const_int) -> cython.int:
        """Returns the row's number. `row` must not point into this object."""
        digest: cython.ulonglong = 0
        at: cython.size_t
        for at in range(1, self.width, 2):
            digest = _mix(digest, row[at - 1], row[at])
        if self.width % 2:
            digest = _mix(digest, row[self.width - 1], 0)
        key: cython.int = digest >> 33
        mask: cython.size_t = self.slots.size() - 1
        at = key & mask
        while self.slots[at].value != _FREE:
            found: Slot = self.slots[at]
            if found.key == key and memcmp(self.row(found.value), row, self.width * cython.sizeof(cython.int)) == 0:
                return found.value
            at = (at + 1) & mask
        self.slots[at] = Slot(key=key, value=self.count)
        self.cells.insert(self.cells.end(), row, row + self.width)
        self.count += 1
        if 2 * self.count > self.slots.size():
            double_table(cython.address(self.slots))
        return self.count - 1

    def row(self, number: cython.int) -> cython.p_const_int:
        """Returns the row that has this number. The pointer is valid until the next `add`."""
        return self.cells.data() + number * self.width


def double_table(slots: cython.pointer[vector[Slot]]) -> cython.int:
    """Doubles a hash table with linear probing, in which a slot's key is its hash and a free slot has the value -1."""
    old: vector[Slot]
    old.swap(slots[0])
    slots.assign(2 * old.size(), Slot(key=0, value=_FREE))
    mask: cython.size_t = slots.size() - 1
    slot: Slot
    for slot in old:
        if slot.value != _FREE:
            at: cython.size_t = slot.key & mask
            while slots[0][at].value != _FREE:
                at = (at + 1) & mask
            slots[0][at] = slot
    return 0


class StateMaps:
    """A small hash table for each state, with keys that are not negative. `slot_in` finds a key.

    A search uses the keys of one state close together, and mostly those of recent states. So these tables stay in the
    processor's cache, as the parts of one large table would not.
    """

    def __init__(self, expected_states: int = 0) -> None:
        self.tables.resize(expected_states)
        self.slots.reserve(2 * expected_states)
        self.slots.push_back(Slot(key=_FREE, value=0))

    @property
    def size(self) -> int:
        """The memory in use, counted in integers."""
        return 3 * self.tables.size() + 2 * self.slots.size()

    def add(self, state: cython.size_t, key: cython.int, value: cython.int) -> cython.int:
        """The key must be new."""
        if state >= self.tables.size():
            self.tables.resize(state + 1)
        table: cython.pointer[SmallTable] = self.tables.data() + state
        table.count += 1
        if table.count == 1:
            table.begin = self.new_table(0)
        elif 4 * table.count > 3 << table.bits:
            old: SmallTable = table[0]
            table.bits = max(2, old.bits + 1)
            table.begin = self.new_table(table.bits)
            at: cython.size_t
            for at in range(old.begin, old.begin + (1 << old.bits)):
                if self.slots[at].key != _FREE:
                    slot_in(self, state, self.slots[at].key)[0] = self.slots[at]
                    self.slots.data()[at].key = _FREE
            self.outgrown[old.bits].push_back(old.begin)
        slot_in(self, state, key)[0] = Slot(key=key, value=value)
        return 0

    def new_table(self, bits: cython.uint) -> cython.uint:
        begin: cython.uint = self.slots.size()
        if bits >= self.outgrown.size():
            self.outgrown.resize(bits + 1)
        if not self.outgrown[bits].empty():
            begin = self.outgrown[bits].back()
            self.outgrown[bits].pop_back()
        elif bits:
            self.slots.resize(begin + (1 << bits), Slot(key=_FREE, value=0))
        else:
            self.slots.push_back(Slot(key=_FREE, value=0))
        return begin


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _mix(digest: cython.ulonglong, high: cython.uint, low: cython.uint) -> cython.ulonglong:
    """Adds two integers to a hash, by Fibonacci hashing: the multiplier is 2**64 over the golden ratio.

    Multiplication carries bits upwards only, so the shifts first fold about half of each operand downwards.
    """
    multiplier: cython.ulonglong = 0x9E3779B97F4A7C15
    both: cython.ulonglong = (cython.cast(cython.ulonglong, high) << 32) | low
    return ((digest >> 29) ^ digest ^ both ^ (both >> 31)) * multiplier
