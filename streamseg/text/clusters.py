"""Grapheme clusters (Unicode's UAX #29) and Thai character clusters."""

import cython
from cython.cimports.libc.stdint import uint8_t, uint32_t
from cython.cimports.streamseg.text.alphabet import (
    CONSONANT,
    CONTROL,
    DIGIT,
    EXTEND,
    HANGUL_LV,
    HANGUL_LVT,
    JAMO_L,
    JAMO_T,
    JAMO_V,
    LETTER,
    LINKER,
    PICTOGRAPH,
    PREPEND,
    REGIONAL,
    SPACE,
    SPACING_MARK,
    STOP,
    UNSPACED,
    ZWJ,
)
from cython.cimports.streamseg.text.line import FREE, GLUED, PUNCTUATION_CUT, SPACE_CUT, Line


def glue_graphemes(line: Line) -> cython.void:
    """Rules GB4 to GB13, except that whitespace never joins a cluster."""
    before: uint8_t = CONTROL
    base: uint8_t = CONTROL  # the last character that is not an extender
    linked: cython.bint = False
    open_flag: cython.bint = False
    i: cython.int
    for i in range(line.size):
        after: uint8_t = line.alphabet.grapheme_class(line.codes[i])
        if line.kinds[i] == SPACE:
            after = CONTROL
        extends: cython.bint = EXTEND <= after <= LINKER
        if CONTROL not in (before, after) and (
            extends
            or after == SPACING_MARK
            or before == PREPEND
            or (after == CONSONANT and linked)
            or (after == PICTOGRAPH and before == ZWJ and base == PICTOGRAPH)
            or (after == REGIONAL and open_flag)
            or _continues_hangul(before, after)
        ):
            line.gaps[i] = GLUED
            if extends or after == SPACING_MARK:
                _take_kind_of_base(line, i)
        open_flag = after == REGIONAL and not open_flag
        linked = after == LINKER or (linked and extends)
        base = base if extends else after
        before = after


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _continues_hangul(before: uint8_t, after: uint8_t) -> cython.bint:
    if before == JAMO_L:
        return after in (JAMO_L, JAMO_V, HANGUL_LV, HANGUL_LVT)
    if before in (JAMO_V, HANGUL_LV):
        return after in (JAMO_V, JAMO_T)
    return before in (JAMO_T, HANGUL_LVT) and after == JAMO_T


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _take_kind_of_base(line: Line, i: cython.int) -> cython.void:
    """A mark is whatever it sits on, so the gap after it is judged again."""
    kind: uint8_t = line.kinds[i - 1]
    if kind == DIGIT and line.codes[i] in (0xFE0F, 0x20E3):  # a keycap is a picture
        kind = STOP
    if kind == line.kinds[i]:
        return
    line.kinds[i] = kind
    after: uint8_t = line.kinds[i + 1]
    if line.alphabet.raw or line.gaps[i + 1] == SPACE_CUT:
        return
    if kind > DIGIT or after > DIGIT:
        line.gaps[i + 1] = PUNCTUATION_CUT
    else:
        line.gaps[i + 1] = GLUED if kind == after and kind >= LETTER else FREE


def glue_thai_clusters(line: Line) -> cython.void:
    """Glue what Thai spelling never parts. Lao shares the rules for vowels."""
    i: cython.int
    for i in range(1, line.size):
        if line.kinds[i - 1] == UNSPACED == line.kinds[i] and _binds(line.shapes + i):
            line.gaps[i] = GLUED


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _binds(at: cython.pointer[uint32_t]) -> cython.bint:
    """Whether at[0] belongs to the cluster of at[-1]."""
    before: uint32_t = (at - 1)[0]
    if 0xE40 <= before <= 0xE44 or 0xEC0 <= before <= 0xEC4:  # a leading vowel
        return True
    if at[0] in (0xE30, 0xE32, 0xE33, 0xE45, 0xEB0, 0xEB2, 0xEB3):  # a following vowel
        return True
    if not 0xE01 <= at[0] <= 0xE2E:
        return False
    if at[1] == 0xE4C or (at[1] in (0xE34, 0xE38) and at[2] == 0xE4C):  # a silenced consonant
        return True
    vowel: cython.int = -2 if 0xE48 <= before <= 0xE4B else -1  # skip a tone mark
    if at[vowel] in (0xE31, 0xE37):  # mai han-akat and sara uee need a final
        return True
    if at[vowel] == 0xE47:  # so does mai taikhu, in all but the one word ก็
        return at[vowel - 1] != 0xE01 or at[vowel - 2] in (0xE40, 0xE41)
    return at[0] == 0xE22 and at[vowel] == 0xE35 and at[vowel - 2] == 0xE40  # เ-ีย
