cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from streamseg.text.line cimport Line

cdef enum:
    PAIR_BITS = 16
    PAIRS = 1 << PAIR_BITS
    FINE_SHIFT = 2       # `by_pair` has a quarter of the slots of `pairs`
    FINE_PAIRS = PAIRS >> FINE_SHIFT
    SLOTS = 8192         # for one character
    KIND_PAIRS = 256
    WINDOWS = 32
    BATCH = 64           # gaps that are sifted at a time

# The bits of `pairs`: the pair stands around, before or after a gap. One higher where it is cut.
cdef enum:
    AROUND = 0
    BEFORE = 2
    AFTER = 4

# For a character on one side of a gap: the windows where a rule may change the gap, and the
# templates to try. They share a cache line.
cdef struct Side:
    uint32_t windows, templates


@cython.final
cdef class Sieve:
    cdef Side sides[SLOTS][2]   # to the left, and to the right

    # Coarse: whether a rule may change a gap. `kinds` holds sets of windows.
    cdef uint8_t pairs[PAIRS]
    cdef uint32_t kinds[KIND_PAIRS]

    # Fine: sets of templates.
    cdef uint32_t by_pair[FINE_PAIRS]
    cdef uint32_t by_shape[KIND_PAIRS][WINDOWS]
    cdef uint32_t unanchored

    cdef uint64_t sift(self, Line line, int start, uint8_t* windows) noexcept nogil
    cdef uint32_t templates(self, Line line, int gap, uint8_t window) noexcept nogil
