cimport cython
from libc.stdint cimport int16_t, int32_t, uint32_t

from streamseg.tables.map cimport Map

cdef struct Unigram:
    int16_t cost, escape, group

cdef struct History:
    uint32_t earlier, token
    int32_t escape       # the cost of backing off from these two, plus 1; 0 if no trigram has them

cdef struct Step:
    int32_t cost
    History history


@cython.final
cdef class Context:
    cdef dict stored
    cdef readonly Py_ssize_t tokens
    cdef int groups
    cdef const Unigram* unigrams
    cdef const int16_t* lifts   # [group][next group]: a cost, or a gain
    cdef Map bigrams, trigrams

    cdef Step step(self, History history, uint32_t token) noexcept nogil
