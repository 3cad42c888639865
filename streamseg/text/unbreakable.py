"""The text rules: where no model may cut, and where every model must."""

import cython
from cython.cimports.libc.stdint import uint8_t, uint32_t
from cython.cimports.streamseg.text.addresses import mark_addresses
from cython.cimports.streamseg.text.alphabet import DIGIT, LETTER, LINK, SPACE, STOP, UNSPACED
from cython.cimports.streamseg.text.clusters import glue_graphemes, glue_thai_clusters
from cython.cimports.streamseg.text.line import (
    FREE,
    GLUED,
    NUMBER_JOIN,
    PUNCTUATION_CUT,
    SPACE_CUT,
    Line,
)

# The gap between two kinds of character, at [16 * before + after].
_BETWEEN = cython.declare(uint8_t[256])
_RAW_BETWEEN = cython.declare(uint8_t[256])


def _gap_between(before: int, after: int) -> int:
    kinds = {before, after}
    if SPACE in kinds:
        return SPACE_CUT
    if kinds in ({LETTER}, {DIGIT}):
        return GLUED
    return PUNCTUATION_CUT if kinds & {LINK, STOP} else FREE


for _pair in range(256):
    _BETWEEN[_pair] = _gap_between(_pair >> 4, _pair & 15)
    _RAW_BETWEEN[_pair] = SPACE_CUT if _BETWEEN[_pair] == SPACE_CUT else FREE


def apply_text_rules(line: Line) -> cython.void:
    """Set every gap. A rule runs only if the line holds a character that it cares about."""
    present: uint32_t = 0
    clustered: uint8_t = 0
    i: cython.int
    for i in range(line.size):
        present |= 1 << line.kinds[i]
        clustered |= line.alphabet.grapheme_class(line.codes[i])
    _mark_by_kind(line)
    if clustered:
        glue_graphemes(line)
    if line.alphabet.raw:
        return
    if present & 1 << UNSPACED:
        glue_thai_clusters(line)
    if present & 1 << LINK:
        _open_links(line)
    if present & 1 << DIGIT:
        _join_numbers(line)
    if present & (1 << LETTER | 1 << DIGIT) and present & (1 << LINK | 1 << STOP):
        mark_addresses(line)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _mark_by_kind(line: Line) -> cython.void:
    between: cython.pointer[uint8_t] = _BETWEEN
    if line.alphabet.raw:
        between = _RAW_BETWEEN
    kinds: cython.pointer[uint8_t] = line.kinds
    gaps: cython.pointer[uint8_t] = line.gaps
    i: cython.int
    for i in range(line.size + 1):
        gaps[i] = between[16 * kinds[i - 1] + kinds[i]]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _open_links(line: Line) -> cython.void:
    """Leave to the model what standards disagree on: 17%, A-1, ——, and the dot in a name."""
    i: cython.int
    for i in range(1, line.size):
        before: uint8_t = line.kinds[i - 1]
        after: uint8_t = line.kinds[i]
        if line.gaps[i] != PUNCTUATION_CUT or STOP in (before, after):
            continue
        if (
            before in (LETTER, DIGIT)
            or after in (LETTER, DIGIT)
            or line.symbols[i - 1] == line.symbols[i]
            or _links_letters(line.symbols[i - 1])
            or _links_letters(line.symbols[i])
            or (line.symbols[i] == ord(".") and before == UNSPACED)  # a Thai abbreviation
            or (line.symbols[i - 1] == ord(".") and after == UNSPACED)
        ):
            line.gaps[i] = FREE


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _links_letters(symbol: uint32_t) -> cython.bint:
    return symbol in (0xB7, 0x30FB, 0xF0B)  # the middle dots, and Tibetan's syllable mark


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _join_numbers(line: Line) -> cython.void:
    """Join runs of digits across the separators of 2.75, 48,315 and 9:30."""
    i: cython.int = 0
    while i < line.size:
        before: cython.int = _digits_at(line, i)
        i += before
        if before and _separates_digits(line, i, before, _digits_at(line, i + 1)):
            line.gaps[i] = max(line.gaps[i], NUMBER_JOIN)
            line.gaps[i + 1] = max(line.gaps[i + 1], NUMBER_JOIN)
        i += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _digits_at(line: Line, start: cython.int) -> cython.int:
    end: cython.int = start
    while line.kinds[end] == DIGIT:
        end += 1
    return end - start


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _separates_digits(
    line: Line, i: cython.int, before: cython.int, after: cython.int
) -> cython.bint:
    if line.symbols[i] == ord(","):
        # A full-width comma between ASCII digits is Chinese prose, not a thousands separator.
        prose: cython.bint = line.codes[i] != ord(",") and line.codes[i - 1] < 128
        return before <= 3 and after == 3 and not prose
    if line.symbols[i] in (ord(":"), 0x2236):
        return before <= 2 and after == 2
    return line.symbols[i] == ord(".") and after > 0
