cimport cython
from libc.stdint cimport uint64_t

from streamseg.models.lattice.lexicon cimport Lexicon
from streamseg.tables.map cimport Map
from streamseg.text.line cimport Line

cdef enum:
    LONGEST_DERIVED = 5

# One way to derive a word: its pattern, its kind of derivation (a Source), and its cost.
cdef struct Derivation:
    int pattern, source, cost


@cython.final
cdef class Morphology:
    cdef Lexicon lexicon
    cdef Map costs

    cdef Derivation derive(self, Line line, int start, int end) noexcept nogil
    cdef uint64_t _match(self, int pattern, Line line, int start, int length) noexcept nogil


cdef void mark_parts(Line line, int start, int end, int pattern) noexcept nogil
