cimport cython

from streamseg.models.lattice.classes cimport SOURCES, Word
from streamseg.models.lattice.context cimport Context
from streamseg.models.lattice.factoids cimport Factoids
from streamseg.models.lattice.lexicon cimport Lexicon
from streamseg.models.lattice.morphology cimport Morphology
from streamseg.models.lattice.novelty cimport Novelty
from streamseg.models.lattice.spelling cimport Spelling
from streamseg.text.line cimport NAT

# The lambdas of equation 2, in units of 1/NAT and with the context model's fixed at 1. Each source
# has one for being used and one for its cost; the new-word classifier's comes last.
cdef enum:
    WEIGHTS = 2 * SOURCES + 1


@cython.final
cdef class Tables:
    cdef Context context
    cdef Lexicon lexicon
    cdef Spelling spelling
    cdef Novelty novelty
    cdef Factoids factoids
    cdef Morphology morphology
    cdef int weights[WEIGHTS]

    cdef inline int emission(self, const Word* word) noexcept nogil:
        return (
            self.weights[2 * word.source]
            + self.weights[2 * word.source + 1] * word.cost // NAT
            - self.weights[WEIGHTS - 1] * word.novelty // NAT
        )
