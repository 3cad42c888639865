cimport cython
from libc.stdint cimport uint8_t, uint32_t

from streamseg.text.line cimport Line

cdef enum:
    PAIR_BITS = 17
    PAIRS = 1 << PAIR_BITS
    FINE_SHIFT = 3       # `by_pair` has 8 times fewer slots than `pairs`
    FINE_PAIRS = PAIRS >> FINE_SHIFT
    SLOTS = 8192         # for one character
    KIND_PAIRS = 256
    WINDOWS = 32
    BATCH = 256          # gaps that are sifted at a time

# The bits of `pairs`: the pair stands around, before or after a gap. One higher where it is cut.
cdef enum:
    AROUND = 0
    BEFORE = 2
    AFTER = 4


@cython.final
cdef class Sieve:
    # Coarse: whether a rule may change a gap. All but `pairs` hold sets of windows.
    cdef uint8_t pairs[PAIRS]
    cdef uint32_t lefts[SLOTS]
    cdef uint32_t rights[SLOTS]
    cdef uint32_t kinds[KIND_PAIRS]

    # Fine: sets of templates.
    cdef uint32_t by_pair[FINE_PAIRS]
    cdef uint32_t by_left[SLOTS]
    cdef uint32_t by_right[SLOTS]
    cdef uint32_t by_shape[KIND_PAIRS][WINDOWS]
    cdef uint32_t unanchored

    cdef int sift(self, Line line, int start, int* gaps, uint8_t* windows) noexcept nogil
    cdef uint32_t templates(self, Line line, int gap, uint8_t window) noexcept nogil
