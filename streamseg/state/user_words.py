"""The user's words: hard constraints, soft additions to the lexicon, and blocks."""

from __future__ import annotations

from collections.abc import Iterable

import cython
from cython.cimports.libc.limits import INT_MAX, INT_MIN
from cython.cimports.libc.stdint import uint16_t, uint32_t
from cython.cimports.streamseg.models.model import Model
from cython.cimports.streamseg.tables.trie import ROOT, Trie
from cython.cimports.streamseg.text.line import (
    BLOCK_CUT,
    GLUED,
    RULE_JOIN,
    USER_CUT,
    USER_JOIN,
    Line,
    is_cut,
    is_open,
    length_bit,
)

from streamseg.errors import InputError
from streamseg.results import UserWord
from streamseg.snapshot import Document, field
from streamseg.text.line import WORD_LIMIT

MODES = ("hard", "soft", "blocked")

# A word's value in the trie: its mode's index, plus one.
_HARD = cython.declare(uint16_t, 1)
_BLOCKED = cython.declare(uint16_t, 3)


def clean_word(word: object) -> str:
    """The word with single spaces inside it and none around it, or an InputError."""
    if not isinstance(word, str):
        raise InputError(f"a word must be a str, not {type(word).__name__}")
    cleaned = " ".join(word.split())
    if not cleaned:
        raise InputError("a word cannot be empty")
    if "\n" in word.strip() or "\r" in word.strip():
        raise InputError(f"a word cannot hold a line break: {word[:40]!r}")
    if len(cleaned) > WORD_LIMIT:
        raise InputError(f"a word is longer than {WORD_LIMIT} characters: {cleaned[:40]!r}…")
    return cleaned


def check_blockable(word: str, line: Line) -> None:
    line.read(word)
    if not any(line.gaps[i] < BLOCK_CUT or is_cut(line.gaps[i]) for i in range(1, line.size)):
        raise InputError(f"cannot block {word!r}: the text rules allow no boundary inside it")


class UserWords:
    """`entries` maps each word's folded form to its spelling and mode. The latest edit wins."""

    entries: dict[str, UserWord]
    trie: Trie
    blocks: cython.Py_ssize_t
    _stored: Document | None

    def __init__(self) -> None:
        self.entries = {}
        self.trie = Trie()

    def copy(self) -> UserWords:
        twin: UserWords = UserWords()
        twin.entries = self.entries.copy()
        twin.trie = self.trie.copy()
        twin.blocks = self.blocks
        return twin

    def edit(self, words: Iterable[str], mode: str | None, line: Line) -> None:
        """Give clean words a mode, or with None remove them."""
        value: uint16_t = MODES.index(mode) + 1 if mode else 0
        self._stored = None
        for word in words:
            line.read(word)
            key = line.folded(0, line.size)
            old: uint16_t = self.trie.get(line.symbols, line.size)
            if value or old:
                self.trie.put(line.symbols, line.size, value)
                self.blocks += (value == _BLOCKED) - (old == _BLOCKED)
            if mode:
                self.entries[key] = UserWord(word, mode)
            else:
                self.entries.pop(key, None)

    def dump(self) -> Document:
        """One sorted word a line for each mode. Kept, since the list is large and rarely edited."""
        if self._stored is None:
            entries = sorted(self.entries.values())
            self._stored = {
                mode: "\n".join([entry.word for entry in entries if entry.mode == mode])
                for mode in MODES
            }
        return self._stored

    def restore(self, stored: Document, line: Line) -> None:
        for mode in MODES:
            words = field(stored, mode, str)
            if words:
                self.edit(map(clean_word, words.split("\n")), mode, line)

    def mark(self, line: Line) -> cython.void:
        """Fix the hard words (leftmost, then longest), and note where all the others stand."""
        if not self.trie.size:
            return
        taken: cython.int = 0
        start: cython.int
        i: cython.int
        for start in range(line.size):
            if line.gaps[start] == GLUED:
                continue
            end: cython.int = self._match(line, start)
            if end and start >= taken:
                for i in range(start + 1, end):
                    line.gaps[i] = max(line.gaps[i], USER_JOIN)
                line.gaps[start] = line.gaps[end] = USER_CUT
                line.claimed[start] = True
                taken = end

    def _match(self, line: Line, start: cython.int) -> cython.int:
        """Note every word at `start`, and return the end of the longest hard one, or 0."""
        longest: cython.int = 0
        node: uint32_t = ROOT
        end: cython.int
        for end in range(start + 1, line.size + 1):
            node = self.trie.step(node, line.symbols[end - 1])
            value: uint16_t = self.trie.value(node)
            if value == _BLOCKED:
                line.blocked[start] |= length_bit(end - start)
            elif value and line.gaps[end] != GLUED:
                line.listed[start] |= length_bit(end - start)
                if value == _HARD:
                    longest = end
            if not self.trie.continues(node):
                break
        return longest

    def split_blocked(self, line: Line, model: Model) -> cython.int:
        """Cut each blocked word where the model minds least, until none is left whole."""
        weighed: cython.bint = False
        start: cython.int = 0
        while self.blocks and start < line.size:
            end: cython.int = line.word_end(start)
            if self._is_blocked(line, start, end):
                if not weighed:
                    model.weigh(line)
                    weighed = True
                weakest: cython.int = _weakest_gap(line, start, end)
                if weakest:
                    line.gaps[weakest] = BLOCK_CUT
                    continue
            start = end
        return 0

    def _is_blocked(self, line: Line, start: cython.int, end: cython.int) -> cython.bint:
        return self.trie.get(line.symbols + start, end - start) == _BLOCKED


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _weakest_gap(line: Line, start: cython.int, end: cython.int) -> cython.int:
    """The join that a block may undo most cheaply, or 0. The leftmost wins a tie."""
    best: cython.int = 0
    i: cython.int
    for i in range(start + 1, end):
        if line.gaps[i] < BLOCK_CUT and (not best or _weakness(line, i) > _weakness(line, best)):
            best = i
    return best


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _weakness(line: Line, i: cython.int) -> cython.int:
    """Where an output rule joined two words is the natural place to part them again."""
    if is_open(line.gaps[i]):
        return line.margins[i]
    return INT_MAX if line.gaps[i] == RULE_JOIN else INT_MIN
