from libc.stdint cimport uint32_t, uint64_t

from streamseg.models.adaptive.sheet cimport Sheet

cdef enum:
    PAIR = 1               # the template with most of the features, and so of the cache misses
    SPARSE_TEMPLATES = 5   # each of the others is one field of Matches
    ENTRY_VALUES = 4096    # that such a field can have
    VALUE_BITS = 29


cdef inline uint32_t feature_key(uint64_t number, uint64_t value) noexcept nogil:
    # The template's number, above a hash of its value.
    return number << VALUE_BITS | (value + 1) * 0x9E3779B97F4A7C15ULL >> (64 - VALUE_BITS)


cdef void write_sparse_keys(Sheet* sheet) noexcept nogil
cdef void write_entry_keys(Sheet* sheet) noexcept nogil
