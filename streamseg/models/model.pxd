from streamseg.text.line cimport Line


cdef class Model:
    cdef public Py_ssize_t budget

    cdef int segment(self, Line line) except -1 nogil
    cdef int learn(self, Line line) except -1 nogil
    cdef int teach(self, Line line) except -1
    cdef int weigh(self, Line line) except -1 nogil
    cdef int mark_known(self, Line line) except -1 nogil
