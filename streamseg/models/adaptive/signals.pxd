from streamseg.models.adaptive.candidates cimport Candidate
from streamseg.models.adaptive.lexicon cimport Lexicon

# Each is scaled to lie roughly between -2 and 2.
cdef enum:
    BIAS
    CONTEXTS         # half the log of their number
    WORD_ODDS        # half the log odds of the tagger's mean probabilities
    EDGE_ODDS
    WHOLE_ODDS
    LEFT = 5         # half the entropy, the top letter's share, and punctuation's share
    RIGHT = 8
    LEAST_ENTROPY = 11
    LENGTH           # one of four: 2, 3, 4 or more units
    IN_OUTSIDE_LIST = 16
    PHRASE           # the training text has it, but as two words
    FIRST_SURNAME
    FIRST_ALONE      # how often the character is a word by itself: Gao et al.'s IWP, doubled
    LAST_ALONE
    HEAD_KNOWN       # a trained word and one more character
    TAIL_KNOWN
    TWO_KNOWN        # two trained words
    SIGNALS

cdef void read_signals(const Candidate* candidate, Lexicon lexicon, float* signals) noexcept nogil
