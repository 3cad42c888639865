"""The component models, each against its definition in the paper."""

import math
import random

import numpy as np
import pytest

from streamseg import Segmenter
from streamseg.models.lattice.classes import TAG_NAMES, Sizes
from streamseg.models.lattice.classifier import estimate_novelty
from streamseg.models.lattice.factoids import parse_whole
from streamseg.models.lattice.lexicon import Lexicon
from streamseg.models.lattice.morphology import Morphology
from streamseg.models.lattice.ngrams import estimate_context
from streamseg.models.lattice.novelty import Novelty
from streamseg.models.lattice.sampling import simulate_new_words
from streamseg.text.alphabet import Alphabet
from streamseg.text.line import Line


def read(text):
    line = Line(Alphabet())
    line.read(text)
    return line


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("date", ["1998年", "１９９８年１０月１日", "二〇〇一年", "三月"]),
        ("time", ["9:30", "3点20分", "十二时"]),
        ("percentage", ["17%", "百分之三十五", "3.5‰", "七成"]),
        ("money", ["3.5万元", "20美元"]),
        ("number", ["48,315", "第十五", "三点五", "二十多", "1997-1998"]),
        ("measure", ["120公斤", "5平方米"]),
        ("phone", ["010-66668888"]),
    ],
)
def test_the_factoid_grammar(name, texts):
    assert {TAG_NAMES[parse_whole(read(text))[0] - 2] for text in texts} == {name}


@pytest.mark.parametrize("text", ["年", "第", "三之", "北京", "3只猫", "年3"])
def test_what_is_no_factoid(text):
    assert parse_whole(read(text))[0] == 0


def test_a_form_tells_a_year_from_a_number_of_years():
    forms = {text: parse_whole(read(text))[1] for text in ("1998年", "2031年", "3年")}
    assert forms["1998年"] == forms["2031年"] != forms["3年"]


@pytest.mark.parametrize(
    ("word", "derivations"),
    [
        *[(word, 1) for word in ("朋友们", "副主任", "高高兴兴", "看一看", "走出去", "洗了澡")],
        ("上下班", 2),  # merged, or 下班 with a prefix
        ("主朋任", 0),
    ],
)
def test_the_kinds_of_derived_word(word, derivations):
    words = ["朋友", "主任", "走", "洗澡", "上班", "下班"]
    trained = Segmenter.train([words], "lattice")._state.base.document["trained"]
    lexicon = Lexicon(trained["lexicon"], trained["context"]["tokens"])
    assert len(Morphology({"costs": b""}, lexicon).analyses(read(word))) == derivations


def test_iwp_awp_and_wfa_on_the_papers_example():
    counts = {affix + stem: 1 for affix in "上下" for stem in "任游台车面午班场层级列"}
    counts |= {"上岗": 1, "岗": 1, "下": 11, "的": 9}
    novelty = Novelty(estimate_novelty(counts, ["下岗", "上岗"], ["的下", "岗的"]))
    assert novelty.features("下岗") == (0.25, 0, 1)
    assert novelty.features("的岗") == (0.5, 1, 0)


def test_rare_words_are_the_ones_sampled_as_new():
    texts = [f"w{i}" for i in range(1010)]
    words = np.concatenate([np.arange(10, 1010), np.tile(np.arange(10), 400)])
    np.random.default_rng(0).shuffle(words)
    new = simulate_new_words(words, texts)
    assert not new[:10].any()
    assert new[10:].mean() == pytest.approx(math.exp(-0.6), abs=0.05)


def test_the_context_model_sums_to_one():
    rng = random.Random(0)
    text = np.array([0, *rng.choices(range(20), [i**2 + 5 for i in range(20)], k=600), 0])
    groups = np.arange(20) % 3
    stored = estimate_context(text, text, groups)
    unigrams = np.frombuffer(stored["unigrams"], "<i2").reshape(-1, 3)
    lifts = np.frombuffer(stored["lifts"], "<i2").reshape(3, 3)
    bigrams = dict(np.frombuffer(stored["bigrams"], "<i8").reshape(-1, 2).tolist())
    for first in range(20):
        backed_off = unigrams[first, 1] + unigrams[:, 0] + lifts[groups[first], groups]
        keys = [(first << Sizes.TOKEN_BITS | second) + 1 for second in range(20)]
        costs = [bigrams.get(k, 0) & 0xFFFF or c for k, c in zip(keys, backed_off, strict=True)]
        assert np.exp(-np.array(costs) / Sizes.NAT).sum() == pytest.approx(1, abs=0.01)
