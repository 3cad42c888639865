cimport cython
from libc.stdint cimport int16_t, uint32_t

from streamseg.models.adaptive.sheet cimport LANES, Sheet
from streamseg.tables.buffer cimport Buffer
from streamseg.tables.map cimport Map
from streamseg.tables.trie cimport Trie
from streamseg.text.line cimport Line

# What teaching has added to one feature's weights. Snapshots hold these records as they are.
cdef struct Correction:
    uint32_t key
    uint32_t updates
    int16_t weights[LANES]   # in units of 1/(FINE * SCALE)

cdef enum:
    FINE = 8
    MAX_CORRECTION = 3072    # so that a unit's 32 corrections and weights fit 16 bits


@cython.final
cdef class Lessons:
    cdef Buffer corrections
    cdef Map place_of
    cdef readonly dict counts
    cdef Trie words
    cdef public bint shared

    cdef void score(self, Sheet* sheet) noexcept nogil
    cdef bint correct(self, Sheet* sheet, int16_t* scores, Line gold, bint firm) except -1
    cdef Correction* _at(self, uint32_t key) except NULL
