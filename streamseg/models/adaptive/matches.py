"""Where the words that were added after training stand in a line: taught, listed, discovered."""

import cython
from cython.cimports.libc.stdint import uint16_t, uint32_t, uint64_t
from cython.cimports.streamseg.models.adaptive.matches import note_word
from cython.cimports.streamseg.models.adaptive.sheet import Sheet
from cython.cimports.streamseg.tables.trie import ROOT, Trie
from cython.cimports.streamseg.text.line import Line, length_bit

_LISTED_ENTRY = cython.declare(uint16_t, 2)  # a user's word is trusted like a fairly common one


def match_trie(words: Trie, line: Line, sheet: cython.pointer[Sheet]) -> cython.void:
    unit: cython.int
    for unit in range(sheet.size - 1 if words.size else 0):
        end: cython.int = sheet.starts[unit]
        node: uint32_t = ROOT
        while True:
            node = words.step(node, line.shapes[end])
            end += 1
            if words.value(node):
                note_word(sheet, sheet.starts[unit], end, words.value(node))
            if not words.continues(node) or end == line.size:
                break


def match_listed(line: Line, sheet: cython.pointer[Sheet]) -> cython.void:
    unit: cython.int
    for unit in range(sheet.size):
        end: cython.int = sheet.starts[unit]
        lengths: uint64_t = line.listed[end]
        while lengths:
            end += 1
            if lengths & 1:
                note_word(sheet, sheet.starts[unit], end, _LISTED_ENTRY)
            lengths >>= 1


def mark_trie(words: Trie, line: Line, bits: cython.int) -> cython.void:
    """Add to `line.known` the words whose entries have any of `bits`."""
    start: cython.int
    end: cython.int
    for start in range(line.size):
        node: uint32_t = ROOT
        for end in range(start + 1, line.size + 1):
            node = words.step(node, line.shapes[end - 1])
            if words.value(node) & bits:
                line.known[start] |= length_bit(end - start)
            if not words.continues(node):
                break
