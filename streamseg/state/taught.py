"""Taught sentences, which come out as they were taught whatever the model comes to think."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import cython
from cython.cimports.libc.stdint import int64_t, uint32_t, uint64_t
from cython.cimports.streamseg.tables.map import Map, mix
from cython.cimports.streamseg.text.alphabet import SPACE
from cython.cimports.streamseg.text.line import TAUGHT_JOIN, Line

# A sentence's cuts are bits, in blocks of this many. A further bit marks a block as present.
_BLOCK = cython.declare(cython.int, 62)


class Taught:
    """`sentences` maps each folded text to its words, joined by spaces. The latest lesson wins."""

    sentences: dict[str, str]
    cuts: Map

    def __init__(self) -> None:
        self.sentences = {}
        self.cuts = Map()

    def copy(self) -> Taught:
        twin: Taught = Taught()
        twin.sentences = self.sentences.copy()
        twin.cuts = self.cuts.copy()
        return twin

    def add(self, words: Sequence[str], line: Line) -> None:
        line.read("".join(words))
        self.sentences[line.folded(0, line.size)] = " ".join(words)
        ends = set(accumulate(map(len, words)))
        text: uint64_t = _hash(line, 0, line.size)
        i: cython.int
        for i in range(line.size):
            block: cython.pointer[int64_t] = self.cuts.at(mix(text, i // _BLOCK) | 1)
            if i % _BLOCK == 0:
                block[0] = cython.cast(int64_t, 1) << _BLOCK
            block[0] |= cython.cast(int64_t, line.starts[i] in ends) << i % _BLOCK

    def dump(self) -> list[str]:
        return sorted(self.sentences.values())

    def mark(self, line: Line) -> cython.void:
        """Recall the whole line, or failing that each sentence in it."""
        if not self.cuts.size or self._recall(line, 0, line.size):
            return
        start: cython.int = 0
        end: cython.int
        for end in range(1, line.size + 1):
            if end == line.size or _ends_sentence(line.symbols[end - 1]):
                if not self._recall(line, start, end) and _ends_sentence(line.symbols[end - 1]):
                    self._recall(line, start, end - 1)  # it may have been taught without its stop
                start = end

    def _recall(self, line: Line, start: cython.int, end: cython.int) -> cython.bint:
        text: uint64_t = _hash(line, start, end)
        block: int64_t = 0
        seen: cython.int = 0
        i: cython.int
        for i in range(start, end):
            if line.kinds[i] == SPACE:
                continue
            if seen % _BLOCK == 0:
                block = self.cuts.get(mix(text, seen // _BLOCK) | 1)
                if not block:
                    return False
            if seen and line.gaps[i] < TAUGHT_JOIN:
                line.gaps[i] = TAUGHT_JOIN + (block >> seen % _BLOCK & 1)
            seen += 1
        return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _hash(line: Line, start: cython.int, end: cython.int) -> uint64_t:
    """Blind to whitespace, which a list of words does not record."""
    state: uint64_t = 0
    i: cython.int
    for i in range(start, end):
        if line.kinds[i] != SPACE:
            state = mix(state, line.symbols[i])
    return state


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _ends_sentence(symbol: uint32_t) -> cython.bint:
    return symbol in (0x3002, ord("!"), ord("?"), ord(" "))
