cimport cython
from libcpp.vector cimport vector

cdef struct Slot:
    int key
    int value

cdef struct SmallTable:
    unsigned int begin
    unsigned int count
    unsigned int bits  # it has 2 ** bits slots

cdef struct InternedKey:
    int parts[4]


@cython.final
cdef class Interner:
    cdef vector[InternedKey] keys  # by number
    cdef vector[int] slots  # the hash table, which holds numbers
    cdef int clear(self) except -1
    cdef inline size_t slot_of(self, int first, int second, int third, int fourth) noexcept nogil
    cdef int find(self, int first, int second, int third, int fourth) noexcept nogil
    cdef int add(self, int first, int second, int third, int fourth) except -1 nogil
    cdef int grow(self) except -1 nogil


cdef inline const int* key_of(Interner interner, size_t number) noexcept nogil:
    """Returns the four integers that have this number. The pointer is valid until the next `add`."""
    return interner.keys[number].parts


@cython.final
cdef class RowInterner:
    cdef size_t width
    cdef vector[int] cells  # the rows, end to end
    cdef size_t count
    cdef vector[Slot] slots  # the hash table, which holds each row's hash and number
    cdef int add(self, const int* row) except -1 nogil
    cdef const int* row(self, int number) noexcept nogil


cdef int double_table(vector[Slot]* slots) except -1 nogil


@cython.final
cdef class StateMaps:
    cdef vector[SmallTable] tables  # by state
    cdef vector[Slot] slots  # the first stays free, for the empty tables
    cdef vector[vector[unsigned int]] outgrown  # by bits: where the tables begin that can be used again
    cdef int add(self, size_t state, int key, int value) except -1 nogil
    cdef unsigned int new_table(self, unsigned int bits) except 0 nogil


cdef inline unsigned int mixed(unsigned int number) noexcept nogil:
    """Fibonacci hashing, of which the well-mixed upper half is kept."""
    return (number * 0x9E3779B97F4A7C15ULL) >> 32


cdef inline Slot* slot_in(StateMaps maps, size_t state, int key) noexcept nogil:
    """Returns the slot that has this key, or else one that has not. It is valid until the next `add`."""
    if state >= maps.tables.size():
        return maps.slots.data()
    cdef Slot* slots = maps.slots.data() + maps.tables[state].begin
    cdef unsigned int mask = (1U << maps.tables[state].bits) - 1
    cdef unsigned int at = mixed(key) & mask
    while mask and slots[at].key != key and slots[at].key >= 0:
        at = (at + 1) & mask
    return slots + at
