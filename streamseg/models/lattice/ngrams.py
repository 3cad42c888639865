"""Estimating the context model, by absolute discounting over Kneser-Ney unigrams."""

import numpy as np

from streamseg.models.lattice.classes import Sizes
from streamseg.models.lattice.packing import cost, pack_cells, pack_costs
from streamseg.snapshot import Document

_DISCOUNT = 0.85
_BITS = Sizes.TOKEN_BITS
_TOKEN = (1 << _BITS) - 1
_PAIR = (1 << 2 * _BITS) - 1


def estimate_context(text: np.ndarray, simulated: np.ndarray, tokens: int) -> Document:
    """`simulated` is `text` with some words turned into new words. Where the two differ both are
    counted, so that a word keeps its own contexts while it lends them to its class.
    """
    pairs, counts = _count(text, simulated, 2)
    followed = np.bincount(pairs & _TOKEN, minlength=tokens) + 0.1
    unigram = followed / followed.sum()
    bigram, escapes = _discount(pairs >> _BITS, counts, unigram[pairs & _TOKEN], tokens)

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
        "unigrams": pack_costs(np.column_stack([cost(unigram), cost(escapes)])),
        "bigrams": pack_cells(
            pairs + 1, cost(bigram) | has_trigrams * (cost(pair_escapes) + 1) << 16
        ),
        "trigrams": pack_cells(triples[kept] + 1, cost(trigram[kept])),
    }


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
    kept = np.where(counts >= least, counts - _DISCOUNT, 0)
    totals = np.maximum(np.bincount(histories, counts, size), 1)
    escapes = 1 - np.bincount(histories, kept, size) / totals
    return kept / totals[histories] + escapes[histories] * lower, escapes
