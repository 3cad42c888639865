"""Estimating the context model, by absolute discounting over Kneser-Ney unigrams.

An unseen bigram backs off to a bigram of groups of tokens, such as parts of speech.
"""

import numpy as np

from streamseg.models.lattice.classes import Sizes
from streamseg.models.lattice.packing import NAT, cost, pack_cells, pack_costs
from streamseg.snapshot import Document

_DISCOUNTS = np.array([0, 0.85, 1.3, 1.7])  # from a count of 0, 1, 2, and 3 or more
_GROUP_PRIOR = 300  # pairs' worth of trust that a group is followed as any other is
_BITS = Sizes.TOKEN_BITS
_TOKEN = (1 << _BITS) - 1
_PAIR = (1 << 2 * _BITS) - 1


def estimate_context(text: np.ndarray, simulated: np.ndarray, groups: np.ndarray) -> Document:
    """`simulated` is `text` with some words turned into new words. Where the two differ both are
    counted, so that a word keeps its own contexts while it lends them to its class.
    """
    tokens = len(groups)
    pairs, counts = _count(text, simulated, 2)
    followed = np.bincount(pairs & _TOKEN, minlength=tokens) + 0.1
    unigram = followed / followed.sum()
    first, second = groups[pairs >> _BITS], groups[pairs & _TOKEN]
    lifts = _lifts(first, second, np.bincount(groups, unigram))
    lower = unigram[pairs & _TOKEN] * lifts[first, second]
    bigram, escapes = _discount(pairs >> _BITS, counts, lower, tokens)

    triples, counts = _count(text, simulated, 3)
    inside = (triples >> _BITS) & _TOKEN != Sizes.EDGE
    triples, counts = triples[inside], counts[inside]
    histories = np.searchsorted(pairs, triples >> _BITS)
    lower = bigram[np.searchsorted(pairs, triples & _PAIR)]
    # A trigram seen once is most of the table and none of its worth: all its weight backs off.
    trigram, pair_escapes = _discount(histories, counts, lower, len(pairs), least=2)
    kept = counts >= 2
    has_trigrams = np.bincount(histories[kept], minlength=len(pairs)) > 0
    return {
        "tokens": tokens,
        "unigrams": pack_costs(np.column_stack([cost(unigram), cost(escapes), groups])),
        "groups": len(lifts),
        "lifts": pack_costs(np.rint(-NAT * np.log(lifts))),
        "bigrams": pack_cells(
            pairs + 1, cost(bigram) | has_trigrams * (cost(pair_escapes) + 1) << 16
        ),
        "trigrams": pack_cells(triples[kept] + 1, cost(trigram[kept])),
    }


def _lifts(first: np.ndarray, second: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """How much likelier each group is after each other group than it is anywhere."""
    size = len(shares)
    counts = np.bincount(first * size + second, minlength=size * size).reshape(size, size)
    return (counts / shares + _GROUP_PRIOR) / (counts.sum(axis=1, keepdims=True) + _GROUP_PRIOR)


def _count(text: np.ndarray, simulated: np.ndarray, order: int) -> tuple[np.ndarray, np.ndarray]:
    plain, changed = _keys(text, order), _keys(simulated, order)
    return np.unique(np.concatenate([plain, changed[changed != plain]]), return_counts=True)


def _keys(text: np.ndarray, order: int) -> np.ndarray:
    keys = np.zeros(max(len(text) - order + 1, 0), np.int64)
    for i in range(order):
        keys = keys << _BITS | text[i : i + len(keys)]
    return keys


def _discount(
    histories: np.ndarray, counts: np.ndarray, lower: np.ndarray, size: int, least: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """Each n-gram's interpolated probability, and the weight that each history backs off with."""
    kept = np.where(counts >= least, counts - _DISCOUNTS[np.minimum(counts, 3)], 0)
    totals = np.maximum(np.bincount(histories, counts, size), 1)
    escapes = 1 - np.bincount(histories, kept, size) / totals
    return kept / totals[histories] + escapes[histories] * lower, escapes
