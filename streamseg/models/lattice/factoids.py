"""Factoids: dates, times, percentages, money, numbers, measures, telephone numbers and codes.

    factoid = {prefix} figures {(link | unit)+ figures} {unit}

The grammar accepts what any standard might keep whole, from 10月 to 1998年10月1日. Which forms a
corpus does keep whole is learned, as a cost for each.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int16_t, uint8_t, uint32_t
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.models.lattice.classes import (
    CLASSES,
    DATE,
    DAY,
    FIGURE,
    HOUR,
    LETTERS,
    LEXICAL,
    MARK,
    MAX_COST,
    MEASURE,
    MINUTE,
    MONEY,
    MONTH,
    NUMBER,
    PERCENTAGE,
    PHONE,
    SECOND,
    TIME,
    UNIT,
    YEAR,
)
from cython.cimports.streamseg.models.lattice.factoids import Parse
from cython.cimports.streamseg.models.lattice.stored import read_costs, read_map
from cython.cimports.streamseg.tables.map import Map, mix
from cython.cimports.streamseg.text.alphabet import DIGIT, LETTER, NUMERAL
from cython.cimports.streamseg.text.line import GLUED, NAT, Line

# A symbol's role. The first three form runs.
_DIGITS = cython.declare(cython.int, 1)
_NUMERALS = cython.declare(cython.int, 2)
_LETTERS = cython.declare(cython.int, 3)
_PREFIX = cython.declare(cython.int, 4)
_LINK = cython.declare(cython.int, 5)  # cannot end a factoid
_UNIT = cython.declare(cython.int, 6)

_MAX_PIECES = cython.declare(cython.int, 24)  # bounds the work at each position
_LONG_RUN = cython.declare(cython.int, 5)
_PHONE_DIGITS = cython.declare(cython.int, 10)  # more than a range of years has
_NUMERAL_COST = cython.declare(cython.int, 2 * NAT)
_PIECE_COST = cython.declare(cython.int, 3 * NAT)  # in a form that training never saw

_Symbol = cython.struct(role=uint8_t, word_class=uint8_t, part=uint8_t)
_SYMBOLS = cython.declare(_Symbol[0x10000])
for _characters, _role, _class, _part in (
    ("○〇零两几数半壹贰叁肆伍陆柒捌玖拾佰仟廿卅", _NUMERALS, NUMBER, FIGURE),
    ("第约近上", _PREFIX, NUMBER, MARK),
    ("$¥£€", _PREFIX, MONEY, MARK),
    (".,·/-—~+×∶之公美平方欧港英厘毫小", _LINK, NUMBER, MARK),
    (":", _LINK, TIME, MARK),
    ("多余来", _UNIT, NUMBER, MARK),
    ("%‰成", _UNIT, PERCENTAGE, UNIT),
    ("元角镑円", _UNIT, MONEY, UNIT),
    ("个米里克斤吨升亩瓦度岁倍℃°", _UNIT, MEASURE, UNIT),
    ("年", _UNIT, DATE, YEAR),
    ("月", _UNIT, DATE, MONTH),
    ("日号", _UNIT, DATE, DAY),
    ("时時点", _UNIT, TIME, HOUR),
    ("分", _UNIT, TIME, MINUTE),
    ("秒", _UNIT, TIME, SECOND),
):
    for _character in _characters:
        _SYMBOLS[ord(_character)] = _Symbol(_role, _class, _part)


class Factoids:
    """`forms` has the cost of each form within its class, and `escapes` that of an unseen one."""

    stored: dict
    forms: Map
    escapes: cython.pointer[cython.const[int16_t]]

    def __init__(self, stored: dict) -> None:
        self.stored = stored
        self.forms = read_map(stored, "forms", MAX_COST)
        self.escapes = read_costs(stored, "escapes", CLASSES)

    def cost(self, parse: cython.pointer[cython.const[Parse]]) -> cython.int:
        cost: cython.int = self.forms.get(parse.form | 1)
        if not cost:
            cost = self.escapes[parse.word_class] + _PIECE_COST * (parse.pieces - parse.numerals)
        return cost + _NUMERAL_COST * parse.numerals


def parse_whole(line: Line) -> tuple[int, int]:
    """The class and form of a line that is one factoid; for any other, the class is LEXICAL."""
    parse: Parse = begin(0)
    while advance(cython.address(parse), line):
        pass
    return parse.word_class if parse.end == line.size else LEXICAL, parse.form | 1


def begin(start: cython.int) -> Parse:
    parse = cython.declare(Parse)
    memset(cython.address(parse), 0, cython.sizeof(Parse))
    parse.start = parse.end = start
    parse.strongest = NUMBER
    return parse


def advance(parse: cython.pointer[Parse], line: Line) -> cython.bint:
    """Read one more symbol, unless no factoid can go on that way."""
    role: cython.int = _role_at(line, parse.end)
    opening: cython.bint = parse.role in (0, _PREFIX)
    if not role or (role >= _LINK and opening) or (role == _PREFIX and not opening):
        return False
    parse.pieces += line.gaps[parse.end] != GLUED
    if parse.pieces > _MAX_PIECES:
        return False
    symbol: uint32_t = line.symbols[parse.end]
    _extend_form(parse, role, symbol)
    _note_class(parse, role, symbol)
    parse.role = role
    parse.end += 1
    parse.word_class = _accepted(parse)
    return True


def mark_parts(
    line: Line, start: cython.int, end: cython.int, word_class: cython.int
) -> cython.void:
    i: cython.int
    for i in range(start, end):
        role: cython.int = _role_at(line, i)
        if role > _LETTERS:
            part: uint8_t = _SYMBOLS[line.symbols[i]].part
            line.parts[i] = MARK if part >= YEAR and word_class not in (DATE, TIME) else part
        elif role:
            line.parts[i] = FIGURE


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _role_at(line: Line, i: cython.int) -> cython.int:
    if line.kinds[i] == DIGIT:
        return _DIGITS
    if line.kinds[i] == NUMERAL:
        return _NUMERALS
    if line.kinds[i] == LETTER:
        return 0 if line.alphabet.raw else _LETTERS
    return _SYMBOLS[line.symbols[i]].role if line.symbols[i] < 0x10000 else 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _extend_form(parse: cython.pointer[Parse], role: cython.int, symbol: uint32_t) -> cython.void:
    """A run's size tells the year 1998年 from 3 年, and its powers 一九九八年 from 二十五 年."""
    if role > _LETTERS:
        parse.form = mix(parse.form, symbol)
        return
    if role != parse.role:
        parse.before_run = parse.form
        parse.run = parse.powers = 0
    parse.run += 1
    if symbol in (ord("十"), ord("百"), ord("千"), ord("万"), ord("亿")):
        parse.powers = 1
    size: cython.int = 1 if role == _LETTERS else min(parse.run, _LONG_RUN)
    parse.form = mix(parse.before_run, -(role << 8 | size << 1 | parse.powers))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _note_class(parse: cython.pointer[Parse], role: cython.int, symbol: uint32_t) -> cython.void:
    """The first unit decides the class, but any letter makes a code."""
    parse.digits += role == _DIGITS
    parse.numerals += role == _NUMERALS
    parse.hyphens |= symbol == ord("-")
    if role == _LETTERS:
        parse.strongest = LETTERS
    elif symbol == ord("之") and parse.strongest == TIME:
        parse.strongest = PERCENTAGE  # the 分 was that of 百分之五
    elif role > _LETTERS and parse.strongest == NUMBER:
        parse.strongest = _SYMBOLS[symbol].word_class


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _accepted(parse: cython.pointer[Parse]) -> cython.int:
    if parse.role in (_PREFIX, _LINK):
        return LEXICAL
    if parse.strongest == TIME and parse.role == _NUMERALS:
        return NUMBER  # the 点 was that of 三点五
    if parse.strongest == NUMBER and parse.hyphens and parse.digits >= _PHONE_DIGITS:
        return PHONE
    return parse.strongest
