from libc.stdint cimport int64_t, uint32_t

from streamseg.models.model cimport Model
from streamseg.models.ppm.coding cimport MAX_ORDER
from streamseg.models.ppm.trellis cimport Trellis
from streamseg.tables.tally cimport Tally
from streamseg.text.line cimport Line

# The latest symbols: a context and the symbol after it.
cdef struct Window:
    uint32_t symbols[MAX_ORDER + 1]
    int size


cdef class Ppm(Model):
    cdef readonly Tally grams, words
    cdef Trellis trellis
    cdef bint raw

    cdef int segment(self, Line line) except -1 nogil
    cdef int learn(self, Line line) except -1 nogil
    cdef int teach(self, Line line) except -1
    cdef int weigh(self, Line line) except -1 nogil
    cdef int mark_known(self, Line line) except -1 nogil
    cdef int _append(self, Line line, int64_t taught, int64_t streamed) except -1 nogil
    cdef int _update(
        self, Window* window, uint32_t symbol, int64_t taught, int64_t streamed
    ) except -1 nogil
    cdef int _forget(self) except -1 nogil
