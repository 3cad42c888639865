cimport cython
from libc.stdint cimport uint8_t, uint32_t

from streamseg.conform.sites cimport ATTRIBUTE_COUNT
from streamseg.tables.map cimport Map
from streamseg.text.line cimport Line

cdef enum:
    MAX_TEMPLATES = 32   # one bit of a mask each
    SLOT_BITS = 14
    SLOTS = 1 << SLOT_BITS
    WINDOWS = 32         # the patterns of cuts at a gap and at two more on either side
    BATCH = 256          # gaps that are sifted at a time

cdef struct Template:
    int size
    uint8_t attributes[ATTRIBUTE_COUNT]

# Masks of the templates that may have a rule for a gap.
cdef struct Sieve:
    uint32_t by_pair[2 * SLOTS]
    uint32_t by_left[SLOTS]
    uint32_t by_right[SLOTS]
    uint32_t by_shape[WINDOWS * 256]
    uint32_t unanchored


@cython.final
cdef class Rules:
    cdef readonly int size
    cdef list rules
    cdef Map latest
    cdef Sieve* sieve
    cdef Template templates[MAX_TEMPLATES]

    cdef int apply(self, Line line) except -1 nogil
    cdef int _sift(self, Line line, int start, int* gaps, uint32_t* masks) noexcept nogil
    cdef bint _decide(self, Line line, int gap, uint32_t mask) noexcept nogil


cdef extern from *:
    """
    static inline int streamseg_lowest_bit(unsigned mask) {
    #if defined(__GNUC__)
        return __builtin_ctz(mask);
    #else
        int i = 0;
        while (!(mask >> i & 1)) i++;
        return i;
    #endif
    }
    """
    int lowest_bit "streamseg_lowest_bit"(uint32_t mask) noexcept nogil
