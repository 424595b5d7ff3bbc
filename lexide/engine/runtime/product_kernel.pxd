cimport cython
from libcpp.vector cimport vector

from lexide.engine.runtime.flags_kernel cimport Flags
from lexide.engine.runtime.graph_kernel cimport Graph, Lattice
from lexide.engine.runtime.interner_kernel cimport Interner
from lexide.engine.runtime.steps_kernel cimport Step
from lexide.engine.runtime.structs cimport Arc, Key


@cython.final
cdef class Product:
    cdef readonly Lattice lattice
    cdef Flags flags
    cdef Step step
    cdef int side
    cdef bint obeys
    cdef size_t limit
    cdef Interner states
    cdef Graph graph
    cdef const vector[int]* word
    cdef bint cites
    cdef int run(self, Graph graph, const vector[int]* word, bint cites) except -1
    cdef int expand(self, Key here) except -1
    cdef int expand_sorted(self, Key here) except -1
    cdef int offer(self, Arc arc, Key here, int state, bint moved_alone) except -1
    cdef int emit(self, Arc arc, int state, int registers, int place) except -1
