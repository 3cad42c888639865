"""The tagger's features. Each is a 32-bit key, which snapshots hold, so none may change."""

import cython
from cython.cimports.libc.stdint import uint8_t, uint32_t, uint64_t
from cython.cimports.streamseg.models.adaptive.features import feature_key
from cython.cimports.streamseg.models.adaptive.sheet import TEMPLATES, Matches, Sheet

# The longest of the lengths in four bits of Matches: 0 for none, else 1 to 4.
_LONGEST = cython.declare(uint8_t[16], [0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4])


def write_sparse_keys(sheet: cython.pointer[Sheet]) -> cython.void:
    """The unit; the pair; the unit with its trained words; the kinds; all words' lengths."""
    keys: cython.pointer[uint32_t] = sheet.keys
    i: cython.int
    for i in range(sheet.size):
        unit: uint64_t = sheet.units[i]
        words: cython.pointer[Matches] = sheet.matches + i
        keys[0] = feature_key(0, unit)
        keys[1] = feature_key(1, unit << 28 ^ sheet.units[i + 1])
        keys[2] = feature_key(2, unit << 16 | _trained_lengths(words))
        keys[3] = feature_key(3, _pattern(sheet.units + i - 1, sheet.kinds + i - 1))
        keys[4] = feature_key(4, words.begins | words.ends << 8 | words.covers << 16)
        keys += TEMPLATES


def write_entry_keys(sheet: cython.pointer[Sheet]) -> cython.void:
    """The lexicon's entries for the pair here, and the longest words that begin and end here."""
    keys: cython.pointer[uint32_t] = sheet.keys
    i: cython.int
    for i in range(sheet.size):
        keys[5] = feature_key(5, sheet.matches[i].pair)
        keys[6] = feature_key(6, sheet.matches[i].first)
        keys[7] = feature_key(7, sheet.matches[i].last)
        keys += TEMPLATES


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
