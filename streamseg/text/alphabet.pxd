cimport cython
from libc.stdint cimport uint8_t, uint32_t

# What a character is, for the text rules and the models. Snapshots rely on these numbers.
cdef enum:
    SPACE = 0
    HAN = 1
    NUMERAL = 2      # a Han digit or power of ten
    HIRAGANA = 3
    KATAKANA = 4
    UNSPACED = 5     # a letter of Thai or another script written without spaces
    LETTER = 6       # a letter of a spaced script
    DIGIT = 7
    LINK = 8         # punctuation that can stand inside a word: - . % ·
    STOP = 9         # all other punctuation, symbols and controls

# Grapheme_Cluster_Break, with the two other properties that UAX #29 consults.
cdef enum:
    PLAIN, CONTROL, EXTEND, ZWJ, LINKER, SPACING_MARK, PREPEND, REGIONAL, PICTOGRAPH, CONSONANT
    JAMO_L, JAMO_V, JAMO_T, HANGUL_LV, HANGUL_LVT

cdef enum:
    CODE_POINTS = 0x110000


@cython.final
cdef class Alphabet:
    cdef readonly bint raw
    cdef readonly bytes folding
    cdef const uint8_t* classes
    cdef uint32_t* changes

    cdef inline uint32_t fold(self, uint32_t code) noexcept nogil:
        return code ^ self.changes[code]

    cdef inline uint8_t kind(self, uint32_t code) noexcept nogil:
        return self.classes[code] & 15

    cdef inline uint8_t grapheme_class(self, uint32_t code) noexcept nogil:
        return self.classes[code] >> 4
