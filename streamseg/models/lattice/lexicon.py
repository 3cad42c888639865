"""The lexicon: lexical words, the lists of names, and an outside word list."""

from __future__ import annotations

import cython
from cython.cimports.cpython.bytes import PyBytes_AS_STRING
from cython.cimports.libc.stdint import uint32_t
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.models.lattice.classes import CLASSES
from cython.cimports.streamseg.models.lattice.lexicon import Reading
from cython.cimports.streamseg.tables.buffer import allocate
from cython.cimports.streamseg.tables.trie import FIRST_SLOT, ROOT, Trie
from cython.cimports.streamseg.text.alphabet import CODE_POINTS
from cython.cimports.streamseg.text.line import MAX_LISTED, Line, length_bit

from streamseg.snapshot import records


class Lexicon:
    """Stored as `readings`, and `symbols`: the word of each reading, run together."""

    data: bytes
    trie: Trie
    first: cython.pointer[uint32_t]
    readings: cython.pointer[cython.const[Reading]]

    def __init__(self, stored: dict, tokens: cython.Py_ssize_t) -> None:
        self.data = records(stored, "readings", cython.sizeof(Reading))
        self.readings = cython.cast(cython.pointer[Reading], PyBytes_AS_STRING(self.data))
        text: bytes = records(stored, "symbols", 4)
        symbols = cython.cast(cython.pointer[uint32_t], PyBytes_AS_STRING(text))
        count: cython.Py_ssize_t = len(self.data) // cython.sizeof(Reading)
        total: cython.Py_ssize_t = 0
        for i in range(count):
            reading: Reading = self.readings[i]
            if reading.token >= tokens or reading.word_class >= CLASSES:
                raise ValueError("its lexicon names an unknown token or class")
            if not 1 <= reading.length <= MAX_LISTED:
                raise ValueError("its lexicon holds an empty or overlong word")
            total += reading.length
        if 4 * total != len(text):
            raise ValueError("its lexicon's words do not fit their lengths")
        for i in range(total):
            if symbols[i] >= CODE_POINTS:
                raise ValueError("its lexicon holds something that is no character")
        self._add_words(symbols, count)

    def __dealloc__(self) -> None:
        free(self.first)

    def _add_words(
        self, symbols: cython.pointer[cython.const[uint32_t]], count: cython.Py_ssize_t
    ) -> cython.int:
        self.trie = Trie(3 * count // 2)
        word: cython.pointer[cython.const[uint32_t]] = symbols
        for i in range(count):
            length: cython.int = self.readings[i].length
            self.trie.put(word, length, min(self.trie.get(word, length) + 1, CLASSES))
            word += length
        # Growing renumbers a trie's nodes, so they are noted only now.
        self.first = cython.cast(
            cython.pointer[uint32_t], allocate(self.trie.capacity + FIRST_SLOT, 4)
        )
        for i in range(count - 1, -1, -1):
            word -= self.readings[i].length
            node: uint32_t = ROOT
            for k in range(self.readings[i].length):
                node = self.trie.step(node, word[k])
            self.first[node] = i
        return 0

    def has_pair(self, first: uint32_t, second: uint32_t) -> cython.bint:
        return self.trie.value(self.trie.step(self.trie.step(ROOT, first), second)) != 0

    def mark(self, line: Line) -> object:
        """Set `line.known` to this lexicon's words."""
        memset(line.known, 0, 8 * line.size)
        mark_words(self.trie, line, 1)
        return None


def mark_words(trie: Trie, line: Line, least: uint32_t) -> cython.void:
    """Add to `line.known` the words whose value in the trie is `least` or more."""
    start: cython.int
    end: cython.int
    for start in range(line.size):
        node: uint32_t = ROOT
        for end in range(start + 1, line.size + 1):
            node = trie.step(node, line.symbols[end - 1])
            if trie.value(node) >= least:
                line.known[start] |= length_bit(end - start)
            if not trie.continues(node):
                break
