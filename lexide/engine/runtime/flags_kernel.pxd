cimport cython
from libcpp.vector cimport vector

from lexide.engine.runtime.interner_kernel cimport Interner, RowInterner

cdef struct FlagOperation:
    char letter  # the operator
    int feature
    int value  # 0 for none; in an E flag, a second feature


@cython.final
cdef class FlagInterpreter:
    cdef readonly int count  # of all labels, flags or not
    cdef readonly bint present  # whether any label is a flag
    cdef vector[int] sealed  # by label
    cdef vector[FlagOperation] operations  # by label
    cdef RowInterner registers
    cdef Interner steps  # the (registers, label) that `step` has been given
    cdef vector[int] step_results
    cdef vector[int] draft  # the registers that `step` works on
    cdef int step(self, int registers, int label) except -2 nogil


cdef bint apply_flag(int* registers, FlagOperation flag) noexcept nogil


cdef inline int sealed_label(FlagInterpreter flags, int label) noexcept nogil:
    """Returns the sealed label of a flag (see `CascadeAlphabet`), and 0 for any other symbol."""
    return flags.sealed[label] if label < flags.count else 0


cdef inline int registers_after_arc(FlagInterpreter flags, int registers, int upper, int lower) except -2 nogil:
    """Obeys an arc's flags, the upper one first, and only once if both are the same. Returns -1 if one fails."""
    upper, lower = sealed_label(flags, upper), sealed_label(flags, lower)
    if upper:
        registers = flags.step(registers, upper)
    if lower and lower != upper and registers >= 0:
        registers = flags.step(registers, lower)
    return registers
