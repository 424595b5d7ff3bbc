cimport cython
from libcpp.string cimport string
from libcpp.vector cimport vector

from lexide.engine.runtime.tokenizer_kernel cimport SymbolTokenizer
from lexide.engine.runtime.utf8 cimport TextSlice

cdef extern from "Python.h":
    bint Py_UNICODE_ISALNUM(Py_UCS4 character) noexcept
    bint Py_UNICODE_ISSPACE(Py_UCS4 character) noexcept

# A tag, or a run of letters.
cdef struct Piece:
    TextSlice text
    bint is_tag

# A lemma with its tags, as offsets into `CohortWriter.lemmas` and `tags`. It ends where the next part begins.
cdef struct CompoundPart:
    size_t lemma_begin
    size_t tags_begin


@cython.final
cdef class CohortWriter:
    cdef SymbolTokenizer tokenizer
    cdef object weight_text
    cdef vector[char] tag_verdicts  # by label, or -1 until asked
    cdef vector[Piece] runs
    cdef vector[Piece] pieces
    cdef vector[CompoundPart] parts
    cdef string lemmas
    cdef string tags  # each with a space before it
    cdef string out
    cdef set readings  # of the present cohort
    cdef int begin_cohort(self, TextSlice word) except -1
    cdef int end_cohort(self, TextSlice word) except -1
    cdef int write_reading(self, float weight) except -1
    cdef int begin_reading(self) except -1
    cdef int begin_part(self) except -1
    cdef int add_tag(self, TextSlice name) except -1
    cdef int split_compound(self) except -1
    cdef int find_runs(self, TextSlice analysis) except -1
