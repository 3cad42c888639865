from libc.stdint cimport int64_t, uint64_t

from streamseg.tables.tally cimport EMPTY_STRING, Stats, Tally, extend
from streamseg.text.line cimport MAX_LISTED, Line

ctypedef int64_t Counts[MAX_LISTED + 1]


cdef inline uint64_t words_at(
    Tally words, Line line, int start, int stop, int64_t* counts
) noexcept nogil:
    # The lengths of the words in line[start:stop] that begin at `start`, and their counts by length.
    cdef uint64_t key = EMPTY_STRING
    cdef uint64_t lengths = 0
    cdef const Stats* stats
    cdef int i
    for i in range(min(stop - start, MAX_LISTED)):
        key = extend(key, line.shapes[start + i])
        stats = words.find(key)
        counts[i + 1] = stats.count
        lengths |= <uint64_t>(stats.count != 0) << i
        if not stats.branches:
            break
    return lengths


cdef bint is_countable(Line line, int start, int end) noexcept nogil
cdef void mark_words(Tally words, Line line) noexcept nogil
