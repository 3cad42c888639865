cimport cython

from streamseg.tables.map cimport Map
from streamseg.text.line cimport Line


@cython.final
cdef class Taught:
    cdef readonly dict sentences
    cdef Map cuts

    cdef void mark(self, Line line) noexcept nogil
    cdef bint _recall(self, Line line, int start, int end) noexcept nogil
