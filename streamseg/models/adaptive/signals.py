# cython: infer_types=True
"""A candidate's evidence, as the numbers that the gate reads. signals.pxd names them.

Only IEEE addition, multiplication and division are used, in a fixed order, with logarithms
rounded to a table, so every machine gets the same numbers.
"""

import math

import cython
from cython.cimports.libc.stdint import uint16_t, uint32_t
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.models.adaptive.candidates import (
    MAX_SYMBOLS,
    NEIGHBOURS,
    Candidate,
    spell,
)
from cython.cimports.streamseg.models.adaptive.chain import ONE
from cython.cimports.streamseg.models.adaptive.lexicon import (
    OUTSIDE_BITS,
    PHRASE_SHIFT,
    TAG_SHIFT,
    TRAINED_BITS,
    Lexicon,
)
from cython.cimports.streamseg.models.adaptive.signals import (
    BIAS,
    CONTEXTS,
    EDGE_ODDS,
    FIRST_ALONE,
    FIRST_SURNAME,
    HEAD_KNOWN,
    IN_OUTSIDE_LIST,
    LAST_ALONE,
    LEAST_ENTROPY,
    LEFT,
    LENGTH,
    PHRASE,
    RIGHT,
    SIGNALS,
    TAIL_KNOWN,
    TWO_KNOWN,
    WHOLE_ODDS,
    WORD_ODDS,
)

_LOGS = cython.declare(cython.float[512])
for _n in range(1, 512):
    _LOGS[_n] = round(math.log(_n) * 1024) / 1024.0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _log(n: uint32_t) -> cython.float:
    halvings: cython.int = 0
    while n >= 512:
        n >>= 1
        halvings += 1
    return _LOGS[n] + halvings * _LOGS[2]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _logit(total: uint32_t, count: uint32_t) -> cython.float:
    return (_log(total + count) - _log(count * (ONE + 1) - total)) / 2


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _branching(
    neighbours: cython.pointer[cython.const[uint16_t]], signals: cython.p_float
) -> cython.void:
    """One side's branching entropy (Zhikov et al.), top letter's share, and punctuation's share."""
    total: uint32_t = neighbours[0]
    top: uint32_t = 0
    weighted: cython.float = 0  # punctuation adds nothing: each mark counts as a new neighbour
    for i in range(1, NEIGHBOURS):
        total += neighbours[i]
        top = max(top, neighbours[i])
        weighted += neighbours[i] * _log(neighbours[i])
    size: cython.float = max(total, 1)
    signals[0] = min(_log(total) - weighted / size, _LOGS[16]) / 2
    signals[1] = top / size
    signals[2] = neighbours[0] / size


def read_signals(
    candidate: cython.pointer[cython.const[Candidate]], lexicon: Lexicon, signals: cython.p_float
) -> cython.void:
    contexts: uint32_t = candidate.contexts
    memset(signals, 0, 4 * SIGNALS)
    signals[BIAS] = 1
    signals[CONTEXTS] = _log(min(contexts, 256)) / 2
    signals[WORD_ODDS] = _logit(candidate.word, contexts)
    signals[EDGE_ODDS] = _logit(candidate.edges, contexts)
    signals[WHOLE_ODDS] = _logit(candidate.whole, contexts)
    _branching(candidate.left, signals + LEFT)
    _branching(candidate.right, signals + RIGHT)
    signals[LEAST_ENTROPY] = min(signals[LEFT], signals[RIGHT])
    signals[LENGTH + min(candidate.units - 2, 3)] = 1
    _read_lexicon(candidate, lexicon, signals)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _read_lexicon(
    candidate: cython.pointer[cython.const[Candidate]], lexicon: Lexicon, signals: cython.p_float
) -> cython.void:
    text = cython.declare(uint32_t[MAX_SYMBOLS])
    length = spell(candidate, text)
    entry: uint16_t = lexicon.get(text, length)
    first: uint16_t = lexicon.get(text, 1)
    signals[IN_OUTSIDE_LIST] = entry & OUTSIDE_BITS != 0
    signals[PHRASE] = min(entry >> PHRASE_SHIFT, 2)
    signals[FIRST_SURNAME] = first >> PHRASE_SHIFT != 0
    signals[FIRST_ALONE] = (first >> TAG_SHIFT & 15) / 8.0
    signals[LAST_ALONE] = (lexicon.get(text + length - 1, 1) >> TAG_SHIFT & 15) / 8.0
    for cut in range(1, length if length > 2 else 0):
        head: cython.bint = cut > 1 and _is_trained(lexicon, text, cut)
        tail: cython.bint = cut < length - 1 and _is_trained(lexicon, text + cut, length - cut)
        if head and tail:
            signals[TWO_KNOWN] = 1
        elif head and cut == length - 1:
            signals[HEAD_KNOWN] = 1
        elif tail and cut == 1:
            signals[TAIL_KNOWN] = 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_trained(
    lexicon: Lexicon, text: cython.pointer[uint32_t], length: cython.int
) -> cython.bint:
    return lexicon.get(text, length) & TRAINED_BITS != 0
