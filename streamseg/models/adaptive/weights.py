# cython: infer_types=True
"""The trained weights: for each feature, 16 small integers that are added as one vector.

The idea is Vaporetto's (Akabe et al. 2024): a feature is looked up once, and its row holds
what it says about every tag of every unit in its reach.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import UINT64_MAX, int8_t, int16_t, uint16_t, uint32_t, uint64_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.models.adaptive.features import (
    ENTRY_VALUES,
    PAIR,
    SPARSE_TEMPLATES,
    VALUE_BITS,
    feature_key,
)
from cython.cimports.streamseg.models.adaptive.sheet import LANES, TEMPLATES, Sheet
from cython.cimports.streamseg.models.adaptive.weights import Row
from cython.cimports.streamseg.tables.buffer import Buffer, prefetch
from cython.cimports.streamseg.tables.perfect import PerfectHash


class Weights:
    """`rows` holds every feature. `by_entry` repeats those of the three templates that have few
    values, in the order of those values.
    """

    size: cython.Py_ssize_t
    index: PerfectHash
    rows: cython.pointer[Row]
    by_entry: cython.pointer[Row]
    _memory: Buffer

    def __init__(self, keys: bytes, weights: bytes) -> None:
        self.size = len(keys) // 4
        if len(weights) != self.size * LANES:
            raise ValueError("its features and their weights differ in number")
        key = cython.cast(cython.pointer[uint32_t], cython.cast(cython.p_char, keys))
        self.index = _index_of(key, self.size)
        room: cython.Py_ssize_t = cython.sizeof(Row) * (self.index.slots + 3 * ENTRY_VALUES)
        self._memory = Buffer()
        self.by_entry = cython.cast(cython.pointer[Row], self._memory.zeros(room))
        self.rows = self.by_entry + 3 * ENTRY_VALUES
        for i in range(self.size):
            row = self._find(key[i])
            row.key = key[i]
            memcpy(row.weights, cython.cast(cython.p_char, weights) + LANES * i, LANES)
        for i in range(3 * ENTRY_VALUES):
            wanted = feature_key(SPARSE_TEMPLATES + i // ENTRY_VALUES, i % ENTRY_VALUES)
            if self._find(wanted).key == wanted:
                self.by_entry[i] = self._find(wanted)[0]

    def _find(self, key: uint32_t) -> cython.pointer[Row]:
        """The only row that could be the key's."""
        return self.rows + self.index.slot_of(key >> VALUE_BITS, _widened(key))

    def score(self, sheet: cython.pointer[Sheet]) -> cython.void:
        """Set `sheet.sums` from the sparse templates' keys and `sheet.matches`."""
        self._locate(sheet)
        rows = self.rows
        by_entry = self.by_entry
        keys: cython.pointer[uint32_t] = sheet.keys
        slots: cython.pointer[uint32_t] = sheet.slots
        total = cython.declare(int16_t[LANES])
        for i in range(cython.cast(cython.Py_ssize_t, sheet.size)):
            words = sheet.matches + i
            memset(total, 0, 2 * LANES)
            for t in range(SPARSE_TEMPLATES):
                _add_if(total, rows[slots[t]].weights, rows[slots[t]].key == keys[t])
            _add_if(total, by_entry[words.pair].weights, True)
            _add_if(total, by_entry[ENTRY_VALUES + words.first].weights, True)
            _add_if(total, by_entry[2 * ENTRY_VALUES + words.last].weights, True)
            memcpy(sheet.sums + LANES * i, total, 2 * LANES)
            keys += TEMPLATES
            slots += SPARSE_TEMPLATES

    def _locate(self, sheet: cython.pointer[Sheet]) -> cython.void:
        """Find the whole line's rows, and start fetching them, before any is needed."""
        rows = self.rows
        keys: cython.pointer[uint32_t] = sheet.keys
        slots: cython.pointer[uint32_t] = sheet.slots
        for i in range(sheet.size):
            self.index.expect(PAIR, _widened(keys[TEMPLATES * i + PAIR]))
        for _ in range(sheet.size):
            for t in range(SPARSE_TEMPLATES):
                slots[t] = self.index.slot_of(t, _widened(keys[t]))
                prefetch(rows + slots[t])
            prefetch(rows[slots[PAIR]].weights + LANES - 1)  # its row may straddle two cache lines
            keys += TEMPLATES
            slots += SPARSE_TEMPLATES


@cython.cfunc
def _index_of(keys: cython.pointer[uint32_t], count: cython.Py_ssize_t) -> PerfectHash:
    """Grouped by template, so that the small, busy ones are not scattered among the pairs."""
    memory: Buffer = Buffer()
    hashes = cython.cast(cython.pointer[uint64_t], memory.extend(10 * count))
    templates = cython.cast(cython.pointer[uint16_t], hashes + count)
    for i in range(count):
        hashes[i], templates[i] = _widened(keys[i]), keys[i] >> VALUE_BITS
    index: PerfectHash = PerfectHash()
    index.build(hashes, templates, count, UINT64_MAX)
    return index


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _widened(key: uint64_t) -> uint64_t:
    return key << (64 - VALUE_BITS) | 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add_if(
    total: cython.pointer[int16_t], weights: cython.pointer[int8_t], found: cython.bint
) -> cython.void:
    """With a mask, because whether a pair of characters is known cannot be predicted."""
    mask: int8_t = -cython.cast(int8_t, found)
    for lane in range(LANES):
        total[lane] += weights[lane] & mask
