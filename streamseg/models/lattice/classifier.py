"""Training the new-word classifier of section 3.1."""

from collections import Counter
from collections.abc import Collection, Mapping

import numpy as np

from streamseg.models.lattice.novelty import Novelty
from streamseg.models.lattice.packing import NAT, pack_costs, pack_keys, pack_map, text_key
from streamseg.snapshot import Document

_COMMON_STEMS = 10  # an affix pair has more than this; the paper leaves the threshold open
_STEPS = 300
_REGULARISATION = 1e-3


def estimate_novelty(
    counts: Mapping[str, int], new_words: Collection[str], neighbours: Collection[str]
) -> Document:
    """`counts` are the corpus's words. The SVM learns to tell simulated `new_words` of two
    characters from `neighbours`, which are two words of one character each.
    """
    stored = {
        "independence": pack_map(_independence(counts)),
        "analogies": pack_keys(_analogies([word for word in counts if len(word) == 2])),
        "svm": pack_costs([0] * 4),
    }
    if new_words and neighbours:
        features = Novelty(stored).features
        sides = [[(*features(pair), 1) for pair in pairs] for pairs in (new_words, neighbours)]
        stored["svm"] = pack_costs(np.rint(NAT * _fit_svm(*map(np.array, sides))))
    return stored


def _independence(counts: Mapping[str, int]) -> dict[int, int]:
    """Equation 4."""
    totals: Counter[str] = Counter()
    for word, count in counts.items():
        for character in word:
            totals[character] += count
    shares = {text_key(c): round(NAT * counts.get(c, 0) / total) for c, total in totals.items()}
    return {key: share for key, share in shares.items() if share}


def _analogies(words: list[str]) -> np.ndarray:
    """The key of each ab with a word xb and an affix pair (a, x), or with ax and (b, x)."""
    codes = np.array([list(map(ord, word)) for word in words], np.int64).reshape(-1, 2)
    prefixes, stems = _by_analogy(codes[:, 0], codes[:, 1])
    suffixes, heads = _by_analogy(codes[:, 1], codes[:, 0])
    return np.unique(np.concatenate([prefixes << 32 | stems, heads << 32 | suffixes])) + 1


def _by_analogy(affixes: np.ndarray, stems: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each affix with each stem of the affixes that it is paired with."""
    _, inverse, uses = np.unique(affixes, return_inverse=True, return_counts=True)
    common = uses[inverse] > _COMMON_STEMS
    affixes, rows = np.unique(affixes[common], return_inverse=True)
    stems, columns = np.unique(stems[common], return_inverse=True)
    takes = np.zeros((len(affixes), len(stems)), np.float32)
    takes[rows, columns] = 1
    paired = takes @ takes.T > _COMMON_STEMS
    np.fill_diagonal(paired, False)
    rows, columns = np.nonzero(paired.astype(np.float32) @ takes)
    return affixes[rows], stems[columns]


def _fit_svm(positive: np.ndarray, negative: np.ndarray) -> np.ndarray:
    """Subgradient descent on the hinge loss, with the two classes weighing the same."""
    weights = np.zeros(positive.shape[1])
    sides = [np.unique(side, axis=0, return_counts=True) for side in (positive, -negative)]
    for step in range(1, _STEPS + 1):
        pull = sum((n * (rows @ weights < 1)) @ rows / n.sum() for rows, n in sides)
        weights += (pull - _REGULARISATION * weights) / step**0.5
    return weights
