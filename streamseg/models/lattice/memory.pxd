cimport cython
from libc.stdint cimport int64_t, uint16_t, uint32_t

from streamseg.tables.map cimport Map
from streamseg.tables.trie cimport Trie

# A word's value, in `found` and in the trie: its count, above its class.
cdef enum:
    CLASS_BITS = 3
    CLASS_MASK = 7
    ADMITTED = 2 << CLASS_BITS   # a word counts once it has been seen twice


@cython.final
cdef class Memory:
    cdef readonly dict found, taught, corrections
    cdef readonly Py_ssize_t admitted
    cdef int64_t total
    cdef Trie trie
    cdef Map biases

    cdef int cost(self, uint16_t value) noexcept nogil
    cdef int bias(self, uint32_t before, uint32_t after) noexcept nogil
    cdef int _index(self, str word) except -1
