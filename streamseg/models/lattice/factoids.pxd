cimport cython
from libc.stdint cimport int16_t, uint8_t, uint64_t

from streamseg.tables.map cimport Map
from streamseg.text.line cimport Line

# The grammar's state after reading line[start:end].
cdef struct Parse:
    int start, end
    int word_class        # LEXICAL unless the text so far is a factoid
    uint64_t form         # a hash of the text, with each run of figures reduced to its kind and size
    uint64_t before_run   # `form` as it was before the current run
    int role, run, powers # the last symbol's role, the length of its run, and whether that has 十百千
    int pieces, numerals, digits, strongest
    bint hyphens


@cython.final
cdef class Factoids:
    cdef dict stored
    cdef Map forms
    cdef const int16_t* escapes

    cdef int cost(self, const Parse* parse) noexcept nogil


cdef Parse begin(int start) noexcept nogil
cdef bint advance(Parse* parse, Line line) noexcept nogil
cdef void mark_parts(Line line, int start, int end, int word_class) noexcept nogil
