"""The search of Brent and Tao's section 3: nodes are gaps, and arcs are words.

The paper prices every substring. Here familiar arcs come from a trie, and since a novel arc
costs a constant plus its letters, a running minimum rules nearly all of those out unseen.
The best path is the same. Among equals, the one with the longer last word wins.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.streamseg.models.lexicon import Counts, words_at
from cython.cimports.streamseg.models.mbdp.history import History, Prices, familiar_cost
from cython.cimports.streamseg.tables.logs import LOG_UNIT
from cython.cimports.streamseg.tables.tally import LONGEST
from cython.cimports.streamseg.text.line import (
    MODEL_CUT,
    MODEL_JOIN,
    NAT,
    Line,
    is_open,
    length_bit,
    may_cut,
)

Node = cython.struct(
    best=int64_t,  # BestPathProb, as a cost
    spelled=int64_t,  # the cost of the phrase's letters up to here
    floor=int64_t,  # the least `best - spelled` up to here, which bounds every novel arc
    familiar=uint64_t,  # the lengths of the familiar words that end here
    back=cython.int,  # where the best path's last word starts
)
Detour = cython.struct(
    rest=int64_t,  # the best path from here to the phrase's end
    across=int64_t,  # the best whole path that does not stop here
)

_NEVER = cython.declare(int64_t, 1 << 60)
_SURE = cython.declare(int64_t, 1 << 36)  # the margin of a gap that has no alternative


def cut_line(history: History, line: Line) -> cython.int:
    nodes = cython.cast(
        cython.pointer[Node], line.scratch.reserve((line.size + 1) * cython.sizeof(Node))
    )
    prices: Prices = history.prices()
    start: cython.int = 0
    while start < line.size:
        stop: cython.int = line.phrase_end(start)  # the paper's "sentence"
        if stop - start > 1:
            _search(history, cython.address(prices), line, start, stop, nodes)
            _trace_back(line, start, stop, nodes)
        start = stop
    return 0


def weigh_line(history: History, line: Line) -> cython.int:
    room: cython.Py_ssize_t = (line.size + 1) * (cython.sizeof(Node) + cython.sizeof(Detour))
    nodes = cython.cast(cython.pointer[Node], line.scratch.reserve(room))
    detours = cython.cast(cython.pointer[Detour], nodes + line.size + 1)
    prices: Prices = history.prices()
    start: cython.int = 0
    i: cython.int
    while start < line.size:
        stop: cython.int = line.phrase_end(start)
        _search(history, cython.address(prices), line, start, stop, nodes)
        detours[stop] = Detour(0, _NEVER)
        for i in range(stop - 1, start - 1, -1):
            detours[i] = Detour(_NEVER, _NEVER)
            if may_cut(line.gaps[i]):
                _look_ahead(history, cython.address(prices), line, i, stop, nodes, detours)
        for i in range(start + 1, stop):
            if is_open(line.gaps[i]):
                margin: int64_t = detours[i].across - nodes[i].best - detours[i].rest
                line.margins[i] = min(margin, _SURE) // (LOG_UNIT // NAT)
        start = stop
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _familiar_words(
    history: History,
    line: Line,
    start: cython.int,
    stop: cython.int,
    counts: cython.pointer[int64_t],
) -> uint64_t:
    """`words_at`, with each of the user's words as though it had been seen once."""
    lengths: uint64_t = words_at(history.words, line, start, stop, counts)
    unseen: uint64_t = line.listed[start] & ~lengths
    length: cython.int = 1
    while unseen and start + length <= stop:
        if unseen & 1:
            counts[length] = 1
            lengths |= length_bit(length)
        unseen >>= 1
        length += 1
    return lengths


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _search(
    history: History,
    prices: cython.pointer[Prices],
    line: Line,
    start: cython.int,
    stop: cython.int,
    nodes: cython.pointer[Node],
) -> cython.void:
    """Find the best path from `start` to every node up to `stop`."""
    nodes[start] = Node(0, 0, 0, 0, start)
    spelled: int64_t = 0
    i: cython.int
    for i in range(start, stop):
        spelled += history.letter_cost(prices, line.shapes[i])
        nodes[i + 1] = Node(_NEVER, spelled, 0, 0, i)
    previous: cython.int = start
    for i in range(start + 1, stop + 1):
        if previous == i - 1:
            _offer_familiar(history, prices, line, previous, stop, nodes)
        nodes[i].floor = nodes[i - 1].floor
        if may_cut(line.gaps[i]):
            _offer_novel(prices, max(start, min(i - LONGEST, previous)), i, nodes)
            nodes[i].floor = min(nodes[i].floor, nodes[i].best - nodes[i].spelled)
            previous = i
        else:
            nodes[i].best = _NEVER


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _offer_familiar(
    history: History,
    prices: cython.pointer[Prices],
    line: Line,
    start: cython.int,
    stop: cython.int,
    nodes: cython.pointer[Node],
) -> cython.void:
    """Extend the best path to `start` by each familiar word that begins there."""
    counts = cython.declare(Counts)
    lengths: uint64_t = _familiar_words(history, line, start, stop, counts)
    length: cython.int = 1
    while lengths:
        if lengths & 1:
            end: cython.pointer[Node] = nodes + start + length
            cost: int64_t = nodes[start].best + familiar_cost(prices, counts[length])
            end.familiar |= length_bit(length)
            end.back = start if cost < end.best else end.back
            end.best = min(cost, end.best)
        lengths >>= 1
        length += 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _offer_novel(
    prices: cython.pointer[Prices],
    earliest: cython.int,
    end: cython.int,
    nodes: cython.pointer[Node],
) -> cython.void:
    """Try the novel words that finish at `end`, for as long as a longer one could still win."""
    node: cython.pointer[Node] = nodes + end
    shared: int64_t = prices.novel + node.spelled
    start: cython.int = end - 1
    while start >= earliest and nodes[start].floor + shared <= node.best:
        if nodes[start].best < _NEVER and not node.familiar & length_bit(end - start):
            cost: int64_t = nodes[start].best - nodes[start].spelled + shared
            if cost < node.best or (cost == node.best and start < node.back):
                node.best, node.back = cost, start
        start -= 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _trace_back(
    line: Line, start: cython.int, stop: cython.int, nodes: cython.pointer[Node]
) -> cython.void:
    cut: cython.int = nodes[stop].back
    i: cython.int
    for i in range(stop - 1, start, -1):
        if is_open(line.gaps[i]):
            line.gaps[i] = MODEL_CUT if i == cut else MODEL_JOIN
        cut = nodes[i].back if i == cut else cut


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _look_ahead(
    history: History,
    prices: cython.pointer[Prices],
    line: Line,
    start: cython.int,
    stop: cython.int,
    nodes: cython.pointer[Node],
    detours: cython.pointer[Detour],
) -> cython.void:
    """The backward pass at one node: price each arc from it, and tell the gaps that it spans."""
    counts = cython.declare(Counts)
    lengths: uint64_t = _familiar_words(history, line, start, stop, counts)
    farthest: cython.int = start + 1
    while not may_cut(line.gaps[farthest]):
        farthest += 1
    rest: int64_t = _NEVER
    end: cython.int
    for end in range(max(farthest, min(start + LONGEST, stop)), start, -1):
        detours[end].across = min(detours[end].across, nodes[start].best + rest)
        cost: int64_t = prices.novel + nodes[end].spelled - nodes[start].spelled
        if lengths & length_bit(end - start):
            cost = familiar_cost(prices, counts[end - start])
        if may_cut(line.gaps[end]):
            rest = min(rest, cost + detours[end].rest)
    detours[start].rest = rest
