# cython: infer_types=True
"""The strings that might be new words, and the evidence for each, in bounded memory."""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import UINT32_MAX, uint32_t, uint64_t
from cython.cimports.libc.stdlib import qsort
from cython.cimports.libc.string import memcmp, memcpy, memset
from cython.cimports.streamseg.models.adaptive.candidates import (
    MAX_CONTEXTS,
    MAX_STRENGTH,
    MAX_SYMBOLS,
    NEIGHBOURS,
    UNJUDGED,
    Candidate,
    is_admitted,
)
from cython.cimports.streamseg.models.adaptive.chain import ONE
from cython.cimports.streamseg.tables.buffer import Buffer

RECORD_SIZE: int = cython.sizeof(Candidate)


def text_length(candidate: cython.pointer[cython.const[Candidate]]) -> cython.int:
    length: cython.int = 0
    while length < MAX_SYMBOLS and candidate.text[length]:
        length += 1
    return length


def spell(
    candidate: cython.pointer[cython.const[Candidate]], symbols: cython.pointer[uint32_t]
) -> cython.int:
    """Write out its text, and return the length."""
    for i in range(MAX_SYMBOLS):
        symbols[i] = candidate.text[i]
    return text_length(candidate)


def hash_text(symbols: cython.pointer[cython.const[uint32_t]], length: cython.int) -> uint32_t:
    golden: uint64_t = 0x9E3779B97F4A7C15
    state: uint64_t = 0
    for i in range(length):
        state = (state + symbols[i]) * golden
    return (state ^ state >> 32) * golden >> 32


def halve(candidate: cython.pointer[Candidate]) -> cython.void:
    candidate.contexts -= candidate.contexts // 2
    candidate.word //= 2
    candidate.edges //= 2
    candidate.whole //= 2
    for i in range(NEIGHBOURS):
        candidate.left[i] //= 2
        candidate.right[i] //= 2


class Candidates:
    """An array of candidates under a hash index. Nothing depends on the array's order."""

    memory: Buffer
    index: Buffer  # slots of (hash << 32 | place + 1), at most half full
    mask: uint32_t
    size: cython.Py_ssize_t

    def __init__(self) -> None:
        self.memory = Buffer()
        self.index = Buffer()
        self._reindex()

    def find(
        self, symbols: cython.pointer[cython.const[uint32_t]], length: cython.int, hash: uint32_t
    ) -> cython.pointer[Candidate]:
        probe: uint32_t = hash
        while self.slot(probe)[0]:
            slot: uint64_t = self.slot(probe)[0]
            if slot >> 32 == hash:
                candidate: cython.pointer[Candidate] = self.at(cython.cast(uint32_t, slot) - 1)
                if _spells(candidate, symbols, length):
                    return candidate
            probe += 1
        return cython.NULL

    def add(
        self, symbols: cython.pointer[cython.const[uint32_t]], length: cython.int, hash: uint32_t
    ) -> cython.pointer[Candidate]:
        """Enter an absent string. The pointer lasts until the next addition."""
        candidate = cython.cast(
            cython.pointer[Candidate], self.memory.extend(cython.sizeof(Candidate))
        )
        memset(candidate, 0, cython.sizeof(Candidate))
        for i in range(length):
            candidate.text[i] = symbols[i]
        candidate.hash = hash
        candidate.score = UNJUDGED
        self.size += 1
        if 2 * self.size > self.mask:
            self._reindex()
        else:
            self._enter(self.size - 1)
        return candidate

    def thin(self, room: cython.Py_ssize_t) -> cython.int:
        """Forget the least deserving until at most `room` are left. Those that tie go together."""
        counts = cython.declare(cython.Py_ssize_t[512])
        memset(counts, 0, cython.sizeof(counts))
        for i in range(self.size):
            counts[_merit(self.at(i))] += 1
        least: cython.int = 512
        while least and counts[least - 1] <= room:
            least -= 1
            room -= counts[least]
        kept: cython.Py_ssize_t = 0
        for i in range(self.size):
            if _merit(self.at(i)) >= least:
                self.at(kept)[0] = self.at(i)[0]
                self.at(kept).recent //= 2
                kept += 1
        self.size = kept
        self.memory.size = kept * cython.sizeof(Candidate)
        return self._reindex()

    def _reindex(self) -> cython.int:
        slots: cython.Py_ssize_t = max(self.mask + 1, 16)
        while 2 * self.size >= slots:
            slots *= 2
        memset(self.index.reserve(8 * slots), 0, 8 * slots)
        self.mask = slots - 1
        for i in range(self.size):
            self._enter(i)
        return 0

    def _enter(self, i: cython.Py_ssize_t) -> cython.void:
        probe: uint32_t = self.at(i).hash
        while self.slot(probe)[0]:
            probe += 1
        self.slot(probe)[0] = cython.cast(uint64_t, self.at(i).hash) << 32 | i + 1

    def copy(self) -> Candidates:
        twin: Candidates = Candidates()
        slots: cython.Py_ssize_t = self.mask + 1
        with cython.nogil:
            if self.size:
                memcpy(twin.memory.extend(self.memory.size), self.memory.data, self.memory.size)
            memcpy(twin.index.reserve(8 * slots), self.index.data, 8 * slots)
        twin.size, twin.mask = self.size, self.mask
        return twin

    def dump(self) -> bytes:
        return self.memory.to_bytes()

    def restore(self, stored: bytes) -> None:
        source = cython.cast(cython.pointer[Candidate], cython.cast(cython.p_char, stored))
        symbols = cython.declare(uint32_t[MAX_SYMBOLS])
        for i in range(len(stored) // cython.sizeof(Candidate)):
            length = spell(source + i, symbols)
            hash = hash_text(symbols, length)
            if (
                not _is_sound(source + i)
                or hash != source[i].hash
                or self.find(symbols, length, hash)
            ):
                raise ValueError("it holds an impossible candidate word")
            self.add(symbols, length, hash)[0] = source[i]

    def absorb(self, gains: list[tuple[Candidates, Candidates]]) -> None:
        """Add each (after, before) difference. The outcome does not depend on their order."""
        symbols = cython.declare(uint32_t[MAX_SYMBOLS])
        after: Candidates
        before: Candidates
        for after, before in gains:
            for i in range(after.size):
                new = after.at(i)
                length = spell(new, symbols)
                old = before.find(symbols, length, new.hash)
                if old == cython.NULL or old.count != new.count:
                    own = self.find(symbols, length, new.hash)
                    if own == cython.NULL:
                        own = self.add(symbols, length, new.hash)
                    _add_gain(own, new, old)
        for i in range(self.size):
            self.at(i).contexts = max(self.at(i).contexts, 1)
            while self.at(i).contexts >= MAX_CONTEXTS:
                halve(self.at(i))
        qsort(self.memory.data, self.size, cython.sizeof(Candidate), _by_text)
        self._reindex()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _spells(
    candidate: cython.pointer[Candidate],
    symbols: cython.pointer[cython.const[uint32_t]],
    length: cython.int,
) -> cython.bint:
    for i in range(length):
        if candidate.text[i] != symbols[i]:
            return False
    return length == MAX_SYMBOLS or not candidate.text[length]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _merit(candidate: cython.pointer[Candidate]) -> cython.int:
    """Old evidence counts only so far, so that a new genre can always win room."""
    return min(candidate.contexts, 64) + candidate.recent + 4 * is_admitted(candidate)


@cython.cfunc
@cython.exceptval(check=False)
def _is_sound(candidate: cython.pointer[Candidate]) -> cython.bint:
    return (
        2 <= candidate.units <= text_length(candidate)
        and 0 < candidate.contexts < MAX_CONTEXTS
        and candidate.strength <= MAX_STRENGTH
        and max(candidate.word, candidate.edges, candidate.whole) <= candidate.contexts * ONE
    )


@cython.cfunc
@cython.exceptval(check=False)
def _add_gain(
    own: cython.pointer[Candidate], new: cython.pointer[Candidate], old: cython.pointer[Candidate]
) -> cython.void:
    nothing = cython.declare(Candidate)
    memset(cython.address(nothing), 0, cython.sizeof(Candidate))
    if old == cython.NULL or old.count > new.count:  # forgotten in between, and met afresh
        old = cython.address(nothing)
    if memcmp(new.spelling, own.spelling, cython.sizeof(own.spelling)) > 0:
        own.spelling = new.spelling
    own.units = max(own.units, new.units)
    own.count = _sum(own.count, new.count, old.count, UINT32_MAX)
    own.seen = max(own.seen, new.seen)  # a union could fill up, and then admit no context
    own.recent = max(own.recent, new.recent)
    if new.contexts <= old.contexts:  # nothing new, or halved in between
        return
    gained: uint32_t = new.contexts - old.contexts
    own.contexts += gained
    own.word += min(_sum(0, new.word, old.word, UINT32_MAX), gained * ONE)
    own.edges += min(_sum(0, new.edges, old.edges, UINT32_MAX), gained * ONE)
    own.whole += min(_sum(0, new.whole, old.whole, UINT32_MAX), gained * ONE)
    for i in range(NEIGHBOURS):
        own.left[i] = _sum(own.left[i], new.left[i], old.left[i], 0xFFFF)
        own.right[i] = _sum(own.right[i], new.right[i], old.right[i], 0xFFFF)


@cython.cfunc
@cython.exceptval(check=False)
def _sum(own: uint64_t, new: uint64_t, old: uint64_t, limit: uint64_t) -> uint32_t:
    return min(own + max(new, old) - old, limit)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _by_text(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    return memcmp(one, other, 2 * MAX_SYMBOLS)
