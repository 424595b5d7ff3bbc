cimport cython
from libcpp.string cimport string
from libcpp.vector cimport vector

from lexide.engine.runtime.structs cimport FOREIGN
from lexide.engine.runtime.utf8 cimport TextSlice, code_at, width_at

# A node in a trie of bytes. Its children stand side by side, one for each byte from `lowest` on.
cdef struct ByteNode:
    int label  # of the symbol that ends here, or -1
    int first_child
    unsigned short lowest
    unsigned short child_count


@cython.final
cdef class SymbolTokenizer:
    cdef readonly tuple symbols
    cdef vector[ByteNode] nodes  # the root is the first
    cdef string encoded
    cdef vector[int] scratch
    cdef dict characters  # one string object for each, which Python itself keeps only for Latin-1
    cdef int cut_into(self, str text, vector[int]* labels) except -1


cdef inline int take_symbol(const ByteNode* nodes, TextSlice* rest) noexcept nogil:
    """Returns the label of the longest symbol at the start of a text that is not empty, and moves `rest` past it."""
    cdef const ByteNode* node = nodes
    cdef const char* at = rest.begin
    cdef int label = -1
    cdef unsigned int child
    while at < rest.end:
        child = <unsigned char>at[0] - node.lowest
        if child >= node.child_count:
            break
        node = nodes + node.first_child + child
        at += 1
        if node.label >= 0:
            label, rest.begin = node.label, at
    if label < 0:
        label = FOREIGN + code_at(rest.begin)
        rest.begin += width_at(rest.begin)
    return label
