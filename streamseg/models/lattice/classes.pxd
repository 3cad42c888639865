from libc.stdint cimport int16_t, int32_t, uint8_t, uint32_t

# Snapshots rely on the numbers in this file.

# Figure 1. Each class is also a token of the context model, except that a lexical word is a token
# of its own, from CLASSES up; that leaves token 0 for the edge of a sentence.
cdef enum:
    LEXICAL, NEW, SURNAME, GIVEN_NAME, PERSON, PLACE, ORGANISATION, DERIVED
    DATE, TIME, PERCENTAGE, MONEY, NUMBER, MEASURE, PHONE, LETTERS

# What proposed a word. Each source has its own weights. NEW to ORGANISATION are sources too.
cdef enum:
    LEXICON = 0
    AFFIXATION = 7
    REDUPLICATION, MERGING, HEAD_PARTICLE, SPLIT, FACTOID, CLASS_LIST, WORD_LIST, MEMORY, FIXED

# The components of a word (section 4).
cdef enum:
    WHOLE, STEM, PREFIX, SUFFIX, COPY, PARTICLE, INFIX, FAMILY, PERSONAL
    FIGURE, MARK, UNIT, YEAR, MONTH, DAY, HOUR, MINUTE, SECOND

cdef enum:
    EDGE = 0             # the token
    CLASSES = 16
    SPELLED = 6          # NEW to ORGANISATION have spelling models
    SOURCES = 17
    LONGEST_SPELLED = 16
    TOKEN_BITS = 21
    MAX_COST = 32767     # of one stored cost, in units of 1/NAT

# A candidate, as the lattice holds it.
cdef struct Word:
    int32_t start, end
    uint32_t token
    int16_t cost         # its class model's feature function
    int16_t novelty      # the new-word classifier's score, where that applies
    uint8_t word_class, source

cdef int tag_of(int word_class) noexcept nogil
