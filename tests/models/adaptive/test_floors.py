"""The accuracy floors, as word F1."""

from functools import cache

import pytest

from streamseg import Segmenter
from tools.accuracy import TESTS, frozen_f1, learning_f1, taught

load = cache(Segmenter.load)


def test_news_only_frozen(news_only, corpora):
    assert frozen_f1(news_only, corpora / "zh-news") >= 0.955


@pytest.mark.parametrize(("genre", "floor"), [("zh-medicine", 0.872), ("zh-novel", 0.888)])
def test_news_only_learning(news_only, corpora, genre, floor):
    assert learning_f1(news_only, corpora / genre) >= floor


def test_news_only_taught_then_learning(news_only, corpora):
    novel = corpora / "zh-novel"
    assert learning_f1(taught(news_only, novel), novel) >= 0.900


@pytest.mark.parametrize(
    ("starter", "test", "floor"),
    [
        ("zh", "zh-news", 0.962),
        ("zh", "zh-hant", 0.870),
        ("zh-ud", "zh-wiki", 0.955),
        ("ja", "ja-wiki", 0.976),
        ("th", "th-tud", 0.902),
    ],
)
def test_starter_frozen(corpora, starter, test, floor):
    assert frozen_f1(load(starter), corpora / test) >= floor


@pytest.mark.parametrize(("starter", "test"), [(s, t) for s, tests in TESTS.items() for t in tests])
def test_learning_helps_a_new_genre_and_harms_none(corpora, starter, test):
    floor = 0.015 if starter == "zh" and test in ("zh-medicine", "zh-novel") else -0.003
    folder = corpora / test
    assert learning_f1(load(starter), folder) - frozen_f1(load(starter), folder) >= floor
