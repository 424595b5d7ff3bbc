from libcpp.vector cimport vector

from lexide.engine.runtime.flags_kernel cimport Flags
from lexide.engine.runtime.graph_kernel cimport Graph
from lexide.engine.runtime.interner_kernel cimport Interner
from lexide.engine.runtime.intersection_kernel cimport Intersection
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
    cdef Intersection rules
    cdef int boundary
    cdef vector[vector[int]] readings_of
    cdef vector[int] outputs
    cdef vector[int] pairs
    cdef vector[char] known
    cdef int past_boundary(self, int state) except -2
    cdef int expand(self, int state, int label) except -1
    cdef float final(self, int state) except? -1


cdef class Chain(Step):
    cdef Step near
    cdef Step far
    cdef Flags flags
    cdef Interner states
    cdef int expand(self, int state, int label) except -1
    cdef float final(self, int state) except? -1
