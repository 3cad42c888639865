"""The context model: a back-off trigram over word classes, -log P(W) in Figure 1."""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int16_t, int64_t, uint32_t, uint64_t
from cython.cimports.streamseg.models.lattice.classes import CLASSES, MAX_COST, TOKEN_BITS
from cython.cimports.streamseg.models.lattice.context import History, Step, Unigram
from cython.cimports.streamseg.models.lattice.stored import read_costs, read_map
from cython.cimports.streamseg.tables.map import Map

from streamseg.snapshot import field

_MAX_GROUPS = cython.declare(cython.int, 1024)


class Context:
    """An n-gram's key is its tokens side by side, plus 1. A trigram's value is its cost, and a
    bigram's is its cost with `History.escape` in the next 16 bits.
    """

    stored: dict
    tokens: cython.Py_ssize_t
    groups: cython.int
    unigrams: cython.pointer[cython.const[Unigram]]
    lifts: cython.pointer[cython.const[int16_t]]
    bigrams: Map
    trigrams: Map

    def __init__(self, stored: dict) -> None:
        self.stored = stored
        self.tokens = field(stored, "tokens", int)
        if not CLASSES <= self.tokens <= 1 << TOKEN_BITS:
            raise ValueError("its number of tokens is out of range")
        self.unigrams = cython.cast(
            cython.pointer[Unigram], read_costs(stored, "unigrams", 3 * self.tokens)
        )
        self.groups = field(stored, "groups", int)
        for i in range(self.tokens):
            if not 0 <= self.unigrams[i].group < self.groups <= _MAX_GROUPS:
                raise ValueError("a token's group is out of range")
        self.lifts = read_costs(stored, "lifts", self.groups * self.groups)
        self.bigrams = read_map(stored, "bigrams", MAX_COST << 16 | MAX_COST)
        self.trigrams = read_map(stored, "trigrams", MAX_COST)

    def step(self, history: History, token: uint32_t) -> Step:
        """The cost of `token` after a history, and the history that it leaves."""
        pair: uint64_t = cython.cast(uint64_t, history.token) << TOKEN_BITS | token
        bigram: int64_t = self.bigrams.get(pair + 1)
        step = cython.declare(Step)
        step.history = History(history.token, token, bigram >> 16)
        step.cost = max(history.escape - 1, 0)
        if not bigram:
            before: Unigram = self.unigrams[history.token]
            own: Unigram = self.unigrams[token]
            step.cost += (
                before.escape + own.cost + self.lifts[before.group * self.groups + own.group]
            )
            return step
        triple: uint64_t = cython.cast(uint64_t, history.earlier) << 2 * TOKEN_BITS | pair
        trigram: int64_t = self.trigrams.get(triple + 1) if history.escape else 0
        step.cost = trigram if trigram else step.cost + (bigram & 0xFFFF)
        return step
