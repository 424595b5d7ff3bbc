# The C records and constants that the kernels share.

cdef enum:
    # The labels of `model.symbols.RESERVED`.
    EPSILON = 0
    IDENTITY = 1
    UNKNOWN = 2
    # A character that is in no alphabet has this label plus its code point. No alphabet reaches so high.
    FOREIGN = 0x40000000

cdef enum:
    # The sides of an arc, as indexes into `Arc.label`. The opposite of `side` is `1 - side`.
    UPPER = 0
    LOWER = 1

cdef struct Arc:
    int label[2]
    int target
    int mark  # the lexicon entry that ends here, or the arc that this was made from, counted from 1; 0 for none
    float weight

# One thing that a lazy transducer can do with an input symbol.
cdef struct Move:
    int output
    int target
    int flag  # a flag diacritic of the transducer's own on its input side, or 0
    float weight

# A lexicon entry in a `Packing`.
cdef struct PackedEntry:
    int sublexicon  # this and the next index `names`
    int continuation
    int upper_length
    int lower_length
    int line
    int column
    int others  # indexes `others`

# The entries that pass through a state of a trie that is still to be written: `cursors[begin:end]`.
cdef struct TrieBranch:
    int begin
    int end
    int arc  # the one that leads to the state

# The last arc of a lexicon entry.
cdef struct EntryEnd:
    int exit
    float weight
