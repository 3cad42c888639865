cimport cython
from libc.stdint cimport int64_t, uint32_t

from streamseg.tables.logs cimport ln
from streamseg.tables.map cimport Map
from streamseg.tables.tally cimport Tally

# The terms of (6) and (7) that every word of a line shares, as costs.
cdef struct Prices:
    int64_t familiar
    int64_t novel
    int64_t letter


cdef inline int64_t familiar_cost(const Prices* prices, int64_t count) noexcept nogil:
    # (6), where f = count + 1 takes in this occurrence: R = (f - 1)^2 / (f k).
    return prices.familiar + ln(count + 1) - 2 * ln(count)


@cython.final
cdef class History:
    cdef readonly Tally words
    cdef History below
    cdef Map letters            # c_l - 1 by l + 1: both layers' sum, where this layer adds to it
    cdef int64_t letter_tokens, letter_types

    cdef inline int64_t letter_count(self, uint32_t letter) noexcept nogil:
        cdef int64_t count = self.letters.get(letter + 1)
        return count if count or self.below is None else self.below.letters.get(letter + 1)

    cdef inline int64_t letter_cost(self, const Prices* prices, uint32_t letter) noexcept nogil:
        return prices.letter - ln(self.letter_count(letter) + 1)

    cdef Prices prices(self) noexcept nogil
    cdef int add(
        self, const uint32_t* word, int length, int64_t taught, int64_t streamed
    ) except -1 nogil
    cdef int forget(self, Py_ssize_t budget) except -1 nogil
    cdef int _count_letters(self, const uint32_t* word, int length) except -1 nogil
    cpdef recount_letters(self)
