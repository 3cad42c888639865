"""URLs and e-mail addresses, each of which is one word. Every scan is linear in the line."""

import cython
from cython.cimports.libc.stdint import uint32_t
from cython.cimports.libc.string import strchr, strstr
from cython.cimports.streamseg.text.alphabet import DIGIT, LETTER, LINK, STOP
from cython.cimports.streamseg.text.line import ADDRESS_CUT, ADDRESS_JOIN, Line

# A host with neither a scheme nor "www." is taken for one only under these endings.
_DOMAINS = cython.declare(
    cython.p_const_char, b".com.org.net.edu.gov.info.io.dev.ai.co.cn.jp.th.tw.hk.kr.sg.uk.de."
)


def mark_addresses(line: Line) -> cython.void:
    floor: cython.int = 0  # nothing before this is looked at again
    i: cython.int = 1
    while i < line.size:
        start: cython.int = i
        end: cython.int = i
        if line.symbols[i] == ord("@"):
            start = _reach_back(line, i, floor, b"._%+-")
            end = _host_end(line, i + 1) if start < i else i
            end = end if _last_dot(line, i, end) else i
        elif _spells(line, i, b"://"):
            start = _scheme_start(line, i, floor)
            end = _path_end(line, i) if start < i else i
            end = end if end > i + 3 else i
        elif line.symbols[i] == ord(".") and i >= floor and _is_alphanumeric(line, i - 1):
            start = _reach_back(line, i, floor, b"-")
            end = _bare_url_end(line, start)
            if not end:
                i = max(i, _host_end(line, start) - 1)
        if end > i:
            _mark(line, start, end)
            floor = i = end
        else:
            i += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _mark(line: Line, start: cython.int, end: cython.int) -> cython.void:
    i: cython.int
    for i in range(start, end + 1):
        line.gaps[i] = max(line.gaps[i], ADDRESS_JOIN if start < i < end else ADDRESS_CUT)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_alphanumeric(line: Line, i: cython.int) -> cython.bint:
    return line.kinds[i] in (LETTER, DIGIT)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_among(symbol: uint32_t, marks: cython.p_const_char) -> cython.bint:
    return 0 < symbol < 128 and strchr(marks, symbol) != cython.NULL


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _spells(line: Line, i: cython.int, text: cython.p_const_char) -> cython.bint:
    """Whether lower-case `text` stands at i, in either case. The line ends in a space."""
    while text[0] and _lower(line.symbols[i]) == cython.cast(uint32_t, text[0]):
        text += 1
        i += 1
    return not text[0]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _lower(symbol: uint32_t) -> uint32_t:
    return symbol + 32 if ord("A") <= symbol <= ord("Z") else symbol


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _reach_back(
    line: Line, end: cython.int, floor: cython.int, marks: cython.p_const_char
) -> cython.int:
    """The first letter or digit of the run of letters, digits and `marks` before `end`."""
    start: cython.int = end
    while start > floor and (
        _is_alphanumeric(line, start - 1) or _is_among(line.symbols[start - 1], marks)
    ):
        start -= 1
    while start < end and not _is_alphanumeric(line, start):
        start += 1
    return start


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _scheme_start(line: Line, colon: cython.int, floor: cython.int) -> cython.int:
    start: cython.int = _reach_back(line, colon, floor, b"+")
    while start < colon and line.kinds[start] != LETTER:
        start += 1
    return start


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _host_end(line: Line, start: cython.int) -> cython.int:
    """The end of the labels at `start`, without a dot or dash that trails them."""
    end: cython.int = start
    i: cython.int = start
    while _is_alphanumeric(line, i) or (
        i > start and (line.symbols[i] == ord("-") or (line.symbols[i] == ord(".") and i == end))
    ):
        i += 1
        if _is_alphanumeric(line, i - 1):
            end = i
    return end


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _last_dot(line: Line, start: cython.int, end: cython.int) -> cython.int:
    """Its index, or 0 if there is none after `start`."""
    i: cython.int
    for i in range(end - 1, start, -1):
        if line.symbols[i] == ord("."):
            return i
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _bare_url_end(line: Line, start: cython.int) -> cython.int:
    """The end of a URL with no scheme at `start`, or 0."""
    end: cython.int = _host_end(line, start)
    dot: cython.int = _last_dot(line, start, end)
    if not dot or not (_spells(line, start, b"www.") or _is_domain(line, dot, end)):
        return 0
    if line.symbols[end] == ord("@"):  # the first half of an e-mail address
        return 0
    has_port: cython.bint = line.codes[end] == ord(":") and line.kinds[end + 1] == DIGIT
    if has_port or line.symbols[end] == ord("/") or line.codes[end] in (ord("?"), ord("#")):
        return _path_end(line, end)
    return end


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_domain(line: Line, dot: cython.int, end: cython.int) -> cython.bint:
    ending = cython.declare(cython.char[8])
    if end - dot > 5:
        return False
    i: cython.int
    for i in range(end - dot):
        ending[i] = min(_lower(line.symbols[dot + i]), 127)
    ending[end - dot] = ord(".")
    ending[end - dot + 1] = 0
    return strstr(_DOMAINS, ending) != cython.NULL


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _path_end(line: Line, start: cython.int) -> cython.int:
    """Where a URL stops: before the sentence's punctuation, or a bracket that it never opened."""
    wide: cython.bint = line.codes[start] > 127
    depth: cython.int = 0
    end: cython.int = start
    i: cython.int = start
    while True:
        mark: uint32_t = line.symbols[i] if wide and line.kinds[i] == LINK else line.codes[i]
        if wide and line.kinds[i] == STOP and _is_among(line.symbols[i], b":?="):
            mark = line.symbols[i]
        depth += _is_among(mark, b"([") - _is_among(mark, b")]")
        if depth < 0:
            return end
        if _is_alphanumeric(line, i) or _is_among(mark, b"/=_-~#%&+$@)]"):
            end = i + 1
        elif not _is_among(mark, b".,:;!?'*|(["):
            return end
        i += 1
