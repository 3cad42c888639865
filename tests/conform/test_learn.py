import pickle
import random
from itertools import accumulate

import pytest

from streamseg import InputError, Segmenter
from streamseg.evaluation import score
from streamseg.models import KINDS
from streamseg.text.corpus import read_corpus

SURNAMES = "王李张刘陈杨黄赵"
GIVEN = ["小明", "建国", "丽华", "志强", "海燕", "文静"]
NUMERALS = "三四五六七八九"


def people(count, seed, surnames=SURNAMES, numerals=NUMERALS):
    choose = random.Random(seed).choice
    return [
        [
            choose(surnames),
            choose(GIVEN),
            "有",
            choose(numerals),
            "个",
            choose(["朋友们", "苹果"]),
            "。",
        ]
        for _ in range(count)
    ]


def house_style(words):
    """Whole names, numerals with their units, and no suffixes."""
    noun = ["朋友", "们"] if words[5] == "朋友们" else [words[5]]
    return [words[0] + words[1], "有", words[3] + "个", *noun, "。"]


SAMPLE = [house_style(words) for words in people(60, 1, SURNAMES[:6], NUMERALS[:5])]


@pytest.fixture(scope="module")
def generic():
    return Segmenter.train(people(300, 0), "mbdp")


@pytest.mark.parametrize("kind", KINDS)
def test_rules_reach_names_and_numerals_that_the_sample_lacks(kind):
    seg = Segmenter.train(people(300, 0), kind)
    seg.conform(SAMPLE)
    assert seg.position == 1
    for words in people(20, 2, SURNAMES[6:], NUMERALS[5:]):
        assert seg.cut("".join(words)) == house_style(words)


def test_every_rule_puts_more_right_than_wrong(generic):
    rng = random.Random(3)
    sample = [house_style(w) if rng.random() < 0.9 else w for w in people(80, 3)]
    seg = generic.fork()
    seg.conform(sample)
    rules, errors = seg._state.dump()["rules"], []
    for count in range(len(rules) + 1):
        seg._state.set_rules(rules[:count])
        pairs = [(words, seg.cut("".join(words))) for words in sample]
        errors.append(sum(len(ends(wanted) ^ ends(given)) for wanted, given in pairs))
    assert len(rules) >= 3
    assert errors == sorted(set(errors), reverse=True)


def ends(words):
    return set(accumulate(map(len, words)))


def test_a_second_sample_replaces_the_rules(generic):
    seg = generic.fork()
    seg.conform(SAMPLE)
    first = seg.rules()
    seg.conform(SAMPLE)
    assert seg.rules() == first != []
    seg.conform([[], *people(60, 4)])
    assert seg.rules() == generic.rules() == []


def test_rules_use_the_lattices_classes():
    tags = [["nr", "nr", "v", "m", "q", "n", "w"]] * 300
    seg = Segmenter.train(people(300, 0, "王慕狄"), "lattice", tags=tags)
    seg.conform([[w[0] + w[1], *w[2:]] for w in people(60, 6, "王慕狄")])
    assert any("part is surname" in rule or "class is person" in rule for rule in seg.rules())
    assert seg.tokenize("狄海燕有三个苹果。")[0] == ("狄海燕", 0, 3, "person")


def at_random(words, rng):
    return "".join(c + " " * (rng.random() < 0.5) for c in "".join(words)).split()


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ([], "empty"),
        ([[], [" "]], "empty"),
        (SAMPLE[:2], "too small"),
        ([["".join(words)] for words in SAMPLE[:5]], "not segmented"),
        ([["".join(words)] for words in SAMPLE], "not segmented"),
        ([["".join(words[:-1]), "。"] for words in SAMPLE], "not segmented"),
        ([list("".join(words)) for words in SAMPLE], "single characters"),
        ([*SAMPLE, ["没有空格的一行字" * 20]], "sentence 61, is not segmented"),
        ([at_random(words, random.Random(i)) for i, words in enumerate(SAMPLE)], "no one standard"),
        ([["one", "two", "."]] * 30, "no boundary"),
        (["王小明 有 三个 苹果"] * 30, "list of words"),
    ],
)
def test_a_useless_sample_is_refused_and_changes_nothing(generic, sample, message):
    seg = generic.fork()
    seg.conform(SAMPLE)
    before = pickle.dumps(seg)
    with pytest.raises(InputError, match=message):
        seg.conform(sample)
    assert pickle.dumps(seg) == before


def f1(seg, path):
    gold = read_corpus(path).sentences
    return score(gold, seg.cut_many(["".join(words) for words in gold])).f1


@pytest.mark.parametrize(
    ("standard", "scored", "floor"), [("zh-msr", "test.txt", 0.920), ("zh-wiki", "dev.txt", 0.920)]
)
def test_floor(news_only, corpora, standard, scored, floor):
    seg = news_only.fork()
    seg.conform(read_corpus(corpora / standard / "train.txt").sentences)
    assert f1(seg, corpora / standard / scored) >= floor
