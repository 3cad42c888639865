from libc.stdint cimport uint8_t, uint16_t

from streamseg.models.adaptive.lexicon cimport ENTRY_BITS, OUTSIDE_BITS, TRAINED_BITS
from streamseg.models.adaptive.sheet cimport Matches, Sheet
from streamseg.tables.trie cimport Trie
from streamseg.text.line cimport Line


cdef inline void note_word(Sheet* sheet, int start, int end, uint16_t entry) noexcept nogil:
    # Record an entry for the symbols from `start` to `end`, if they are two or more whole units.
    cdef int unit = sheet.unit_at[start]
    cdef int length = sheet.unit_at[end] - unit
    if length < 2 or sheet.starts[unit + length] != end:
        return
    cdef int size = min(length - 2, 3), i
    cdef uint8_t trained = entry & TRAINED_BITS != 0
    cdef uint8_t bits = (trained | (entry & OUTSIDE_BITS != 0) << 4) << size
    cdef Matches* first = sheet.matches + unit
    cdef Matches* last = first + length - 1
    first.begins |= bits
    last.ends |= bits
    sheet.trained[start] |= <unsigned long long>trained << (end - start - 1)
    if length == 2:
        # Of two lexicons, the first to call a word trained says how common it is.
        first.pair |= 0 if first.pair & TRAINED_BITS else entry
        return
    for i in range(1, length - 1):
        first[i].covers |= bits
    first.first = max(first.first, size << ENTRY_BITS | entry)
    last.last = max(last.last, size << ENTRY_BITS | entry)


cdef void match_trie(Trie words, Line line, Sheet* sheet) noexcept nogil
cdef void match_listed(Line line, Sheet* sheet) noexcept nogil
cdef void mark_trie(Trie words, Line line, int bits) noexcept nogil
