cimport cython
from libc.stdint cimport int64_t, uint64_t

from streamseg.induce.arrays cimport Ints, Longs
from streamseg.tables.map cimport Map

cdef enum:
    LONGEST = 32   # symbols in a word; bounds the work at each gap

# A stretch of the text and a gap inside it: one long token, or a left and a right one.
cdef struct Split:
    Py_ssize_t start, middle, end

# The sums that one Shannon-Fano code's length follows from.
cdef struct Code:
    int64_t tokens, types
    double weighted   # the sum of count * log2(count): minus the paper's T1


@cython.final
cdef class Description:
    cdef Ints symbols
    cdef Longs letter_counts
    cdef Map counts
    cdef Code words, letters

    cdef uint64_t key(self, Py_ssize_t start, Py_ssize_t end) noexcept
    cdef int add(self, Py_ssize_t start, Py_ssize_t end, int64_t times) except -1
    cdef double cost(self, Py_ssize_t start, Py_ssize_t end) noexcept
    cdef double change(self, Split split, int64_t times) noexcept
    cdef int apply(self, Split split, int64_t times) except -1
    cdef void _spell(self, Py_ssize_t start, Py_ssize_t end, int sign) noexcept
    cpdef double bits(self) noexcept
