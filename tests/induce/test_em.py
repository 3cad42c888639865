import math
from collections import Counter
from itertools import accumulate, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg.induce.em import candidates
from streamseg.induce.soft_counts import best_cuts, soft_counts
from streamseg.induce.text import read_lines
from streamseg.models.training import quietly
from tests.oracles import segmentations


def lattice_of(lines, max_length):
    """The lattice, and the number of each candidate word."""
    lattice = candidates(read_lines(lines, True, quietly), max_length).lattice
    letters = "".join(lines)
    return lattice, {
        letters[end - n - 1 : end]: number for (end, n), number in np.ndenumerate(lattice) if number
    }


@given(st.lists(st.text("ab", min_size=1, max_size=6), min_size=1, max_size=3), st.randoms())
def test_soft_counts_and_the_best_path_agree_with_enumeration(lines, rng):
    lattice, numbers = lattice_of(lines, 3)
    weights = np.array([0] + [rng.uniform(0.01, 1) for _ in numbers])
    weight = Counter({word: weights[number] for word, number in numbers.items()})
    paths = [sum(parts, ()) for parts in product(*map(segmentations, lines))]
    likelihood = {path: math.prod(weight[word] for word in path) for path in paths}
    total = sum(likelihood.values())
    counts = soft_counts(lattice, weights)
    for word, number in numbers.items():
        expected = sum(path.count(word) * share for path, share in likelihood.items()) / total
        assert counts[number] == pytest.approx(expected)

    costs = np.round(-np.log(np.maximum(weights, 1e-9)) * 1e6).astype(np.int64)
    ends = np.flatnonzero(best_cuts(lattice, costs))[1:].tolist()
    (best,) = [path for path in paths if list(accumulate(map(len, path))) == ends]
    assert likelihood[best] == pytest.approx(max(likelihood.values()), rel=1e-4)


def test_the_papers_three_characters():
    """Its four segmentations have the likelihoods 0.01, 0.09, 0.001 and 0.03."""
    lattice, numbers = lattice_of(["abc", "abc"], 3)
    weight = {"a": 0.1, "b": 0.5, "c": 0.2, "ab": 0.45, "bc": 0.01, "abc": 0.03}
    weights = np.zeros(7)
    weights[[numbers[word] for word in weight]] = list(weight.values())
    assert soft_counts(lattice, weights)[numbers["ab"]] == pytest.approx(2 * 0.09 / 0.131)
    costs = (-1000 * np.log(weights + 1e-9)).astype(np.int64)
    assert np.flatnonzero(best_cuts(lattice, costs)).tolist() == [0, 2, 3, 5, 6]


def test_candidates_repeat_and_stay_within_a_phrase():
    assert set(lattice_of(["abc", "ab", "c", "ca"], 3)[1]) == {"a", "b", "c", "ab"}


def test_a_long_phrase_does_not_underflow():
    lattice, numbers = lattice_of(["a" * 50_000], 1)
    assert soft_counts(lattice, np.array([0, 1e-12]))[numbers["a"]] == pytest.approx(50_000)
