cimport cython
from libc.stdint cimport int16_t, uint8_t, uint16_t, uint32_t, uint64_t

from streamseg.tables.buffer cimport Buffer

cdef enum:
    MAX_SYMBOLS = 15
    MAX_UNITS = 6
    NEIGHBOURS = 8       # bucket 0 is punctuation or a line's end; the rest share letters by hash
    MAX_CONTEXTS = 16384 # evidence is halved here, so that it fits and can still move
    MAX_STRENGTH = 320
    UNJUDGED = -32768

# What is known of one string. Snapshots hold these records as they are.
cdef struct Candidate:
    uint16_t text[MAX_SYMBOLS]   # folded, and padded with zeros
    uint16_t spelling[MAX_UNITS] # its first characters, as they were first written
    uint16_t strength            # how far the tagger is pushed toward it
    uint32_t count               # the times that it could have been a word
    uint64_t seen                # a bit for each recent context, so that repeats add nothing
    uint32_t contexts            # how many occurrences the sums below cover
    uint32_t word                # the tagger's probability that it was a word there
    uint32_t edges               # ... that it had a boundary on both sides
    uint32_t whole               # ... that it had none inside
    uint16_t left[NEIGHBOURS]
    uint16_t right[NEIGHBOURS]
    int16_t score                # the gate's log odds, in units of 1/SCALE
    uint8_t units
    uint8_t recent               # contexts since the table was last thinned
    uint32_t hash


cdef inline bint is_admitted(const Candidate* candidate) noexcept nogil:
    # Whether it counts as a discovered word. A doubtful one is still favoured a little.
    return candidate.score >= 0 and candidate.contexts >= 2


cdef int text_length(const Candidate* candidate) noexcept nogil
cdef int spell(const Candidate* candidate, uint32_t* symbols) noexcept nogil
cdef uint32_t hash_text(const uint32_t* symbols, int length) noexcept nogil
cdef void halve(Candidate* candidate) noexcept nogil


@cython.final
cdef class Candidates:
    cdef Buffer memory
    cdef Buffer index
    cdef uint32_t mask
    cdef readonly Py_ssize_t size

    cdef inline Candidate* at(self, Py_ssize_t i) noexcept nogil:
        return <Candidate*>self.memory.data + i

    cdef inline uint64_t* slot(self, uint32_t hash) noexcept nogil:
        return <uint64_t*>self.index.data + (hash & self.mask)

    cdef Candidate* find(self, const uint32_t* symbols, int length, uint32_t hash) noexcept nogil
    cdef Candidate* add(self, const uint32_t* symbols, int length, uint32_t hash) except NULL nogil
    cdef int thin(self, Py_ssize_t room) except -1 nogil
    cdef int _reindex(self) except -1 nogil
    cdef void _enter(self, Py_ssize_t i) noexcept nogil
