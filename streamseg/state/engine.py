"""The one path that every line takes: text rules, the user's words, the model, output rules."""

from __future__ import annotations

from collections.abc import Sequence

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.conform.rules import Rules
from cython.cimports.streamseg.models.model import Model
from cython.cimports.streamseg.state.engine import (
    ADDRESS_KIND,
    FIRST_MODEL_KIND,
    KINDS,
    LEARN,
    NUMBER_KIND,
    PUNCTUATION_KIND,
    SEARCH,
    USER_KIND,
    WORD_KIND,
    Span,
)
from cython.cimports.streamseg.state.taught import Taught
from cython.cimports.streamseg.state.user_words import UserWords
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.text.alphabet import DIGIT, LINK, SPACE, Alphabet
from cython.cimports.streamseg.text.line import (
    ADDRESS_JOIN,
    GLUED,
    MAX_LINE,
    MAX_LISTED,
    NUMBER_JOIN,
    Line,
    Text,
    char_at,
    is_cut,
    length_bit,
    view,
)

from streamseg.text.line import check_length

KIND_NAMES = ("word", "user", "number", "address", "punctuation")


def line_end(
    text: cython.pointer[cython.const[Text]], start: cython.Py_ssize_t
) -> cython.Py_ssize_t:
    while start < text.length and char_at(text, start) not in (10, 13):
        start += 1
    return start


def next_line(
    text: cython.pointer[cython.const[Text]], end: cython.Py_ssize_t
) -> cython.Py_ssize_t:
    """The offset after the LF, CRLF or CR at `end`."""
    if end + 1 < text.length and char_at(text, end) == 13 and char_at(text, end + 1) == 10:
        return end + 2
    return end + 1


def count_lines(text: str) -> int:
    """How many lines `text` is, refusing an overlong one. A final line break opens no new line."""
    characters: Text = view(text)
    count: cython.Py_ssize_t = 0
    start: cython.Py_ssize_t = 0
    while start < characters.length:
        end: cython.Py_ssize_t = line_end(cython.address(characters), start)
        if end - start > MAX_LINE:
            check_length(end - start)
        start = next_line(cython.address(characters), end)
        count += 1
    return max(count, 1)


class Engine:
    """The parts of a state that see text. `line` and `spans` are for the lock's holder."""

    model: Model
    words: UserWords
    taught: Taught
    rules: Rules
    line: Line
    spans: Buffer

    def __init__(
        self, alphabet: Alphabet, model: Model, words: UserWords, taught: Taught, rules: Rules
    ) -> None:
        self.model = model
        self.words = words
        self.taught = taught
        self.rules = rules
        self.line = Line(alphabet)
        self.spans = Buffer()

    def run(
        self, line: Line, text: cython.pointer[cython.const[Text]], flags: cython.int, spans: Buffer
    ) -> cython.int:
        """Segment each line of a text, and append the words to `spans`."""
        start: cython.Py_ssize_t = 0
        while start < text.length:
            stop: cython.Py_ssize_t = line_end(text, start)
            self.run_line(line, text, start, stop, flags, spans)
            start = next_line(text, stop)
        return 0

    def run_line(
        self,
        line: Line,
        text: cython.pointer[cython.const[Text]],
        start: cython.Py_ssize_t,
        stop: cython.Py_ssize_t,
        flags: cython.int,
        spans: Buffer,
    ) -> cython.int:
        if stop - start > MAX_LINE:
            with cython.gil:
                check_length(stop - start)
        if stop == start:
            return 0
        line.scan(text, start, stop)
        self.decide(line)
        # The model learns in its own standard, so its gaps are set aside while rules edit them.
        if self.rules.size:
            memcpy(line.own_gaps, line.gaps, line.size + 1)
            self.conform(line)
        if flags & SEARCH:
            self.mark_known(line)
        if flags & (SEARCH | KINDS):
            _collect_tokens(line, start, flags & SEARCH, spans)
        else:
            _collect_words(line, start, spans)
        if flags & LEARN:
            if self.rules.size:
                memcpy(line.gaps, line.own_gaps, line.size + 1)
            self.model.learn(line)
        line.trim()
        return 0

    def decide(self, line: Line) -> cython.int:
        """Settle every gap of a scanned line, short of the output rules."""
        self.words.mark(line)
        self.taught.mark(line)
        self.model.segment(line)
        return self.words.split_blocked(line, self.model)

    def conform(self, line: Line) -> cython.int:
        self.rules.apply(line)
        return self.words.split_blocked(line, self.model)

    def mark_known(self, line: Line) -> cython.int:
        memset(line.known, 0, line.size * 8)
        self.model.mark_known(line)
        i: cython.int
        for i in range(line.size):
            line.known[i] = (line.known[i] | line.listed[i]) & ~line.blocked[i]
        return 0

    def teach(self, words: Sequence[str]) -> None:
        self.taught.add(words, self.line)
        self.line.read_gold(words)
        self.model.teach(self.line)
        self.line.trim()

    def known_spans(self, text: str) -> list[tuple[int, int]]:
        """The offsets of every known word in one line, overlapping or not, by start and end."""
        line: Line = self.line
        line.read(text)
        self.words.mark(line)
        self.mark_known(line)
        return [
            (line.starts[start], line.starts[end])
            for start in range(line.size)
            for end in range(start + 1, min(start + MAX_LISTED, line.size) + 1)
            if _is_known(line, start, end)
        ]


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _collect_words(line: Line, offset: cython.Py_ssize_t, spans: Buffer) -> cython.int:
    """Written without a branch on the gaps, which no predictor can guess."""
    room: cython.p_char = spans.reserve(spans.size + (line.size + 1) * cython.sizeof(Span))
    span: cython.pointer[Span] = cython.cast(cython.pointer[Span], room + spans.size)
    start: cython.int = 0
    i: cython.int
    for i in range(1, line.size + 1):
        span.start = offset + start
        span.length = line.starts[i] - start
        cut: cython.int = is_cut(line.gaps[i])
        span += cut & (line.kinds[i - 1] != SPACE)
        start += (line.starts[i] - start) & -cut
    spans.size = cython.cast(cython.p_char, span) - room
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _collect_tokens(
    line: Line, offset: cython.Py_ssize_t, search: cython.bint, spans: Buffer
) -> cython.int:
    """Each word with its kind and, for search, the known words inside it, by start and end."""
    start: cython.int = 0
    i: cython.int
    while start < line.size:
        end: cython.int = line.word_end(start)
        if line.kinds[start] != SPACE:
            if search:
                _collect_inner(line, offset, start, end - 1, spans)
            _append(line, offset, start, end, _kind_of(line, start, end), spans)
            for i in range(start + 1, end - 1 if search else 0):
                _collect_inner(line, offset, i, end, spans)
        start = end
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _collect_inner(
    line: Line, offset: cython.Py_ssize_t, start: cython.int, limit: cython.int, spans: Buffer
) -> cython.int:
    longer: uint64_t = line.known[start] >> 1
    end: cython.int = start + 2
    while longer and end <= limit:
        if _is_known(line, start, end):
            _append(line, offset, start, end, WORD_KIND, spans)
        longer >>= 1
        end += 1
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_known(line: Line, start: cython.int, end: cython.int) -> cython.bint:
    return (
        line.known[start] & length_bit(end - start) != 0
        and line.gaps[start] not in (GLUED, NUMBER_JOIN, ADDRESS_JOIN)
        and line.gaps[end] not in (GLUED, NUMBER_JOIN, ADDRESS_JOIN)
        and SPACE not in (line.kinds[start], line.kinds[end - 1])
    )


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _append(
    line: Line,
    offset: cython.Py_ssize_t,
    start: cython.int,
    end: cython.int,
    kind: cython.int,
    spans: Buffer,
) -> cython.int:
    span = cython.cast(cython.pointer[Span], spans.extend(cython.sizeof(Span)))
    span.start = offset + line.starts[start]
    span.length = line.starts[end] - line.starts[start]
    span.kind = kind
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _kind_of(line: Line, start: cython.int, end: cython.int) -> cython.int:
    digits: cython.int = 0
    marks: cython.int = 0
    address: cython.bint = False
    i: cython.int
    for i in range(start, end):
        digits += line.kinds[i] == DIGIT
        marks += line.kinds[i] >= LINK
        address |= line.gaps[i] == ADDRESS_JOIN
    if line.claimed[start]:
        return USER_KIND
    if address:
        return ADDRESS_KIND
    if marks == end - start:
        return PUNCTUATION_KIND
    if line.tags[start]:
        return FIRST_MODEL_KIND + line.tags[start] - 1
    return NUMBER_KIND if digits + marks == end - start else WORD_KIND
