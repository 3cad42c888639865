from libc.stdint cimport int64_t

from streamseg.models.mbdp.history cimport History
from streamseg.models.model cimport Model
from streamseg.text.line cimport Line


cdef class Mbdp(Model):
    cdef readonly History history
    cdef bint raw

    cdef int segment(self, Line line) except -1 nogil
    cdef int learn(self, Line line) except -1 nogil
    cdef int teach(self, Line line) except -1
    cdef int weigh(self, Line line) except -1 nogil
    cdef int mark_known(self, Line line) except -1 nogil
    cdef int _append(self, Line line, int64_t taught, int64_t streamed) except -1 nogil
