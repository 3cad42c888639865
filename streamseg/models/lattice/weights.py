"""Training the weights of the linear model, as in Figure 2."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from streamseg.models.lattice.classes import Sizes
from streamseg.models.lattice.packing import NAT
from streamseg.models.lattice.tables import MAX_WEIGHT
from streamseg.models.training import Progress

# Every cost weighs 1, and no source pays for being used: equation 1.
INITIAL = [0, NAT] * Sizes.SOURCES + [NAT // 2]

_ETA = 0.001
_PASSES = 4
_ALPHAS = (0.9, 1.1)
_MAX_GAP = 2  # nats; so that one badly labelled sentence cannot throw the weights
_MAX_SENTENCES = 3000


def fit_weights(
    tables: Any, model: Any, line: Any, sentences: Sequence[Sequence[str]], progress: Progress
) -> list[int]:
    """The weights with the fewest errors (equation 3), among the initial ones, the mean of each
    pass, and the best of those under other values of the context model's weight, alpha.
    """
    trainer = _Trainer(tables, model, line, sentences[-_MAX_SENTENCES:])
    weights = np.array(INITIAL) / NAT
    tried = [(trainer.errors(weights), 0.0, weights)]
    for done in range(1, _PASSES + 1):
        weights, mean = trainer.descend(weights)
        tried.append((trainer.errors(mean), done, mean))
        progress("Fitting weights", done, _PASSES + 1)
    best = min(tried)[2]
    tried += [(trainer.errors(best / alpha), _PASSES + alpha, best / alpha) for alpha in _ALPHAS]
    progress("Fitting weights", _PASSES + 1, _PASSES + 1)
    return _fixed(min(tried)[2])


class _Trainer:
    def __init__(
        self, tables: Any, model: Any, line: Any, sentences: Sequence[Sequence[str]]
    ) -> None:
        self.tables, self.model, self.line, self.sentences = tables, model, line, sentences
        # Held-out text has no learned or user words, so their weights stay as they are.
        self.rates = np.full(len(INITIAL), _ETA)
        self.rates[2 * Sizes.TRAINED_SOURCES : 2 * Sizes.SOURCES] = 0
        self.rates[0:-1:2] *= 10
        self.rates[1:-1:2] /= 10

    def errors(self, weights: np.ndarray) -> int:
        self.tables.set_weights(_fixed(weights))
        return sum(self._contrast(sentence)[0] for sentence in self.sentences)

    def descend(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One pass. Returns the last weights, and their mean over the pass, which is steadier."""
        total = np.zeros_like(weights)
        for sentence in self.sentences:
            self.tables.set_weights(_fixed(weights))
            _, gap, difference = self._contrast(sentence)
            # These are costs, where the paper has scores: both differences change sign.
            step = np.clip(gap / NAT, 0, _MAX_GAP) * np.array(difference) / NAT
            weights = weights - self.rates * step
            total += weights
        return weights, total / len(self.sentences)

    def _contrast(self, sentence: Sequence[str]) -> tuple[int, int, list[int]]:
        self.line.read_gold(sentence)
        return self.model.contrast(self.line)


def _fixed(weights: np.ndarray) -> list[int]:
    return np.clip(np.rint(weights * NAT), -MAX_WEIGHT, MAX_WEIGHT).astype(int).tolist()
