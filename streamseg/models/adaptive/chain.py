"""The best tags for a row of units, and how sure each gap is.

A tag is fixed by the gaps on its two sides, so the chain has two states, cut and join, and
Viterbi need only carry the difference between them. That stays small on a line of any length.
"""

import math

import cython
from cython.cimports.libc.stdint import int16_t, int32_t, uint8_t
from cython.cimports.streamseg.models.adaptive.chain import ONE
from cython.cimports.streamseg.models.adaptive.sheet import (
    BEGIN,
    CERTAIN,
    END,
    MIDDLE,
    SCALE,
    SINGLE,
    TAGS,
    Sheet,
)
from cython.cimports.streamseg.text.line import MODEL_JOIN, Line, is_cut, is_open

_SIGMOID = cython.declare(int16_t[512])
for _margin in range(-256, 256):
    _SIGMOID[_margin + 256] = round(ONE / (1 + math.exp(-_margin / float(SCALE))))


def probability(margin: cython.int) -> cython.int:
    return _SIGMOID[min(max(margin, -256), 255) + 256]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _constrained(lead: int32_t, gap: uint8_t) -> int32_t:
    forced: int32_t = (2 * is_cut(gap) - 1) * CERTAIN
    return forced + ((lead - forced) & -cython.cast(int32_t, is_open(gap)))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _forward(
    sheet: cython.pointer[Sheet], scores: cython.pointer[cython.const[int16_t]]
) -> cython.void:
    lead: int32_t = CERTAIN
    i: cython.int
    for i in range(sheet.size):
        sheet.forward[i] = lead
        cut: int32_t = max(scores[END], lead + scores[SINGLE])
        join: int32_t = max(scores[MIDDLE], lead + scores[BEGIN])
        lead = _constrained(cut - join, sheet.gaps[i + 1])
        scores += TAGS


def decode(
    sheet: cython.pointer[Sheet], scores: cython.pointer[cython.const[int16_t]], line: Line
) -> cython.void:
    """Settle the line's open gaps. Working from the right, a tie goes to the cut."""
    _forward(sheet, scores)
    cut: cython.int = 1
    i: cython.int
    for i in range(sheet.size - 1, 0, -1):
        cut = sheet.forward[i] + scores[TAGS * i + BEGIN + cut] >= scores[TAGS * i + cut]
        line.gaps[sheet.starts[i]] = max(
            sheet.gaps[i] & -(not is_open(sheet.gaps[i])), MODEL_JOIN + cut
        )


def find_margins(
    sheet: cython.pointer[Sheet], scores: cython.pointer[cython.const[int16_t]]
) -> cython.void:
    """For each gap, the best path that cuts there, less the best that does not."""
    _forward(sheet, scores)
    lead: int32_t = CERTAIN
    sheet.margins[sheet.size] = CERTAIN
    i: cython.int
    for i in range(sheet.size - 1, -1, -1):
        cut: int32_t = max(scores[TAGS * i + BEGIN], lead + scores[TAGS * i + SINGLE])
        join: int32_t = max(scores[TAGS * i + MIDDLE], lead + scores[TAGS * i + END])
        lead = _constrained(cut - join, sheet.gaps[i])
        sheet.margins[i] = sheet.forward[i] + lead
