"""Ge, Pratt and Smyth (1999), "Discover Chinese words from unsegmented text".

Every segmentation adds to its words' counts in proportion to its likelihood, the counts give
new word probabilities, and so on until they settle. The likeliest segmentation is the answer.
Left alone, that prefers ever longer words. Departures, which follow the paper's future work:

- A word of several symbols must occur twice to be a candidate.
- A word of n symbols is weighted by exp(-penalty * n^2), a prior on length. The penalty is the
  one whose answer has the shortest description, by Zhikov et al.'s measure.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from streamseg.induce.description import Description
from streamseg.induce.soft_counts import best_cuts, soft_counts
from streamseg.induce.text import Text, ngrams
from streamseg.models.training import Progress

_WORD_BITS = 48  # the longest candidate, in bits of its symbols: 5 in Chinese, 10 in English
_MAX_LENGTH = 12
_CHINESE_BITS = 9.4  # in a character; the search starts from a penalty of 1 at this entropy
_PENALTY_STEP = 2**0.5
_MAX_STEPS = 8
_MAX_PASSES = 20
_SETTLED = 0.002  # the share of the counts that a last pass moves
_LEAST_COUNT = 1e-9  # keeps every segmentation possible


class Candidates(NamedTuple):
    """Words are numbered from 1; soft_counts.py describes the lattice."""

    lattice: np.ndarray
    lengths: np.ndarray
    occurrences: np.ndarray


def find_cuts(text: Text, progress: Progress) -> np.ndarray:
    words = candidates(text, min(round(_WORD_BITS / text.entropy), _MAX_LENGTH))
    answers: dict[int, tuple[float, np.ndarray]] = {}

    def bits_at(step: int) -> float:
        if step not in answers:
            progress("Estimating word probabilities", len(answers), len(answers) + 2)
            cuts = segment(words, (text.entropy / _CHINESE_BITS) ** 2 * _PENALTY_STEP**step)
            answers[step] = round(Description(text.symbols, cuts).bits(), 2), cuts
        return answers[step][0]

    step = 0
    for _ in range(_MAX_STEPS):
        last, step = step, min(step, step - 1, step + 1, key=bits_at)
        if step == last:
            break
    progress("Estimating word probabilities", len(answers), len(answers))
    return answers[step][1]


def candidates(text: Text, max_length: int) -> Candidates:
    size = len(text.symbols)
    lattice = np.zeros((size + 1, max_length), np.int32)
    phrases = np.cumsum(text.fixed[:size], dtype=np.int32)
    lengths: list[np.ndarray] = [np.zeros(1)]
    occurrences: list[np.ndarray] = [np.zeros(1)]
    for n, grams in enumerate(islice(ngrams(text.symbols), max_length), 1):
        unbroken = phrases[n - 1 :] == phrases[: size - n + 1]
        counts = np.bincount(grams[unbroken], minlength=grams.max() + 1)
        kept = counts >= min(n, 2)
        numbers = kept * (np.cumsum(kept) + sum(map(len, lengths)) - 1)
        lattice[n:, n - 1] = numbers[grams] * unbroken
        lengths.append(np.full(kept.sum(), n))
        occurrences.append(counts[kept])
    return Candidates(lattice, np.concatenate(lengths), np.concatenate(occurrences))


def segment(words: Candidates, penalty: float) -> np.ndarray:
    """The paper's main procedure, starting from how often each candidate occurs."""
    prior = np.exp(-np.minimum(penalty * words.lengths**2, 200))
    counts = words.occurrences
    for _ in range(_MAX_PASSES):
        previous, counts = counts, soft_counts(words.lattice, _probabilities(counts) * prior)
        if np.abs(counts - previous).sum() < _SETTLED * counts.sum():
            break
    costs = -np.log(_probabilities(counts) * prior)
    return best_cuts(words.lattice, np.round(costs * 1024).astype(np.int64))


def _probabilities(counts: np.ndarray) -> np.ndarray:
    return (counts + _LEAST_COUNT) / counts.sum()
