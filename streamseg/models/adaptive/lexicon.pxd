cimport cython
from libc.stdint cimport uint16_t, uint32_t, uint64_t

from streamseg.models.adaptive.sheet cimport Sheet
from streamseg.tables.buffer cimport Buffer
from streamseg.tables.perfect cimport PerfectHash
from streamseg.text.line cimport Line

# An entry, from its low bits up: how common the string is in the training text (2 bits), how
# common in the outside list (2), that list's tag (4), and how often it was a phrase (2).
# For one character, the tag says how often it stands alone, and a phrase marks a surname.
cdef enum:
    TRAINED_BITS = 0x3
    OUTSIDE_BITS = 0xC
    WORD_BITS = 0xF
    TAG_SHIFT = 4
    PHRASE_SHIFT = 8
    ENTRY_BITS = 10

# A node is the hash of a prefix, with these in place of its low bits.
cdef enum:
    ENTRY_MASK = 0x3FF
    CONTINUES = 0x400
    NODE_MASK = 0x7FF

cdef enum:
    MAX_WORD = 32    # symbols; bounds the work at each position


@cython.final
cdef class Lexicon:
    cdef PerfectHash index
    cdef uint64_t* nodes
    cdef Buffer _memory
    cdef uint64_t surnames[1024]   # a bit for each character of the basic plane

    cdef inline bint is_surname(self, uint32_t unit) noexcept nogil:
        return (unit <= 0xFFFF) & self.surnames[unit >> 6 & 1023] >> (unit & 63)

    cdef uint16_t get(self, const uint32_t* word, int length) noexcept nogil
    cdef void match(self, Line line, Sheet* sheet) noexcept nogil
    cdef void mark_known(self, Line line) noexcept nogil
    cdef uint64_t* _find(self, uint32_t first, uint64_t hash) noexcept nogil
    cdef int _advance(self, Line line, Sheet* sheet, int count, int length) noexcept nogil
