"""The two passes of Ge et al.'s EM over a lattice of candidate words.

`words[i, n - 1]` numbers the n symbols that end at gap i. Where they are no candidate it is 0,
as it then is for all longer ones. No candidate spans a fixed cut, so the whole text
is one lattice. Only ratios of neighbouring likelihoods are kept, which cannot underflow.
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.stdint import int64_t
from cython.cimports.streamseg.induce.arrays import Bytes, Doubles, Longs, Table


def soft_counts(words: Table, weights: np.ndarray) -> np.ndarray:
    """How often each word occurs, with each segmentation counted by its share of the likelihood."""
    weight: Doubles = weights
    shrink: Doubles = _forward(words, weight)
    counts = np.zeros(len(weights))
    count: Doubles = counts
    # The share of the likelihood that has a cut at each gap.
    cut: Doubles = np.zeros(words.shape[0])
    cut[words.shape[0] - 1] = 1
    end: cython.Py_ssize_t
    n: cython.Py_ssize_t
    for end in range(words.shape[0] - 1, 0, -1):
        scale: cython.double = cut[end]
        for n in range(words.shape[1]):
            if not words[end, n]:
                break
            scale *= shrink[end - n]
            share: cython.double = scale * weight[words[end, n]]
            count[words[end, n]] += share
            cut[end - n - 1] += share
    return counts


@cython.cfunc
def _forward(words: Table, weight: Doubles) -> Doubles:
    """At each gap: the likelihood of the text up to the gap before, over that up to this one."""
    shrink: Doubles = np.ones(words.shape[0])
    end: cython.Py_ssize_t
    n: cython.Py_ssize_t
    for end in range(1, words.shape[0]):
        total: cython.double = 0
        scale: cython.double = 1
        for n in range(words.shape[1]):
            if not words[end, n]:
                break
            total += scale * weight[words[end, n]]
            scale *= shrink[end - n - 1]
        shrink[end] = 1 / total
    return shrink


def best_cuts(words: Table, costs: np.ndarray) -> np.ndarray:
    """The cuts of the cheapest segmentation. Among equals, the shorter last word wins."""
    cost: Longs = costs
    best: Longs = np.zeros(words.shape[0], np.int64)
    length: Bytes = np.zeros(words.shape[0], np.uint8)
    end: cython.Py_ssize_t
    n: cython.Py_ssize_t
    for end in range(1, words.shape[0]):
        for n in range(words.shape[1]):
            if not words[end, n]:
                break
            total: int64_t = best[end - n - 1] + cost[words[end, n]]
            if n == 0 or total < best[end]:
                best[end], length[end] = total, n + 1
    cuts: Bytes = np.zeros(words.shape[0], np.uint8)
    end = words.shape[0] - 1
    cuts[0] = True
    while end:
        cuts[end] = True
        end -= length[end]
    return np.asarray(cuts).view(bool)
