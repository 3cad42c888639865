from libc.stdint cimport uint32_t

cdef bint is_surname(uint32_t symbol) noexcept nogil
