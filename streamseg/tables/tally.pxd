cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from streamseg.tables.buffer cimport Buffer
from streamseg.tables.map cimport mix

cdef enum:
    EMPTY_STRING = 1   # its key
    LONGEST = 64       # symbols in a string

ctypedef uint32_t Spelling[LONGEST]

# What both layers together know of a string. All zeros if they know nothing.
cdef struct Stats:
    uint64_t key
    int64_t count
    int64_t total       # the counts of the strings that are one symbol longer
    uint32_t branches   # twice the number of those, plus one if any string is longer
    uint32_t node

# What one layer adds to a string. A parent comes before its children.
cdef struct Node:
    uint64_t key
    int64_t taught
    int64_t streamed
    uint32_t parent
    uint32_t symbol
    bint pinned         # a taught string starts with it


cdef inline uint64_t extend(uint64_t key, uint32_t symbol) noexcept nogil:
    return mix(key, symbol) | 1


cdef inline uint64_t key_of(const uint32_t* string, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t i
    cdef uint64_t key = EMPTY_STRING
    for i in range(length):
        key = extend(key, string[i])
    return key


cdef inline uint32_t followers(const Stats* stats) noexcept nogil:
    return stats.branches >> 1


@cython.final
cdef class Tally:
    cdef readonly Tally below
    cdef readonly int64_t tokens, types   # the sum of all counts, and how many are not 0
    cdef readonly Py_ssize_t size         # this layer's nodes
    cdef readonly Py_ssize_t loose        # those that are not pinned
    cdef Stats* cells
    cdef uint64_t capacity
    cdef Node* nodes
    cdef Buffer _nodes

    cdef inline Stats* home(self, uint64_t key) noexcept nogil:
        return self.cells + ((key >> 32) * self.capacity >> 32)

    cdef inline Stats* probe(self, uint64_t key) noexcept nogil:
        # The key's cell in this layer, or the empty one where it would go.
        cdef Stats* cell = self.home(key)
        while cell.key != key and cell.key != 0:
            cell += 1
            if cell == self.cells + self.capacity:
                cell = self.cells
        return cell

    cdef inline const Stats* find(self, uint64_t key) noexcept nogil:
        cdef Stats* cell = self.probe(key)
        return cell if cell.key or self.below is None else self.below.probe(key)

    cdef int add(
        self, const uint32_t* string, int length, int64_t taught, int64_t streamed
    ) except -1 nogil
    cdef int forget(self, Py_ssize_t budget) except -1 nogil
    cdef int spell(self, uint32_t node, uint32_t* string) noexcept nogil
    cdef bint is_novel(self, uint32_t node) noexcept nogil
    cdef int _clear(self) except -1 nogil
    cdef int _reserve(self, Py_ssize_t size) except -1 nogil
    cdef Py_ssize_t _reach(self, const uint32_t* string, int length) except -1 nogil
    cdef Py_ssize_t _attach(self, uint64_t key, uint32_t parent, uint32_t symbol) except -1 nogil
    cdef bint _credit(self, uint32_t node, int64_t taught, int64_t streamed) noexcept nogil
    cdef void _rank(self, uint64_t* ranks) noexcept nogil
    cdef int _keep(self, uint64_t* ranks, uint64_t least) except -1 nogil
