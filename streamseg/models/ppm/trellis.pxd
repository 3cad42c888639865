cimport cython
from libc.stdint cimport int64_t, uint16_t

from streamseg.models.ppm.coding cimport Layout
from streamseg.tables.tally cimport Tally
from streamseg.text.line cimport Line

cdef enum:
    MAX_STATES = 34   # at MAX_ORDER: they grow as the Fibonacci numbers

ctypedef int64_t Paths[MAX_STATES]
ctypedef int64_t Edges[2 * MAX_STATES]

# The user's word that the search is passing through, as gaps.
cdef struct Span:
    int start, end


@cython.final
cdef class Trellis:
    cdef Layout layout
    cdef readonly int states
    cdef int patterns[MAX_STATES]       # by state
    cdef int spaced[MAX_STATES]         # the pattern that a space makes of it
    cdef int targets[2 * MAX_STATES]    # by edge: the state that it leads to

    cdef int cut(self, Tally grams, Line line) except -1 nogil
    cdef int weigh(self, Tally grams, Line line) except -1 nogil
    cdef uint16_t* _search(self, Tally grams, Line line) except NULL nogil
    cdef void _advance(
        self, int64_t* paths, const int64_t* edges, bint last, uint16_t* slacks
    ) noexcept nogil
