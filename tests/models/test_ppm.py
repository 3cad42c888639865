import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg import InputError, Segmenter
from streamseg.evaluation import score
from streamseg.state import origins
from streamseg.text.corpus import read_corpus
from tests.oracles import confidences, segmentations

words = st.text("abc", min_size=1, max_size=4)
histories = st.lists(st.lists(words, min_size=1, max_size=8), max_size=4)


class Oracle:
    """Section 3 of the paper, with a switch for each refinement that Table 1 leaves out."""

    def __init__(self, order, *, scaling=True, update_exclusion=True, alphabet=0x110000):
        self.order, self.alphabet = order, alphabet
        self.scaling, self.update_exclusion = scaling, update_exclusion
        self.followers = defaultdict(Counter)

    def contexts(self, before):
        return [
            before[start:] for start in range(max(len(before) - self.order, 0), len(before) + 1)
        ]

    def update(self, text, start=1):
        for i in range(start, len(text)):
            for context in self.contexts(text[:i]):
                self.followers[context][text[i]] += 1
                if self.update_exclusion and self.followers[context][text[i]] > 1:
                    break

    def probability(self, before, symbol):
        p = Fraction(1)
        for context in self.contexts(before):
            seen = self.followers[context]
            n, d = seen.total(), len(seen)
            if self.scaling and d == 1:
                hit, escape = 1 - Fraction(1, 6 * n), Fraction(1, 6 * n)
            elif n:
                hit, escape = Fraction(2 * seen[symbol] - 1, 2 * n), Fraction(d, 2 * n)
            else:
                continue
            if seen[symbol]:
                return p * hit
            p *= escape
        return p / self.alphabet

    def cost(self, path):
        text = spaced(path)
        return -sum(math.log(self.probability(text[:i], text[i])) for i in range(1, len(text)))


def spaced(path):
    return f" {' '.join(path)} "


def primed(sentences, order):
    oracle = Oracle(order)
    for sentence in sentences:
        oracle.update(spaced(sentence))
    return Segmenter(origins.train("ppm", sentences, raw=True, options={"order": order})), oracle


def test_the_oracle_gives_the_papers_table_1():
    oracle = Oracle(2, scaling=False, update_exclusion=False, alphabet=256)
    oracle.update("tobeornottobe", start=0)
    half = Fraction(1, 2)
    assert oracle.probability("be", "o") == half
    assert oracle.probability("be", "t") == half * half * Fraction(5, 26)
    assert oracle.probability("be", "b") == half * half * Fraction(3, 26)
    assert oracle.probability("be", "x") == half * half * Fraction(3, 13) / 256
    assert oracle.probability("ob", "e") == Fraction(3, 4)
    assert oracle.probability("o", "b") == Fraction(3, 8)
    assert oracle.probability("t", "t") == Fraction(1, 6)


@pytest.mark.parametrize("order", range(1, 9))
def test_the_papers_to_be_or_not_to_be(order):
    sentence = ["to", "be", "or", "not", "to", "be"]
    seg, _ = primed([sentence] * 3, order)
    assert seg.cut("tobeornottobe") == sentence


@pytest.mark.parametrize(("order", "states"), [(1, 1), (2, 2), (3, 3), (4, 5), (5, 8), (8, 34)])
def test_states_grow_as_the_fibonacci_numbers(order, states):
    assert origins.train("ppm", options={"order": order}).base.tables[2].states == states


@given(histories, st.lists(st.text("abcd", min_size=1, max_size=7), max_size=3), st.integers(1, 8))
def test_each_line_takes_the_best_of_all_paths(sentences, texts, order):
    seg, oracle = primed(sentences, order)
    for text in texts:
        costs = {path: oracle.cost(path) for path in segmentations(text)}
        sureness = [boundary.confidence for boundary in seg.explain(text)]
        assert sureness == pytest.approx(confidences(costs), abs=0.006)
        answer = seg.feed(text)
        assert costs[tuple(answer)] == pytest.approx(min(costs.values()), abs=0.001)
        oracle.update(spaced(answer))


@pytest.mark.parametrize("order", [1, 3, 5])
def test_every_short_line_with_a_space_and_a_cluster(order):
    seg, oracle = primed([["a", "ab", "ab", "ba\u0301", "aab", "b", "ab", "a", "bbb"]], order)
    for a, b, c, d in product("ab", repeat=4):
        left, right = f"{a}{b}\u0301{c}", f"{d}ab"
        allowed = [
            (*first, *second)
            for first, second in product(segmentations(left), segmentations(right))
            if not any(word.startswith("\u0301") for word in first)
        ]
        answer = seg.cut(f" {left}  {right} ")
        assert oracle.cost(answer) == pytest.approx(min(map(oracle.cost, allowed)), abs=0.001)


@pytest.mark.parametrize("order", [0, 9, "3", True])
def test_a_wrong_order_is_refused(order):
    with pytest.raises(InputError, match="from 1 to 8"):
        Segmenter.blank("ppm", order=order)


@pytest.mark.parametrize(
    ("corpus", "options", "floor"),
    [("zh-news", {}, 0.942), ("en-brown", {"raw": True, "order": 5}, 0.978)],
)
def test_floors(corpora, corpus, options, floor):
    seg = Segmenter.train(read_corpus(corpora / corpus / "train.txt").sentences, "ppm", **options)
    gold = read_corpus(corpora / corpus / "test.txt").sentences
    assert score(gold, seg.cut_many(map("".join, gold))).f1 >= floor
