"""Greedy splits and merges that shorten a description: Zhikov et al.'s section 3.3."""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.streamseg.induce.arrays import Bytes, Ints
from cython.cimports.streamseg.induce.description import LONGEST, Description, Split
from cython.cimports.streamseg.tables.buffer import prefetch
from cython.cimports.streamseg.tables.map import Map, mix

MAX_WORD: int = LONGEST

_NOISE = cython.declare(cython.double, 1e-4)  # bits; a smaller gain may be a rounding error
_AHEAD = cython.declare(cython.Py_ssize_t, 8)


@cython.final
@cython.cclass
class Hypothesis:
    """A segmentation under revision. It edits `cuts` in place; each pass returns its changes."""

    description = cython.declare(Description, visibility="readonly")
    cuts: Bytes
    fixed: Bytes
    # Lists of positions by key, for Algorithm 3. Each entry is a position plus one, or 0.
    heads: Map
    links: Ints

    def __init__(self, symbols: np.ndarray, fixed: np.ndarray, cuts: np.ndarray) -> None:
        self.description = Description(symbols, cuts)
        self.cuts = cuts.view(np.uint8)
        self.fixed = fixed.view(np.uint8)
        self.links = np.zeros(len(cuts), np.int32)

    # Algorithm 2

    def revise_tokens(self, path: Ints, merge: cython.bint) -> int:
        """Try a split at each gap of the path that has no cut, or a merge at each that has one."""
        times: int64_t = -1 if merge else 1
        changes: cython.Py_ssize_t = 0
        i: cython.Py_ssize_t
        for i in range(len(path)):
            coming: cython.Py_ssize_t = path[min(i + _AHEAD, len(path) - 1)]
            prefetch(cython.address(self.cuts[coming]))
            prefetch(cython.address(self.description.symbols[coming]))
            if self.cuts[path[i]] == merge:
                split: Split = self._around(path[i])
                if split.end - split.start <= LONGEST and self._accept(split, times):
                    self.cuts[split.middle] = not merge
                    changes += 1
        return changes

    # Algorithm 3

    def split_types(self) -> int:
        """Try to split all tokens of each word at once, from the cheapest word up."""
        changes = 0
        self._index_tokens()
        for start, end in self._types_by_cost():
            key: uint64_t = self.description.key(start, end)
            count: int64_t = self.description.counts.get(key)
            for middle in _from_the_middle(start, end):
                if self._accept(Split(start, middle, end), count):
                    self._split_all(key, middle - start, end - start)
                    changes += count
                    break
        return changes

    def merge_types(self) -> int:
        """Try to merge all pairs that spell each word at once, from the dearest word down."""
        changes = 0
        gap: cython.Py_ssize_t
        self._index_tokens()
        types = self._types_by_cost()
        self._index_pairs()
        for start, end in reversed(types):
            key: uint64_t = self.description.key(start, end)
            for middle in _from_the_middle(start, end):
                gaps = self._pairs(mix(key, middle - start) | 1, middle - start, end - middle)
                if gaps and self._accept(Split(start, middle, end), -len(gaps)):
                    for gap in gaps:
                        self.cuts[gap] = False
                    changes += len(gaps)
                    break
        return changes

    @cython.cfunc
    def _accept(self, split: Split, times: int64_t) -> cython.bint:
        if self.description.change(split, times) > -_NOISE:
            return False
        self.description.apply(split, times)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _around(self, gap: cython.Py_ssize_t) -> Split:
        """The tokens, or the parts of one, on either side of a gap."""
        start: cython.Py_ssize_t = gap - 1
        while not self.cuts[start]:
            start -= 1
        return Split(start, gap, self._token_end(gap))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _token_end(self, start: cython.Py_ssize_t) -> cython.Py_ssize_t:
        start += 1
        while not self.cuts[start]:
            start += 1
        return start

    @cython.cfunc
    def _link(self, key: uint64_t, position: cython.Py_ssize_t) -> cython.int:
        head: cython.pointer[int64_t] = self.heads.at(key)
        self.links[position] = head[0]
        head[0] = position + 1
        return 0

    @cython.cfunc
    def _index_tokens(self) -> None:
        """List each word's tokens by where they start."""
        self.heads = Map()
        start: cython.Py_ssize_t
        for start in range(len(self.cuts) - 1):
            if self.cuts[start]:
                self._link(self.description.key(start, self._token_end(start)), start)

    @cython.cfunc
    def _index_pairs(self) -> None:
        """List the gaps between two tokens that together spell a word, by word and gap."""
        self.heads = Map()
        gap: cython.Py_ssize_t
        for gap in range(len(self.cuts) - 1, 0, -1):
            if self.cuts[gap] and not self.fixed[gap]:
                pair: Split = self._around(gap)
                key: uint64_t = self.description.key(pair.start, pair.end)
                if self.description.counts.get(key):
                    self._link(mix(key, gap - pair.start) | 1, gap)

    @cython.cfunc
    def _types_by_cost(self) -> list[tuple[int, int]]:
        """Where one token of each word stands, after `_index_tokens`."""
        types = []
        for i in range(self.heads.mask + 1):
            if self.heads.cells[i].key:
                start = self.heads.cells[i].value - 1
                end = self._token_end(start)
                types.append((round(self.description.cost(start, end) / _NOISE), start, end))
        return [(start, end) for _, start, end in sorted(types)]

    @cython.cfunc
    def _split_all(self, key: uint64_t, left: cython.int, length: cython.int) -> None:
        entry: cython.Py_ssize_t = self.heads.get(key)
        self.heads.at(key)[0] = 0
        while entry:
            start: cython.Py_ssize_t = entry - 1
            entry = self.links[start]
            self.cuts[start + left] = True
            self._link(self.description.key(start, start + left), start)
            self._link(self.description.key(start + left, start + length), start + left)

    @cython.cfunc
    def _pairs(self, key: uint64_t, left: cython.int, right: cython.int) -> list[int]:
        """The listed gaps whose two tokens are still there, short of those that overlap."""
        gaps = []
        taken: cython.Py_ssize_t = 0
        entry: cython.Py_ssize_t = self.heads.get(key)
        while entry:
            gap: cython.Py_ssize_t = entry - 1
            entry = self.links[gap]
            if gap - left >= taken and self.cuts[gap - left] and self.cuts[gap + right]:
                gaps.append(gap)
                taken = gap + right
        return gaps


def _from_the_middle(start: int, end: int) -> list[int]:
    return sorted(range(start + 1, end), key=lambda gap: abs(2 * gap - start - end))
