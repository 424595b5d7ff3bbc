from libcpp.vector cimport vector

from lexide.engine.runtime.flags_kernel cimport Flags
from lexide.engine.runtime.graph_kernel cimport Graph
from lexide.engine.runtime.interner_kernel cimport Interner, Rows
from lexide.engine.runtime.structs cimport Move


cdef class Step:
    cdef int start
    cdef bint blind
    cdef Interner asked
    cdef vector[int] ends
    cdef vector[Move] pool
    cdef int moves(self, int state, int label) except -1
    cdef int expand(self, int state, int label) except -1
    cdef float final(self, int state) except? -1


cdef class NetworkStep(Step):
    cdef Graph graph
    cdef Flags flags
    cdef int side
    cdef bint fires_flags
    cdef vector[char] known
    cdef vector[int] strangers
    cdef int expand(self, int state, int label) except -1
    cdef float final(self, int state) except? -1


cdef class RulesStep(Step):
    cdef Rows tuples
    cdef vector[int] cells
    cdef vector[int] columns
    cdef vector[int] draft
    cdef vector[vector[int]] pairs_of
    cdef vector[int] outputs
    cdef vector[int] pair_numbers
    cdef vector[char] known
    cdef vector[char] verdicts
    cdef int boundary
    cdef bint advance(self, const int* states, int pair) noexcept
    cdef int expand(self, int state, int label) except -1
    cdef float final(self, int state) except? -1


cdef class Chain(Step):
    cdef Step near
    cdef Step far
    cdef Flags flags
    cdef Interner states
    cdef int expand(self, int state, int label) except -1
    cdef float final(self, int state) except? -1
