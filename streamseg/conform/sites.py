"""What a rule can see around a gap: the model's words, which are in `line.own_gaps`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcpy
from cython.cimports.streamseg.conform.sites import (
    AFTER,
    AFTER_KIND,
    ATTRIBUTE_COUNT,
    BEFORE,
    BEFORE_KIND,
    LAST_TWO,
    LEFT,
    LEFT_CLASS,
    LEFT_END,
    LEFT_KIND,
    LEFT_LENGTH,
    LEFT_PART,
    LEFT_START,
    OPENING_KIND,
    RIGHT,
    RIGHT_CLASS,
    RIGHT_END,
    RIGHT_KIND,
    RIGHT_LENGTH,
    RIGHT_START,
    SURNAME,
    Site,
    Stretch,
    found_at,
)
from cython.cimports.streamseg.tables.map import mix
from cython.cimports.streamseg.text.line import RULE_CUT, Line, is_cut
from cython.cimports.streamseg.text.surnames import is_surname

from streamseg.conform import rule

# Looking no further than this keeps time linear however long a word is.
_REACH = cython.declare(cython.int, rule.LONGEST_TEXT + 1)
_LONG = cython.declare(cython.int, rule.LONG)


def site_at(line: Line, gap: cython.int) -> Site:
    return Site(_cut_before(line, gap), gap, _cut_after(line, gap))


def value_at(line: Line, site: Site, attribute: cython.int) -> uint64_t:
    """A number as it is, and text as its hash."""
    if attribute >= LEFT_LENGTH:
        return _number(line, site, attribute)
    span: Stretch = _span(line, site, attribute)
    value: uint64_t = 0
    i: cython.int
    for i in range(span.start, span.end):
        value = mix(value, line.symbols[i])
    return value


def text_value(text: str) -> uint64_t:
    """What `value_at` gives for this text."""
    value: uint64_t = 0
    for character in text:
        value = mix(value, ord(character))
    return value


def observe(line: Line, words: Sequence[str]) -> list[tuple]:
    """For each gap that rules may change, in a line that the model has just segmented: whether
    `words` cut there, what a rule finds there, and then the value of every attribute.
    """
    memcpy(line.own_gaps, line.gaps, line.size + 1)
    ends = set(accumulate(map(len, words)))
    return [
        (line.starts[i] in ends, found_at(line.gaps[i]), *_readable(line, site_at(line, i)))
        for i in range(1, line.size)
        if line.gaps[i] <= RULE_CUT
    ]


@cython.cfunc
def _readable(line: Line, site: Site) -> list:
    values: list = []
    attribute: cython.int
    for attribute in range(LEFT_LENGTH):
        span: Stretch = _span(line, site, attribute)
        values.append(line.folded(span.start, span.end))
    for attribute in range(LEFT_LENGTH, ATTRIBUTE_COUNT):
        values.append(_number(line, site, attribute))
    return values


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _cut_before(line: Line, gap: cython.int) -> cython.int:
    i: cython.int = max(gap - 1, 0)
    while not is_cut(line.own_gaps[i]) and gap - i < _REACH:
        i -= 1
    return i


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _cut_after(line: Line, gap: cython.int) -> cython.int:
    i: cython.int = min(gap + 1, line.size)
    while not is_cut(line.own_gaps[i]) and i - gap < _REACH:
        i += 1
    return i


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _span(line: Line, site: Site, attribute: cython.int) -> Stretch:
    if attribute == LEFT:
        return Stretch(site.start, site.gap)
    if attribute == RIGHT:
        return Stretch(site.gap, site.end)
    if attribute == BEFORE:
        return Stretch(_cut_before(line, site.start), site.start)
    if attribute == AFTER:
        return Stretch(site.end, _cut_after(line, site.end))
    if attribute == LEFT_START:
        return Stretch(site.start, site.start + 1)
    if attribute == LEFT_END:
        return Stretch(site.gap - 1, site.gap)
    if attribute == RIGHT_START:
        return Stretch(site.gap, site.gap + 1)
    if attribute == RIGHT_END:
        return Stretch(site.end - 1, site.end)
    if attribute == LAST_TWO:
        return Stretch(max(site.gap - 2, 0), site.gap)
    return Stretch(site.gap, min(site.gap + 2, line.size))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _number(line: Line, site: Site, attribute: cython.int) -> cython.int:
    if attribute == LEFT_LENGTH:
        return min(site.gap - site.start, _LONG)
    if attribute == RIGHT_LENGTH:
        return min(site.end - site.gap, _LONG)
    if attribute == LEFT_KIND:
        return line.kinds[site.gap - 1]
    if attribute == RIGHT_KIND:
        return line.kinds[site.gap]
    if attribute == OPENING_KIND:
        return line.kinds[site.start]
    if attribute == BEFORE_KIND:
        return line.kinds[site.start - 1]
    if attribute == AFTER_KIND:
        return line.kinds[site.end]
    if attribute == SURNAME:
        return site.gap - site.start == 1 and is_surname(line.symbols[site.start])
    if attribute == LEFT_CLASS:
        return line.tags[site.gap - 1]
    if attribute == RIGHT_CLASS:
        return line.tags[site.gap]
    return line.parts[site.gap - 1] if attribute == LEFT_PART else line.parts[site.gap]
