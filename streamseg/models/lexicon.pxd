from libc.stdint cimport int64_t, uint64_t

from streamseg.tables.tally cimport EMPTY_STRING, Stats, Tally
from streamseg.text.line cimport MAX_LISTED, Line

ctypedef int64_t Counts[MAX_LISTED + 1]


cdef inline uint64_t words_at(
    Tally words, Line line, int start, int stop, int64_t* counts
) noexcept nogil:
    # The lengths of the words that begin line[start:stop], and their counts by length.
    cdef uint64_t lengths = 0
    cdef const Stats* stats = words.probe(EMPTY_STRING)
    cdef int i
    for i in range(min(stop - start, MAX_LISTED)):
        stats = words.follow(stats, line.shapes[start + i])
        if stats == NULL:
            break
        counts[i + 1] = stats.count
        lengths |= <uint64_t>(stats.count != 0) << i
    return lengths


cdef bint is_countable(Line line, int start, int end) noexcept nogil
cdef void mark_words(Tally words, Line line) noexcept nogil
