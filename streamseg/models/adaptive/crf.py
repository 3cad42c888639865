# cython: infer_types=True
"""Training the tagger: a conditional random field, fitted by AdaGrad."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import cython
import numpy as np
from cython.cimports.libc.math import expf, sqrtf
from cython.cimports.libc.stdint import int64_t, uint8_t, uint32_t, uint64_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.models.adaptive.features import write_entry_keys, write_sparse_keys
from cython.cimports.streamseg.models.adaptive.lexicon import Lexicon
from cython.cimports.streamseg.models.adaptive.sheet import (
    LANES,
    SCALE,
    TAGS,
    TEMPLATES,
    Sheet,
    open_sheet,
)
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.tables.map import Map
from cython.cimports.streamseg.text.line import Line, is_cut, is_open

from streamseg.snapshot import Document

_FAINTEST = 3  # in units of 1/SCALE
_RATE = cython.declare(cython.float, 0.1)
_DAMPING = cython.declare(cython.float, 0.1)  # keeps a feature's first steps small
# The gold tag must win by this much (softmax-margin: Gimpel and Smith 2010).
_MARGIN = cython.declare(cython.float, 2.0)

_Row = cython.struct(weights=cython.float[16], squares=cython.float[16])


@cython.final
@cython.cclass
class Crf:
    """Collects sentences with `add`, learns with `run_pass`, and gives weights with `export`."""

    row_of: Map  # key + 1 -> row + 1
    keys: Buffer  # by row
    features: Buffer  # `width` rows for each unit of each sentence
    gaps: Buffer  # the gap after each unit
    ends: list[int]
    table: object
    rows: cython.pointer[_Row]
    work: Buffer
    total: object  # the weights after each averaged pass, added up
    passes: cython.int

    def __init__(self) -> None:
        self.row_of = Map()
        self.keys, self.features, self.gaps, self.work = Buffer(), Buffer(), Buffer(), Buffer()
        self.ends = [0]
        self.table = None
        self.total = 0

    def add(self, sentences: Iterable[Sequence[str]], lexicon: Lexicon, line: Line) -> None:
        for words in sentences:
            line.read_gold(words)
            sheet: cython.pointer[Sheet] = open_sheet(line)
            lexicon.match(line, sheet)
            write_sparse_keys(sheet)
            write_entry_keys(sheet)
            rows = cython.cast(
                cython.pointer[uint32_t], self.features.extend(4 * TEMPLATES * sheet.size)
            )
            for i in range(TEMPLATES * sheet.size):
                rows[i] = self._row(sheet.keys[i])
            memcpy(self.gaps.extend(sheet.size), sheet.gaps + 1, sheet.size)
            self.ends.append(self.gaps.size)

    @cython.cfunc
    def _row(self, key: uint32_t) -> uint32_t:
        row: cython.pointer[int64_t] = self.row_of.at(cython.cast(uint64_t, key) + 1)
        if not row[0]:
            row[0] = self.row_of.size
            memcpy(self.keys.extend(4), cython.address(key), 4)
        return row[0] - 1

    def run_pass(self, order: Iterable[int], average: bool) -> None:
        if self.table is None:
            self.table = np.zeros((self.row_of.size, 2 * LANES), np.float32)
            self.rows = cython.cast(
                cython.pointer[_Row], cython.cast(cython.size_t, self.table.ctypes.data)
            )
        for sentence in order:
            self._step(self.ends[sentence], self.ends[sentence + 1] - self.ends[sentence])
        if average:
            self.total = self.total + np.asarray(self.table)[:, :LANES]
            self.passes += 1

    @cython.cfunc
    def _step(self, start: cython.Py_ssize_t, size: cython.int) -> cython.int:
        memory: cython.p_char = self.work.reserve(4 * (size + 4) * (TAGS + 1))
        scores: cython.p_float = cython.cast(cython.p_float, memory) + TAGS
        forward: cython.p_float = scores + TAGS * (size + 3)
        rows = cython.cast(cython.pointer[uint32_t], self.features.data) + start * TEMPLATES
        gaps = cython.cast(cython.pointer[uint8_t], self.gaps.data) + start
        self._score(rows, size, scores)
        _to_gradient(scores, gaps, size, forward)
        self._update(rows, size, scores)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _score(
        self, rows: cython.pointer[uint32_t], size: cython.int, scores: cython.p_float
    ) -> cython.void:
        memset(scores - TAGS, 0, 4 * TAGS * (size + 3))
        total = cython.declare(cython.float[16])
        for i in range(size):
            memset(total, 0, 4 * LANES)
            for t in range(TEMPLATES):
                weights: cython.p_float = self.rows[rows[i * TEMPLATES + t]].weights
                for lane in range(LANES):
                    total[lane] += weights[lane]
            for lane in range(LANES):
                scores[TAGS * (i - 1) + lane] += total[lane]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _update(
        self, rows: cython.pointer[uint32_t], size: cython.int, gradient: cython.p_float
    ) -> cython.void:
        slope = cython.declare(cython.float[16])
        rate: cython.float = _RATE
        damping: cython.float = _DAMPING
        for i in range(size):
            memcpy(slope, gradient + TAGS * (i - 1), 4 * LANES)
            largest: cython.float = 0
            for lane in range(LANES):
                largest = max(largest, slope[lane])
            if largest < 0.002:  # most units are already right
                continue
            for t in range(TEMPLATES):
                row: cython.pointer[_Row] = self.rows + rows[i * TEMPLATES + t]
                for lane in range(LANES):
                    row.squares[lane] += slope[lane] * slope[lane]
                    row.weights[lane] += rate * slope[lane] / sqrtf(row.squares[lane] + damping)

    def export(self) -> Document:
        """Keys and rows for `Weights`, without the features too faint to matter."""
        keys = np.frombuffer(self.keys.to_bytes(), np.uint32)
        mean = self.total / self.passes if self.passes else np.zeros((0, LANES))
        rows = np.clip(np.rint(mean * SCALE), -127, 127).astype(np.int8)
        kept = np.flatnonzero(np.abs(rows).max(axis=1, initial=0) >= _FAINTEST)
        kept = kept[np.argsort(keys[kept])]
        return {"keys": keys[kept].tobytes(), "weights": rows[kept].tobytes()}


@cython.cfunc
@cython.exceptval(check=False)
def _to_gradient(
    scores: cython.p_float, gaps: cython.pointer[uint8_t], size: cython.int, forward: cython.p_float
) -> cython.void:
    """Replace each tag's score by its gold count less its expected one (forward-backward)."""
    cut: cython.float = 1  # the probability of a cut, given all to the left
    gold: cython.int = 1
    for i in range(size):
        weight: cython.p_float = scores + TAGS * i
        gold = (2 * gold + is_cut(gaps[i])) & 3
        weight[gold] -= _MARGIN
        for tag in range(TAGS):
            allowed: cython.bint = is_open(gaps[i]) or (tag & 1) == is_cut(gaps[i])
            weight[tag] = expf(min(max(weight[tag], -30), 30)) * allowed
            weight[tag] *= cut if tag & 2 else forward[i - 1] if i else 0
        total: cython.float = weight[0] + weight[1] + weight[2] + weight[3]
        cut = (weight[1] + weight[3]) / total
        forward[i] = (weight[0] + weight[2]) / total
    after = cython.declare(cython.float[2], [0, 1])  # the posterior of join and cut after a unit
    for i in range(size - 1, -1, -1):
        weight = scores + TAGS * i
        for state in range(2):
            total = weight[state] + weight[2 + state]
            share: cython.float = weight[state] / total if total > 0 else 0
            weight[state] = -after[state] * share
            weight[2 + state] = -after[state] * (1 - share)
        after[0], after[1] = -weight[0] - weight[1], -weight[2] - weight[3]
        weight[2 * (is_cut(gaps[i - 1]) if i else 1) + is_cut(gaps[i])] += 1
    memset(scores - TAGS, 0, 4 * TAGS)
    memset(scores + TAGS * size, 0, 8 * TAGS)
