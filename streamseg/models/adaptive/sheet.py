"""A line as the tagger sees it: a row of units, with room for what is worked out about each.

A unit is what the text rules never cut: a character, a Thai cluster, a number, a Latin word.
Tagging units gives a fixed window of features the same reach in every script.
"""

import cython
from cython.cimports.libc.stdint import int16_t, int32_t, uint8_t, uint32_t, uint64_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.models.adaptive.sheet import (
    LANES,
    TAGS,
    TEMPLATES,
    Matches,
    Sheet,
    Walk,
)
from cython.cimports.streamseg.tables.map import mix
from cython.cimports.streamseg.text.alphabet import CODE_POINTS, DIGIT, LETTER, SPACE
from cython.cimports.streamseg.text.line import GLUED, NUMBER_JOIN, PADDING, Line

_BYTES_EACH = cython.declare(
    cython.Py_ssize_t,
    8
    + cython.sizeof(Matches)
    + cython.sizeof(Walk)
    + 8 * TEMPLATES
    + 20
    + 4 * TAGS
    + 2 * LANES
    + 2,
)


def open_sheet(line: Line) -> cython.pointer[Sheet]:
    """Lay a sheet out in the line's scratch memory, and fill in its units."""
    room: cython.Py_ssize_t = (line.size + 2 * PADDING + 8) & ~7
    sheet = cython.cast(
        cython.pointer[Sheet], line.scratch.reserve(cython.sizeof(Sheet) + room * _BYTES_EACH)
    )
    sheet.trained = cython.cast(cython.pointer[uint64_t], sheet + 1)
    sheet.matches = cython.cast(cython.pointer[Matches], sheet.trained + room)
    memset(sheet.trained, 0, room * (8 + cython.sizeof(Matches)))
    sheet.walks = cython.cast(cython.pointer[Walk], sheet.matches + room)
    sheet.keys = cython.cast(cython.pointer[uint32_t], sheet.walks + room)
    sheet.slots = sheet.keys + TEMPLATES * room
    sheet.units = sheet.slots + TEMPLATES * room + PADDING
    sheet.starts = cython.cast(cython.pointer[int32_t], sheet.units - PADDING + room)
    sheet.unit_at = sheet.starts + room
    sheet.forward = sheet.unit_at + room
    sheet.margins = sheet.forward + room
    sheet.scores = cython.cast(cython.pointer[int16_t], sheet.margins + room) + TAGS * PADDING
    sheet.boosted = sheet.scores + TAGS * room
    sheet.sums = sheet.boosted + TAGS * room + (LANES - TAGS) * PADDING
    sheet.gaps = cython.cast(cython.pointer[uint8_t], sheet.sums + LANES * (room - PADDING))
    sheet.kinds = sheet.gaps + room + PADDING
    _read_units(line, sheet)
    return sheet


def spread_sums(sheet: cython.pointer[Sheet]) -> cython.void:
    """Set each unit's `scores` from the `sums` of the four units whose features reach it."""
    memset(sheet.sums - 2 * LANES, 0, 4 * LANES)
    memset(sheet.sums + LANES * sheet.size, 0, 2 * LANES)
    sums: cython.pointer[int16_t] = sheet.sums
    scores = cython.declare(int16_t[TAGS])
    i: cython.Py_ssize_t
    tag: cython.int
    for i in range(sheet.size):
        for tag in range(TAGS):
            scores[tag] = (
                sums[LANES + tag]
                + sums[TAGS + tag]
                + sums[2 * TAGS - LANES + tag]
                + sums[3 * TAGS - 2 * LANES + tag]
            )
        memcpy(sheet.scores + TAGS * i, scores, 2 * TAGS)
        sums += LANES


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _read_units(line: Line, sheet: cython.pointer[Sheet]) -> cython.void:
    size: cython.int = 0
    i: cython.int
    for i in range(line.size):
        if line.gaps[i] in (GLUED, NUMBER_JOIN):
            sheet.units[size - 1] = _extended(
                sheet.units[size - 1],
                sheet.kinds[size - 1],
                line.shapes[i],
                i - sheet.starts[size - 1],
            )
        else:
            sheet.units[size] = line.shapes[i]
            sheet.kinds[size] = line.kinds[i]
            sheet.gaps[size] = line.gaps[i]
            sheet.starts[size] = i
            size += 1
        sheet.unit_at[i] = size - 1
    sheet.size = sheet.unit_at[line.size] = size
    sheet.starts[size] = line.size
    sheet.gaps[size] = line.gaps[line.size]
    for i in range(PADDING):
        sheet.units[-1 - i] = sheet.units[size + i] = ord(" ")
        sheet.kinds[-1 - i] = sheet.kinds[size + i] = SPACE


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _extended(unit: uint32_t, kind: uint8_t, shape: uint32_t, length: cython.int) -> uint32_t:
    """The identity of a unit with one more symbol. Long numbers are alike, as are Latin words."""
    if (kind == LETTER and length >= 2) or (kind == DIGIT and length >= 5):
        return unit
    return CODE_POINTS + (mix(mix(0, unit), shape) >> 33)
