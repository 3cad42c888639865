cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from streamseg.tables.buffer cimport Buffer, prefetch
from streamseg.tables.map cimport mix

cdef enum:
    EMPTY_STRING = 1   # its key
    LONGEST = 64       # symbols in a string
    HINT_BITS = 11

ctypedef uint32_t Spelling[LONGEST]

# What both layers together know of a string. All zeros if they know nothing.
cdef struct Stats:
    uint64_t key
    int64_t count
    int64_t total       # the counts of the strings that are one symbol longer
    uint32_t branches   # the number of those, above the `hint` of each symbol that comes next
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
    return stats.branches >> HINT_BITS


cdef inline uint32_t hint(uint32_t symbol) noexcept nogil:
    # A tiny Bloom filter: most long strings have few followers, so most misses cost no look-up.
    return 1 << (<uint64_t>(symbol * 0x9E3779B1U) * HINT_BITS >> 32)


@cython.final
cdef class Tally:
    cdef readonly Tally below
    cdef readonly int64_t tokens, types   # the sum of all counts, and how many are not 0
    cdef readonly Py_ssize_t size         # this layer's nodes
    cdef readonly Py_ssize_t loose        # those that are not pinned
    cdef readonly Py_ssize_t discoveries  # strings of two symbols or more, only ever streamed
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

    cdef inline bint owns(self, const Stats* stats) noexcept nogil:
        return <size_t>stats - <size_t>self.cells < self.capacity * sizeof(Stats)

    cdef inline const Stats* follow(self, const Stats* stats, uint32_t symbol) noexcept nogil:
        # The string that is one symbol longer, or NULL. This layer has it only if it has `stats`.
        if not stats.branches & hint(symbol):
            return NULL
        cdef uint64_t key = extend(stats.key, symbol)
        return self.find(key) if self.owns(stats) else self.below.probe(key)

    cdef inline bint expect(self, const Stats* stats, uint32_t symbol) noexcept nogil:
        # Whether `follow` has anything to read, and if so start to fetch it.
        if not stats.branches & hint(symbol):
            return False
        cdef uint64_t key = extend(stats.key, symbol)
        if self.owns(stats):
            prefetch(self.home(key))
            prefetch(self.home(key) + 1)
        if self.below is not None:
            prefetch(self.below.home(key))
            prefetch(self.below.home(key) + 1)
        return True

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
    cdef Py_ssize_t _read_nodes(self, stored) except -1
    cdef void _rank(self, uint64_t* ranks) noexcept nogil
    cdef int _keep(self, uint64_t* ranks, uint64_t least) except -1 nogil
