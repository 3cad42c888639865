"""A text's words as Python objects."""

from __future__ import annotations

import cython
from cython.cimports.cpython.list import PyList_New, PyList_SET_ITEM
from cython.cimports.cpython.ref import Py_INCREF
from cython.cimports.cpython.unicode import (
    PyUnicode_2BYTE_KIND,
    PyUnicode_FromKindAndData,
    PyUnicode_Substring,
)
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcpy
from cython.cimports.streamseg.state.engine import KINDS, LEARN, SEARCH, Engine, Span
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.tables.map import mix
from cython.cimports.streamseg.text.line import Line, Text, view

from streamseg.results import Token
from streamseg.state.engine import KIND_NAMES

# Most words are short and common. The last one made for each slot is kept and handed out again,
# which is faster than making it, and spares a large batch most of its memory.
_SLOT_BITS = cython.declare(cython.int, 12)
_RECENT_KEYS = cython.declare(uint64_t[1 << 12])
_RECENT = cython.declare(list, [None] * (1 << _SLOT_BITS))
_KEPT_BYTES = cython.declare(cython.Py_ssize_t, 1 << 16)

_Job = cython.struct(text=Text, end=cython.Py_ssize_t)


def words(engine: Engine, text: str, learn: cython.bint, search: cython.bint) -> list[str]:
    characters: Text = view(text)
    count: cython.Py_ssize_t = _run(engine, characters, learn * LEARN | search * SEARCH)
    result = _slices(text, cython.cast(cython.pointer[Span], engine.spans.data), count)
    _trim(engine.spans)
    return result


def tokens(engine: Engine, text: str, learn: cython.bint, search: cython.bint) -> list[Token]:
    count: cython.Py_ssize_t = _run(engine, view(text), KINDS | learn * LEARN | search * SEARCH)
    spans = cython.cast(cython.pointer[Span], engine.spans.data)
    names = KIND_NAMES + engine.model.tag_names[1:]
    result = _slices(text, spans, count)
    for i in range(count):
        fields = result[i], spans[i].start, spans[i].start + spans[i].length, names[spans[i].kind]
        result[i] = tuple.__new__(Token, fields)
    _trim(engine.spans)
    return result


def words_of_many(engine: Engine, texts: list[str], search: cython.bint) -> list[list[str]]:
    """`words` for each text, learning nothing, with the GIL released while the model works."""
    line: Line = Line(engine.line.alphabet)
    spans: Buffer = Buffer()
    memory: Buffer = Buffer()
    count: cython.Py_ssize_t = len(texts)
    jobs = cython.cast(cython.pointer[_Job], memory.reserve(count * cython.sizeof(_Job)))
    i: cython.Py_ssize_t
    for i in range(count):
        jobs[i].text = view(texts[i])
    with cython.nogil:
        for i in range(count):
            engine.run(line, cython.address(jobs[i].text), search * SEARCH, spans)
            jobs[i].end = spans.size // cython.sizeof(Span)
    results = []
    start: cython.Py_ssize_t = 0
    for i in range(count):
        first = cython.cast(cython.pointer[Span], spans.data) + start
        results.append(_slices(texts[i], first, jobs[i].end - start))
        start = jobs[i].end
    return results


@cython.cfunc
@cython.exceptval(-1, check=False)
def _run(engine: Engine, text: Text, flags: cython.int) -> cython.Py_ssize_t:
    engine.spans.size = 0
    engine.run(engine.line, cython.address(text), flags, engine.spans)
    return engine.spans.size // cython.sizeof(Span)


@cython.cfunc
@cython.exceptval(check=False)
def _trim(spans: Buffer) -> cython.void:
    if spans.capacity > _KEPT_BYTES:
        spans.release()


@cython.cfunc
def _slices(text: str, spans: cython.pointer[Span], count: cython.Py_ssize_t) -> list:
    characters: Text = view(text)
    units = cython.cast(cython.p_ushort, characters.data)
    # A key is read as four units, which must lie within the text and its terminator.
    last_start: cython.Py_ssize_t = characters.length - 3 if characters.width == 2 else -1
    result: list = PyList_New(count)
    for i in range(count):
        start: cython.Py_ssize_t = spans[i].start
        if (spans[i].length <= 3) & (start <= last_start):
            word = _short_word(units + start, spans[i].length)
        else:
            word = PyUnicode_Substring(text, start, start + spans[i].length)
        Py_INCREF(word)
        PyList_SET_ITEM(result, i, word)
    return result


@cython.cfunc
@cython.inline
def _short_word(units: cython.p_ushort, length: uint64_t) -> object:
    key: uint64_t = 0
    memcpy(cython.address(key), units, 8)
    key = key << (64 - 16 * length) | length
    slot: cython.Py_ssize_t = mix(0, key) >> (64 - _SLOT_BITS)
    if _RECENT_KEYS[slot] != key:
        _RECENT[slot] = PyUnicode_FromKindAndData(PyUnicode_2BYTE_KIND, units, length)
        _RECENT_KEYS[slot] = key
    return _RECENT[slot]
