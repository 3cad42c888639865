"""The tagger's features. Each is a 32-bit key, which snapshots hold, so none may change."""

import cython
from cython.cimports.libc.stdint import uint8_t, uint32_t, uint64_t
from cython.cimports.streamseg.models.adaptive.sheet import TEMPLATES, Matches, Sheet

# The longest of the lengths in four bits of Matches: 0 for none, else 1 to 4.
_LONGEST = cython.declare(uint8_t[16], [0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4])


def write_keys(sheet: cython.pointer[Sheet]) -> cython.void:
    keys: cython.pointer[uint32_t] = sheet.keys
    i: cython.int
    for i in range(sheet.size):
        unit: uint64_t = sheet.units[i]
        words: cython.pointer[Matches] = sheet.matches + i
        keys[0] = _key(0, unit)
        keys[1] = _key(1, unit << 28 ^ sheet.units[i + 1])
        keys[2] = _key(2, unit << 16 | _trained_lengths(words))
        keys[3] = _key(3, _pattern(sheet.units + i - 1, sheet.kinds + i - 1))
        keys[4] = _key(4, words.begins | words.ends << 8 | words.covers << 16)
        keys[5] = _key(5, words.pair)
        keys[6] = _key(6, words.first)
        keys[7] = _key(7, words.last)
        keys += TEMPLATES


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _key(template: uint64_t, value: uint64_t) -> uint32_t:
    golden: uint64_t = 0x9E3779B97F4A7C15
    value = (value * 16 + template + 1) * golden
    return (value ^ value >> 32) * golden >> 32


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _trained_lengths(words: cython.pointer[Matches]) -> uint32_t:
    covered: uint32_t = words.covers & 15 != 0
    return _LONGEST[words.begins & 15] | _LONGEST[words.ends & 15] << 4 | covered << 8


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pattern(units: cython.pointer[uint32_t], kinds: cython.pointer[uint8_t]) -> uint32_t:
    """The kinds of four units, and which of them repeat, as in 看看 and 高高兴兴."""
    repeats: uint32_t = (
        (units[1] == units[2])
        | (units[0] == units[2]) << 1
        | (units[1] == units[3]) << 2
        | (units[0] == units[1]) << 3
    )
    return kinds[0] | kinds[1] << 4 | kinds[2] << 8 | kinds[3] << 12 | repeats << 16
