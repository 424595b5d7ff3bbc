cimport cython
from libcpp.vector cimport vector

from lexide.engine.runtime.interner_kernel cimport Interner, key_of
from lexide.engine.runtime.structs cimport LOWER, UPPER, Arc

cdef struct EncodedArc:
    int label
    int target

cdef union WeightBits:
    float weight
    int bits


@cython.final
cdef class Acceptor:
    cdef Interner labels  # numbers each (upper label, lower label, bits of the weight)
    cdef int start
    cdef vector[int] first  # the arcs of state `s` are those from `first[s]` up to `first[s + 1]`
    cdef vector[EncodedArc] arcs
    cdef vector[float] final
    cdef int reserve(self, size_t states, size_t arcs) except -1 nogil
    cdef int reverse_into(self, Acceptor turned) except -1 nogil
    cdef int remove_dead_ends(self) except -1 nogil


cdef inline int bits_of(float weight) noexcept nogil:
    cdef WeightBits both
    both.weight = weight + 0  # adding zero turns -0.0 into 0.0
    return both.bits


cdef inline float weight_of(Interner labels, int label) noexcept nogil:
    cdef WeightBits both
    both.bits = key_of(labels, label)[2]
    return both.weight


cdef inline void decode_label(Interner labels, int label, Arc* arc) noexcept nogil:
    arc.label[UPPER], arc.label[LOWER] = key_of(labels, label)[0], key_of(labels, label)[1]
    arc.weight = weight_of(labels, label)


cdef inline bint is_epsilon(Interner labels, int label) noexcept nogil:
    return key_of(labels, label)[0] == 0 and key_of(labels, label)[1] == 0
