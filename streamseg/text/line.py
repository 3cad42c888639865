"""One line of text on its way through a segmenter: its symbols and the gaps between them.

A symbol is a character, except that a run of whitespace is one space, and a kana takes in
its voicing mark. Each stage settles some gaps and leaves the rest to those below it.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import cython
from cython.cimports.cpython.unicode import (
    PyUnicode_4BYTE_KIND,
    PyUnicode_DATA,
    PyUnicode_FromKindAndData,
    PyUnicode_KIND,
)
from cython.cimports.libc.stdint import int32_t, uint8_t, uint32_t, uint64_t
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.text.alphabet import DIGIT, LETTER, SPACE, Alphabet
from cython.cimports.streamseg.text.line import (
    MAX_LINE,
    MODEL_JOIN,
    PADDING,
    Text,
    char_at,
    is_open,
)
from cython.cimports.streamseg.text.unbreakable import apply_text_rules

from streamseg.errors import InputError

LINE_LIMIT: int = MAX_LINE
WORD_LIMIT = 256  # characters in a user's word; bounds the work at each position of a line

_KEPT_BYTES = cython.declare(cython.Py_ssize_t, 1 << 18)  # more is freed after a long line


def view(text: str) -> Text:
    """Valid for as long as the caller keeps `text` alive."""
    return Text(PyUnicode_DATA(text), PyUnicode_KIND(text), len(text))


def check_length(length: int) -> None:
    if length > LINE_LIMIT:
        raise InputError(f"a line is longer than the limit of {LINE_LIMIT:,} characters")


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _voiced(kana: uint32_t, mark: uint32_t) -> uint32_t:
    """The one kana that stands for `kana` with a combining (semi-)voicing mark, or 0."""
    plain: uint32_t = kana - 0x60 if kana >= 0x30A0 else kana  # as hiragana
    if plain in (0x306F, 0x3072, 0x3075, 0x3078, 0x307B):
        return kana + 1 + (mark == 0x309A)
    if mark == 0x309A:
        return 0
    if (0x304B <= plain <= 0x3061 and plain & 1) or plain in (0x3064, 0x3066, 0x3068):
        return kana + 1
    return kana + 0x4E if plain == 0x3046 else 0


class Line:
    """Buffers reused from line to line; line.pxd describes each. One thread uses it at a time."""

    alphabet: Alphabet
    size: cython.int
    scratch: Buffer
    _arrays: Buffer

    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self.scratch = Buffer()
        self._arrays = Buffer()

    def scan(
        self,
        text: cython.pointer[cython.const[Text]],
        start: cython.Py_ssize_t,
        stop: cython.Py_ssize_t,
    ) -> cython.int:
        """Take in text[start:stop], and settle the gaps that the text rules decide."""
        self._lay_out(stop - start)
        self.size = self._read_symbols(text, start, stop - start)
        self._pad()
        apply_text_rules(self)
        return 0

    def trim(self) -> cython.void:
        """Give back the memory of an unusually long line."""
        if self._arrays.capacity > _KEPT_BYTES:
            self.size = 0
            self._arrays.release()
            self.scratch.release()

    def _lay_out(self, length: cython.Py_ssize_t) -> cython.int:
        """Carve the arrays out of one buffer, with those that start as zeros side by side."""
        room: cython.Py_ssize_t = (length + 2 * PADDING + 8) & ~7
        memory: cython.p_char = self._arrays.reserve(54 * room)
        memset(memory, 0, 19 * room)
        self.listed = cython.cast(cython.pointer[uint64_t], memory)
        self.blocked = self.listed + room
        self.tags = cython.cast(cython.pointer[uint8_t], self.blocked + room)
        self.parts = self.tags + room
        self.claimed = self.parts + room
        self.own_gaps = self.claimed + room
        self.gaps = self.own_gaps + room
        self.kinds = self.gaps + room + PADDING
        self.known = cython.cast(cython.pointer[uint64_t], self.gaps + 2 * room)
        self.codes = cython.cast(cython.pointer[uint32_t], self.known + room)
        self.symbols = self.codes + room
        self.starts = self.symbols + room
        self.notes = self.starts + room
        self.margins = cython.cast(cython.pointer[int32_t], self.notes + room)
        self.shapes = self.notes + 2 * room + PADDING
        return 0

    def _read_symbols(
        self, text: cython.pointer[cython.const[Text]], start: cython.Py_ssize_t, length: cython.int
    ) -> cython.int:
        size: cython.int = 0
        i: cython.int
        for i in range(length):
            code: uint32_t = char_at(text, start + i)
            symbol: uint32_t = self.alphabet.fold(code)
            kind: uint8_t = self.alphabet.kind(code)
            shape: uint32_t = symbol
            if kind == SPACE:
                if size and self.kinds[size - 1] == SPACE:
                    continue
                symbol = shape = ord(" ")
            elif kind in (LETTER, DIGIT) and not self.alphabet.raw:
                shape = ord("a") if kind == LETTER else ord("0")
            if symbol in (0x3099, 0x309A) and size and not self.alphabet.raw:
                kana: uint32_t = _voiced(self.symbols[size - 1], symbol)
                if kana:
                    self.symbols[size - 1] = self.shapes[size - 1] = kana
                    continue
            self.codes[size] = code
            self.symbols[size] = symbol
            self.shapes[size] = shape
            self.kinds[size] = kind
            self.starts[size] = i
            size += 1
        self.starts[size] = length
        return size

    def _pad(self) -> cython.void:
        i: cython.int
        for i in range(PADDING):
            self.shapes[-1 - i] = self.shapes[self.size + i] = ord(" ")
            self.kinds[-1 - i] = self.kinds[self.size + i] = SPACE
        self.symbols[self.size] = self.codes[self.size] = ord(" ")

    def read(self, text: str) -> object:
        """`scan` a whole string."""
        check_length(len(text))
        characters: Text = view(text)
        return self.scan(cython.address(characters), 0, characters.length)

    def read_gold(self, words: Sequence[str]) -> object:
        """Read the words run together, and settle the open gaps as a perfect model would."""
        self.read("".join(words))
        ends = set(accumulate(map(len, words)))
        for i in range(1, self.size):
            if is_open(self.gaps[i]):
                self.gaps[i] = MODEL_JOIN + (self.starts[i] in ends)
        return 0

    def folded(self, start: cython.int, stop: cython.int) -> str:
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, self.symbols + start, stop - start)

    def shape(self, start: cython.int, stop: cython.int) -> str:
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, self.shapes + start, stop - start)

    def offsets(self) -> list[int]:
        """`starts`, for code that is not compiled."""
        return [self.starts[i] for i in range(self.size + 1)]

    def decisions(self) -> list[int]:
        """`gaps`, for code that is not compiled."""
        return [self.gaps[i] for i in range(self.size + 1)]
