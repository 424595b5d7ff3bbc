from libcpp.vector cimport vector

from lexide.engine.runtime.interner_kernel cimport Rows


cdef class Automaton:
    cdef int start
    cdef int class_count
    cdef vector[int] class_of
    cdef vector[int] table
    cdef vector[char] finals
    cdef int work_out(self, int state, int pair) except -2


cdef class Intersection(Automaton):
    cdef list owned
    cdef vector[void*] parts
    cdef Rows tuples
    cdef vector[int] draft
    cdef int work_out(self, int state, int pair) except -2
    cdef int number_draft(self) except -1
