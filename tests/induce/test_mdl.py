import math
from collections import Counter
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg.induce import mdl
from streamseg.induce.text import ngrams, read_lines
from streamseg.models.training import quietly


def entropy_after(context, text):
    n = len(context)
    followers = Counter(text[i + n] for i in range(len(text) - n) if text[i : i + n] == context)
    return -sum(
        c / followers.total() * math.log2(c / followers.total()) for c in followers.values()
    )


@given(st.text("abc", min_size=5, max_size=40))
def test_branching_entropy_sums_both_directions_and_all_orders(letters):
    grams = list(islice(ngrams(read_lines([letters], True, quietly).symbols), 4))
    for top, found in enumerate(mdl.branching_entropies(grams), 1):
        for gap in range(top, len(letters) - top + 1):
            expected = sum(
                entropy_after(letters[gap - n : gap], letters)
                + entropy_after(letters[gap : gap + n][::-1], letters[::-1])
                for n in range(1, top + 1)
            )
            assert found[gap] == pytest.approx(expected, abs=1e-9)


def test_algorithm_1_finds_the_threshold_between_words_and_their_insides():
    rng = np.random.default_rng(0)
    words = rng.choice(["abc", "de", "fghi", "jkl", "mn"], 400)
    text = read_lines(["".join(words)], True, quietly)
    gold = np.zeros(len(text.fixed), bool)
    gold[[0, *np.cumsum([len(word) for word in words])]] = True
    scores = gold + rng.integers(0, 8, len(gold)) / 10
    assert (mdl.initial_hypothesis(text, scores, len(gold)).cuts == gold).all()
    assert mdl.initial_hypothesis(text, scores, 200).cuts.sum() < 260
