# cython: infer_types=True
"""The gate: a small network that turns a candidate's signals into the odds that it is a word."""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int16_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.models.adaptive.candidates import MAX_STRENGTH, Candidate
from cython.cimports.streamseg.models.adaptive.gate import HIDDEN, Network
from cython.cimports.streamseg.models.adaptive.lexicon import Lexicon
from cython.cimports.streamseg.models.adaptive.sheet import SCALE
from cython.cimports.streamseg.models.adaptive.signals import (
    CONTEXTS,
    FIRST_SURNAME,
    LAST_ALONE,
    LEAST_ENTROPY,
    PHRASE,
    SIGNALS,
    WORD_ODDS,
    read_signals,
)
from cython.cimports.streamseg.tables.buffer import Buffer


def log_odds(
    network: cython.pointer[cython.const[Network]],
    signals: cython.p_const_float,
    hidden: cython.p_float,
) -> cython.float:
    """`hidden` receives the hidden layer, which fitting needs."""
    total: cython.float = 0
    sums = cython.declare(cython.float[HIDDEN])
    memset(sums, 0, 4 * HIDDEN)
    for i in range(SIGNALS):
        if signals[i]:
            total += network.direct[i] * signals[i]
            for j in range(HIDDEN):
                sums[j] += network.hidden[i][j] * signals[i]
    for j in range(HIDDEN):
        hidden[j] = max(sums[j], 0)
        total += network.output[j] * hidden[j]
    return total


class Gate:
    """While `trials` is a buffer, each judged candidate and its signals are appended to it."""

    network: Network
    lexicon: Lexicon
    trials: Buffer

    def __init__(self, stored: bytes, lexicon: Lexicon) -> None:
        if len(stored) != cython.sizeof(Network) or not all(
            abs(weight) < 1000 for weight in memoryview(stored).cast("f")
        ):
            raise ValueError("its gate is malformed")
        memcpy(cython.address(self.network), cython.cast(cython.p_char, stored), len(stored))
        self.lexicon = lexicon

    def judge(self, candidate: cython.pointer[Candidate]) -> cython.int:
        """Set its score and strength."""
        signals = cython.declare(cython.float[SIGNALS])
        hidden = cython.declare(cython.float[HIDDEN])
        read_signals(candidate, self.lexicon, signals)
        if self.trials is not None:
            memcpy(
                self.trials.extend(cython.sizeof(candidate.text)),
                candidate.text,
                cython.sizeof(candidate.text),
            )
            memcpy(self.trials.extend(4 * SIGNALS), signals, 4 * SIGNALS)
        odds: cython.float = log_odds(cython.address(self.network), signals, hidden)
        if candidate.units <= 3:
            odds += _name_bonus(signals)
        candidate.score = cython.cast(int16_t, min(max(odds, -16), 16) * SCALE)
        candidate.strength = _strength(
            candidate.score, cython.cast(cython.int, -signals[WORD_ODDS] * SCALE)
        )
        return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _name_bonus(signals: cython.p_float) -> cython.float:
    """A person who keeps coming up becomes one word, as readers of a novel or a feed expect.

    The network cannot learn this from a corpus that parts every surname from its given name.
    """
    is_name: cython.bint = (
        signals[FIRST_SURNAME] > 0
        and signals[PHRASE] == 0
        and signals[LEAST_ENTROPY] > 0.75
        and signals[LAST_ALONE] < 1.5
    )
    return max(8 * signals[CONTEXTS] - 5, 0) if is_name else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _strength(score: cython.int, resistance: cython.int) -> cython.int:
    """It grows from odds of 1 to e, and is greater for a word that the tagger has resisted."""
    lead: cython.int = max(score + SCALE, 0)
    return min(
        3 * lead // 2 + 3 * max(resistance, 0) * min(lead, SCALE) // (2 * SCALE), MAX_STRENGTH
    )
