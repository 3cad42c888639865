cimport cython
from libc.stdint cimport uint16_t, uint32_t, uint64_t

cdef enum:
    NOWHERE = 0      # the node of a string that no word starts with; its value is 0
    ROOT = 1
    FIRST_SLOT = 2

# A slot, from its low bits up: symbol (21), parent (26), has children (1), value (16).
cdef enum:
    SYMBOL_BITS = 21
    EDGE_BITS = 47
    VALUE_SHIFT = 48


cdef inline uint64_t edge_in(uint64_t slot) noexcept nogil:
    return slot & ((1ULL << EDGE_BITS) - 1)


cdef inline uint64_t edge_from(uint32_t node, uint32_t symbol) noexcept nogil:
    return <uint64_t>node << SYMBOL_BITS | symbol


@cython.final
cdef class Trie:
    cdef uint64_t* slots
    cdef uint32_t capacity
    cdef readonly uint32_t size

    cdef inline uint32_t home(self, uint64_t edge) noexcept nogil:
        return FIRST_SLOT + (((edge * 0x9E3779B97F4A7C15ULL) >> 32) * self.capacity >> 32)

    cdef inline uint32_t probe(self, uint64_t edge) noexcept nogil:
        # The edge's slot, or the empty one where it would go.
        cdef uint32_t i = self.home(edge)
        while self.slots[i] != 0 and edge_in(self.slots[i]) != edge:
            i = i + 1 if i <= self.capacity else FIRST_SLOT
        return i

    cdef inline uint32_t step(self, uint32_t node, uint32_t symbol) noexcept nogil:
        cdef uint32_t i = self.probe(edge_from(node, symbol))
        return i if self.slots[i] else NOWHERE

    cdef inline uint16_t value(self, uint32_t node) noexcept nogil:
        return self.slots[node] >> VALUE_SHIFT

    cdef inline bint continues(self, uint32_t node) noexcept nogil:
        return self.slots[node] >> EDGE_BITS & 1

    cdef uint16_t get(self, const uint32_t* word, Py_ssize_t length) noexcept nogil
    cdef int put(self, const uint32_t* word, Py_ssize_t length, uint16_t value) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef int reserve(self, Py_ssize_t size) except -1 nogil
    cdef uint32_t _move(self, uint64_t* old, uint32_t* moved, uint32_t node) noexcept nogil
    cpdef Trie copy(self)
