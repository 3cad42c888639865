# cython: infer_types=True
"""The trained weights: for each feature, 16 small integers that are added as one vector.

The idea is Vaporetto's (Akabe et al. 2024): a feature is looked up once, and its row holds
what it says about every tag of every unit in its reach.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int8_t, int16_t, uint32_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.models.adaptive.sheet import LANES, TAGS, TEMPLATES, Sheet
from cython.cimports.streamseg.tables.buffer import Buffer

_WINDOW = cython.declare(cython.int, 4)


class Weights:
    """`keys` ascend, and `rows` has a row for each, after a row of zeros for unknown features.

    Keys are hashes, so they spread evenly: `index` says where those with the same top bits
    begin, and a look-up compares a few neighbours without a branch.
    """

    size: uint32_t
    shift: cython.int
    keys: cython.pointer[uint32_t]
    index: cython.pointer[uint32_t]
    rows: cython.pointer[int8_t]
    _memory: Buffer
    _rows: bytes

    def __init__(self, keys: bytes, rows: bytes) -> None:
        self.size = len(keys) // 4
        if len(rows) != (len(keys) // 4 + 1) * LANES:
            raise ValueError("its features and their weights differ in number")
        self._rows = rows
        self.rows = cython.cast(cython.pointer[int8_t], cython.cast(cython.p_char, rows))
        bits: cython.int = max(int(len(keys) // 4).bit_length(), 1)
        self.shift = 32 - bits
        self._memory = Buffer()
        self.keys = cython.cast(
            cython.pointer[uint32_t], self._memory.reserve(4 * (self.size + 8 + (1 << bits)))
        )
        self.index = self.keys + self.size + 8
        memcpy(self.keys, cython.cast(cython.p_char, keys), 4 * self.size)
        memset(self.keys + self.size, 0xFF, 4 * 8)
        i: uint32_t = 0
        top: uint32_t
        for top in range(1 << bits):
            while i < self.size and self.keys[i] >> self.shift < top:
                i += 1
            self.index[top] = i
        for i in range(self.size):
            if self.keys[i] >= self.keys[i + 1]:
                raise ValueError("its features are out of order")

    def score(self, sheet: cython.pointer[Sheet]) -> cython.void:
        """Set `sheet.scores` from `sheet.keys`."""
        self._find(sheet.keys, TEMPLATES * sheet.size, sheet.rows)
        memset(sheet.scores - TAGS, 0, 2 * TAGS * (sheet.size + 3))
        total = cython.declare(int16_t[LANES])
        for i in range(sheet.size):
            memset(total, 0, 2 * LANES)
            for t in range(TEMPLATES):
                row = self.rows + LANES * sheet.rows[TEMPLATES * i + t]
                for lane in range(LANES):
                    total[lane] += row[lane]
            scores = sheet.scores + TAGS * (i - 1)
            for lane in range(LANES):
                scores[lane] += total[lane]

    def _find(
        self,
        keys: cython.pointer[uint32_t],
        count: cython.Py_ssize_t,
        rows: cython.pointer[uint32_t],
    ) -> cython.void:
        for i in range(count):
            at: uint32_t = self.index[keys[i] >> self.shift]
            while self.keys[at] < keys[i]:
                at += 1
            rows[i] = at + 1 if self.keys[at] == keys[i] and at < self.size else 0
