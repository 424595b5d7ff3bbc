from libcpp.vector cimport vector

from lexide.engine.runtime.interner_kernel cimport Rows
from lexide.engine.runtime.steps_kernel cimport Step

cdef struct Try:
    int output
    int target
    int cost
    int blame  # non-zero for a violation; for rules, the number of the one broken plus 2
    int flag


cdef class LooseStage:
    cdef int start
    cdef bint blind
    cdef vector[Try] tries
    cdef int offer(self, int state, int label, bint may_break) except -1
    cdef Try ending(self, int state)


cdef class LooseStep(LooseStage):
    cdef Step step
    cdef vector[vector[int]] changes
    cdef int offer(self, int state, int label, bint may_break) except -1
    cdef Try ending(self, int state)


cdef class LooseRules(LooseStage):
    cdef int boundary
    cdef int pair_count
    cdef vector[vector[int]] readings
    cdef vector[char] known
    cdef vector[vector[int]] tables
    cdef vector[vector[int]] columns
    cdef vector[int] widths
    cdef vector[int] owners
    cdef Rows groups
    cdef vector[int] group_moves
    cdef vector[int] group_broken
    cdef Rows tuples
    cdef vector[int] broken
    cdef vector[int] draft
    cdef vector[int] members
    cdef int offer(self, int state, int label, bint may_break) except -1
    cdef Try ending(self, int state)
    cdef Try attempt(self, int state, int pair, bint may_break)
    cdef int move_group(self, int group, int pair) except -1
    cdef int number_members(self) except -1
    cdef int number_draft(self) except -1
    cdef int first_broken(self, int before, int after) noexcept
