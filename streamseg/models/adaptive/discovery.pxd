cimport cython
from libc.stdint cimport uint8_t

from streamseg.models.adaptive.candidates cimport Candidate, Candidates
from streamseg.models.adaptive.gate cimport Gate
from streamseg.models.adaptive.sheet cimport Sheet
from streamseg.tables.buffer cimport Buffer
from streamseg.tables.trie cimport Trie
from streamseg.text.line cimport Line

cdef enum:
    ADMITTED_BIT = 0x8000   # in `favoured`, above the word's strength
    OPENING_BYTES = 1 << 15


@cython.final
cdef class Discovery:
    cdef readonly Candidates candidates
    cdef readonly Py_ssize_t admitted
    cdef Gate gate
    cdef Trie favoured
    cdef uint8_t openings[OPENING_BYTES]   # a bit for the first two symbols of each favoured word
    cdef Buffer sightings

    cdef bint boost(self, Line line, Sheet* sheet) noexcept nogil
    cdef int _find_openings(self, Line line, Sheet* sheet) noexcept nogil
    cdef int read(self, Line line, Sheet* sheet, Py_ssize_t budget) except -1 nogil
    cdef int _judge(self, Candidate* candidate) except -1 nogil
    cdef int _favour(self, Candidate* candidate) except -1 nogil
    cdef int _derive(self) except -1 nogil
