import math
from collections import Counter
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg.induce.description import Description
from streamseg.induce.refine import Hypothesis
from streamseg.induce.text import read_lines
from streamseg.models.training import quietly
from streamseg.text.corpus import read_corpus

corpus = st.lists(
    st.lists(st.sampled_from(["a", "b", "ab", "aa", "abab", "cab", "c"]), min_size=1, max_size=9),
    min_size=1,
    max_size=8,
)


def bits(words):
    """Section 3.1, as the paper writes it."""

    def code(items, size):
        counts = Counter(items)
        data = -sum(n * math.log2(n / len(items)) for n in counts.values())
        return data + (len(counts) - 1) / 2 * math.log2(size)

    lexicon = "".join(set(words))
    return code(words, len("".join(words))) + code(lexicon, len(lexicon))


def arrays(sentences):
    text = read_lines(["".join(words) for words in sentences], True, quietly)
    cuts = np.zeros(len(text.fixed), bool)
    cuts[[0, *accumulate(len(word) for words in sentences for word in words)]] = True
    return text, cuts


def words_of(sentences, cuts):
    letters = "".join(word for words in sentences for word in words)
    return [letters[start:end] for start, end in pairwise(np.flatnonzero(cuts))]


def test_the_papers_figure_for_the_gold_childes(corpora):
    text, cuts = arrays(read_corpus(corpora / "en-childes/test.txt").sentences)
    assert Description(text.symbols, cuts).bits() == pytest.approx(300_490.52, abs=0.005)


@given(corpus, st.booleans())
def test_algorithm_2_takes_exactly_the_steps_that_shorten(sentences, merge):
    text, cuts = arrays(sentences)
    path = np.flatnonzero(~text.fixed).astype(np.int32)
    expected = cuts.copy()
    for gap in path[cuts[path] == merge]:
        tried = expected.copy()
        tried[gap] = not merge
        if bits(words_of(sentences, tried)) < bits(words_of(sentences, expected)) - 1e-4:
            expected = tried
    Hypothesis(text.symbols, text.fixed, cuts).revise_tokens(path, merge)
    assert cuts.tolist() == expected.tolist()


@given(corpus)
def test_algorithm_3_shortens_and_keeps_its_sums_true(sentences):
    text, cuts = arrays(sentences)
    hypothesis = Hypothesis(text.symbols, text.fixed, cuts)
    for step in [hypothesis.merge_types, hypothesis.split_types] * 2:
        before = bits(words_of(sentences, cuts))
        changes = step()
        after = bits(words_of(sentences, cuts))
        assert hypothesis.description.bits() == pytest.approx(after)
        assert after < before if changes else after == pytest.approx(before)
        assert cuts[text.fixed].all()


def test_algorithm_3_splits_where_no_single_step_pays():
    sentences = [["the"], ["dog"]] * 10 + [["thedog"]] * 8 + [["x"], ["y"]] * 2
    text, cuts = arrays(sentences)
    hypothesis = Hypothesis(text.symbols, text.fixed, cuts)
    assert hypothesis.revise_tokens(np.flatnonzero(~text.fixed).astype(np.int32), False) == 0
    assert hypothesis.split_types() == 8
    assert set(words_of(sentences, cuts)) == {"the", "dog", "x", "y"}


def test_algorithm_3_merges_repeats_without_overlap():
    sentences = [["bye"] * 4] * 10 + [["byebye"], ["no"]] * 10
    text, cuts = arrays(sentences)
    assert Hypothesis(text.symbols, text.fixed, cuts).merge_types() == 20
    assert Counter(words_of(sentences, cuts)) == {"byebye": 30, "no": 10}
