cimport cython
from libcpp.vector cimport vector

from lexide.engine.runtime.structs cimport Arc


cdef class Graph:
    cdef readonly int start
    cdef readonly int state_count
    cdef const int* first  # the arcs of state `s` are those from `first[s]` up to `first[s + 1]`
    cdef const Arc* arcs
    cdef const float* final
    cdef const unsigned long long* arc_masks  # both are null unless `look_ahead` has been called
    cdef const unsigned long long* label_bits
    cdef object buffers  # keeps alive what the pointers point into


@cython.final
cdef class MutableGraph(Graph):
    cdef readonly bint complete  # false if the search that wrote it stopped at a limit
    cdef vector[int] own_first
    cdef vector[Arc] own_arcs
    cdef vector[float] own_final
    cdef vector[int] last_incoming  # by state; these three are filled by `link_backwards`
    cdef vector[int] previous_incoming  # by arc
    cdef vector[int] sources  # by arc
    cdef vector[int] renumbered  # these two are kept only to spare `trim` an allocation for each word
    cdef vector[int] queue
    cdef int clear(self) except -1
    cdef int end_state(self, float final) except -1 nogil
    cdef int close(self) except -1 nogil
    cdef int link_backwards(self) except -1 nogil
    cdef int forget_links(self) except -1 nogil
    cdef int trim(self) except -1
