from libcpp.set cimport set as cpp_set
from libcpp.vector cimport vector

from lexide.engine.runtime.flags_kernel cimport FlagInterpreter
from lexide.engine.runtime.graph_kernel cimport Graph
from lexide.engine.runtime.interner_kernel cimport Interner, StateMaps
from lexide.engine.runtime.intersection_kernel cimport LazyIntersection
from lexide.engine.runtime.structs cimport Move

cdef struct FeasiblePair:
    int output
    int number  # among the pairs of its stage

cdef enum:
    # The first states of a `LazyGuard`. Those of its step follow.
    UNDECIDED = 0
    BYPASSED = 1
    FIRST_GUARDED = 2

cdef struct CompositionState:
    int near_state
    int far_state
    bint far_moved_alone


cdef class LazyTransducer:
    cdef int start
    cdef vector[char] spent  # by label: see `skip`
    cdef StateMaps expanded  # by state and label: what `moves` has returned
    cdef vector[int] ends
    cdef vector[Move] pool
    cdef int moves(self, int state, int label) except -1 nogil
    cdef int expand(self, int state, int label) except -1 nogil
    cdef float final(self, int state) except? -1 nogil


cdef inline bint skips(LazyTransducer step, int label, int sealed) noexcept nogil:
    """Whether a flag goes past the step and all those beyond it. `sealed` is its sealed label."""
    return sealed == label or (<size_t>label < step.spent.size() and step.spent[label])


cdef class LazyNetwork(LazyTransducer):
    cdef Graph graph
    cdef FlagInterpreter flags
    cdef int side
    cdef vector[int] own_flags  # by label: its sealed label, or 0
    cdef vector[char] in_alphabet  # by label
    cdef vector[int] unknown_labels  # those of other stages' symbols, flags apart
    cdef int expand(self, int state, int label) except -1 nogil
    cdef float final(self, int state) except? -1 nogil


cdef class LazyRules(LazyTransducer):
    cdef LazyIntersection rules
    cdef int boundary  # the boundary pair, or -1
    cdef vector[vector[FeasiblePair]] pairs  # by input label
    cdef vector[char] in_alphabet  # by label
    cdef int past_boundary(self, int state) except -2 nogil
    cdef int expand(self, int state, int label) except -1 nogil
    cdef float final(self, int state) except? -1 nogil


cdef class LazyPassing(LazyTransducer):
    cdef LazyTransducer step
    cdef cpp_set[int] passed
    cdef bint flags_go_first
    cdef int expand(self, int state, int label) except -1 nogil
    cdef float final(self, int state) except? -1 nogil


cdef class LazyGuard(LazyTransducer):
    cdef LazyTransducer step
    cdef vector[Move] branches
    cdef bint chooses
    cdef int expand(self, int state, int label) except -1 nogil
    cdef float final(self, int state) except? -1 nogil


cdef class LazyComposition(LazyTransducer):
    cdef LazyTransducer near
    cdef LazyTransducer far
    cdef FlagInterpreter flags
    cdef Interner states
    cdef int expand(self, int state, int label) except -1 nogil
    cdef float final(self, int state) except? -1 nogil
