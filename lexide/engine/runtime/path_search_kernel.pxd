cimport cython
from libcpp.string cimport string
from libcpp.vector cimport vector

from lexide.engine.runtime.answer_batch_kernel cimport AnswerBatch, StoredAnswer
from lexide.engine.runtime.flags_kernel cimport FlagInterpreter
from lexide.engine.runtime.graph_kernel cimport Graph
from lexide.engine.runtime.tokenizer_kernel cimport SymbolTokenizer

cdef enum:
    # A longer path is probably going round a loop.
    MAX_PATH_ARCS = 1000
    MAX_RESULT_BYTES = 4000
    # Past this, so many paths may be meeting again that a lattice is cheaper.
    MAX_STEPS = 50000
    # A name up to this long is copied as one block of this size, which needs no call.
    BLOCK_BYTES = 16

# An arc that is yet to be followed.
cdef struct PendingArc:
    int arc
    int position  # in the word, after the arc
    int depth  # the number of arcs before it

# The state of the search where the present path branches.
cdef struct PathLevel:
    int written
    unsigned int change_count
    float weight

cdef struct RegisterChange:
    int feature
    int before

cdef struct FoundPath:
    const char* form  # set once the text has stopped growing
    size_t begin
    size_t size
    float weight

# What a label means on an arc.
cdef struct LabelUse:
    bint reads  # false for epsilon and flags
    int flag  # its sealed label, or 0
    int name_begin
    int name_size


@cython.final
cdef class PathSearch:
    cdef Graph graph
    cdef int side
    cdef FlagInterpreter flags
    cdef SymbolTokenizer tokenizer
    cdef vector[LabelUse] uses  # by label
    cdef string names
    cdef PathStack own_stack
    cdef int max_steps
    cdef size_t max_results
    cdef bint follow_paths(self, PathStack stack, string* text, bint show_flags) except -1 nogil
    cdef inline bint obeys_flags(self, PathStack stack, int upper, int lower) except -1 nogil
    cdef bint obey(self, PathStack stack, int flag) except -1 nogil


@cython.final
cdef class PathStack:
    cdef vector[int] word
    cdef bint is_prefix  # the search ends at the first path that reads all of the word
    cdef vector[unsigned long long] wanted  # the lookahead bit at each position, and at the end
    cdef vector[PendingArc] pending
    cdef PathLevel levels[MAX_PATH_ARCS]  # by depth
    cdef vector[int] registers
    cdef vector[RegisterChange] changes
    cdef vector[FoundPath] found
    cdef char result[MAX_RESULT_BYTES + BLOCK_BYTES]  # what the path has written so far
    cdef string character
