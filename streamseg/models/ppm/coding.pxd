from libc.stdint cimport int32_t, uint32_t

from streamseg.tables.tally cimport Stats, Tally

cdef enum:
    MAX_ORDER = 8
    PATTERNS = 512    # 2 << MAX_ORDER
    BOUNDARY = 32     # the space that stands between words

# A pattern says which of a context's symbols are spaces: a leading 1, then a bit for each symbol,
# the latest lowest. So 1 is the empty context, and 0b1010 is "character, space, character".
cdef struct Layout:
    int order
    int count
    int first_full              # the index of the first pattern of `order` symbols
    int patterns[PATTERNS]      # all without two spaces in a row, shortest first
    int shorter[PATTERNS]       # by pattern: the same without its oldest symbol

# The contexts that end at one gap, by pattern; NULL if never seen, or ruled out.
ctypedef const Stats* Contexts[PATTERNS]
ctypedef int32_t Costs[PATTERNS]
ctypedef char Flags[PATTERNS]


cdef void lay_out(Layout* layout, int order) noexcept nogil
cdef void code_symbol(
    Tally grams,
    const Layout* layout,
    const Stats** contexts,
    uint32_t symbol,
    int32_t* costs,
    const Stats** extended,
) noexcept nogil
