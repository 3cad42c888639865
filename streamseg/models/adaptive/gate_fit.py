# cython: infer_types=True
"""Fitting the gate to labelled trials, by AdaGrad on the log loss."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import expf, sqrtf
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.models.adaptive.candidates import MAX_SYMBOLS
from cython.cimports.streamseg.models.adaptive.gate import HIDDEN, Network, log_odds
from cython.cimports.streamseg.models.adaptive.signals import (
    BIAS,
    LEAST_ENTROPY,
    PHRASE,
    SIGNALS,
    WORD_ODDS,
)
from cython.cimports.streamseg.tables.map import mix

# What `Gate.trials` holds, as a numpy record.
TRIAL = [("text", "<u2", int(MAX_SYMBOLS)), ("signals", "<f4", int(SIGNALS))]

_MIN_TRIALS = 1000  # fewer would fit noise, so the starting weights stand
_STEPS = cython.declare(cython.int, 1_500_000)
_RATE = cython.declare(cython.float, 0.1)
_DECAY = cython.declare(cython.float, 1e-4)


def fit_gate(signals: bytes, labels: list[float]) -> bytes:
    """A network's stored form, from rows of signals and how far each was a word, from 0 to 1."""
    network = cython.declare(Network)
    squares = cython.declare(Network)
    memset(cython.address(network), 0, cython.sizeof(Network))
    memset(cython.address(squares), 0, cython.sizeof(Network))
    # To start with: a word is what the tagger leans to, and stands between varied neighbours.
    network.direct[BIAS] = -2
    network.direct[WORD_ODDS] = 3
    network.direct[LEAST_ENTROPY] = 3
    network.direct[PHRASE] = -2
    if len(labels) >= _MIN_TRIALS:
        rows = cython.cast(cython.p_float, cython.cast(cython.p_char, signals))
        random: uint64_t = 0
        for i in range(SIGNALS):
            for j in range(HIDDEN):
                random = mix(random, j)
                network.hidden[i][j] = (random >> 54) / 1024.0 - 0.5
        for step in range(min(_STEPS, 30 * len(labels))):
            random = mix(random, step)
            row: cython.Py_ssize_t = random % len(labels)
            _step(
                cython.address(network), cython.address(squares), rows + SIGNALS * row, labels[row]
            )
    return cython.cast(cython.p_char, cython.address(network))[: cython.sizeof(Network)]


@cython.cfunc
@cython.exceptval(check=False)
def _step(
    network: cython.pointer[Network],
    squares: cython.pointer[Network],
    signals: cython.p_float,
    label: cython.float,
) -> cython.void:
    hidden = cython.declare(cython.float[HIDDEN])
    slopes = cython.declare(cython.float[HIDDEN])
    error: cython.float = label - 1 / (1 + expf(-log_odds(network, signals, hidden)))
    for j in range(HIDDEN):
        slopes[j] = error * network.output[j] if hidden[j] > 0 else 0
    _climb(network.output, squares.output, hidden, error, HIDDEN)
    _climb(network.direct, squares.direct, signals, error, SIGNALS)
    for i in range(SIGNALS):
        _climb(network.hidden[i], squares.hidden[i], slopes, signals[i], HIDDEN)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _climb(
    weights: cython.p_float,
    squares: cython.p_float,
    slopes: cython.p_float,
    factor: cython.float,
    count: cython.int,
) -> cython.void:
    rate: cython.float = _RATE
    decay: cython.float = _DECAY
    for i in range(count):
        slope: cython.float = factor * slopes[i] - decay * weights[i]
        squares[i] += slope * slope
        weights[i] += rate * slope / sqrtf(squares[i] + 1)
