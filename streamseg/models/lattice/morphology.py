"""Morphologically derived words, of the five kinds in the paper's footnote 2.

A word is derived if it fits a pattern over lexicon words, which are read from `line.known`.
Each pattern has a cost for each of its affixes that training found productive.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import uint32_t, uint64_t
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.models.lattice.classes import (
    AFFIXATION,
    COPY,
    HEAD_PARTICLE,
    INFIX,
    MAX_COST,
    MERGING,
    PARTICLE,
    PREFIX,
    REDUPLICATION,
    SPLIT,
    STEM,
    SUFFIX,
)
from cython.cimports.streamseg.models.lattice.lexicon import Lexicon
from cython.cimports.streamseg.models.lattice.morphology import LONGEST_DERIVED, Derivation
from cython.cimports.streamseg.models.lattice.stored import read_map
from cython.cimports.streamseg.tables.map import Map
from cython.cimports.streamseg.text.alphabet import HAN
from cython.cimports.streamseg.text.line import Line, length_bit

# The patterns. Snapshots rely on these numbers.
_SUFFIXED = cython.declare(cython.int, 1)  # 朋友们
_PREFIXED = cython.declare(cython.int, 2)  # 副主任
_DOUBLED = cython.declare(cython.int, 3)  # 看看, 看一看, 高高兴兴, 亮晶晶
_MERGED = cython.declare(cython.int, 4)  # 上下班, from 上班 and 下班
_DIRECTED = cython.declare(cython.int, 5)  # 走出去
_SPLIT = cython.declare(cython.int, 6)  # 洗了澡, from 洗澡
_SOURCES = cython.declare(
    cython.int[7], [0, AFFIXATION, AFFIXATION, REDUPLICATION, MERGING, HEAD_PARTICLE, SPLIT]
)


class Morphology:
    lexicon: Lexicon
    costs: Map

    def __init__(self, stored: dict, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.costs = read_map(stored, "costs", MAX_COST)

    def analyses(self, line: Line) -> list[int]:
        """The key in `costs` of each way to derive a whole line."""
        self.lexicon.mark(line)
        if not 2 <= line.size <= LONGEST_DERIVED:
            return []
        keys = [self._match(pattern, line, 0, line.size) for pattern in range(1, _SPLIT + 1)]
        return [key for key in keys if key]

    def derive(self, line: Line, start: cython.int, end: cython.int) -> Derivation:
        """The cheapest derivation of two or more symbols; its pattern is 0 if there is none."""
        best: Derivation = Derivation(0, 0, MAX_COST)
        pattern: cython.int
        for pattern in range(1, 7):
            key: uint64_t = self._match(pattern, line, start, end - start)
            cost: cython.int = self.costs.get(key) if key else 0
            if 0 < cost < best.cost:
                best = Derivation(pattern, _SOURCES[pattern], cost)
        return best

    def _match(
        self, pattern: cython.int, line: Line, start: cython.int, length: cython.int
    ) -> uint64_t:
        """A key made of the pattern and its affix, or 0 if the pattern does not fit."""
        word: cython.pointer[uint32_t] = line.symbols + start
        known: cython.pointer[uint64_t] = line.known + start
        affix: uint64_t = 0
        if pattern == _DOUBLED:
            affix = _doubling(word, length) if line.kinds[start] == HAN else 0
        elif length < 3:
            return 0
        elif pattern == _SUFFIXED and known[0] & length_bit(length - 1):
            affix = word[length - 1]
        elif pattern == _PREFIXED and known[1] & length_bit(length - 1):
            affix = word[0]
        elif pattern == _DIRECTED and _is_particle(word + length - 2):
            affix = word[length - 2] << 16 | word[length - 1]
            affix *= known[0] & length_bit(length - 2) != 0
        elif pattern == _MERGED and length == 3 and known[1] & length_bit(2):
            affix = word[0] * self.lexicon.has_pair(word[0], word[2])
        elif pattern == _SPLIT and length == 3 and _is_infix(word[1]):
            affix = word[1] * self.lexicon.has_pair(word[0], word[2])
        return affix << 8 | pattern if affix else 0


def mark_parts(line: Line, start: cython.int, end: cython.int, pattern: cython.int) -> cython.void:
    memset(line.parts + start, STEM, end - start)
    i: cython.int
    if pattern == _SUFFIXED:
        line.parts[end - 1] = SUFFIX
    elif pattern in (_PREFIXED, _MERGED):
        line.parts[start] = PREFIX
    elif pattern == _DIRECTED:
        line.parts[end - 2] = line.parts[end - 1] = PARTICLE
    elif pattern == _SPLIT:
        line.parts[start + 1] = INFIX
    else:
        for i in range(start + 1, end):
            if line.symbols[i] in (line.symbols[i - 1], line.symbols[start]):
                line.parts[i] = COPY


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _doubling(word: cython.pointer[uint32_t], length: cython.int) -> cython.int:
    """1 to 6 for AA, AAB, ABB, A一A, AABB and ABAB, or else 0."""
    if length == 2:
        return word[0] == word[1]
    if length == 3:
        if word[0] == word[2]:
            return 4 if word[1] == ord("一") or _is_infix(word[1]) else 0
        return 2 if word[0] == word[1] else 3 if word[1] == word[2] else 0
    if length == 4 and word[0] == word[1] and word[2] == word[3]:
        return 5
    return 6 if length == 4 and word[0] == word[2] and word[1] == word[3] else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_particle(pair: cython.pointer[uint32_t]) -> cython.bint:
    return pair[1] in (ord("来"), ord("去")) and pair[0] in (
        ord("上"), ord("下"), ord("进"), ord("出"), ord("回"), ord("过"), ord("起"),
    )  # fmt: skip


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_infix(symbol: uint32_t) -> cython.bint:
    return symbol in (ord("了"), ord("过"), ord("着"), ord("不"), ord("得"), ord("个"))
