# cython: infer_types=True
"""A slot of its own for each of a fixed set of hashes, so that a look-up never probes.

A look-up with no branch lets the processor wait for many cache misses at once. The method is
hash and displace: hashes fall into small buckets, and each bucket, largest first, is given
the first "pilot" that sends all of its hashes to free slots.

The caller also puts each hash in a group. A group's slots lie together, so keys that are used
together, or often, share their pages of memory.
"""

import cython
from cython.cimports.libc.stdint import uint8_t, uint16_t, uint32_t, uint64_t
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.tables.perfect import GROUPS, Group, bucket_of, piloted

_MAX_BUCKET = cython.declare(cython.int, 24)  # the mean is 2, so only crafted hashes reach this
_SPARE_SLOTS = cython.declare(cython.int, 16)  # so that a small group finds its pilots too


class PerfectHash:
    """Any other hash also gets some slot, so the table that uses this must keep a check there."""

    groups: Group[GROUPS]
    pilots: cython.pointer[uint8_t]
    buckets: uint32_t
    slots: uint32_t
    _memory: Buffer

    def build(
        self,
        hashes: cython.pointer[cython.const[uint64_t]],
        groups: cython.pointer[cython.const[uint16_t]],
        count: cython.Py_ssize_t,
        mask: uint64_t,
    ) -> cython.int:
        """Place each `hash & mask` in its group, which is below GROUPS."""
        self._lay_out(groups, count)
        self._memory = Buffer()
        self.pilots = cython.cast(cython.pointer[uint8_t], self._memory.zeros(self.buckets))
        work: Buffer = Buffer()
        room: cython.Py_ssize_t = 8 * count + 4 * (self.buckets + 2) + self.slots
        ordered = cython.cast(cython.pointer[uint64_t], work.zeros(room))
        starts = cython.cast(cython.pointer[uint32_t], ordered + count)
        taken = cython.cast(cython.pointer[uint8_t], starts + self.buckets + 2)
        # A counting sort by bucket.
        for i in range(count):
            starts[bucket_of(self.groups + groups[i], hashes[i]) + 2] += 1
        for i in range(self.buckets):
            starts[i + 2] += starts[i + 1]
        for i in range(count):
            cursor = starts + bucket_of(self.groups + groups[i], hashes[i]) + 1
            ordered[cursor[0]] = hashes[i] & mask
            cursor[0] += 1
        for i in range(GROUPS):
            self._place(self.groups + i, ordered, starts, taken)
        return 0

    def _lay_out(
        self, groups: cython.pointer[cython.const[uint16_t]], count: cython.Py_ssize_t
    ) -> cython.void:
        """Give each group its share. An empty one gets nothing, and finds the next one's."""
        for i in range(count):
            self.groups[groups[i]].slots += 1
        for i in range(GROUPS):
            size: uint32_t = self.groups[i].slots
            slots: uint32_t = size + size // 3 + _SPARE_SLOTS if size else 0
            self.groups[i] = Group(self.buckets, (size + 1) // 2, self.slots, slots)
            self.buckets += self.groups[i].buckets
            self.slots += slots
        self.buckets += 1
        self.slots += 1

    def _place(
        self,
        group: cython.pointer[Group],
        hashes: cython.pointer[cython.const[uint64_t]],
        starts: cython.pointer[cython.const[uint32_t]],
        taken: cython.pointer[uint8_t],
    ) -> cython.int:
        end: uint32_t = group.first_bucket + group.buckets
        largest: uint32_t = 0
        bucket: uint32_t
        size: uint32_t
        for bucket in range(group.first_bucket, end):
            largest = max(largest, starts[bucket + 1] - starts[bucket])
        if largest > _MAX_BUCKET:
            raise ValueError("its keys are not spread as hashes are")
        for size in range(largest, 0, -1):
            for bucket in range(group.first_bucket, end):
                if starts[bucket + 1] - starts[bucket] == size:
                    self.pilots[bucket] = _find_pilot(group, hashes + starts[bucket], size, taken)
        return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def _find_pilot(
    group: cython.pointer[Group],
    hashes: cython.pointer[cython.const[uint64_t]],
    size: cython.int,
    taken: cython.pointer[uint8_t],
) -> cython.int:
    for pilot in range(256):
        clashes: uint8_t = 0
        for i in range(size):
            slot = piloted(group, hashes[i], pilot)
            clashes |= taken[slot]
            taken[slot] += 1
        if not clashes:
            return pilot
        for i in range(size):
            taken[piloted(group, hashes[i], pilot)] -= 1
    raise ValueError("its keys are not distinct")
