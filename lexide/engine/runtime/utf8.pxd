# Text in the kernels that run without the GIL is UTF-8, whose bytes sort in the order of code points.

from libcpp.string cimport string

# Bytes that something else owns.
cdef struct TextSlice:
    const char* begin
    const char* end


cdef inline int append_character(string* text, unsigned int code) except -1 nogil:
    """A lone surrogate is encoded as any other code point is."""
    cdef int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000)
    text.push_back(((0xFF80 >> more) & 0xFF) | (code >> 6 * more) if more else code)
    while more:
        more -= 1
        text.push_back(0x80 | (code >> 6 * more) & 0x3F)
    return 0


cdef inline int append_str(string* text, str characters) except -1:
    cdef Py_UCS4 character
    for character in characters:
        append_character(text, character)
    return 0


cdef inline int append_slice(string* text, TextSlice piece) except -1 nogil:
    text.append(piece.begin, piece.end - piece.begin)
    return 0


cdef inline int width_at(const char* at) noexcept nogil:
    """Returns the number of bytes of the character that begins here."""
    cdef unsigned char lead = at[0]
    return 1 + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0)


cdef inline unsigned int code_at(const char* at) noexcept nogil:
    cdef int width = width_at(at), place
    cdef unsigned int code = at[0] & (0x7F >> width) if width > 1 else at[0]
    for place in range(1, width):
        code = (code << 6) | (at[place] & 0x3F)
    return code


cdef inline const char* character_before(const char* at) noexcept nogil:
    at -= 1
    while at[0] & 0xC0 == 0x80:
        at -= 1
    return at


cdef inline str decoded(TextSlice piece):
    return piece.begin[: piece.end - piece.begin].decode("utf-8", "surrogatepass")
