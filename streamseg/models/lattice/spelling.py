"""The class models of names and new words: character bigrams, -log P(S|NE) in Figure 1."""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int16_t, uint32_t, uint64_t
from cython.cimports.streamseg.models.lattice.classes import LONGEST_SPELLED, SPELLED
from cython.cimports.streamseg.models.lattice.spelling import (
    ALONE,
    FIRST,
    LAST,
    MIDDLE,
    PLACES,
    Letter,
)
from cython.cimports.streamseg.models.lattice.stored import read_costs, read_index
from cython.cimports.streamseg.tables.map import Map

_ROW = cython.declare(cython.int, SPELLED * (PLACES + 1))


class Spelling:
    """Classes count from NEW. Row 0 stands for every unseen character or pair."""

    stored: dict
    characters: Map
    pairs: Map
    character_costs: cython.pointer[cython.const[int16_t]]
    pair_costs: cython.pointer[cython.const[int16_t]]
    length_costs: cython.pointer[cython.const[int16_t]]
    longest: cython.pointer[cython.const[int16_t]]

    def __init__(self, stored: dict) -> None:
        self.stored = stored
        self.characters = read_index(stored, "characters")
        self.pairs = read_index(stored, "pairs")
        self.character_costs = read_costs(
            stored, "character_costs", (self.characters.size + 1) * _ROW
        )
        self.pair_costs = read_costs(stored, "pair_costs", (self.pairs.size + 1) * SPELLED)
        self.length_costs = read_costs(stored, "length_costs", SPELLED * LONGEST_SPELLED)
        self.longest = read_costs(stored, "longest", SPELLED)
        i: cython.int
        for i in range(SPELLED):
            if not 0 <= self.longest[i] <= LONGEST_SPELLED:
                raise ValueError("its longest spelled word is out of range")

    def read(
        self, before: uint32_t, shape: uint32_t, letter: cython.pointer[Letter]
    ) -> cython.void:
        """Inside a word, a character costs what its bigram or its back-off does, if less."""
        own = self.character_costs + self.characters.get(shape + 1) * _ROW
        previous = self.character_costs + self.characters.get(before + 1) * _ROW
        key: uint64_t = cython.cast(uint64_t, before) << 32 | shape
        pair = self.pair_costs + self.pairs.get(key + 1) * SPELLED
        i: cython.int
        for i in range(SPELLED):
            letter.costs[i][ALONE] = own[ALONE]
            letter.costs[i][FIRST] = own[FIRST]
            letter.costs[i][MIDDLE] = min(previous[PLACES] + own[MIDDLE], pair[i])
            letter.costs[i][LAST] = min(previous[PLACES] + own[LAST], pair[i])
            own += PLACES + 1
            previous += PLACES + 1
