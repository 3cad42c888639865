# cython: infer_types=True
"""The words and phrases that the tagger was trained with, as a table of all their prefixes."""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import uint16_t, uint32_t, uint64_t
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.models.adaptive.lexicon import (
    CONTINUES,
    ENTRY_MASK,
    MAX_WORD,
    NODE_MASK,
    PHRASE_SHIFT,
    WORD_BITS,
)
from cython.cimports.streamseg.models.adaptive.matches import note_word
from cython.cimports.streamseg.models.adaptive.sheet import Sheet, Walk
from cython.cimports.streamseg.tables.buffer import Buffer, prefetch
from cython.cimports.streamseg.tables.map import mix
from cython.cimports.streamseg.tables.perfect import GROUPS, PerfectHash
from cython.cimports.streamseg.text.line import Line, Text, char_at, length_bit, view

from streamseg.snapshot import Document, field, records

WORD_LIMIT: int = MAX_WORD


class Lexicon:
    """Built from sorted shapes, each ended by a line break, and a 16-bit entry for each.

    A prefix is known by 53 bits of its hash, and its text is not kept. Those with the same first
    symbol are in one group, so a walk stays within a few pages.
    """

    index: PerfectHash
    nodes: cython.pointer[uint64_t]
    _memory: Buffer
    surnames: uint64_t[1024]

    def __init__(self, stored: Document) -> None:
        grouping: Buffer = Buffer()
        prefixes: Buffer = _read_prefixes(
            field(stored, "lexicon", str), records(stored, "entries", 2), grouping
        )
        nodes = cython.cast(cython.pointer[uint64_t], prefixes.data)
        groups = cython.cast(cython.pointer[uint16_t], grouping.data)
        self.index = PerfectHash()
        self.index.build(nodes, groups, prefixes.size // 8, ~cython.cast(uint64_t, NODE_MASK))
        room: cython.Py_ssize_t = self.index.slots
        self._memory = Buffer()
        self.nodes = cython.cast(cython.pointer[uint64_t], self._memory.zeros(8 * room))
        for i in range(prefixes.size // 8):
            self._find(groups[i], nodes[i])[0] = nodes[i]
        code: uint32_t
        for code in range(0x4E00, 0xA000):
            marked: uint64_t = self.get(cython.address(code), 1) >> PHRASE_SHIFT != 0
            self.surnames[code >> 6] |= marked << (code & 63)

    def _find(self, first: uint32_t, hash: uint64_t) -> cython.pointer[uint64_t]:
        """The only node that could be the prefix's, given its first symbol."""
        hash &= ~cython.cast(uint64_t, NODE_MASK)
        return self.nodes + self.index.slot_of(first % GROUPS, hash)

    def get(self, word: cython.pointer[cython.const[uint32_t]], length: cython.int) -> uint16_t:
        hash: uint64_t = 0
        for i in range(length):
            hash = mix(hash, word[i])
        return _checked(self._find(word[0], hash)[0], hash) & ENTRY_MASK

    def replace(self, entries: dict[str, int]) -> None:
        """Change the entries of strings that it holds, while training."""
        for shape, entry in entries.items():
            hash: uint64_t = 0
            for character in shape:
                hash = mix(hash, ord(character))
            node = self._find(ord(shape[0]), hash)
            if node[0] ^ hash <= NODE_MASK:
                node[0] += cython.cast(uint64_t, entry) - (node[0] & ENTRY_MASK)

    def match(self, line: Line, sheet: cython.pointer[Sheet]) -> cython.void:
        """Walk from every unit at once, a symbol at a time, so no look-up waits for another."""
        for unit in range(sheet.size):
            sheet.walks[unit].start = sheet.starts[unit]
            sheet.walks[unit].hash = mix(0, line.shapes[sheet.starts[unit]])
        count: cython.int = sheet.size
        length: cython.int = 2
        while count:
            count = self._advance(line, sheet, count, length)
            length += 1

    def _advance(
        self, line: Line, sheet: cython.pointer[Sheet], count: cython.int, length: cython.int
    ) -> cython.int:
        """Extend each walk to `length` symbols, note the words, and keep the walks that go on."""
        walks = sheet.walks
        shapes = line.shapes + length - 1
        found: cython.pointer[uint32_t] = sheet.slots  # pairs of start and entry
        for i in range(count):
            walks[i].hash = mix(walks[i].hash, shapes[walks[i].start])
            self.index.expect(line.shapes[walks[i].start] % GROUPS, walks[i].hash)
        for i in range(count):
            walks[i].slot = self._find(line.shapes[walks[i].start], walks[i].hash) - self.nodes
            prefetch(self.nodes + walks[i].slot)
        kept: cython.int = 0
        room: cython.int = line.size - length
        for i in range(count):
            walk: Walk = walks[i]
            node = _checked(self.nodes[walk.slot], walk.hash) & -cython.cast(
                uint32_t, walk.start <= room
            )
            walks[kept] = walk
            kept += node & CONTINUES != 0
            found[0], found[1] = walk.start, node & ENTRY_MASK
            found += 2 * (node & ENTRY_MASK != 0)
        word: cython.pointer[uint32_t] = sheet.slots
        while word < found:
            note_word(sheet, word[0], word[0] + length, word[1])
            word += 2
        return kept

    def mark_known(self, line: Line) -> cython.void:
        for start in range(line.size):
            hash: uint64_t = 0
            for end in range(start + 1, line.size + 1):
                hash = mix(hash, line.shapes[end - 1])
                node = _checked(self._find(line.shapes[start], hash)[0], hash)
                if node & WORD_BITS:
                    line.known[start] |= length_bit(end - start)
                if not node & CONTINUES:
                    break


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _checked(node: uint64_t, hash: uint64_t) -> uint32_t:
    """The node's entry and flag if it is the prefix's own, else 0."""
    return node & NODE_MASK & -cython.cast(uint64_t, node ^ hash <= NODE_MASK)


@cython.cfunc
def _read_prefixes(words: str, entries: bytes, grouping: Buffer) -> Buffer:
    """A node for each prefix, with its group in `grouping`. The words are sorted, so each adds
    only what follows the part that it shares with the one before.
    """
    if words.count("\n") * 2 != len(entries):
        raise ValueError("its lexicon and its entries differ in number")
    text: Text = view(words)
    entry = cython.cast(cython.pointer[uint16_t], cython.cast(cython.p_char, entries))
    prefixes: Buffer = Buffer()
    nodes = cython.cast(cython.pointer[uint64_t], prefixes.reserve(8 * text.length + 8))
    groups = cython.cast(cython.pointer[uint16_t], grouping.reserve(2 * text.length))
    path = cython.declare(cython.Py_ssize_t[MAX_WORD])  # the nodes of the word before
    memset(path, 0, cython.sizeof(path))
    nodes[0] = 0
    count: cython.Py_ssize_t = 0
    length: cython.int = 0
    hash: uint64_t = 0
    for i in range(text.length):
        code = char_at(cython.address(text), i)
        if code == ord("\n") and length and entry[0] <= ENTRY_MASK:
            nodes[path[length - 1]] |= entry[0]
            entry += 1
            length = hash = 0
        elif code != ord("\n") and length < MAX_WORD:
            hash = mix(hash, code)
            if nodes[path[length]] ^ hash > NODE_MASK:
                nodes[count], path[length] = hash & ~cython.cast(uint64_t, NODE_MASK), count
                groups[count] = char_at(cython.address(text), i - length) % GROUPS
                count += 1
            if length:
                nodes[path[length - 1]] |= CONTINUES
            length += 1
        else:
            raise ValueError("its lexicon holds an impossible word")
    prefixes.size = 8 * count
    return prefixes
