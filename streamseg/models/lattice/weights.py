"""Training the weights of the linear model on held-out sentences: Figure 2, then equation 3.

Departures: a weight on a cost learns more slowly than one on a binary feature, because its values
are larger; a sentence's step is capped; and the result is the mean over the last pass. Without
these the weights diverge. The search for alpha also tries a constant cost for each word.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from streamseg.models.lattice.classes import Sizes
from streamseg.models.lattice.packing import NAT
from streamseg.models.lattice.tables import MAX_WEIGHT, Tables
from streamseg.models.lattice.trial import contrast, count_errors
from streamseg.models.training import Progress

# Every cost weighs 1, and no source pays for being used: equation 1.
INITIAL = [0, NAT] * Sizes.SOURCES + [NAT // 2]

_ETA = 0.001
_PASSES = 4
_MAX_GAP = 2  # nats
_MAX_SENTENCES = 3000  # plenty for so few weights

# Held-out text has no learned or user words, so the weights of those sources stay as they are.
_RATES = _ETA * np.array(
    [1, 1 / 1000] * Sizes.TRAINED_SOURCES + [0, 0] * (Sizes.SOURCES - Sizes.TRAINED_SOURCES) + [1]
)
_EACH_WORD = np.array([1, 0] * Sizes.SOURCES + [0])


def fit_weights(
    tables: Tables, line: Any, sentences: Sequence[Sequence[str]], progress: Progress
) -> list[int]:
    trainer = _Trainer(tables, line, sentences[-_MAX_SENTENCES:])
    weights = mean = initial = np.array(INITIAL) / NAT
    for done in range(_PASSES):
        progress("Fitting weights", done, _PASSES + 1)
        weights, mean = trainer.descend(weights)
    best = min(initial, mean, key=trainer.errors)
    # Raising alpha, the context model's weight, is lowering all the others.
    for step in (_EACH_WORD / 4, best / 20):
        best = trainer.search(best, step)
    progress("Fitting weights", _PASSES + 1, _PASSES + 1)
    return _fixed(best)


class _Trainer:
    def __init__(self, tables: Tables, line: Any, sentences: Sequence[Sequence[str]]) -> None:
        self.tables, self.line, self.sentences = tables, line, sentences

    def errors(self, weights: np.ndarray) -> int:
        self.tables.set_weights(_fixed(weights))
        return sum(count_errors(self.tables, self.line, words) for words in self.sentences)

    def descend(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One pass of Figure 2. Returns the last weights, and their mean over the pass."""
        total = np.zeros_like(weights)
        for words in self.sentences:
            self.tables.set_weights(_fixed(weights))
            if found := contrast(self.tables, self.line, words):
                gap, difference = found[0] / NAT, np.array(found[1]) / NAT
                # These are costs, where the paper has scores, so the step changes sign.
                weights = weights - _RATES * np.clip(gap, 0, _MAX_GAP) * difference
            total += weights
        return weights, total / len(self.sentences)

    def search(self, weights: np.ndarray, step: np.ndarray) -> np.ndarray:
        """Go along a line, one way or the other, for as long as the errors fall."""
        least = self.errors(weights)
        for move in (step, -step):
            while (errors := self.errors(weights + move)) < least:
                weights, least = weights + move, errors
        return weights


def _fixed(weights: np.ndarray) -> list[int]:
    return np.clip(np.rint(weights * NAT), -MAX_WEIGHT, MAX_WEIGHT).astype(int).tolist()
