from libc.stdint cimport int16_t

from streamseg.models.adaptive.sheet cimport Sheet
from streamseg.text.line cimport Line


cdef void decode(Sheet* sheet, const int16_t* scores, Line line) noexcept nogil
cdef void find_margins(Sheet* sheet, const int16_t* scores) noexcept nogil
cdef int probability(int margin) noexcept nogil

cdef enum:
    ONE = 256   # the scale of a probability
