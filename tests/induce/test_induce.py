import pickle
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from streamseg import InputError, Segmenter
from streamseg.evaluation import score
from streamseg.induce import METHODS, induce
from streamseg.text.corpus import read_corpus

WORDS = [
    "我们",
    "朋友",
    "喜欢",
    "研究",
    "北京",
    "图书馆",
    "今天",
    "生命",
    "的",
    "历史",
    "看",
    "电影",
]
GOLD = [random.Random(seed).choices(WORDS, k=8) for seed in range(300)]
LINES = ["".join(words) for words in GOLD]

pytestmark = pytest.mark.parametrize("method", METHODS)


def test_it_finds_the_words_of_a_toy_language(method):
    assert score(GOLD, induce(iter(LINES), method).sentences).f1 > 0.95


@settings(max_examples=15)
@given(extra=st.lists(st.text(st.characters(), max_size=20), max_size=6), raw=st.booleans())
def test_each_line_keeps_its_text(method, extra, raw):
    lines = [*extra, *LINES[:30], "", " \t", *extra]
    sentences = induce(lines, method, raw=raw).sentences
    assert ["".join(words) for words in sentences] == ["".join(line.split()) for line in lines]
    assert all(word.split() == [word] for words in sentences for word in words)


def test_the_text_rules_hold(method):
    wholes = ["3.14", "Python", "https://example.org/a", "e\u0301", "น้ำ", "か\u3099"]
    lines = [f"我们{whole}朋友，看" for whole in wholes]
    for whole, words in zip(wholes, induce(lines + LINES, method).sentences, strict=False):
        assert any(whole in word for word in words)
        assert "，" in words


@pytest.mark.parametrize("unit", ["哈", "哈嘿"])
def test_a_long_line_of_one_thing(method, unit):
    assert "".join(induce([unit * 20_000], method).sentences[0]) == unit * 20_000


def test_the_result_is_an_ordinary_state(method):
    seg = Segmenter.induce(LINES, method)
    assert pickle.dumps(seg) == pickle.dumps(Segmenter.induce(LINES, method))
    assert seg.cut("朋友喜欢图书馆") == ["朋友", "喜欢", "图书馆"]
    fork = seg.fork()
    fork.add_word("朋友喜欢")
    assert fork.feed("朋友喜欢湿疹") == ["朋友喜欢", "湿疹"]
    assert "湿疹" in [new.word for new in fork.new_words()]
    assert seg.new_words() == []


def test_a_raw_result_stays_raw(method):
    lines = [
        "".join(random.Random(n).choices(["the", "dog", "saw", "him"], k=5)) for n in range(99)
    ]
    assert Segmenter.induce(lines, method, raw=True).cut("himthe") == ["him", "the"]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], "no text"),
        (["", " \t"], "no text"),
        (["我们看电影"], "too small"),
        (["thedogsawhim"] * 50, "--raw"),
        ([" ".join(words) for words in GOLD], "segmented already"),
        ("".join(LINES), "not one string"),
        ([b"bytes"], "decode it first"),
        (["哈" * (2**20 + 1)], "longer than the limit"),
    ],
    ids=range(8),
)
def test_unusable_text_is_refused(method, lines, message):
    with pytest.raises(InputError, match=message):
        induce(lines, method)


def test_an_unknown_method_is_refused(method):
    with pytest.raises(InputError, match="choose from mdl, em"):
        induce(LINES, method.upper())


def test_progress_runs_to_its_end(method):
    reports = []
    induce(LINES, method, progress=lambda *report: reports.append(report))
    assert all(done <= total for _, done, total in reports)
    assert reports[-1][1] == reports[-1][2]


def test_floor_on_news(method, corpora):
    train, test = (read_corpus(corpora / f"zh-news/{n}.txt").sentences for n in ("train", "test"))
    found = induce(map("".join, train + test), method).sentences
    assert score(test, found[len(train) :]).f1 >= {"mdl": 0.76, "em": 0.686}[method]


def test_floor_on_child_directed_speech(method, corpora):
    gold = read_corpus(corpora / "en-childes/test.txt").sentences
    assert score(gold, induce(map("".join, gold), method, raw=True).sentences).f1 >= 0.745
