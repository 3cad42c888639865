cimport cython

from streamseg.models.adaptive.candidates cimport Candidate, Candidates
from streamseg.models.adaptive.gate cimport Gate
from streamseg.models.adaptive.sheet cimport Sheet
from streamseg.tables.buffer cimport Buffer
from streamseg.tables.trie cimport Trie
from streamseg.text.line cimport Line


@cython.final
cdef class Discovery:
    cdef readonly Candidates candidates
    cdef readonly Py_ssize_t admitted
    cdef Gate gate
    cdef Trie favoured
    cdef Buffer sightings

    cdef bint boost(self, Line line, Sheet* sheet) noexcept nogil
    cdef int read(self, Line line, Sheet* sheet, Py_ssize_t budget) except -1 nogil
    cdef int _judge(self, Candidate* candidate) except -1 nogil
    cdef int _favour(self, Candidate* candidate) except -1 nogil
    cdef int _derive(self) except -1 nogil


cdef enum:
    ADMITTED_BIT = 0x8000   # in `favoured`, above the word's strength
