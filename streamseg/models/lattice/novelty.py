"""The new-word classifier of section 3.1: a linear SVM on IWP, AWP and WFA, for NW_11."""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int16_t, uint32_t, uint64_t
from cython.cimports.streamseg.models.lattice.novelty import Features
from cython.cimports.streamseg.models.lattice.stored import read_costs, read_index, read_map
from cython.cimports.streamseg.tables.map import Map
from cython.cimports.streamseg.text.line import NAT

_THETA = cython.declare(cython.int, NAT * 3 // 5)  # AWP's threshold, which the paper leaves open


class Novelty:
    """`independence` is each character's IWP (equation 4), `analogies` the pairs whose WFA is 1,
    and `svm` the three weights and the bias.
    """

    stored: dict
    independence: Map
    analogies: Map
    svm: cython.pointer[cython.const[int16_t]]

    def __init__(self, stored: dict) -> None:
        self.stored = stored
        self.independence = read_map(stored, "independence", NAT)
        self.analogies = read_index(stored, "analogies")
        self.svm = read_costs(stored, "svm", 4)

    def features(self, pair: str) -> tuple[float, float, float]:
        """IWP, AWP and WFA of two characters."""
        found: Features = self._features(ord(pair[0]), ord(pair[1]))
        one: cython.double = NAT
        return found.iwp / one, found.awp / one, found.wfa / one

    def score(self, first: uint32_t, second: uint32_t) -> cython.int:
        """Above 0 where the two are more like a new word than like two words."""
        found: Features = self._features(first, second)
        total: cython.int = self.svm[0] * found.iwp
        total += self.svm[1] * found.awp + self.svm[2] * found.wfa
        return total // NAT + self.svm[3]

    def _features(self, first: uint32_t, second: uint32_t) -> Features:
        a: cython.int = self.independence.get(first + 1)
        b: cython.int = self.independence.get(second + 1)
        key: uint64_t = cython.cast(uint64_t, first) << 32 | second
        analogous: cython.bint = self.analogies.get(key + 1) != 0
        return Features(a * b // NAT, NAT * (max(a, b) > _THETA), NAT * analogous)
