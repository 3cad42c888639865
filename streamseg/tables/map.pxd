cimport cython
from libc.stdint cimport int64_t, uint64_t

cdef struct Cell:
    uint64_t key
    int64_t value


cdef inline uint64_t mix(uint64_t state, uint64_t item) noexcept nogil:
    # One step of a string hash. Snapshots hold keys made with it, so it never changes.
    state = (state + item + 1) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 29)


@cython.final
cdef class Map:
    cdef Cell* cells
    cdef uint64_t mask
    cdef int shift
    cdef readonly Py_ssize_t size

    cdef inline Cell* probe(self, uint64_t key) noexcept nogil:
        # The key's cell, or the empty one (key and value 0) where it would go.
        cdef uint64_t i = (key * 0x9E3779B97F4A7C15ULL) >> self.shift
        while self.cells[i].key != key and self.cells[i].key != 0:
            i = (i + 1) & self.mask
        return &self.cells[i]

    cdef inline int64_t get(self, uint64_t key) noexcept nogil:
        return self.probe(key).value

    cdef int64_t* at(self, uint64_t key) except NULL nogil
    cdef int reserve(self, Py_ssize_t size) except -1 nogil
    cpdef Map copy(self)
