# cython: infer_types=True
"""A slot of its own for each of a fixed set of hashes, so that a look-up never probes.

A look-up with no branch lets the processor wait for many cache misses at once. The method is
hash and displace: hashes fall into small buckets, and each bucket, largest first, is given
the first "pilot" that sends all of its hashes to free slots.
"""

import cython
from cython.cimports.libc.stdint import uint8_t, uint16_t, uint32_t, uint64_t
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.tables.perfect import Placement, bucket_of, piloted

_MAX_BUCKET = cython.declare(cython.int, 24)  # the mean is 2, so only crafted hashes reach this


class PerfectHash:
    """Any other hash also gets some slot, so the table that uses this must keep a check there."""

    placement: Placement
    _pilots: Buffer

    def build(
        self, hashes: cython.pointer[uint64_t], count: cython.Py_ssize_t, mask: uint64_t
    ) -> cython.int:
        """Place each `hash & mask`. It sorts `hashes` by bucket, which is also a fast order to
        fill a table in.
        """
        self.placement.buckets = count // 2 + 1
        self.placement.slots = count + count // 3 + 64
        self._pilots = Buffer()
        pilots = cython.cast(
            cython.pointer[uint16_t], self._pilots.zeros(2 * self.placement.buckets)
        )
        self.placement.pilots = pilots
        starts_memory: Buffer = Buffer()
        taken_memory: Buffer = Buffer()
        starts = cython.cast(
            cython.pointer[uint32_t], starts_memory.zeros(4 * (self.placement.buckets + 2))
        )
        taken = cython.cast(cython.pointer[uint8_t], taken_memory.zeros(self.placement.slots))
        largest = _sort_by_bucket(self.placement, hashes, count, starts)
        if largest > _MAX_BUCKET:
            raise ValueError("its keys are not spread as hashes are")
        size: uint32_t
        for size in range(largest, 0, -1):
            for bucket in range(self.placement.buckets):
                if starts[bucket + 1] - starts[bucket] == size:
                    pilots[bucket] = _find_pilot(
                        self.placement, hashes + starts[bucket], size, mask, taken
                    )
        return 0


@cython.cfunc
def _sort_by_bucket(
    placement: Placement,
    hashes: cython.pointer[uint64_t],
    count: cython.Py_ssize_t,
    starts: cython.pointer[uint32_t],
) -> cython.int:
    """A counting sort, which fills in where each bucket starts and returns the largest's size."""
    memory: Buffer = Buffer()
    unsorted = cython.cast(cython.pointer[uint64_t], memory.extend(8 * count))
    largest: uint32_t = 0
    for i in range(count):
        unsorted[i] = hashes[i]
        starts[bucket_of(placement, hashes[i]) + 2] += 1
    for bucket in range(placement.buckets):
        largest = max(largest, starts[bucket + 2])
        starts[bucket + 2] += starts[bucket + 1]
    for i in range(count):
        cursor = starts + bucket_of(placement, unsorted[i]) + 1
        hashes[cursor[0]] = unsorted[i]
        cursor[0] += 1
    return largest


@cython.cfunc
@cython.exceptval(-1, check=False)
def _find_pilot(
    placement: Placement,
    hashes: cython.pointer[uint64_t],
    size: cython.int,
    mask: uint64_t,
    taken: cython.pointer[uint8_t],
) -> cython.int:
    for pilot in range(1 << 16):
        clashes: uint8_t = 0
        for i in range(size):
            slot = piloted(placement, hashes[i] & mask, pilot)
            clashes |= taken[slot]
            taken[slot] += 1
        if not clashes:
            return pilot
        for i in range(size):
            taken[piloted(placement, hashes[i] & mask, pilot)] -= 1
    raise ValueError("its keys are not distinct")
