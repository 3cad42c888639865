cimport cython
from libc.stdint cimport int16_t, uint32_t

from streamseg.models.lattice.classes cimport LONGEST_SPELLED, SPELLED
from streamseg.tables.map cimport Map

# Where a character stands in its word.
cdef enum:
    ALONE, FIRST, MIDDLE, LAST, PLACES

# The cost of one character of a line, in each place of a word of each class.
cdef struct Letter:
    int costs[SPELLED][PLACES]


@cython.final
cdef class Spelling:
    cdef dict stored
    cdef Map characters, pairs
    cdef const int16_t* character_costs   # [row][class][place, then the cost of backing off]
    cdef const int16_t* pair_costs        # [row][class]
    cdef const int16_t* length_costs      # [class][length - 1]
    cdef const int16_t* longest           # [class]

    cdef void read(self, uint32_t before, uint32_t shape, Letter* letter) noexcept nogil
