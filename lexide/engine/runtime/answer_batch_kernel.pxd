cimport cython
from libcpp.string cimport string
from libcpp.vector cimport vector

from lexide.engine.runtime.utf8 cimport TextSlice

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* item) noexcept

# The numbers are offsets into `AnswerBatch.result_text`.
cdef struct StoredResult:
    size_t begin
    size_t form_end
    size_t gloss_end  # the gloss follows the form
    bint has_gloss
    float weight

cdef struct StoredAnswer:
    size_t input_begin  # in `AnswerBatch.input_text`
    size_t input_end
    size_t first_result
    size_t results_end
    bint is_known
    bint cut_short


@cython.final
cdef class AnswerBatch:
    cdef readonly list inputs
    cdef string input_text
    cdef string result_text
    cdef vector[StoredAnswer] stored
    cdef vector[StoredResult] results


cdef inline TextSlice input_of(AnswerBatch batch, const StoredAnswer* answer) noexcept nogil:
    return TextSlice(batch.input_text.data() + answer.input_begin, batch.input_text.data() + answer.input_end)


cdef inline TextSlice form_of(AnswerBatch batch, const StoredResult* result) noexcept nogil:
    return TextSlice(batch.result_text.data() + result.begin, batch.result_text.data() + result.form_end)


cdef inline TextSlice gloss_of(AnswerBatch batch, const StoredResult* result) noexcept nogil:
    return TextSlice(batch.result_text.data() + result.form_end, batch.result_text.data() + result.gloss_end)
