cimport cython

from streamseg.text.line cimport Line


@cython.final
cdef class Rules:
    cdef readonly int size

    cdef int apply(self, Line line) except -1 nogil
