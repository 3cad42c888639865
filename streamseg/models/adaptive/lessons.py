# cython: infer_types=True
"""What `teach` has added to the tagger: corrections to its weights, and words."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.libc.stdint import UINT32_MAX, int16_t, int64_t, uint32_t, uint64_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.models.adaptive.chain import ONE, find_margins, probability
from cython.cimports.streamseg.models.adaptive.features import write_entry_keys
from cython.cimports.streamseg.models.adaptive.lessons import FINE, MAX_CORRECTION, Correction
from cython.cimports.streamseg.models.adaptive.lexicon import MAX_WORD
from cython.cimports.streamseg.models.adaptive.sheet import LANES, SCALE, TAGS, TEMPLATES, Sheet
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.tables.map import Map
from cython.cimports.streamseg.tables.trie import Trie
from cython.cimports.streamseg.text.line import Line, is_cut

from streamseg.models.adaptive.entries import commonness
from streamseg.snapshot import Document, field, records

# The step for each template. The first three name characters. The rest are shared by every
# sentence, so where they were trained they move slowly.
_RATES = cython.declare(cython.int[8], [48, 96, 48, 24, 24, 24, 24, 24])
_BLANK_RATE = cython.declare(cython.int, 64)
_MARGIN = cython.declare(cython.int, 3 * SCALE)  # the gold tag should win by this much


class Lessons:
    """Forks share one instance, marked `shared`, until one of them is taught."""

    corrections: Buffer
    place_of: Map  # key + 1 -> place + 1
    counts: dict[str, int]  # by shape
    words: Trie  # their lexicon entries
    shared: bool

    def __init__(self) -> None:
        self.corrections = Buffer()
        self.place_of = Map()
        self.counts = {}
        self.words = Trie()

    def score(self, sheet: cython.pointer[Sheet]) -> cython.void:
        """Add the corrections to `sheet.sums`."""
        if not self.place_of.size:
            return
        write_entry_keys(sheet)
        corrections = cython.cast(cython.pointer[Correction], self.corrections.data)
        total = cython.declare(int16_t[LANES])
        for i in range(sheet.size):
            memset(total, 0, 2 * LANES)
            for t in range(TEMPLATES):
                place = self.place_of.get(cython.cast(uint64_t, sheet.keys[TEMPLATES * i + t]) + 1)
                if place:
                    for lane in range(LANES):
                        total[lane] += corrections[place - 1].weights[lane]
            for lane in range(LANES):
                sheet.sums[LANES * i + lane] += total[lane] // FINE

    def correct(
        self,
        sheet: cython.pointer[Sheet],
        scores: cython.pointer[int16_t],
        gold: Line,
        firm: cython.bint,
    ) -> cython.bint:
        """One step of the CRF's gradient toward the gold tags, in integers. It uses up `scores`.

        `firm` weights were trained, and those that every sentence shares should move slowly.
        Returns whether the line needed the step.
        """
        wrong = _to_gradient(sheet, scores, gold)
        for i in range(sheet.size):
            slopes = scores + TAGS * (i - 1)
            steepest: cython.int = 0
            for lane in range(LANES):
                steepest = max(steepest, slopes[lane])
            for t in range(TEMPLATES if steepest > ONE // 16 else 0):
                correction = self._at(sheet.keys[TEMPLATES * i + t])
                correction.updates += correction.updates < UINT32_MAX
                rate: cython.int = _RATES[t] if firm else _BLANK_RATE
                damping = cython.cast(
                    cython.int, 128 * sqrt(4 + cython.cast(cython.double, correction.updates))
                )
                for lane in range(LANES):
                    correction.weights[lane] = _clamped(
                        correction.weights[lane] + rate * slopes[lane] // damping
                    )
        return wrong

    def _at(self, key: uint32_t) -> cython.pointer[Correction]:
        place: cython.pointer[int64_t] = self.place_of.at(cython.cast(uint64_t, key) + 1)
        if not place[0]:
            new = cython.cast(
                cython.pointer[Correction], self.corrections.extend(cython.sizeof(Correction))
            )
            memset(new, 0, cython.sizeof(Correction))
            new.key = key
            place[0] = self.place_of.size
        return cython.cast(cython.pointer[Correction], self.corrections.data) + place[0] - 1

    def add_word(self, shape: str, count: int) -> None:
        symbols = cython.declare(uint32_t[MAX_WORD])
        if len(shape) <= MAX_WORD and count > 0:
            self.counts[shape] = min(self.counts.get(shape, 0) + count, UINT32_MAX)
            for i in range(len(shape)):
                symbols[i] = ord(shape[i])
            self.words.put(symbols, len(shape), commonness(self.counts[shape] + 1))

    def copy(self) -> Lessons:
        twin: Lessons = Lessons()
        if self.corrections.size:
            memcpy(
                twin.corrections.extend(self.corrections.size),
                self.corrections.data,
                self.corrections.size,
            )
        twin.place_of = self.place_of.copy()
        twin.counts = self.counts.copy()
        twin.words = self.words.copy()
        return twin

    def dump(self) -> Document:
        return {
            "corrections": self.corrections.to_bytes(),
            "words": dict(sorted(self.counts.items())),
        }

    def restore(self, stored: Document) -> None:
        data: bytes = records(stored, "corrections", cython.sizeof(Correction))
        source = cython.cast(cython.pointer[Correction], cython.cast(cython.p_char, data))
        for i in range(len(data) // cython.sizeof(Correction)):
            for lane in range(LANES):
                if source[i].weights[lane] != _clamped(source[i].weights[lane]):
                    raise ValueError("a taught weight is out of range")
            self._at(source[i].key)[0] = source[i]
        words = field(stored, "words", dict)
        for shape in words:
            if type(shape) is not str or not shape:
                raise ValueError("a taught word is not text")
            self.add_word(shape, field(words, shape, int))

    def absorb(self, gains: list[tuple[Lessons, Lessons]]) -> None:
        """Words add up. A weight moves by the mean of the changes made to it: forks that were
        taught the same thing would overshoot if each took its full step.
        """
        changes: dict[int, list[list[int]]] = {}
        for after, before in gains:
            old = before.rows()
            for key, row in after.rows().items():
                start = old.get(key, [0] * len(row))
                if row[0] > start[0]:
                    changes.setdefault(key, []).append(
                        [a - b for a, b in zip(row, start, strict=True)]
                    )
            for shape, count in after.counts.items():
                self.add_word(shape, count - before.counts.get(shape, 0))
        for key in sorted(changes):
            updates, *sums = map(sum, zip(*changes[key], strict=True))
            correction = self._at(key)
            correction.updates = min(correction.updates + updates, UINT32_MAX)
            for lane in range(LANES):
                correction.weights[lane] = _clamped(
                    correction.weights[lane] + sums[lane] // len(changes[key])
                )

    def rows(self) -> dict[int, list[int]]:
        """Each feature's number of updates, then its weights."""
        corrections = cython.cast(cython.pointer[Correction], self.corrections.data)
        rows = {}
        for i in range(self.place_of.size):
            weights: list = corrections[i].weights
            rows[corrections[i].key] = [corrections[i].updates, *weights]
        return rows


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _clamped(weight: cython.int) -> cython.int:
    return min(max(weight, -MAX_CORRECTION), MAX_CORRECTION)


@cython.cfunc
@cython.exceptval(check=False)
def _to_gradient(
    sheet: cython.pointer[Sheet], scores: cython.pointer[int16_t], gold: Line
) -> cython.bint:
    """Replace each score by its tag's gold count less its probability; say if a gap is wrong."""
    for i in range(sheet.size):
        scores[TAGS * i + _gold_tag(sheet, gold, i)] -= _MARGIN
    find_margins(sheet, scores)
    wrong: cython.bint = False
    for i in range(sheet.size):
        before, after = probability(sheet.margins[i]), probability(sheet.margins[i + 1])
        for tag in range(TAGS):
            scores[TAGS * i + tag] = (
                -(before if tag & 2 else ONE - before) * (after if tag & 1 else ONE - after) // ONE
            )
        scores[TAGS * i + _gold_tag(sheet, gold, i)] += ONE
        wrong |= (sheet.margins[i] >= 0) != is_cut(gold.gaps[sheet.starts[i]])
    memset(scores - TAGS, 0, 2 * TAGS)
    memset(scores + TAGS * sheet.size, 0, 4 * TAGS)
    return wrong


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _gold_tag(sheet: cython.pointer[Sheet], gold: Line, unit: cython.int) -> cython.int:
    return 2 * is_cut(gold.gaps[sheet.starts[unit]]) + is_cut(gold.gaps[sheet.starts[unit + 1]])
