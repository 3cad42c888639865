cimport cython
from libc.stdint cimport int8_t, uint32_t

from streamseg.models.adaptive.sheet cimport Sheet
from streamseg.tables.buffer cimport Buffer


@cython.final
cdef class Weights:
    cdef uint32_t size
    cdef int shift
    cdef uint32_t* keys
    cdef uint32_t* index
    cdef const int8_t* rows
    cdef Buffer _memory
    cdef bytes _rows

    cdef void score(self, Sheet* sheet) noexcept nogil
    cdef void _find(self, uint32_t* keys, Py_ssize_t count, uint32_t* rows) noexcept nogil
