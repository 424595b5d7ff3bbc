# The C records that the kernels share.

cdef enum:
    EPSILON = 0
    IDENTITY = 1
    UNKNOWN = 2
    FOREIGN = 0x40000000  # plus a code point: a character of the input that is in no alphabet

cdef struct Arc:
    int label[2]  # upper, lower
    int target
    int mark  # where the arc came from, counted from 1; 0 for nowhere
    float weight

cdef struct Key:
    int a
    int b
    int c
    int d

# What a rule stage does on being given one symbol.
cdef struct Move:
    int output
    int target
    int flag  # a flag diacritic of the stage's own, on the side that faces the lexicon
    float weight
