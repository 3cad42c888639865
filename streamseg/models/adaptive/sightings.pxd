from libc.stdint cimport uint32_t

from streamseg.models.adaptive.candidates cimport Candidate
from streamseg.models.adaptive.lexicon cimport Lexicon
from streamseg.models.adaptive.sheet cimport Sheet
from streamseg.tables.buffer cimport Buffer
from streamseg.text.line cimport Line

# A place where a string could be a word.
cdef struct Sighting:
    int start      # units
    int end
    int inside     # the margin of the likeliest cut within it
    uint32_t hash

cdef enum:
    TEMPERATURE = 4   # margins are divided by this before they are read as probabilities

cdef int find_sightings(Line line, Sheet* sheet, Lexicon lexicon, Buffer sightings) except -1 nogil
cdef bint count_sighting(Candidate* candidate, Sheet* sheet, Sighting* sighting) noexcept nogil
