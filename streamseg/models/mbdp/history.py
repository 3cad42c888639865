"""The words segmented so far, and the relative probability R that they give the next one.

A cost is -ln R, as an integer. Equation numbers are Brent and Tao's.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int64_t, uint32_t
from cython.cimports.streamseg.models.mbdp.history import Prices
from cython.cimports.streamseg.tables.logs import ln
from cython.cimports.streamseg.tables.map import Map
from cython.cimports.streamseg.tables.tally import Spelling, Tally

_INVERSE_SQUARE = cython.declare(int64_t, 32617)  # -ln(6 / pi^2), from (1) and (3)


class History:
    """Only `words` is stored. The letters are counted from it, once for each word type."""

    words: Tally
    below: History | None
    letters: Map
    letter_tokens: int64_t
    letter_types: int64_t

    def __init__(self, below: History | None = None) -> None:
        self.below = below
        self.words = Tally(None if below is None else below.words)
        self.recount_letters()

    def copy(self) -> History:
        twin: History = History(self.below)
        twin.words = self.words.copy()
        twin.letters = self.letters.copy()
        twin.letter_tokens, twin.letter_types = self.letter_tokens, self.letter_types
        return twin

    def prices(self) -> Prices:
        # Both take in the coming word and the sentence mark $, so n >= 2 from the first line on.
        k: int64_t = self.words.tokens + 2
        n: int64_t = self.words.types + 2
        # Each word type ends in one #. The alphabet is the letters seen, one unseen, and #.
        ends: int64_t = self.words.types + 1
        s: int64_t = self.letter_tokens + self.letter_types + 1 + ends
        # (7), short of the letters: 6/pi^2 * n/k * ((n - 1)/n)^2 * p_# / (1 - p_#).
        novel: int64_t = _INVERSE_SQUARE + ln(k) + ln(n) - 2 * ln(n - 1) + ln(s - ends) - ln(ends)
        return Prices(ln(k), novel, ln(s))

    def add(
        self,
        word: cython.pointer[cython.const[uint32_t]],
        length: cython.int,
        taught: int64_t,
        streamed: int64_t,
    ) -> cython.int:
        if self.words.add(word, length, taught, streamed):
            self._count_letters(word, length)
        return 0

    def forget(self, budget: cython.Py_ssize_t) -> cython.int:
        if self.words.forget(budget):
            with cython.gil:
                self.recount_letters()
        return 0

    def recount_letters(self) -> object:
        self.letters = Map()
        self.letter_tokens = 0 if self.below is None else self.below.letter_tokens
        self.letter_types = 0 if self.below is None else self.below.letter_types
        word = cython.declare(Spelling)
        node: cython.Py_ssize_t
        for node in range(self.words.size):
            if self.words.is_novel(node):
                self._count_letters(word, self.words.spell(node, word))
        return None

    def _count_letters(
        self, word: cython.pointer[cython.const[uint32_t]], length: cython.int
    ) -> cython.int:
        i: cython.Py_ssize_t
        for i in range(length):
            count: int64_t = self.letter_count(word[i])  # type: ignore[attr-defined]
            self.letters.at(word[i] + 1)[0] = count + 1
            self.letter_types += count == 0
        self.letter_tokens += length
        return 0
