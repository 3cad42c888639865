"""A hash table from non-zero 64-bit keys to integers, with open addressing."""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy
from cython.cimports.streamseg.tables.buffer import allocate
from cython.cimports.streamseg.tables.map import Cell


class Map:
    """An absent key reads as 0. Nothing is removed: to forget, build another map."""

    cells: cython.pointer[Cell]
    mask: uint64_t
    shift: cython.int
    size: cython.Py_ssize_t

    def __init__(self, size: cython.Py_ssize_t = 0) -> None:
        self.reserve(size)

    def __dealloc__(self) -> None:
        free(self.cells)

    def at(self, key: uint64_t) -> cython.pointer[int64_t]:
        """The key's value, added as 0 if absent. The pointer lasts until the next addition."""
        cell: cython.pointer[Cell] = self.probe(key)
        if cell.key == 0:
            if 3 * cython.cast(uint64_t, self.size + 1) > 2 * self.mask:
                self.reserve(self.size + 1)
                cell = self.probe(key)
            cell.key = key
            self.size += 1
        return cython.address(cell.value)

    def reserve(self, size: cython.Py_ssize_t) -> cython.int:
        """Make room for `size` keys in all, at most two thirds full."""
        bits: cython.int = 3
        one: uint64_t = 1
        while 2 * ((one << bits) - 1) < 3 * cython.cast(uint64_t, size):
            bits += 1
        old: cython.pointer[Cell] = self.cells
        old_count: uint64_t = self.mask + 1 if old != cython.NULL else 0
        if one << bits <= old_count:
            return 0
        self.cells = cython.cast(cython.pointer[Cell], allocate(one << bits, cython.sizeof(Cell)))
        self.mask = (one << bits) - 1
        self.shift = 64 - bits
        for i in range(old_count):
            if old[i].key:
                self.probe(old[i].key)[0] = old[i]
        free(old)
        return 0

    def copy(self) -> Map:
        twin: Map = Map(2 * self.mask // 3)
        memcpy(twin.cells, self.cells, (self.mask + 1) * cython.sizeof(Cell))
        twin.size = self.size
        return twin
