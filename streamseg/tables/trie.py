"""A trie from strings of code points to 16-bit values, at one machine word a node.

It is a hash table of (parent, symbol) edges, in which a node is the index of the slot that
holds the edge into it. So a step costs one cache line, and growing renumbers the nodes.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import uint16_t, uint32_t, uint64_t
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.tables.buffer import allocate
from cython.cimports.streamseg.tables.trie import (
    EDGE_BITS,
    FIRST_SLOT,
    ROOT,
    SYMBOL_BITS,
    VALUE_SHIFT,
    edge_from,
    edge_in,
)

_MAX_CAPACITY = cython.declare(uint32_t, (1 << 26) - 2)  # what a parent's bits can name
_ONE = cython.declare(uint64_t, 1)


class Trie:
    """An absent string reads as 0, and putting 0 is how one is removed."""

    slots: cython.pointer[uint64_t]
    capacity: uint32_t
    size: uint32_t

    def __init__(self, size: cython.Py_ssize_t = 0) -> None:
        self.reserve(size + 4)

    def __dealloc__(self) -> None:
        free(self.slots)

    def get(
        self, word: cython.pointer[cython.const[uint32_t]], length: cython.Py_ssize_t
    ) -> uint16_t:
        node: uint32_t = ROOT
        for i in range(length):
            node = self.step(node, word[i])
            if not node:
                return 0
        return self.value(node)

    def put(
        self,
        word: cython.pointer[cython.const[uint32_t]],
        length: cython.Py_ssize_t,
        value: uint16_t,
    ) -> cython.int:
        if 3 * (self.size + length) > 2 * self.capacity:
            self.reserve(self.size + self.size // 2 + length)
        node: uint32_t = ROOT
        for i in range(length):
            self.slots[node] |= _ONE << EDGE_BITS
            edge: uint64_t = edge_from(node, word[i])
            node = self.probe(edge)
            if not self.slots[node]:
                self.slots[node] = edge
                self.size += 1
        self.slots[node] &= (_ONE << VALUE_SHIFT) - 1
        self.slots[node] |= cython.cast(uint64_t, value) << VALUE_SHIFT
        return 0

    def clear(self) -> cython.void:
        memset(self.slots, 0, (self.capacity + FIRST_SLOT) * 8)
        self.size = 0

    def reserve(self, size: cython.Py_ssize_t) -> cython.int:
        """Make room for `size` nodes in all, at most half full."""
        if 2 * size <= self.capacity:
            return 0
        if 2 * size > _MAX_CAPACITY:
            raise MemoryError("a word list is too large")
        old: cython.pointer[uint64_t] = self.slots
        old_end: uint32_t = self.capacity + FIRST_SLOT
        moved = cython.cast(cython.pointer[uint32_t], allocate(old_end, 4))
        try:
            self.slots = cython.cast(cython.pointer[uint64_t], allocate(2 * size + FIRST_SLOT, 8))
            self.capacity = 2 * size
            moved[ROOT] = ROOT
            node: uint32_t
            for node in range(FIRST_SLOT, old_end):
                if old[node]:
                    self._move(old, moved, node)
            free(old)
        finally:
            free(moved)
        return 0

    def _move(
        self, old: cython.pointer[uint64_t], moved: cython.pointer[uint32_t], node: uint32_t
    ) -> uint32_t:
        """Carry a node over from the old slots, after its ancestors, and return its new number."""
        if not moved[node]:
            edge: uint64_t = edge_in(old[node])
            parent: uint32_t = self._move(old, moved, edge >> SYMBOL_BITS)
            renumbered: uint64_t = edge_from(parent, edge & ((_ONE << SYMBOL_BITS) - 1))
            moved[node] = self.probe(renumbered)
            self.slots[moved[node]] = old[node] - edge + renumbered
        return moved[node]

    def copy(self) -> Trie:
        twin: Trie = Trie(self.capacity // 2 - 4)
        memcpy(twin.slots, self.slots, (self.capacity + FIRST_SLOT) * 8)
        twin.size = self.size
        return twin
