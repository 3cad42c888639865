from libc.stdint cimport int32_t, int64_t

from streamseg.models.lattice.classes cimport Word
from streamseg.models.lattice.context cimport Context, History
from streamseg.text.line cimport Line, NAT

cdef enum:
    BEAM = 4             # words kept at each gap
    WIDTH = 7 * NAT      # and how far behind the best they may be
    LEAST_STEP = 2 * NAT # a context cost that a spelled word is taken never to beat

# A word, as the end of the best path through it.
cdef struct Node:
    int64_t cost
    Word word
    History history
    int32_t emission     # the weighted features of its class model
    int32_t back         # the node before it, in the column where it starts

# The words that end at one gap.
cdef struct Column:
    int64_t best
    int32_t size
    int32_t chosen       # on the best path, the node that ends here
    Node nodes[BEAM]


cdef inline Column* columns_of(Line line) noexcept nogil:
    return <Column*>line.scratch.data


cdef inline Node* chosen_at(Line line, int end) noexcept nogil:
    return &columns_of(line)[end].nodes[columns_of(line)[end].chosen]


cdef Column* open_lattice(Line line) except NULL nogil
cdef void extend(Context context, Column* columns, const Word* word, int emission) noexcept nogil
cdef void prune(Column* column) noexcept nogil
cdef int64_t choose_path(Context context, Line line) noexcept nogil
cdef int set_margins(Context context, Line line) except -1 nogil
