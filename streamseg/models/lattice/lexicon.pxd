cimport cython
from libc.stdint cimport int16_t, uint8_t, uint32_t

from streamseg.tables.trie cimport Trie
from streamseg.text.line cimport Line

# One reading of a word. A word's readings are stored side by side.
cdef packed struct Reading:
    uint32_t token
    int16_t cost
    uint8_t word_class, length


@cython.final
cdef class Lexicon:
    cdef bytes data
    cdef Trie trie            # a word's value is its number of readings
    cdef uint32_t* first      # by node: the index of the first
    cdef const Reading* readings

    cdef int _add_words(self, const uint32_t* symbols, Py_ssize_t count) except -1
    cdef bint has_pair(self, uint32_t first, uint32_t second) noexcept nogil
    cpdef mark(self, Line line)


cdef void mark_words(Trie trie, Line line, uint32_t least) noexcept nogil
