cimport cython

from streamseg.models.adaptive.candidates cimport Candidate
from streamseg.models.adaptive.signals cimport SIGNALS
from streamseg.tables.buffer cimport Buffer
from streamseg.models.adaptive.lexicon cimport Lexicon

cdef enum:
    HIDDEN = 16

cdef struct Network:
    float hidden[SIGNALS][HIDDEN]
    float output[HIDDEN]
    float direct[SIGNALS]

cdef float log_odds(const Network* network, const float* signals, float* hidden) noexcept nogil


@cython.final
cdef class Gate:
    cdef Network network
    cdef Lexicon lexicon
    cdef public Buffer trials

    cdef int judge(self, Candidate* candidate) except -1 nogil
