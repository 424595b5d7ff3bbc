cdef extern from "<new>" namespace "std":
    ctypedef void (*new_handler)() noexcept nogil
    new_handler set_new_handler(new_handler handler) noexcept

cdef extern from "<cstdlib>" namespace "std":
    void _Exit(int status) noexcept nogil

cdef extern from *:
    """
    #ifdef _WIN32
    #include <io.h>
    #else
    #include <unistd.h>
    #endif
    """
    int read(int descriptor, void* buffer, unsigned int size) noexcept nogil
