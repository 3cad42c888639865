cimport cython
from libc.stdint cimport int8_t, uint32_t

from streamseg.models.adaptive.sheet cimport LANES, Sheet
from streamseg.tables.buffer cimport Buffer
from streamseg.tables.perfect cimport PerfectHash

cdef struct Row:
    uint32_t key
    int8_t weights[LANES]


@cython.final
cdef class Weights:
    cdef Py_ssize_t size
    cdef PerfectHash index
    cdef Row* rows
    cdef Row* by_entry
    cdef Buffer _memory

    cdef void score(self, Sheet* sheet) noexcept nogil
    cdef void _locate(self, Sheet* sheet) noexcept nogil
    cdef Row* _find(self, uint32_t key) noexcept nogil
