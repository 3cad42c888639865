cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from streamseg.tables.buffer cimport Buffer


# A view for the inner loops: by value, so that the compiler can keep it in registers.
cdef struct Placement:
    const uint16_t* pilots
    uint64_t buckets
    uint64_t slots


cdef inline uint32_t bucket_of(Placement placement, uint64_t hash) noexcept nogil:
    return (hash >> 32) * placement.buckets >> 32


cdef inline uint32_t piloted(Placement placement, uint64_t hash, uint64_t pilot) noexcept nogil:
    return (hash * (0x9E3779B97F4A7C15ULL + pilot * 0x6A09E667F3BCC90AULL) >> 32) * placement.slots >> 32


cdef inline uint32_t slot_of(Placement placement, uint64_t hash) noexcept nogil:
    return piloted(placement, hash, placement.pilots[bucket_of(placement, hash)])


@cython.final
cdef class PerfectHash:
    cdef Placement placement
    cdef Buffer _pilots

    cdef int build(self, uint64_t* hashes, Py_ssize_t count, uint64_t mask) except -1
