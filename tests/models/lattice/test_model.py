"""The lattice's own behaviour; test_contract.py has what it shares with the other models."""

import pickle
import random

import pytest

from streamseg import InputError, Segmenter
from streamseg.evaluation import score
from streamseg.models.lattice.weights import INITIAL
from streamseg.text.corpus import read_corpus


def f1(seg, gold):
    return score(gold, seg.cut_many(["".join(words) for words in gold])).f1


@pytest.fixture(scope="module")
def news(corpora):
    corpus = read_corpus(corpora / "zh-news/train.tagged.txt")
    return Segmenter.train(corpus.sentences, "lattice", tags=corpus.tags)


@pytest.fixture(scope="module")
def small():
    """Tagged text in which names, places and the nouns before 们 are open classes."""
    rng = random.Random(0)
    nouns = [a + b for a in "学教工农商军" for b in "生师人民友员"]
    sentences = []
    for i in range(400):
        name = "".join(rng.sample("明华国强丽海文志建平永红玉春金兰", 2))
        place = "".join(rng.sample("东西南北山河湖江安宁长青新大清", 2)) + "县"
        noun = rng.choice(nouns)
        noun += "们" * (i % 7 == 0 and noun != "军师")
        sentences.append([rng.choice("王李张"), name, "在", place, "见", "了", noun, "。"])
    tags = [["nr", "nr", "p", "ns", "v", "u", "n", "w"]] * len(sentences)
    return Segmenter.train(sentences, "lattice", tags=tags), sentences


def test_floor(news, corpora):
    assert f1(news, read_corpus(corpora / "zh-news/test.txt").sentences) >= 0.945


def test_trained_weights_beat_equation_1(news, corpora):
    gold = read_corpus(corpora / "zh-news/test.txt").sentences
    untuned = pickle.loads(pickle.dumps(news))
    untuned._state.base.tables.set_weights(INITIAL)
    assert f1(news, gold) > f1(untuned, gold)


def test_the_stream_teaches_it_a_new_genre(news, corpora):
    gold = read_corpus(corpora / "zh-novel/teach.txt").sentences
    seg = news.fork()
    seg.feed((corpora / "zh-novel/stream.txt").read_text(encoding="utf-8"))
    assert f1(seg, gold) > f1(news, gold) + 0.015


@pytest.mark.parametrize(
    ("text", "word", "kind"),
    [
        ("记者王小虎报道", "小虎", "person"),
        ("导演克里斯托弗·诺兰说", "克里斯托弗·诺兰", "person"),
        ("他来到了黑风岭村。", "黑风岭村", "place"),
        ("据新华社报道", "新华社", "organisation"),
        ("到2031年为止", "2031年", "date"),
        ("下午3点20分开会", "20分", "time"),
        ("增长了百分之三十七", "百分之三十七", "percentage"),
        ("共有3.5万人", "3.5万", "number"),
        ("他的腿上有丘疹。", "丘疹", "new"),
        ("提高产品的趣味化水平", "趣味化", "derived"),
        ("我们的朋友", "朋友", "word"),
    ],
)
def test_classes_in_real_text(news, text, word, kind):
    assert (word, kind) in [(token.word, token.kind) for token in news.tokenize(text)]


def test_unseen_words_are_found_by_their_class(small):
    seg, sentences = small
    assert not {"兰兰", "清清县", "军师们"} & {word for words in sentences for word in words}
    assert [(t.word, t.kind) for t in seg.tokenize("李兰兰在清清县见了军师们。")] == [
        *[("李", "person"), ("兰兰", "person"), ("在", "word"), ("清清县", "place")],
        *[("见", "word"), ("了", "word"), ("军师们", "derived"), ("。", "punctuation")],
    ]


def test_plain_text_trains_it_without_names(small):
    _, sentences = small
    seg = Segmenter.train(sentences, "lattice")
    tokens = seg.tokenize("".join(sentences[0]))
    assert [token.word for token in tokens] == sentences[0]
    assert {token.kind for token in tokens} == {"word", "punctuation"}


def test_a_learned_name_keeps_its_class(small):
    seg = small[0].fork()
    seg.feed("李兰兰在清清县见了学生。\n" * 3)
    assert [(new.word, new.count) for new in seg.new_words()] == [("兰兰", 3), ("清清县", 3)]
    assert seg.tokenize("王兰兰在清清县")[3].kind == "place"
    seg.teach(["兰兰"])
    assert seg._state.describe()["new_words"] == len(seg.new_words()) == 1


def test_search_mode_does_not_change_what_is_learned(small):
    plain, searching = small[0].fork(), small[0].fork()
    lines = ["李兰兰在清清县见了军师们。"] * 5
    plain._state.tokenize(lines, search=False, learn=True)
    searching._state.tokenize(lines, search=True, learn=True)
    assert pickle.dumps(plain) == pickle.dumps(searching)


def test_a_lesson_can_split_a_trained_word(small):
    seg = small[0].fork()
    for name in ("明华", "国强", "丽海", "文志", "建平", "永红", "玉春", "金兰"):
        seg.teach(["王", name, "见", "了", "学", "生", "。"])
    assert seg.cut("李明华在东山县见了学生。")[-3:] == ["学", "生", "。"]


@pytest.mark.parametrize("tags", [[["n"]], [["n", 3]]])
def test_tags_must_fit_their_words(tags):
    with pytest.raises(InputError, match="tag"):
        Segmenter.train([["我们", "去"]], "lattice", tags=tags)
