"""What weight training asks of one gold sentence."""

from __future__ import annotations

from collections.abc import Sequence

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.models.lattice.candidates import build_lattice
from cython.cimports.streamseg.models.lattice.classes import Word
from cython.cimports.streamseg.models.lattice.memory import Memory
from cython.cimports.streamseg.models.lattice.search import choose_path, chosen_at
from cython.cimports.streamseg.models.lattice.tables import WEIGHTS, Tables
from cython.cimports.streamseg.text.line import NAT, TAUGHT_JOIN, Line, is_cut, is_open

_NOTHING_LEARNED = cython.declare(Memory, Memory())


def count_errors(tables: Tables, line: Line, words: Sequence[str]) -> int:
    """Er(R, W): the words that are in only one of the gold sentence R and the best path W."""
    line.read_gold(words)
    _search(tables, line)
    return _errors(line)


def contrast(tables: Tables, line: Line, words: Sequence[str]) -> tuple[int, list[int]] | None:
    """R's cost less W's, and each feature's value on R less that on W; None if they agree.

    The corpus gives no classes for most words, so R is the best path with the gold boundaries.
    """
    features = cython.declare(int64_t[WEIGHTS])
    memset(features, 0, cython.sizeof(features))
    line.read_gold(words)
    best: int64_t = _search(tables, line)
    if not _errors(line):
        return None
    _add_features(line, features, -1)
    i: cython.int
    for i in range(1, line.size):
        if is_open(line.gaps[i]):
            line.gaps[i] = TAUGHT_JOIN + is_cut(line.gaps[i])
    reference: int64_t = _search(tables, line)
    _add_features(line, features, 1)
    return reference - best, features


@cython.cfunc
def _search(tables: Tables, line: Line) -> int64_t:
    build_lattice(tables, _NOTHING_LEARNED, line)
    return choose_path(tables.context, line)


@cython.cfunc
def _errors(line: Line) -> cython.int:
    errors: cython.int = 0
    end: cython.int
    for end in range(line.size):
        errors += is_cut(line.gaps[end])
    end = line.size
    while end:
        start: cython.int = chosen_at(line, end).word.start
        errors += -1 if is_cut(line.gaps[start]) and line.word_end(start) == end else 1
        end = start
    return errors


@cython.cfunc
@cython.exceptval(check=False)
def _add_features(line: Line, features: cython.pointer[int64_t], sign: cython.int) -> cython.void:
    """The path's feature functions, in the order and units of `Tables.weights`."""
    end: cython.int = line.size
    while end:
        word: Word = chosen_at(line, end).word
        features[2 * word.source] += sign * NAT
        features[2 * word.source + 1] += sign * word.cost
        features[WEIGHTS - 1] -= sign * word.novelty
        end = word.start
