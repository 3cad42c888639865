"""A text's words as UTF-8, one output line for each input line, written without the GIL."""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int64_t, uint32_t
from cython.cimports.libc.string import memcpy, strlen
from cython.cimports.streamseg.state.engine import LEARN, SEARCH, Engine, Span, line_end, next_line
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.text.line import Line, Text, char_at, view

from streamseg.state.style import Style

_HEX = cython.declare(cython.p_const_char, b"0123456789abcdef")


def render(engine: Engine, text: str, style: Style, learn: cython.bint, position: int64_t) -> bytes:
    """`position` is the state's before the text; a jsonl line gives the one after its own."""
    flags: cython.int = learn * LEARN | (SEARCH if style.search else 0)
    jsonl: cython.bint = style.format == "jsonl"
    encoded: bytes = style.delimiter.encode(errors="surrogateescape")
    delimiter: cython.p_const_char = encoded
    delimiter_size: cython.Py_ssize_t = len(encoded)
    characters: Text = view(text)
    source: cython.pointer[Text] = cython.address(characters)
    line: Line = Line(engine.line.alphabet)
    spans: Buffer = Buffer()
    output: Buffer = Buffer()
    start: cython.Py_ssize_t = 0
    with cython.nogil:
        output.reserve(4 * source.length)
        while start < source.length or not start:
            stop: cython.Py_ssize_t = line_end(source, start)
            spans.size = 0
            engine.run_line(line, source, start, stop, flags, spans)
            position += learn
            if jsonl:
                _write_json(source, start, spans, position, output)
            else:
                _write_text(source, spans, delimiter, delimiter_size, output)
            start = next_line(source, stop)
    return output.to_bytes()


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _write_text(
    text: cython.pointer[Text],
    spans: Buffer,
    delimiter: cython.p_const_char,
    delimiter_size: cython.Py_ssize_t,
    output: Buffer,
) -> cython.int:
    span = cython.cast(cython.pointer[Span], spans.data)
    count: cython.Py_ssize_t = spans.size // cython.sizeof(Span)
    room: cython.Py_ssize_t = 1
    for i in range(count):
        room += 4 * span[i].length + delimiter_size
    out: cython.p_char = output.reserve(output.size + room) + output.size
    for i in range(count):
        for j in range(span[i].start, span[i].start + span[i].length):
            out = _put_utf8(out, char_at(text, j))
        if delimiter_size == 1:
            out[0] = delimiter[0]
        else:
            memcpy(out, delimiter, delimiter_size)
        out += delimiter_size
    out -= delimiter_size if count else 0
    out[0] = ord("\n")
    output.size = out + 1 - output.data
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _write_json(
    text: cython.pointer[Text],
    line_start: cython.Py_ssize_t,
    spans: Buffer,
    position: int64_t,
    output: Buffer,
) -> cython.int:
    span = cython.cast(cython.pointer[Span], spans.data)
    count: cython.Py_ssize_t = spans.size // cython.sizeof(Span)
    room: cython.Py_ssize_t = 80
    for i in range(count):
        room += 6 * span[i].length + 32
    out: cython.p_char = _put(output.reserve(output.size + room) + output.size, b'{"words": [')
    for i in range(count):
        out = _put(_put(out, b", ") if i else out, b'"')
        for j in range(span[i].start, span[i].start + span[i].length):
            out = _put_escaped(out, char_at(text, j))
        out = _put(out, b'"')
    out = _put(out, b'], "offsets": [')
    for i in range(count):
        start: int64_t = span[i].start - line_start
        out = _put_number(_put(_put(out, b", ") if i else out, b"["), start)
        out = _put(_put_number(_put(out, b", "), start + span[i].length), b"]")
    out = _put(_put_number(_put(out, b'], "position": '), position), b"}\n")
    output.size = out - output.data
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _put(out: cython.p_char, literal: cython.p_const_char) -> cython.p_char:
    memcpy(out, literal, strlen(literal))
    return out + strlen(literal)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _put_number(out: cython.p_char, number: int64_t) -> cython.p_char:
    if number >= 10:
        out = _put_number(out, number // 10)
    out[0] = _HEX[number % 10]
    return out + 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _put_escaped(out: cython.p_char, code: uint32_t) -> cython.p_char:
    if code < 0x20 or 0xD800 <= code < 0xE000 or code in (0x85, 0x2028, 0x2029):
        out = _put(out, b"\\u")
        i: cython.int
        for i in range(4):
            out[i] = _HEX[code >> (12 - 4 * i) & 15]
        return out + 4
    return _put_utf8(_put(out, b"\\") if code in (ord('"'), ord("\\")) else out, code)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _put_utf8(out: cython.p_char, code: uint32_t) -> cython.p_char:
    if 0x800 <= code < 0x10000:
        out[0], out[1], out[2] = 0xE0 | code >> 12, 0x80 | code >> 6 & 63, 0x80 | code & 63
        return out + 3
    if code < 0x80:
        out[0] = code
        return out + 1
    if code < 0x800:
        out[0], out[1] = 0xC0 | code >> 6, 0x80 | code & 63
        return out + 2
    out[0], out[1] = 0xF0 | code >> 18, 0x80 | code >> 12 & 63
    out[2], out[3] = 0x80 | code >> 6 & 63, 0x80 | code & 63
    return out + 4
