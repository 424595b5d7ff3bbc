cimport cython
from libcpp.vector cimport vector

from lexide.engine.runtime.interner_kernel cimport Interner, StateMaps

cdef enum:
    NONE = -1
    END_OF_WORD = -2  # in place of a sublexicon's root
    NULL_LETTER = 0

# What a visit tries, in this order. Generation has only the moves.
cdef enum Phase:
    ENTRIES
    MOVES
    NULL_ENTRIES
    FINISHED

cdef enum Standing:
    UNSETTLED
    ON_PATH
    DEAD_END

# What can follow a visit depends on its node, its position in the word and its rule states alone.
cdef struct Visit:
    int node
    int position
    int states
    int configuration  # the number of those three
    Phase phase
    int entry
    int cursor  # among the entry's continuations, or among the moves
    bint has_child  # whether the search is coming back from the one at `cursor`
    size_t results_before
    size_t loops_before

cdef struct PairMove:
    int pair
    int position  # after it
    int letter


@cython.final
cdef class SublexiconTries:
    cdef readonly object lexicon
    cdef list entries
    cdef dict letters
    cdef dict roots
    cdef StateMaps children  # by node and letter
    cdef vector[int] parents  # by node
    cdef vector[int] last_letters  # by node: the one that leads to it, or NULL_LETTER for a root
    cdef vector[unsigned long long] letter_masks  # by node: a bit for each child's letter, modulo 64
    cdef vector[int] first_entry  # by node
    cdef vector[int] next_entry  # by entry: the next one at its node
    cdef vector[int] continuation_of  # by entry
    cdef vector[vector[int]] continuations  # the roots that each leads to
    cdef list names  # of the sublexicons, by root
    cdef inline int child(self, int node, int letter) noexcept
    cdef int new_node(self, int parent, int letter) except -1
    cdef str sublexicon_of(self, int node)


@cython.final
cdef class DepthFirstSearch:
    cdef readonly str cut_by
    cdef object rules
    cdef SublexiconTries tries
    cdef object tracer
    cdef tuple word
    cdef int boundary
    cdef list results
    cdef list state_tuples  # by number
    cdef dict state_numbers
    cdef vector[char] blocked  # by number of the states
    cdef vector[int] step_results  # a row for each number of states, and a column for each pair
    cdef vector[int] letter_of_pair
    cdef vector[PairMove] moves
    cdef vector[int] first_move  # by position
    cdef vector[Visit] stack
    cdef vector[int] path  # the pairs so far
    cdef vector[int] entries
    cdef Interner configurations
    cdef vector[Standing] standings  # these two are by configuration
    cdef vector[char] returned_to
    cdef int forget_steps(self) except -1
    cdef int search(self, int states, object limits, bint only_first) except -1
    cdef bint next_child(self, Visit* visit, Visit* child) except -1
    cdef bint next_continuation(self, Visit* visit, Visit* child) except -1
    cdef bint next_move(self, Visit* visit, Visit* child) except -1
    cdef bint is_hopeless(self, int node, int position, int states) noexcept
    cdef int number_of(self, tuple states) except -1
    cdef int step(self, int states, int pair) except -1
    cdef int try_pair(self, int states, int pair) except -2
    cdef int try_to_end(self, Visit* visit) except -1
    cdef int trace_return(self, Visit* visit) except -1
    cdef str so_far(self)
