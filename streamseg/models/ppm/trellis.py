"""The Viterbi search of Teahan et al.'s section 4, over every way of inserting spaces.

A state is the pattern of spaces in the context after a character. Edge 2s leaves state s by the
next character, and edge 2s + 1 by a space and then that character. The forward pass keeps each
edge's slack: how much worse it is than the best way into its target. The best path follows
slacks of 0, and the first such edge wins a tie.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import UINT16_MAX, int64_t, uint16_t, uint64_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.models.ppm.coding import (
    BOUNDARY,
    Contexts,
    Costs,
    Layout,
    code_symbol,
    lay_out,
)
from cython.cimports.streamseg.models.ppm.trellis import Edges, Paths, Span
from cython.cimports.streamseg.tables.logs import LOG_UNIT
from cython.cimports.streamseg.tables.tally import EMPTY_STRING, Stats, Tally
from cython.cimports.streamseg.text.alphabet import SPACE
from cython.cimports.streamseg.text.line import MODEL_JOIN, NAT, Line, is_cut, is_open

_NEVER = cython.declare(int64_t, 1 << 60)
_SOFT = cython.declare(int64_t, 3 * LOG_UNIT)  # for each gap that goes against a listed word


class Trellis:
    """The shape of the trellis for one order. Immutable."""

    layout: Layout
    states: cython.int
    patterns: cython.p_int
    spaced: cython.p_int
    targets: cython.p_int

    def __init__(self, order: cython.int) -> None:
        lay_out(cython.address(self.layout), order)
        full = [self.layout.patterns[i] for i in range(self.layout.first_full, self.layout.count)]
        states = [pattern for pattern in full if pattern % 2 == 0]
        lead = 1 << order
        self.states = len(states)
        for state, pattern in enumerate(states):
            self.patterns[state] = pattern
            self.spaced[state] = lead + (2 * pattern + 1) % lead
            self.targets[2 * state] = states.index(lead + 2 * pattern % lead)
            self.targets[2 * state + 1] = states.index(lead + (4 * pattern + 2) % lead)

    def cut(self, grams: Tally, line: Line) -> cython.int:
        slacks: cython.pointer[uint16_t] = self._search(grams, line)
        state: cython.int = 0
        i: cython.int
        for i in range(line.size, 0, -1):
            if _is_skipped(line, i):
                continue
            row: cython.pointer[uint16_t] = slacks + 2 * self.states * i
            edge: cython.int = 0
            while row[edge] or (i < line.size and self.targets[edge] != state):
                edge += 1
            if is_open(line.gaps[i]):
                line.gaps[i] = MODEL_JOIN + (edge & 1)
            state = edge >> 1
        return 0

    def weigh(self, grams: Tally, line: Line) -> cython.int:
        """Sum slacks backwards: a path's total is how much worse it is than the best."""
        slacks: cython.pointer[uint16_t] = self._search(grams, line)
        ahead = cython.declare(Paths)
        edges = cython.declare(Edges)
        memset(ahead, 0, cython.sizeof(Paths))
        i: cython.int
        edge: cython.int
        state: cython.int
        for i in range(line.size, 0, -1):
            if _is_skipped(line, i):
                continue
            for edge in range(2 * self.states):
                edges[edge] = slacks[2 * self.states * i + edge] + ahead[self.targets[edge]]
            joined: int64_t = UINT16_MAX
            parted: int64_t = UINT16_MAX
            for state in range(self.states):
                ahead[state] = min(edges[2 * state], edges[2 * state + 1])
                joined = min(joined, edges[2 * state])
                parted = min(parted, edges[2 * state + 1])
            if is_open(line.gaps[i]):
                line.margins[i] = joined - parted
        return 0

    def _search(self, grams: Tally, line: Line) -> cython.pointer[uint16_t]:
        """The forward pass. Returns a row of slacks for each gap."""
        width: cython.Py_ssize_t = 2 * self.states
        slacks = cython.cast(
            cython.pointer[uint16_t], line.scratch.reserve(2 * width * (line.size + 1))
        )
        layout: cython.pointer[Layout] = cython.address(self.layout)
        contexts = cython.declare(Contexts)
        following = cython.declare(Contexts)
        space = cython.declare(Costs)
        character = cython.declare(Costs)
        paths = cython.declare(Paths)
        edges = cython.declare(Edges)
        size: cython.Py_ssize_t = cython.sizeof(cython.p_void) * 2 << layout.order
        memset(contexts, 0, size)
        memset(following, 0, size)
        memset(space, 0, size // 2)
        memset(character, 0, size // 2)
        memset(paths, 0, cython.sizeof(Paths))
        contexts[1] = following[1] = grams.find(EMPTY_STRING)
        listed: Span = Span(0, 0)
        i: cython.int
        state: cython.int
        for i in range(line.size + 1):
            if _is_skipped(line, i):
                continue
            join: int64_t = _penalty(line, i, False, cython.address(listed))
            cut: int64_t = _penalty(line, i, True, cython.address(listed))
            if cut < _NEVER:
                code_symbol(grams, layout, contexts, BOUNDARY, space, contexts)
            if join == _NEVER:
                _drop_unspaced(layout, contexts)
            if i < line.size:
                code_symbol(grams, layout, contexts, line.shapes[i], character, following)
                memcpy(contexts, following, size)
            else:
                memset(character, 0, size // 2)
            for state in range(self.states):
                edges[2 * state] = join + character[self.patterns[state]]
                edges[2 * state + 1] = (
                    cut + space[self.patterns[state]] + character[self.spaced[state]]
                )
            self._advance(paths, edges, i == line.size, slacks + width * i)
        return slacks

    def _advance(
        self,
        paths: cython.pointer[int64_t],
        edges: cython.pointer[cython.const[int64_t]],
        last: cython.bint,
        slacks: cython.pointer[uint16_t],
    ) -> cython.void:
        """Move `paths` across one gap. After the last, all edges meet in state 0."""
        through = cython.declare(Edges)
        edge: cython.int
        state: cython.int
        for edge in range(2 * self.states):
            through[edge] = paths[edge >> 1] + edges[edge]
        for state in range(self.states):
            paths[state] = _NEVER
        for edge in range(2 * self.states):
            state = 0 if last else self.targets[edge]
            paths[state] = min(paths[state], through[edge])
        for edge in range(2 * self.states):
            slack: int64_t = through[edge] - paths[0 if last else self.targets[edge]]
            # Rounded up, so that only the very best edge reads as 0.
            slack = min((slack + LOG_UNIT // NAT - 1) // (LOG_UNIT // NAT), UINT16_MAX)
            slacks[edge] = slack if through[edge] < _NEVER else UINT16_MAX


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_skipped(line: Line, i: cython.int) -> cython.bint:
    """Whitespace is not coded as a character: it forces a space before the next one."""
    return i < line.size and line.kinds[i] == SPACE


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _penalty(line: Line, i: cython.int, cut: cython.bint, listed: cython.pointer[Span]) -> int64_t:
    """What it costs, beside the coding, to cut or join gap i. `listed` follows the user's words."""
    if i >= listed.end and i < line.size and line.listed[i] > 1:
        listed[0] = Span(i, i)
        lengths: uint64_t = line.listed[i]
        while lengths:
            lengths >>= 1
            listed.end += 1
    if not is_open(line.gaps[i]):
        return 0 if cut == (is_cut(line.gaps[i]) or line.kinds[i - 1] == SPACE) else _NEVER
    if listed.start < i < listed.end:
        return _SOFT if cut else 0
    return _SOFT if not cut and i in (listed.start, listed.end) else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _drop_unspaced(
    layout: cython.pointer[Layout], contexts: cython.pointer[cython.pointer[cython.const[Stats]]]
) -> cython.void:
    """Save the look-ups of contexts that no path can have."""
    i: cython.int
    for i in range(layout.count):
        if layout.patterns[i] & 1 == 0:
            contexts[layout.patterns[i]] = cython.NULL
