from libcpp.vector cimport vector

from lexide.engine.runtime.interner_kernel cimport RowInterner


cdef class PairAutomaton:
    cdef int start
    cdef int class_count
    cdef vector[int] class_of  # by pair
    cdef vector[int] table
    cdef vector[char] finals
    cdef int compute_target(self, int state, int pair) except -2 nogil


cdef class LazyIntersection(PairAutomaton):
    cdef list operands
    cdef vector[void*] operand_pointers  # the same, to be read in the inner loop without indexing a Python list
    cdef RowInterner states
    cdef vector[int] draft  # the operands' states that `intern_state` numbers
    cdef int compute_target(self, int state, int pair) except -2 nogil
    cdef int intern_state(self) except -1 nogil
