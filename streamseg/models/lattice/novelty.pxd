cimport cython
from libc.stdint cimport int16_t, uint32_t

from streamseg.tables.map cimport Map

# Section 3.1, each from 0 to NAT.
cdef struct Features:
    int iwp, awp, wfa


@cython.final
cdef class Novelty:
    cdef dict stored
    cdef Map independence, analogies
    cdef const int16_t* svm

    cdef Features _features(self, uint32_t first, uint32_t second) noexcept nogil
    cdef int score(self, uint32_t first, uint32_t second) noexcept nogil
