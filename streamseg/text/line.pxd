cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from streamseg.tables.buffer cimport Buffer
from streamseg.text.alphabet cimport Alphabet

# What happens at a gap, and who said so. Odd values cut. A higher value outranks a lower one.
cdef enum:
    FREE = 0
    MODEL_JOIN = 2
    MODEL_CUT = 3
    PUNCTUATION_CUT = 5
    RULE_JOIN = 6
    RULE_CUT = 7
    TAUGHT_JOIN = 8
    TAUGHT_CUT = 9
    BLOCK_CUT = 11
    NUMBER_JOIN = 12
    ADDRESS_JOIN = 14
    ADDRESS_CUT = 15
    SPACE_CUT = 17   # beside whitespace, and at both ends of the line
    USER_JOIN = 18
    USER_CUT = 19
    GLUED = 20       # inside a cluster, or a run of letters or digits

cdef enum:
    MAX_LINE = 1048576   # characters; bounds the memory that one line can claim
    MAX_LISTED = 64      # the longest word that a mask of lengths can name
    PADDING = 4          # `shapes` and `kinds` read as spaces this far beyond either end
    NAT = 256            # margins are natural log odds, in units of 1/NAT

# The characters of a str, readable without the GIL.
cdef struct Text:
    const void* data
    int width
    Py_ssize_t length


cdef inline uint32_t char_at(const Text* text, Py_ssize_t i) noexcept nogil:
    if text.width == 2:
        return (<const unsigned short*>text.data)[i]
    if text.width == 1:
        return (<const uint8_t*>text.data)[i]
    return (<const uint32_t*>text.data)[i]


cdef inline bint is_cut(uint8_t gap) noexcept nogil:
    return gap & 1


cdef inline bint is_open(uint8_t gap) noexcept nogil:
    # Whether the gap is the model's to decide.
    return gap <= MODEL_CUT


cdef inline bint may_cut(uint8_t gap) noexcept nogil:
    return is_open(gap) or is_cut(gap)


cdef inline uint64_t length_bit(Py_ssize_t length) noexcept nogil:
    return 1ULL << (length - 1) if length <= MAX_LISTED else 0


cdef Text view(str text) noexcept


@cython.final
cdef class Line:
    cdef readonly Alphabet alphabet
    cdef readonly int size

    # One entry for each symbol.
    cdef uint32_t* codes      # as written
    cdef uint32_t* symbols    # folded
    cdef uint32_t* shapes     # folded, with every digit "0" and every spaced letter "a"
    cdef uint8_t* kinds
    cdef uint64_t* listed     # lengths of the user's words, hard or soft, that start here
    cdef uint64_t* blocked    # lengths of the blocked words that start here
    cdef uint64_t* known      # lengths of the model's words that start here: Model.mark_known
    cdef uint8_t* claimed     # whether a hard user word was fixed here
    cdef uint8_t* tags        # the class of the word that holds it: an index into Model.tag_names

    # One entry for each gap. Gap i is before symbol i, and gap `size` ends the line.
    cdef uint32_t* starts     # the offset from the line's first character
    cdef uint8_t* gaps
    cdef uint8_t* own_gaps    # `gaps` before the output rules, while those run
    cdef int32_t* margins     # the log odds of a cut: Model.weigh
    cdef uint8_t* parts       # the component that follows: Model.part_names
    cdef uint32_t* notes      # at RULE_JOIN and RULE_CUT, the rule's index

    cdef Buffer scratch       # the model's, from `segment` until `learn`
    cdef Buffer _arrays

    cdef inline int word_end(self, int start) noexcept nogil:
        start += 1
        while not is_cut(self.gaps[start]):
            start += 1
        return start

    cdef inline int phrase_end(self, int start) noexcept nogil:
        # The next cut that is not the model's to decide.
        start += 1
        while is_open(self.gaps[start]) or not is_cut(self.gaps[start]):
            start += 1
        return start

    cdef int scan(self, const Text* text, Py_ssize_t start, Py_ssize_t stop) except -1 nogil
    cdef void trim(self) noexcept nogil
    cdef int _lay_out(self, Py_ssize_t length) except -1 nogil
    cdef int _read_symbols(self, const Text* text, Py_ssize_t start, int length) noexcept nogil
    cdef void _pad(self) noexcept nogil
    cpdef read(self, str text)
    cpdef read_gold(self, words)
    cpdef str folded(self, int start, int stop)
    cpdef str shape(self, int start, int stop)
