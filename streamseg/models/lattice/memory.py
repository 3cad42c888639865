"""What the model has learned since training: a cache of words, and corrections at gaps."""

from __future__ import annotations

from collections.abc import Iterable

import cython
from cython.cimports.libc.stdint import int64_t, uint16_t, uint32_t, uint64_t
from cython.cimports.streamseg.models.lattice.memory import ADMITTED, CLASS_BITS, CLASS_MASK
from cython.cimports.streamseg.tables.map import Map
from cython.cimports.streamseg.tables.trie import Trie
from cython.cimports.streamseg.text.line import MAX_LISTED, NAT

from streamseg.snapshot import Document, field

_PRIOR = cython.declare(int64_t, 2000)  # words' worth of trust in the trained class models
_LESSON = cython.declare(int64_t, 4)  # sightings that one taught occurrence is worth
_CORRECTION = cython.declare(cython.int, 2 * NAT)
_MAX_CORRECTIONS = cython.declare(int64_t, 16)  # that count at one gap
_MAX_STORED = 1 << 40


class Memory:
    """The three dicts are the contents, and the rest is derived from them.

    `found` holds the words that the stream has shown outside the lexicon. A word keeps the highest
    class it has had, so that merging does not depend on order. `taught` counts taught words, and
    `corrections` has, for two characters, the cuts less the joins that lessons have put between
    them since the model first got one wrong.
    """

    found: dict[str, int]
    taught: dict[str, int]
    corrections: dict[str, int]
    admitted: cython.Py_ssize_t  # how many words have `sightings`
    total: int64_t
    trie: Trie
    biases: Map

    def __init__(self) -> None:
        self.found, self.taught, self.corrections = {}, {}, {}
        self._rebuild()

    def cost(self, value: uint16_t) -> cython.int:
        """-log P(word | class), as in a cache language model."""
        return _log(self.total + _PRIOR) - _log(value >> CLASS_BITS)

    def bias(self, before: uint32_t, after: uint32_t) -> cython.int:
        """What lessons have added to the cost of a cut between two symbols."""
        if not self.biases.size:
            return 0
        net: int64_t = self.biases.get(_pair_key(before, after))
        return -_CORRECTION * max(-_MAX_CORRECTIONS, min(net, _MAX_CORRECTIONS))

    def notice(self, word: str, word_class: cython.int, budget: cython.Py_ssize_t) -> None:
        if word not in self.found and len(self.found) >= budget:
            self._forget(budget - budget // 4)
        self.admitted -= self.sightings(word) > 0
        self._add(word, 1, word_class)
        self.admitted += self.sightings(word) > 0
        self._index(word)

    def teach(self, word: str) -> None:
        self.admitted -= self.sightings(word) > 0
        self.taught[word] = self.taught.get(word, 0) + 1
        self.total += _LESSON
        self._index(word)

    def correct(self, pair: str, cut: cython.bint) -> None:
        self.corrections[pair] = self.corrections.get(pair, 0) + (1 if cut else -1)
        self.biases.at(_pair_key(ord(pair[0]), ord(pair[1])))[0] = self.corrections[pair]

    def sightings(self, word: str) -> int:
        """How often the stream has shown a word that it alone has admitted, or else 0."""
        value = self.found.get(word, 0)
        return value >> CLASS_BITS if value >= ADMITTED and word not in self.taught else 0

    def copy(self) -> Memory:
        twin: Memory = Memory()
        twin.found, twin.taught = self.found.copy(), self.taught.copy()
        twin.corrections, twin.total = self.corrections.copy(), self.total
        twin.admitted = self.admitted
        twin.trie, twin.biases = self.trie.copy(), self.biases.copy()
        return twin

    def dump(self) -> Document:
        return {
            name: dict(sorted(getattr(self, name).items()))
            for name in ("found", "taught", "corrections")
        }

    def restore(self, stored: Document) -> None:
        self.found = _read(stored, "found", range(2, MAX_LISTED + 1), 1 << CLASS_BITS)
        self.taught = _read(stored, "taught", range(1, MAX_LISTED + 1), 1)
        self.corrections = _read(stored, "corrections", range(2, 3), -_MAX_STORED)
        self._rebuild()

    def absorb(self, gains: Iterable[tuple[Memory, Memory]], budget: cython.Py_ssize_t) -> None:
        for after, before in gains:
            for word, value in after.found.items():
                gain = (value >> CLASS_BITS) - (before.found.get(word, 0) >> CLASS_BITS)
                if gain > 0:
                    self._add(word, gain, value & CLASS_MASK)
            for word, count in after.taught.items():
                if count > before.taught.get(word, 0):
                    self.taught[word] = (
                        self.taught.get(word, 0) + count - before.taught.get(word, 0)
                    )
            for pair, net in after.corrections.items():
                gain = net - before.corrections.get(pair, 0)
                self.corrections[pair] = self.corrections.get(pair, 0) + gain
        self._forget(budget)

    def _add(self, word: str, count: int64_t, word_class: cython.int) -> None:
        value: int64_t = self.found.get(word, 0)
        word_class = max(value & CLASS_MASK, word_class)
        self.found[word] = ((value >> CLASS_BITS) + count) << CLASS_BITS | word_class
        self.total += count

    def _forget(self, kept: cython.Py_ssize_t) -> None:
        """Keep the commonest words, and among equals the first in code-point order."""
        words = sorted(sorted(self.found), key=self.found.__getitem__, reverse=True)
        self.found = {word: self.found[word] for word in words[:kept]}
        self._rebuild()

    def _rebuild(self) -> None:
        sightings = sum([value >> CLASS_BITS for value in self.found.values()])
        self.total = sightings + _LESSON * sum(self.taught.values())
        self.admitted = sum([self.sightings(word) > 0 for word in self.found])
        self.trie, self.biases = Trie(), Map()
        for word in (*self.found, *self.taught):
            self._index(word)
        for pair, net in self.corrections.items():
            self.biases.at(_pair_key(ord(pair[0]), ord(pair[1])))[0] = net

    def _index(self, word: str) -> cython.int:
        """Put a word in the trie once it is admitted. A word that was only taught has class 0."""
        value: int64_t = self.found.get(word, 0)
        value += _LESSON * cython.cast(int64_t, self.taught.get(word, 0)) << CLASS_BITS
        if value < ADMITTED:
            return 0
        symbols = cython.declare(uint32_t[MAX_LISTED])
        for i in range(len(word)):
            symbols[i] = ord(word[i])
        return self.trie.put(symbols, len(word), min(value, 0xFFF8 | value & CLASS_MASK))


def _read(stored: Document, key: str, lengths: range, least: int) -> dict[str, int]:
    table = field(stored, key, dict)
    for text, value in table.items():
        if type(text) is not str or len(text) not in lengths:
            raise ValueError(f"its {key!r} holds a word of the wrong length or type")
        if type(value) is not int or not least <= value <= _MAX_STORED:
            raise ValueError(f"its {key!r} holds a count out of range")
    return table.copy()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pair_key(before: uint32_t, after: uint32_t) -> uint64_t:
    return (cython.cast(uint64_t, before) << 32 | after) + 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _log(number: uint64_t) -> cython.int:
    """The natural log in units of 1/NAT, linear between powers of two, with no floating point."""
    bits: cython.int = 0
    while number >> bits > 1:
        bits += 1
    fraction: uint64_t = (number << 63 - bits) >> 55 & 0xFF
    return (256 * bits + fraction) * 177 >> 8  # 177 / 256 is ln 2
