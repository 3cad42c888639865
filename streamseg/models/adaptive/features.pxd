from libc.stdint cimport uint32_t, uint64_t

from streamseg.models.adaptive.sheet cimport Sheet

cdef enum:
    SPARSE_TEMPLATES = 5   # each of the others is one field of Matches
    ENTRY_VALUES = 4096    # that such a field can have


cdef inline uint32_t feature_key(uint64_t number, uint64_t value) noexcept nogil:
    value = (value * 16 + number + 1) * 0x9E3779B97F4A7C15ULL
    return (value ^ value >> 32) * 0x9E3779B97F4A7C15ULL >> 32


cdef void write_sparse_keys(Sheet* sheet) noexcept nogil
cdef void write_entry_keys(Sheet* sheet) noexcept nogil
