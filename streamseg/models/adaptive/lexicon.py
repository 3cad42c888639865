# cython: infer_types=True
"""The words that the tagger knows, and where they stand in a line."""

import cython
from cython.cimports.libc.stdint import uint8_t, uint16_t, uint32_t, uint64_t
from cython.cimports.streamseg.models.adaptive.lexicon import (
    ENTRY_BITS,
    MAX_WORD,
    OUTSIDE_BITS,
    TRAINED_BITS,
)
from cython.cimports.streamseg.models.adaptive.sheet import Matches, Sheet
from cython.cimports.streamseg.tables.trie import ROOT, Trie
from cython.cimports.streamseg.text.line import Line, Text, char_at, length_bit, view

from streamseg.snapshot import Document, field, records

WORD_LIMIT: int = MAX_WORD

_LISTED_ENTRY = cython.declare(uint16_t, 2)  # a user's word is trusted like a fairly common one


def build_lexicon(stored: Document) -> Trie:
    """From sorted shapes, each ended by a line break, and a 16-bit entry for each."""
    words: str = field(stored, "lexicon", str)
    entries: bytes = records(stored, "entries", 2)
    if words.count("\n") * 2 != len(entries):
        raise ValueError("its lexicon and its entries differ in number")
    text: Text = view(words)
    lexicon: Trie = Trie(_count_nodes(cython.address(text)))
    entry = cython.cast(cython.pointer[uint16_t], cython.cast(cython.p_char, entries))
    word = cython.declare(uint32_t[MAX_WORD])
    length: cython.int = 0
    for i in range(text.length):
        code: uint32_t = char_at(cython.address(text), i)
        if code == ord("\n") and length and not entry[0] >> ENTRY_BITS:
            lexicon.put(word, length, entry[0])
            entry += 1
            length = 0
        elif code != ord("\n") and length < MAX_WORD:
            word[length] = code
            length += 1
        else:
            raise ValueError("its lexicon holds an impossible word")
    return lexicon


@cython.cfunc
@cython.exceptval(check=False)
def _count_nodes(text: cython.pointer[Text]) -> cython.Py_ssize_t:
    """The characters that each word does not share with the one before it."""
    nodes: cython.Py_ssize_t = 0
    start: cython.Py_ssize_t = 0
    twin: cython.Py_ssize_t = -1  # the same place in the word before, while the two agree
    for i in range(text.length):
        if char_at(text, i) == ord("\n"):
            twin, start = start, i + 1
        elif twin >= 0 and char_at(text, twin) == char_at(text, i):
            twin += 1
        else:
            twin = -1
            nodes += 1
    return nodes


def set_entries(lexicon: Trie, entries: dict[str, int]) -> Trie:
    """Change the lexicon in place, and return it. A word that is too long is left out."""
    symbols = cython.declare(uint32_t[MAX_WORD])
    shape: str
    for shape, entry in entries.items():
        if len(shape) <= MAX_WORD:
            for i in range(len(shape)):
                symbols[i] = ord(shape[i])
            lexicon.put(symbols, len(shape), entry)
    return lexicon


def match_words(lexicon: Trie, line: Line, sheet: cython.pointer[Sheet]) -> cython.void:
    unit: cython.int
    for unit in range(sheet.size - 1 if lexicon.size else 0):
        end: cython.int = sheet.starts[unit]
        node: uint32_t = ROOT
        while True:
            node = lexicon.step(node, line.shapes[end])
            end += 1
            if lexicon.value(node):
                _note(sheet, unit, end, lexicon.value(node))
            if not lexicon.continues(node) or end == line.size:
                break


def match_listed(line: Line, sheet: cython.pointer[Sheet]) -> cython.void:
    unit: cython.int
    for unit in range(sheet.size):
        end: cython.int = sheet.starts[unit]
        lengths: uint64_t = line.listed[end]
        while lengths:
            end += 1
            if lengths & 1:
                _note(sheet, unit, end, _LISTED_ENTRY)
            lengths >>= 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _note(
    sheet: cython.pointer[Sheet], unit: cython.int, end: cython.int, entry: uint16_t
) -> cython.void:
    """Record a word that runs from a unit to the symbol `end`, unless that is inside a unit."""
    length: cython.int = sheet.unit_at[end] - unit
    if length < 2 or sheet.starts[unit + length] != end:
        return
    sources: uint8_t = (entry & TRAINED_BITS != 0) | (entry & OUTSIDE_BITS != 0) << 4
    size: cython.int = min(length - 2, 3)
    first: cython.pointer[Matches] = sheet.matches + unit
    last: cython.pointer[Matches] = first + length - 1
    first.begins |= sources << size
    last.ends |= sources << size
    if sources & 1:
        sheet.trained[sheet.starts[unit]] |= length_bit(end - sheet.starts[unit])
    if length == 2:
        first.pair = _joined(first.pair, entry)
        return
    i: cython.int
    for i in range(1, length - 1):
        first[i].covers |= sources << size
    first.first = _longer(first.first, entry, size)
    last.last = _longer(last.last, entry, size)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _joined(old: uint16_t, entry: uint16_t) -> uint16_t:
    """One word from two lexicons: the first to call it trained says how common it is."""
    return old if old & TRAINED_BITS else old | entry


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _longer(old: uint16_t, entry: uint16_t, size: cython.int) -> uint16_t:
    return max(old, size << ENTRY_BITS | entry)


def mark_lengths(lexicon: Trie, line: Line, bits: cython.int) -> cython.void:
    """Add to `line.known` the words whose entries have any of `bits`."""
    start: cython.int
    end: cython.int
    for start in range(line.size):
        node: uint32_t = ROOT
        for end in range(start + 1, line.size + 1):
            node = lexicon.step(node, line.shapes[end - 1])
            if lexicon.value(node) & bits:
                line.known[start] |= length_bit(end - start)
            if not lexicon.continues(node):
                break
