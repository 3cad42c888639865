# cython: infer_types=True
"""New words from raw text: count what could be a word, ask the gate, favour what it likes.

The evidence comes from the tagger's own scores, without the words favoured so far. So a word
never confirms itself, and what two forks have counted can simply be added.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import uint8_t, uint32_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.models.adaptive.candidates import (
    MAX_SYMBOLS,
    MAX_UNITS,
    Candidate,
    Candidates,
    is_admitted,
    spell,
)
from cython.cimports.streamseg.models.adaptive.chain import ONE, find_margins
from cython.cimports.streamseg.models.adaptive.discovery import ADMITTED_BIT, OPENING_BYTES
from cython.cimports.streamseg.models.adaptive.gate import Gate
from cython.cimports.streamseg.models.adaptive.sheet import TAGS, Sheet
from cython.cimports.streamseg.models.adaptive.sightings import (
    Sighting,
    count_sighting,
    find_sightings,
)
from cython.cimports.streamseg.tables.buffer import Buffer, prefetch
from cython.cimports.streamseg.tables.map import mix
from cython.cimports.streamseg.tables.trie import ROOT, Trie
from cython.cimports.streamseg.text.alphabet import NUMERAL
from cython.cimports.streamseg.text.line import Line


class Discovery:
    """`favoured`, `openings` and the count of `admitted` words are derived from `candidates`."""

    candidates: Candidates
    admitted: cython.Py_ssize_t
    gate: Gate
    favoured: Trie
    openings: uint8_t[OPENING_BYTES]
    sightings: Buffer

    def __init__(self, gate: Gate) -> None:
        self.candidates = Candidates()
        self.gate = gate
        self.favoured = Trie()
        self.sightings = Buffer()

    def boost(self, line: Line, sheet: cython.pointer[Sheet]) -> cython.bint:
        """Fill `sheet.boosted`, unless no favoured word stands in the line."""
        found: cython.bint = False
        for i in range(self._find_openings(line, sheet) if self.favoured.size else 0):
            unit: cython.int = sheet.slots[i]
            end: cython.int = sheet.starts[unit]
            node: uint32_t = ROOT
            while True:
                node = self.favoured.step(node, line.shapes[end])
                end += 1
                strength: cython.int = self.favoured.value(node) & ~ADMITTED_BIT
                if strength and sheet.starts[sheet.unit_at[end]] == end:
                    if not found:
                        memcpy(sheet.boosted, sheet.scores, 2 * TAGS * sheet.size)
                        found = True
                    _boost_word(sheet, unit, sheet.unit_at[end], strength)
                if not self.favoured.continues(node) or end == line.size:
                    break
        return found

    def _find_openings(self, line: Line, sheet: cython.pointer[Sheet]) -> cython.int:
        """List in `sheet.slots` the few units where a favoured word may start, without a branch."""
        count: cython.int = 0
        for unit in range(sheet.size - 1):
            bit = _opening(line.shapes + sheet.starts[unit])
            sheet.slots[count] = unit
            count += self.openings[bit >> 3] >> (bit & 7) & 1
        return count

    def read(
        self, line: Line, sheet: cython.pointer[Sheet], budget: cython.Py_ssize_t
    ) -> cython.int:
        """Count a scored line's candidates, and judge those that are due."""
        find_margins(sheet, sheet.scores)
        find_sightings(line, sheet, self.gate.lexicon, self.sightings)
        sightings = cython.cast(cython.pointer[Sighting], self.sightings.data)
        count: cython.Py_ssize_t = self.sightings.size // cython.sizeof(Sighting)
        for i in range(count):
            prefetch(self.candidates.slot(sightings[i].hash))
        for i in range(count):
            start = sheet.starts[sightings[i].start]
            length = sheet.starts[sightings[i].end] - start
            candidate = self.candidates.find(line.shapes + start, length, sightings[i].hash)
            if candidate == cython.NULL:
                if self.candidates.size >= budget:
                    self.candidates.thin(budget // 2)
                    self._derive()
                candidate = self.candidates.add(line.shapes + start, length, sightings[i].hash)
                _keep_spelling(candidate, line, start, length)
            self.admitted -= is_admitted(candidate)
            if count_sighting(candidate, sheet, sightings + i) and _is_due(candidate):
                self._judge(candidate)
            self.admitted += is_admitted(candidate)
        if count > 4096:
            self.sightings.release()
        return 0

    def _judge(self, candidate: cython.pointer[Candidate]) -> cython.int:
        was_favoured: cython.bint = candidate.strength != 0
        self.gate.judge(candidate)
        return self._favour(candidate) if was_favoured or candidate.strength else 0

    def _favour(self, candidate: cython.pointer[Candidate]) -> cython.int:
        symbols = cython.declare(uint32_t[MAX_SYMBOLS])
        value: cython.int = candidate.strength | ADMITTED_BIT * is_admitted(candidate)
        length = spell(candidate, symbols)
        bit = _opening(symbols)
        self.openings[bit >> 3] |= 1 << (bit & 7)
        return self.favoured.put(symbols, length, value)

    def _derive(self) -> cython.int:
        self.favoured.clear()
        memset(self.openings, 0, cython.sizeof(self.openings))
        self.admitted = 0
        for i in range(self.candidates.size):
            self.admitted += is_admitted(self.candidates.at(i))
            if self.candidates.at(i).strength:
                self._favour(self.candidates.at(i))
        return 0

    def copy(self) -> Discovery:
        twin: Discovery = Discovery(self.gate)
        twin.candidates = self.candidates.copy()
        twin.favoured = self.favoured.copy()
        memcpy(twin.openings, self.openings, cython.sizeof(self.openings))
        twin.admitted = self.admitted
        return twin

    def restore(self, stored: bytes) -> None:
        self.candidates.restore(stored)
        self._derive()

    def absorb(self, gains: list[tuple[Candidates, Candidates]], budget: int) -> None:
        self.candidates.absorb(gains)
        for i in range(self.candidates.size):
            if _is_worth_judging(self.candidates.at(i)):
                self.gate.judge(self.candidates.at(i))
        if self.candidates.size > budget:
            self.candidates.thin(budget)
        self._derive()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _opening(symbols: cython.pointer[uint32_t]) -> uint32_t:
    return mix(symbols[0] << 16, symbols[1]) >> 32 & 8 * OPENING_BYTES - 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _boost_word(
    sheet: cython.pointer[Sheet], start: cython.int, end: cython.int, strength: cython.int
) -> cython.void:
    """Raise the tags that make the units a word. Where words overlap, the strongest counts."""
    for unit in range(start, end):
        at: cython.int = TAGS * unit + 2 * (unit == start) + (unit == end - 1)
        sheet.boosted[at] = max(sheet.boosted[at], sheet.scores[at] + strength)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_worth_judging(candidate: cython.pointer[Candidate]) -> cython.bint:
    """Most candidates are met once, and then only one that the tagger chose has a chance."""
    return candidate.contexts > 1 or candidate.word >= ONE // 2


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_due(candidate: cython.pointer[Candidate]) -> cython.bint:
    """The gate looks again at 1, 2, 3, 4, 6, 8, 12, 16... contexts, and at every 256th."""
    lowest_bit: uint32_t = candidate.contexts & -candidate.contexts
    return (candidate.contexts <= 3 * lowest_bit or lowest_bit >= 256) and _is_worth_judging(
        candidate
    )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _keep_spelling(
    candidate: cython.pointer[Candidate], line: Line, start: cython.int, length: cython.int
) -> cython.void:
    """So that traditional and Japanese words are not listed in simplified characters."""
    for i in range(min(length, MAX_UNITS)):
        if line.kinds[start + i] <= NUMERAL and line.codes[start + i] <= 0xFFFF:
            candidate.spelling[i] = line.codes[start + i]
