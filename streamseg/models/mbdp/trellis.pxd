from streamseg.models.mbdp.history cimport History
from streamseg.text.line cimport Line


cdef int cut_line(History history, Line line) except -1 nogil
cdef int weigh_line(History history, Line line) except -1 nogil
