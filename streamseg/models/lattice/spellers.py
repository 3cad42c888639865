"""Estimating the spelling models from lists of words."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np

from streamseg.models.lattice.classes import Sizes
from streamseg.models.lattice.packing import cost, pack_costs, pack_keys, text_key
from streamseg.snapshot import Document

_ALONE, _FIRST, _MIDDLE, _LAST, _PLACES = range(5)  # as in spelling.pxd
_UNSEEN = 2000  # characters that a model is taken not to have met
_SHARING = 1500  # characters' worth of the general distribution, in each class and place
_PAIR_DISCOUNT = 0.9
_COVERED = 0.995  # the share of a class's words that are short enough to be spelled
# Stands in for the lengths of new words until there are some.
_LENGTH_PRIOR = np.array([1, 4, 1, 0.5, *[0] * (Sizes.LONGEST_SPELLED - 4)])


def estimate_spelling(lists: Sequence[Sequence[str]], escapes: Sequence[float]) -> Document:
    """One model for each list, from NEW on. Its escape is the chance that a word of its class is
    not in the lexicon, and so has to be spelled.
    """
    general = Counter(chain.from_iterable(chain.from_iterable(lists)))
    rows = {character: row for row, character in enumerate(sorted(general), 1)}
    shared = np.array([0, *(general[character] for character in rows)]) + 0.5
    shared /= shared.sum() + 0.5 * _UNSEEN
    bigrams = [Counter(a + b for word in words for a, b in pairwise(word)) for words in lists]
    pairs = {pair: row for row, pair in enumerate(sorted(set().union(*bigrams)), 1)}
    characters = np.empty((len(rows) + 1, len(lists), _PLACES + 1))
    pair_table = np.zeros((len(pairs) + 1, len(lists)))
    for i, words in enumerate(lists):
        characters[:, i, :_PLACES] = _by_place(words, rows, shared)
        inner = characters[:, i, [_MIDDLE, _LAST]].mean(axis=1)
        characters[:, i, _PLACES], chances = _by_pair(bigrams[i], rows, inner)
        pair_table[[pairs[pair] for pair in bigrams[i]], i] = chances
    lengths = np.array([_lengths(words, prior=i == 0) for i, words in enumerate(lists)])
    return {
        "characters": pack_keys([text_key(character) for character in rows]),
        "pairs": pack_keys([text_key(pair) for pair in pairs]),
        "character_costs": pack_costs(cost(characters)),
        "pair_costs": pack_costs(cost(pair_table)),
        "length_costs": pack_costs(cost(lengths * np.array(escapes)[:, None])),
        "longest": pack_costs([np.flatnonzero(row).max(initial=-1) + 1 for row in lengths]),
    }


def _by_place(words: Sequence[str], rows: dict[str, int], shared: np.ndarray) -> np.ndarray:
    counts = np.zeros((len(shared), _PLACES))
    places = {
        _ALONE: [word for word in words if len(word) == 1],
        _FIRST: [word[0] for word in words if len(word) > 1],
        _MIDDLE: [character for word in words for character in word[1:-1]],
        _LAST: [word[-1] for word in words if len(word) > 1],
    }
    for place, characters in places.items():
        for character, count in Counter(characters).items():
            counts[rows[character], place] = count
    counts += _SHARING * shared[:, None]
    return counts / (np.array([len(places[place]) for place in sorted(places)]) + _SHARING)


def _by_pair(
    bigrams: Counter[str], rows: dict[str, int], inner: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each character's back-off weight, and each bigram's probability."""
    first, second = (np.array([rows[pair[i]] for pair in bigrams], int) for i in (0, 1))
    counts = np.array(list(bigrams.values()))
    totals = np.bincount(first, counts, len(inner)) + 1
    escapes = 1 - np.bincount(first, counts - _PAIR_DISCOUNT, len(inner)) / totals
    return escapes, (counts - _PAIR_DISCOUNT) / totals[first] + escapes[first] * inner[second]


def _lengths(words: Sequence[str], prior: bool) -> np.ndarray:
    """The chance of each length, from 1, and 0 for those too rare to be worth trying."""
    lengths = np.array([len(word) - 1 for word in words], int)
    counts = np.bincount(lengths, minlength=Sizes.LONGEST_SPELLED)[: Sizes.LONGEST_SPELLED]
    weights = counts + prior * _LENGTH_PRIOR
    if not weights.any():
        return weights
    chances = weights / weights.sum()
    return np.where(chances.cumsum() - chances < _COVERED, chances, 0)
