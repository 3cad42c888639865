cimport cython
from libc.stdint cimport uint16_t

from streamseg.models.model cimport Model
from streamseg.tables.trie cimport Trie
from streamseg.text.line cimport Line


@cython.final
cdef class UserWords:
    cdef readonly dict entries
    cdef Trie trie
    cdef Py_ssize_t blocks
    cdef object _stored

    cdef void mark(self, Line line) noexcept nogil
    cdef int split_blocked(self, Line line, Model model) except -1 nogil
    cdef int _match(self, Line line, int start) noexcept nogil
    cdef bint _is_blocked(self, Line line, int start, int end) noexcept nogil
