from libc.stdint cimport int16_t, int32_t, uint8_t, uint16_t, uint32_t, uint64_t

from streamseg.text.line cimport Line

# A unit's tag is 2 * (cut before it) + (cut after it).
cdef enum:
    MIDDLE, END, BEGIN, SINGLE, TAGS

cdef enum:
    SCALE = 32            # scores are natural logs, in units of 1/SCALE
    REACH = 4             # a feature at unit i scores the units i-1 to i+2
    LANES = 16            # REACH * TAGS
    TEMPLATES = 8         # features for each unit
    CERTAIN = 1 << 20     # the margin of a gap that is not the model's to decide

# What the lexicon says of one unit. `begins`, `ends` and `covers` have a bit for each length
# (2, 3, 4, more) of a trained word, and above those the same for an outside word.
cdef struct Matches:
    uint8_t begins
    uint8_t ends
    uint8_t covers
    uint16_t pair     # the entry of the two-unit word that begins here
    uint16_t first    # the entry and length of the longest longer word that begins here
    uint16_t last     # the same for one that ends here

# A prefix that the lexicon is following through the line.
cdef struct Walk:
    uint64_t hash
    int32_t start
    uint32_t slot

# The tagger's working arrays for one line.
cdef struct Sheet:
    int size
    bint has_boosts
    uint32_t* units       # each unit's identity; padded like Line.shapes
    uint8_t* kinds        # padded too
    int32_t* starts       # by unit: its first symbol
    int32_t* unit_at      # by symbol: its unit
    uint8_t* gaps         # by unit: the gap before it
    Matches* matches
    uint64_t* trained     # by symbol: the lengths of the trained words that start there
    uint32_t* keys        # TEMPLATES for each unit
    uint32_t* slots       # TEMPLATES for each unit, of room for look-ups
    Walk* walks
    int16_t* sums         # LANES for each unit: its features' weights, added up
    int16_t* scores       # TAGS for each unit, from the tagger alone
    int16_t* boosted      # the same, with the discovered words
    int32_t* forward      # by gap: the best path up to a cut, less the best up to a join
    int32_t* margins


cdef Sheet* open_sheet(Line line) except NULL nogil
cdef void spread_sums(Sheet* sheet) noexcept nogil


cdef inline Sheet* sheet_of(Line line) noexcept nogil:
    return <Sheet*>line.scratch.data
