"""A text's words as Python objects."""

from __future__ import annotations

import cython
from cython.cimports.cpython.list import PyList_New, PyList_SET_ITEM
from cython.cimports.cpython.ref import Py_INCREF
from cython.cimports.cpython.unicode import PyUnicode_DATA, PyUnicode_New, PyUnicode_Substring
from cython.cimports.streamseg.state.engine import KINDS, LEARN, SEARCH, Engine, Span
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.text.line import Line, Text, view

from streamseg.results import Token
from streamseg.state.engine import KIND_NAMES

# Half of all Chinese words are one character: each is made once, as CPython does for Latin-1.
_SINGLES = cython.declare(list, [None] * 0x10000)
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
    result: list = PyList_New(count)
    for i in range(count):
        start: cython.Py_ssize_t = spans[i].start
        if characters.width == 2 and units[start] > 0xFF:
            word = _wide_word(units + start, spans[i].length)
        else:
            word = PyUnicode_Substring(text, start, start + spans[i].length)
        Py_INCREF(word)
        PyList_SET_ITEM(result, i, word)
    return result


@cython.cfunc
@cython.inline
def _wide_word(units: cython.p_ushort, length: cython.int) -> object:
    """A str whose first character shows its width, so that none has to be searched for."""
    if length == 1 and _SINGLES[units[0]] is not None:
        return _SINGLES[units[0]]
    word: object = PyUnicode_New(length, 0xFFFF)
    target = cython.cast(cython.p_ushort, PyUnicode_DATA(word))
    for i in range(length):
        target[i] = units[i]
    if length == 1:
        _SINGLES[units[0]] = word
    return word
