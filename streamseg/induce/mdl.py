"""Zhikov, Takamura and Okumura (2010), "An efficient algorithm for unsupervised word
segmentation with branching entropy and MDL".

Gaps whose branching entropy passes a threshold are cut, with the order and the threshold that
give the shortest description. Greedy splits and merges then shorten it further. Departures:

- N-grams are numbered by sorting, order by order, in place of a suffix array.
- The search is run twice more, with the entropy joined by how often the last result cut beside
  the same n-grams. That carries what common words show about a letter over to rare ones.
- On a small text, Algorithm 1 can settle on single letters, which no greedy merge escapes. Then
  a second search keeps to longer words, and the shorter description wins.
- A word has at most 32 symbols, and a loop ends once few gaps change, so time is near-linear.
"""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from streamseg.induce.description import Description
from streamseg.induce.refine import MAX_WORD, Hypothesis
from streamseg.induce.text import Text, ngrams
from streamseg.models.training import Progress

_CONTEXT_BITS = 40  # the longest context, in bits of its symbols: longer ones hardly repeat
_WORD_BITS = 14  # words average 15 to 20 such bits in Chinese, Japanese, Thai and English
_MAX_ORDER = 10
_FINEST_STEP = 1 / 512  # of the gaps; the description length is flat at that scale
_RESTARTS = 2
_MAX_ROUNDS = 8
_SETTLED = 0.001  # the share of the gaps that a last round changes


class Guess(NamedTuple):
    bits: float
    cuts: np.ndarray
    scores: np.ndarray  # for each gap: the evidence for a cut


def find_cuts(text: Text, progress: Progress) -> np.ndarray:
    top_order = min(round(_CONTEXT_BITS / text.entropy), _MAX_ORDER)
    grams = list(islice(ngrams(text.symbols), top_order + 1))
    best = _search(text, grams, len(text.fixed), progress)
    most_cuts = int(len(text.symbols) * text.entropy / _WORD_BITS)
    if best.cuts.sum() > most_cuts:
        best = min(best, _search(text, grams, most_cuts, progress), key=_bits)
    return best.cuts


def _search(text: Text, grams: list[np.ndarray], most_cuts: int, progress: Progress) -> Guess:
    steps = _RESTARTS + 2
    progress("Shortening the description", 0, steps)
    guesses = (initial_hypothesis(text, scores, most_cuts) for scores in branching_entropies(grams))
    guess = min(guesses, key=_bits)
    entropy = _standardised(guess.scores)
    for restart in range(_RESTARTS):
        progress("Shortening the description", restart + 1, steps)
        habit = _cut_rates(grams[: len(grams) // 2], refine(text, guess).cuts)
        guess = initial_hypothesis(text, entropy + _standardised(habit), most_cuts)
    progress("Shortening the description", steps - 1, steps)
    guess = refine(text, guess)
    progress("Shortening the description", steps, steps)
    return guess


def branching_entropies(grams: list[np.ndarray]) -> Iterator[np.ndarray]:
    """H'' of section 3.2 at each gap, for n_max = 1, 2 and so on."""
    total = np.zeros(len(grams[0]) + 1)
    for n, (contexts, longer) in enumerate(pairwise(grams), 1):
        counts = np.bincount(longer)[longer]
        total[n:] += _entropy(contexts[:-1], counts, contexts)
        total[:-n] += _entropy(contexts[1:], counts, contexts)
        yield total


def _entropy(seen: np.ndarray, counts: np.ndarray, contexts: np.ndarray) -> np.ndarray:
    """The entropy beside each of `contexts`: the mean surprise at the neighbours `seen` had."""
    size = contexts.max() + 1
    totals = np.bincount(seen, minlength=size)
    surprise = np.bincount(seen, np.log2(totals[seen] / counts), size)
    return (surprise / np.maximum(totals, 1))[contexts]


def initial_hypothesis(text: Text, scores: np.ndarray, most_cuts: int) -> Guess:
    """Algorithm 1: bisect the sorted scores for the threshold with the shortest description."""
    scores = scores.round(6)  # so that equal evidence ties on every platform
    thresholds = np.append(np.sort(scores[~text.fixed]), np.inf)
    thresholds = thresholds[min(max(len(text.fixed) - most_cuts, 0), len(thresholds) - 1) :]

    def guess_at(index: int) -> Guess:
        cuts = _limit_length(text.fixed | (scores >= thresholds[index]))
        return Guess(Description(text.symbols, cuts).bits(), cuts, scores)

    index, step, direction = len(thresholds) // 2, len(thresholds) // 4, 1
    best = guess_at(index)
    while step > len(thresholds) * _FINEST_STEP:
        for turn in (direction, -direction):
            guess = guess_at(index + turn * step)
            if _bits(guess) < _bits(best):
                best, index, direction = guess, index + turn * step, turn
                break
        step //= 2
    return best


def refine(text: Text, guess: Guess) -> Guess:
    """Algorithm 2, along the gaps in order of their scores, and then Algorithm 3."""
    gaps = np.flatnonzero(~text.fixed).astype(np.int32)
    path = gaps[np.argsort(guess.scores[gaps], kind="stable")]
    downhill = path[::-1].copy()
    cuts = guess.cuts.copy()
    settled = len(path) * _SETTLED
    hypothesis = Hypothesis(text.symbols, text.fixed, cuts)
    for _ in range(_MAX_ROUNDS):
        splits = hypothesis.revise_tokens(downhill, merge=False)
        if splits + hypothesis.revise_tokens(path, merge=True) <= settled:
            break
    for _ in range(_MAX_ROUNDS):
        if hypothesis.split_types() + hypothesis.merge_types() <= settled:
            break
    return Guess(hypothesis.description.bits(), cuts, guess.scores)


def _cut_rates(grams: list[np.ndarray], cuts: np.ndarray) -> np.ndarray:
    """At each gap: how often the n-grams on either side have a cut there elsewhere, summed."""
    rates = np.zeros(len(cuts))
    usual = cuts.mean()
    for n, contexts in enumerate(grams, 1):
        others = np.bincount(contexts)[contexts] - 1
        for side in (slice(n, None), slice(0, -n)):
            cut_others = np.bincount(contexts, cuts[side])[contexts] - cuts[side]
            rates[side] += (cut_others + 2 * usual) / (others + 2)
    return rates


def _limit_length(cuts: np.ndarray) -> np.ndarray:
    edges = np.flatnonzero(cuts)
    for word in np.flatnonzero(np.diff(edges) > MAX_WORD):
        cuts[edges[word] : edges[word + 1] : MAX_WORD] = True
    return cuts


def _standardised(scores: np.ndarray) -> np.ndarray:
    return scores / (scores.std() or 1)


def _bits(guess: Guess) -> float:
    return round(guess.bits, 2)
