cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from streamseg.tables.buffer cimport Buffer, prefetch

cdef enum:
    GROUPS = 1024

# A run of buckets, and the run of slots that their hashes are sent to.
cdef struct Group:
    uint32_t first_bucket, buckets, first_slot, slots


cdef inline uint32_t bucket_of(const Group* group, uint64_t hash) noexcept nogil:
    return group.first_bucket + ((hash >> 32) * group.buckets >> 32)


cdef inline uint32_t piloted(const Group* group, uint64_t hash, uint64_t pilot) noexcept nogil:
    hash = (hash ^ pilot * 0x6A09E667F3BCC909ULL) * 0x9E3779B97F4A7C15ULL
    return group.first_slot + ((hash >> 32) * group.slots >> 32)


@cython.final
cdef class PerfectHash:
    cdef Group groups[GROUPS]
    cdef uint8_t* pilots
    cdef uint32_t buckets, slots
    cdef Buffer _memory

    cdef inline uint32_t slot_of(self, uint32_t group, uint64_t hash) noexcept nogil:
        return piloted(&self.groups[group], hash, self.pilots[bucket_of(&self.groups[group], hash)])

    cdef inline void expect(self, uint32_t group, uint64_t hash) noexcept nogil:
        # Start fetching the pilot. A loop of these overlaps far more misses than `slot_of` can.
        prefetch(self.pilots + bucket_of(&self.groups[group], hash))

    cdef int build(self, const uint64_t* hashes, const uint16_t* groups, Py_ssize_t count, uint64_t mask) except -1
    cdef void _lay_out(self, const uint16_t* groups, Py_ssize_t count) noexcept
    cdef int _place(self, Group* group, const uint64_t* hashes, const uint32_t* starts, uint8_t* taken) except -1
