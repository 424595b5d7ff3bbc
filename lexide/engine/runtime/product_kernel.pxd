cimport cython
from libcpp.vector cimport vector

from lexide.engine.runtime.arc_memory_kernel cimport ArcMemory
from lexide.engine.runtime.flags_kernel cimport FlagInterpreter
from lexide.engine.runtime.graph_kernel cimport Graph, MutableGraph
from lexide.engine.runtime.interner_kernel cimport Interner, key_of
from lexide.engine.runtime.lazy_transducers_kernel cimport LazyTransducer
from lexide.engine.runtime.structs cimport Arc

cdef struct ProductState:
    int graph_state
    int step_state
    int registers
    unsigned int position  # how many symbols of the word have been read
    bint step_moved_alone  # if so, the graph must give the step a symbol next: see `LazyComposition`


@cython.final
cdef class ProductSearch:
    cdef readonly MutableGraph lattice
    cdef FlagInterpreter flags
    cdef LazyTransducer step
    cdef int side
    cdef bint obeys_flags
    cdef size_t limit
    cdef Interner states
    cdef Graph graph
    cdef const vector[int]* word
    cdef bint records_arcs
    cdef bint lists_arcs  # if so, an arc keeps the graph's target, and has 2 * step_state + step_moved_alone as its mark
    cdef ArcMemory memory
    cdef bint uses_memory  # in the current search
    cdef int run(self, Graph graph, const vector[int]* word, bint records_arcs) except -1
    cpdef int begin(self, Graph graph) except -1
    cpdef bint advance(self, size_t count) except -1
    cdef float final_weight(self, const ProductState* here) except? -1 nogil
    cdef int expand(self, const ProductState* here) except -1 nogil
    cdef int expand_from_memory(self, size_t number, const ProductState* here) except -1
    cdef int expand_sorted(self, const ProductState* here) except -1
    cdef int match(self, Arc arc, const ProductState* here, int step_state, bint step_moved_alone) except -1 nogil
    cdef int add_arc(self, Arc arc, int step_state, int registers, size_t position, bint step_moved_alone) except -1 nogil


# A key has only four integers, so the last two fields of a state share one. The methods above take a state by
# pointer or field by field: with the struct copied for each arc, lookup takes up to 50% longer.

cdef inline int number_of_state(Interner states, ProductState state) except -1 nogil:
    return states.add(state.graph_state, state.step_state, state.registers, 2 * state.position + state.step_moved_alone)


cdef inline ProductState state_of_number(Interner states, size_t number) noexcept:
    cdef const int* key = key_of(states, number)
    cdef unsigned int shared = key[3]
    return ProductState(
        graph_state=key[0], step_state=key[1], registers=key[2], position=shared // 2, step_moved_alone=shared % 2
    )
