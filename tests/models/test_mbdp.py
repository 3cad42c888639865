import math
from collections import Counter
from itertools import accumulate, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg import Segmenter
from streamseg.evaluation import score
from streamseg.state import origins
from streamseg.text.corpus import read_corpus
from streamseg.text.entries import Entry
from tests.oracles import confidences, segmentations

words = st.text("abc", min_size=1, max_size=4)
histories = st.lists(st.lists(words, min_size=1, max_size=8), max_size=4)


def cost(path, history, listed=()):
    """-ln of equation (5), by (6) and (7) as the paper writes them."""
    seen = Counter(history)
    letters = Counter("".join(f"{word}#" for word in seen))
    alphabet = len(set(letters) | {"#"}) + 1

    def p(letter):
        return (letters[letter] + 1) / (letters.total() + alphabet)

    def relative_probability(word):
        k, n = len(history) + 2, len(seen) + 2
        f = (seen[word] or word in listed) + 1
        if f > 1:
            return f / k * ((f - 1) / f) ** 2
        spelling = math.prod(map(p, f"{word}#")) / (1 - p("#"))
        return 6 / math.pi**2 * n / k * ((n - 1) / n) ** 2 * spelling

    return -sum(math.log(relative_probability(word)) for word in path)


def primed(sentences):
    return Segmenter(origins.train("mbdp", sentences, raw=True))


@given(histories, st.lists(st.text("abcd", min_size=1, max_size=8), max_size=4), st.sets(words))
def test_each_line_takes_the_best_of_all_paths(sentences, texts, listed):
    seg, history = primed(sentences), [word for sentence in sentences for word in sentence]
    for word in listed:
        seg.add_word(word, soft=True)
    for text in texts:
        costs = {path: cost(path, history, listed) for path in segmentations(text)}
        sureness = [boundary.confidence for boundary in seg.explain(text)]
        assert sureness == pytest.approx(confidences(costs), abs=0.002)
        answer = seg.feed(text)
        assert costs[tuple(answer)] == pytest.approx(min(costs.values()), abs=0.001)
        history += answer


def test_every_short_line_against_one_history():
    history = ["a", "ab", "ab", "ba", "aab", "b", "ab", "a", "bbb"]
    seg = primed([history])
    for text in map("".join, product("ab", repeat=7)):
        best = min(cost(path, history) for path in segmentations(text))
        assert cost(seg.cut(text), history) == pytest.approx(best, abs=0.001)


@given(
    st.lists(st.sampled_from(["甲", "乙", "aa", "，", "丙丁"]), min_size=1, max_size=6), histories
)
def test_the_best_path_that_the_text_rules_allow(pieces, shape):
    sentences = [[w.translate(str.maketrans("abc", "甲乙丙")) for w in s] for s in shape]
    seg, text = Segmenter(origins.train("mbdp", sentences)), "".join(pieces)
    seg.add_word("丙丁")
    fixed = {gap.offset: gap.cut for gap in seg.explain(text) if gap.cause != "model"}
    history = [word for sentence in sentences for word in sentence]
    allowed = {
        path: cost(path, history)
        for path in segmentations(text)
        if all((offset in accumulate(map(len, path))) == cut for offset, cut in fixed.items())
    }
    assert allowed[tuple(seg.cut(text))] == pytest.approx(min(allowed.values()), abs=0.001)


def test_the_papers_look_here():
    seg = Segmenter.blank("mbdp", raw=True)
    assert seg.feed("look") == ["look"]
    assert seg.feed("lookhere") == ["look", "here"]
    assert seg.feed("comehere") == ["come", "here"]
    assert [new[:2] for new in seg.new_words()] == [("here", 2), ("look", 2), ("come", 1)]


def test_the_papers_sample_text():
    text = ["do kb see the mbo", "see the the", "do kb like the mbo"]
    seg = primed([sentence.split() for sentence in text])
    assert [" ".join(seg.cut(sentence.replace(" ", ""))) for sentence in text] == text


@given(histories, st.text("abc", max_size=12))
def test_teaching_is_training(sentences, text):
    taught = primed(sentences[:1])
    for sentence in sentences[1:]:
        taught.teach(sentence)
    assert taught.explain(f"d{text}") == primed(sentences).explain(f"d{text}")


def test_only_a_run_makes_a_word_longer_than_64():
    seg = Segmenter.blank("mbdp")
    assert max(map(len, seg.cut("哈" * 200))) == 64
    assert "x" * 100 in seg.cut("哈" + "x" * 100 + "哈")
    assert len(seg.explain("哈" + "x" * 100 + "哈")) == 101


def test_a_word_list_alone_is_a_model_with_its_frequencies():
    entries = [Entry("研究", 900), Entry("生命", 500), Entry("研究生", 90), Entry("命", 40)]
    assert origins.train("mbdp", words=entries).cut("研究生命") == ["研究", "生命"]
    entries[2:] = [Entry("研究生", 9000), Entry("命", 4000)]
    assert origins.train("mbdp", words=entries).cut("研究生命") == ["研究生", "命"]


def test_a_corpus_overrules_a_listed_word_that_it_cuts():
    seg = Segmenter.train([["我们", "去", "北京", "大学"]], "mbdp", words=["北京大学", "去我们"])
    assert seg.cut("北京大学，去我们") == ["北京", "大学", "，", "去我们"]


def test_shapes_and_punctuation_are_not_new_words():
    seg = Segmenter.blank("mbdp")
    seg.feed("B超，1998年，——，湿疹，3.5")
    assert [new.word for new in seg.new_words()] == ["湿疹"]
    assert seg._state.describe()["new_words"] >= 1


def test_floor_on_child_directed_speech(corpora):
    gold = read_corpus(corpora / "en-childes/test.txt").sentences
    seg = Segmenter.blank("mbdp", raw=True)
    assert score(gold, [seg.feed("".join(words)) for words in gold]).f1 >= 0.675


def test_floor_on_news(corpora):
    seg = Segmenter.train(read_corpus(corpora / "zh-news/train.txt").sentences, "mbdp")
    gold = read_corpus(corpora / "zh-news/test.txt").sentences
    assert score(gold, seg.cut_many(map("".join, gold))).f1 >= 0.935
