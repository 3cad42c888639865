"""Viterbi search over the lattice (equation 2), with a beam. The lattice is in `line.scratch`.

A word keeps only its best predecessor, which fixes its trigram history. On the graph of the words
that the beam keeps, each with that history, the path and the margins are exact. Among equal
costs, the word offered first wins.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.models.lattice.classes import EDGE, Word
from cython.cimports.streamseg.models.lattice.context import Context, Step
from cython.cimports.streamseg.models.lattice.search import (
    BEAM,
    WIDTH,
    Column,
    Node,
    chosen_at,
    columns_of,
)
from cython.cimports.streamseg.text.line import NAT, Line, is_open

_NEVER = cython.declare(int64_t, 1 << 60)
_SURE = cython.declare(int64_t, 12 * NAT)  # the margin where the beam has kept no rival

# For margins, at each gap: each node's cheapest way on to the line's end, and the cheapest paths
# that do and do not cut here.
_Rest = cython.struct(onward=int64_t[BEAM], cut=int64_t, joined=int64_t)


def open_lattice(line: Line) -> cython.pointer[Column]:
    """Empty columns, after one that holds the start of the sentence."""
    line.scratch.reserve((line.size + 1) * cython.sizeof(Column))
    columns: cython.pointer[Column] = columns_of(line)
    i: cython.int
    for i in range(1, line.size + 1):
        columns[i].best = _NEVER
        columns[i].size = 0
    memset(columns, 0, cython.sizeof(Column))
    columns[0].size = 1
    return columns


def extend(
    context: Context,
    columns: cython.pointer[Column],
    word: cython.pointer[cython.const[Word]],
    emission: cython.int,
) -> cython.void:
    """Offer a word, once every word that ends at its start has been offered."""
    source: cython.pointer[Column] = columns + word.start
    target: cython.pointer[Column] = columns + word.end
    node = cython.declare(Node)
    limit: int64_t = target.best + WIDTH
    node.cost = limit
    i: cython.int
    for i in range(source.size):
        cost: int64_t = source.nodes[i].cost + emission
        if cost < node.cost:
            step: Step = context.step(source.nodes[i].history, word.token)
            if cost + step.cost < node.cost:
                node.cost, node.history, node.back = cost + step.cost, step.history, i
    if node.cost < limit:
        node.word, node.emission = word[0], emission
        _keep(target, cython.address(node))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _keep(column: cython.pointer[Column], node: cython.pointer[Node]) -> cython.void:
    """Insert in order of cost, dropping the worst if the column is full."""
    if column.size == BEAM and node.cost >= column.nodes[BEAM - 1].cost:
        return
    i: cython.int = min(column.size, BEAM - 1)
    column.size = i + 1
    while i and node.cost < column.nodes[i - 1].cost:
        column.nodes[i] = column.nodes[i - 1]
        i -= 1
    column.nodes[i] = node[0]
    column.best = column.nodes[0].cost


def prune(column: cython.pointer[Column]) -> cython.void:
    while column.nodes[column.size - 1].cost > column.best + WIDTH:
        column.size -= 1


def choose_path(context: Context, line: Line) -> int64_t:
    """Set `chosen` along the best path, and return that path's cost."""
    columns: cython.pointer[Column] = columns_of(line)
    end: cython.int = line.size
    best: int64_t = _NEVER
    i: cython.int
    for i in range(columns[end].size):
        node: cython.pointer[Node] = cython.address(columns[end].nodes[i])
        cost: int64_t = node.cost + context.step(node.history, EDGE).cost
        if cost < best:
            best, columns[end].chosen = cost, i
    while end:
        node = chosen_at(line, end)
        end = node.word.start
        columns[end].chosen = node.back
    return best


def set_margins(context: Context, line: Line) -> cython.int:
    """A backward pass over the lattice that `choose_path` searched."""
    size: cython.Py_ssize_t = (line.size + 1) * cython.sizeof(Column)
    memory: cython.p_char = line.scratch.reserve(size + (line.size + 1) * cython.sizeof(_Rest))
    rests = cython.cast(cython.pointer[_Rest], memory + size)
    columns: cython.pointer[Column] = columns_of(line)
    end: cython.int
    i: cython.int
    for end in range(line.size + 1):
        rests[end].cut = rests[end].joined = _NEVER
        for i in range(BEAM):
            rests[end].onward[i] = _NEVER
    for i in range(columns[line.size].size):
        rests[line.size].onward[i] = context.step(columns[line.size].nodes[i].history, EDGE).cost
    for end in range(line.size, 0, -1):
        for i in range(columns[end].size):
            if rests[end].onward[i] < _NEVER:
                _pass_back(context, columns, rests, end, i)
        if is_open(line.gaps[end]):
            line.margins[end] = max(-_SURE, min(rests[end].joined - rests[end].cut, _SURE))
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pass_back(
    context: Context,
    columns: cython.pointer[Column],
    rests: cython.pointer[_Rest],
    end: cython.int,
    index: cython.int,
) -> cython.void:
    node: cython.pointer[Node] = cython.address(columns[end].nodes[index])
    onward: int64_t = rests[end].onward[index]
    start: cython.int = node.word.start
    rests[end].cut = min(rests[end].cut, node.cost + onward)
    i: cython.int
    for i in range(start + 1, end):
        rests[i].joined = min(rests[i].joined, node.cost + onward)
    for i in range(columns[start].size):
        step: Step = context.step(columns[start].nodes[i].history, node.word.token)
        rests[start].onward[i] = min(rests[start].onward[i], step.cost + node.emission + onward)
