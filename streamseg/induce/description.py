"""The description length of a segmented text (Zhikov et al., section 3.1), kept up to date.

Two codes make it up: the text as words, L(D|M), and the lexicon as letters, L(D'|M').
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.math import log2
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.streamseg.induce.arrays import Bytes, Ints, Longs
from cython.cimports.streamseg.induce.description import Code, Split
from cython.cimports.streamseg.tables.map import Map, mix

_TABLED = cython.declare(int64_t, 4096)
_N_LOG_N = cython.declare(cython.double[4096], [n and n * log2(n) for n in range(4096)])


class Description:
    symbols: Ints
    letter_counts: Longs
    counts: Map
    words: Code
    letters: Code

    def __init__(self, symbols: np.ndarray, cuts: np.ndarray) -> None:
        self.symbols = symbols
        self.letter_counts = np.zeros(symbols.max() + 1, np.int64)
        self.counts = Map()
        gaps: Bytes = cuts.view(np.uint8)
        start: cython.Py_ssize_t = 0
        end: cython.Py_ssize_t
        for end in range(1, len(gaps)):
            if gaps[end]:
                self.add(start, end, 1)
                start = end

    def bits(self) -> float:
        """Both codes, each with the cost of its parameters, L(theta|M)."""
        text: cython.double = _data(self.words) + _parameters(self.words, len(self.symbols))
        return text + _data(self.letters) + _parameters(self.letters, self.letters.tokens)

    def key(self, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> uint64_t:
        key: uint64_t = 0
        i: cython.Py_ssize_t
        for i in range(start, end):
            key = mix(key, self.symbols[i])
        return key | 1

    def cost(self, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.double:
        """What a word of the lexicon contributes: its tokens and its spelling."""
        count: cython.double = self.counts.get(self.key(start, end))
        bits: cython.double = count * log2(self.words.tokens / count)
        total: cython.double = self.letters.tokens
        i: cython.Py_ssize_t
        for i in range(start, end):
            bits += log2(total / self.letter_counts[self.symbols[i]])
        return bits

    def add(self, start: cython.Py_ssize_t, end: cython.Py_ssize_t, times: int64_t) -> cython.int:
        count: cython.pointer[int64_t] = self.counts.at(self.key(start, end))
        self._spell(start, end, _recount(cython.address(self.words), count[0], times))
        count[0] += times
        return 0

    def apply(self, split: Split, times: int64_t) -> cython.int:
        """Split that many tokens, or with a negative number merge that many pairs."""
        self.add(split.start, split.end, -times)
        self.add(split.start, split.middle, times)
        return self.add(split.middle, split.end, times)

    def change(self, split: Split, times: int64_t) -> cython.double:
        """The bits that `apply` would add, from the three counts that it touches."""
        words: Code = self.words
        letters: Code = self.letters
        before: cython.double = self.bits()
        code: cython.pointer[Code] = cython.address(self.words)
        left_key: uint64_t = self.key(split.start, split.middle)
        right_key: uint64_t = self.key(split.middle, split.end)
        repeated: int64_t = times if left_key == right_key else 0  # as in "byebye"
        long: cython.int = _recount(code, self.counts.get(self.key(split.start, split.end)), -times)
        left: cython.int = long + _recount(code, self.counts.get(left_key), times)
        right: cython.int = long + _recount(code, self.counts.get(right_key) + repeated, times)
        self._spell(split.start, split.middle, left)
        self._spell(split.middle, split.end, right)
        after: cython.double = self.bits()
        self._spell(split.middle, split.end, -right)
        self._spell(split.start, split.middle, -left)
        self.words, self.letters = words, letters
        return after - before

    def _spell(
        self, start: cython.Py_ssize_t, end: cython.Py_ssize_t, sign: cython.int
    ) -> cython.void:
        """Write these letters into the lexicon (1), or strike them out (-1)."""
        i: cython.Py_ssize_t
        for i in range(start, end if sign else start):
            _recount(cython.address(self.letters), self.letter_counts[self.symbols[i]], sign)
            self.letter_counts[self.symbols[i]] += sign


@cython.cfunc
@cython.exceptval(check=False)
def _recount(code: cython.pointer[Code], count: int64_t, gain: int64_t) -> cython.int:
    """Note that a count changes. Returns 1 if that makes a type, -1 if it ends one, else 0."""
    born: cython.int = (count == 0) - (count + gain == 0)
    code.tokens += gain
    code.types += born
    code.weighted += _n_log_n(count + gain) - _n_log_n(count)
    return born


@cython.cfunc
@cython.exceptval(check=False)
def _data(code: Code) -> cython.double:
    return _n_log_n(code.tokens) - code.weighted


@cython.cfunc
@cython.exceptval(check=False)
def _parameters(code: Code, size: int64_t) -> cython.double:
    return 0.5 * (code.types - 1) * log2(size)


@cython.cfunc
@cython.exceptval(check=False)
def _n_log_n(n: int64_t) -> cython.double:
    return _N_LOG_N[n] if n < _TABLED else n * log2(n)
