from libc.stdint cimport uint64_t

from streamseg.models.adaptive.sheet cimport Sheet
from streamseg.tables.trie cimport Trie
from streamseg.text.line cimport Line

# A lexicon entry, from its low bits up: how common it is in the training text (2 bits), how
# common in the outside list (2), that list's tag (4), and how often it was a phrase (2).
# For one character, the tag says how often it stands alone, and a phrase marks a surname.
cdef enum:
    TRAINED_BITS = 0x3
    OUTSIDE_BITS = 0xC
    WORD_BITS = 0xF
    TAG_SHIFT = 4
    PHRASE_SHIFT = 8
    ENTRY_BITS = 10

cdef enum:
    MAX_WORD = 32    # symbols; bounds the work at each position

cdef void match_words(Trie lexicon, Line line, Sheet* sheet) noexcept nogil
cdef void match_listed(Line line, Sheet* sheet) noexcept nogil
cdef void mark_lengths(Trie lexicon, Line line, int bits) noexcept nogil
