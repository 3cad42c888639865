cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from streamseg.conform.sieve cimport Sieve
from streamseg.conform.sites cimport ATTRIBUTE_COUNT
from streamseg.tables.map cimport Map
from streamseg.text.line cimport Line

cdef enum:
    MAX_TEMPLATES = 32   # one bit of a mask each

cdef struct Template:
    int size
    uint8_t attributes[ATTRIBUTE_COUNT]


@cython.final
cdef class Rules:
    cdef readonly int size
    cdef list rules
    cdef Map latest
    cdef Sieve sieve
    cdef Template templates[MAX_TEMPLATES]

    cdef int apply(self, Line line) except -1 nogil
    cdef bint _decide(self, Line line, int gap, uint32_t mask) noexcept nogil


cdef extern from *:
    """
    static inline int streamseg_lowest_bit(unsigned long long mask) {
    #if defined(__GNUC__)
        return __builtin_ctzll(mask);
    #else
        int i = 0;
        while (!(mask >> i & 1)) i++;
        return i;
    #endif
    }
    """
    int lowest_bit "streamseg_lowest_bit"(uint64_t mask) noexcept nogil
