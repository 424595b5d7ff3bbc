from libcpp.map cimport map as cpp_map
from libcpp.vector cimport vector

from lexide.engine.runtime.flags_kernel cimport FlagInterpreter
from lexide.engine.runtime.graph_kernel cimport Graph
from lexide.engine.runtime.interner_kernel cimport Interner
from lexide.engine.runtime.lazy_transducers_kernel cimport LazyTransducer
from lexide.engine.runtime.structs cimport Move

cdef struct ProjectionState:
    int graph_state
    int near_state
    bint near_moved_alone
    int far_state
    int registers


cdef class LazyAcceptor(LazyTransducer):
    pass


cdef class LazyProjection(LazyAcceptor):
    cdef Graph graph
    cdef int side
    cdef LazyTransducer near
    cdef LazyTransducer far
    cdef FlagInterpreter flags
    cdef vector[int] outer_labels  # by the cascade's own label; EPSILON for a flag that is obeyed
    cdef vector[char] is_named  # by outer label: whether the cascade knows it
    cdef Interner states
    cdef Interner listed  # the states whose arcs are in `arcs`
    cdef vector[int] arc_ends
    cdef vector[Move] arcs  # the `output` of each is an outer label
    cdef vector[Move] near_moves  # these two are kept only to spare allocations
    cdef vector[Move] far_moves
    cdef int arcs_of(self, int state) except -1 nogil
    cdef int list_arcs(self, ProjectionState here) except -1 nogil
    cdef int fill(self, vector[Move]* found, LazyTransducer step, int state, int label) except -1 nogil
    cdef int add_arc(self, ProjectionState there, int label, int opposite, float weight) except -1 nogil
    cdef int label_for(self, int label) noexcept nogil
    cdef int expand(self, int state, int label) except -1 nogil
    cdef float final(self, int state) except? -1 nogil


cdef class LazyComplement(LazyAcceptor):
    cdef LazyProjection projection
    cdef cpp_map[vector[int], int] numbers
    cdef vector[vector[int]] subsets  # by number; emptied when `close` has used it
    cdef vector[vector[long long]] arcs  # by number, sorted: the label in the high half, the target in the low half
    cdef vector[char] verdicts  # by number
    cdef vector[int] visited_for  # by state of the projection: one more than the subset that last reached it
    cdef size_t stored
    cdef int number_of(self, vector[int] subset) except -1 nogil
    cdef int close(self, int state) except -1 nogil
    cdef int expand(self, int state, int label) except -1 nogil
    cdef float final(self, int state) except? -1 nogil
