cimport cython
from libcpp.vector cimport vector

from lexide.engine.runtime.graph_kernel cimport MutableGraph
from lexide.engine.runtime.interner_kernel cimport Interner
from lexide.engine.runtime.structs cimport Arc

cdef struct RememberedArc:
    Arc arc  # its target is a state of the graph
    int step_state
    int registers
    int advance  # what it adds to the last integer of a product state's key, once that is made even


@cython.final
cdef class ArcMemory:
    cdef Interner situations
    cdef vector[int] ends  # the arcs of situation `n` are `arcs[ends[n]:ends[n + 1]]`
    cdef vector[RememberedArc] arcs
    cdef vector[int] fresh  # the states of the current lattice whose situations were not known
    cdef vector[char] goes_on  # by state of the current lattice
    cdef vector[int] pending
    cdef int forget(self) except -1
    cdef int learn(self, MutableGraph lattice, Interner states, const vector[int]* word) except -1
    cdef int find_dead_ends(self, MutableGraph lattice, Interner states) except -1


cdef inline int situation_symbol(const vector[int]* word, unsigned int shared) noexcept:
    """Turns the last integer of a product state's key into that of its situation."""
    cdef unsigned int symbol = word[0][shared // 2] if shared // 2 < word.size() else 0
    return 2 * symbol + shared % 2
