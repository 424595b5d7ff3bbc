cimport cython
from libcpp.vector cimport vector

from lexide.engine.runtime.flags_kernel cimport Flags
from lexide.engine.runtime.interner_kernel cimport Interner, Rows

cdef struct Outcome:
    int output
    int target
    int cost
    int blame  # 0, or the stage's own plus its level shifted
    int flag
    int trail


@cython.final
cdef class Stack:
    cdef list stages
    cdef int depth
    cdef Flags flags
    cdef Rows states
    cdef Rows trails
    cdef Interner asked
    cdef vector[int] ends
    cdef vector[Outcome] pool
    cdef vector[int] draft
    cdef vector[int] symbols
    cdef size_t full_at
    cdef int moves(self, int state, int label, bint breaks) except -1
    cdef int descend(self, int level, Outcome so_far, bint breaks, bint is_first) except -1
    cdef Outcome ending(self, int state)
