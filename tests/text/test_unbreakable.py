"""The text rules. An empty adaptive model cuts wherever it may, so it shows them bare."""

import sys
from itertools import accumulate

import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from streamseg import Segmenter

PLAIN = Segmenter.blank("adaptive")
RAW = Segmenter.blank("adaptive", raw=True)
# Marks, joiners, flags, emoji, jamo, an Indic conjunct and a prepended sign.
TRICKY = "a中\u0301\u200d\ufe0f\u20e37🇳🇿👩👧🏽\u1100\u1161\u11a8가각क\u094dष\u0903\u0600\0กุำ"


@pytest.mark.parametrize(
    "expected",
    [
        "重 2.75 克",
        "版 1.2.3 。",
        "共 1,234,567.5 元",
        "共 ４８，３１５ 元",
        "有 100 ， 200 个",
        "第 1998 , 200 号",
        "在 9:30:05 到",
        "在 １２：３０ 到",
        "用 crème 和 библиотека 与 한국어",
        "见 https://a.example/x?y=1&z=(2)#w ， 好",
        "( http://a.example/b ) .",
        "见 www.example.museum/x 。",
        "见 Example.COM:8080/a 好",
        "见 ｈｔｔｐ：／／ａ．ｅｘａｍｐｌｅ／ｂ ？",
        "寄 first.last+tag@mail.example.co.th . 好",
        "寄 example.com@mail.example.org 好",
        "寄 a @ b 好",
        "foo . bar",
        "ﾊﾞ ｽ",
        "เก้า อี้",
        "จัน ทร์",
        "เรีย น",
    ],
)
def test_only_what_must_stay_whole_does(expected):
    assert PLAIN.cut(expected.replace(" ", "")) == expected.split()


def test_a_raw_state_keeps_only_graphemes():
    assert RAW.cut("ab1.5e\u0301") == ["a", "b", "1", ".", "5", "e\u0301"]


@given(st.text(TRICKY, max_size=12))
def test_no_cut_falls_inside_a_grapheme_cluster(text):
    allowed = set(accumulate(map(len, regex.findall(r"\X", text))))
    for segmenter in (PLAIN, RAW):
        assert set(accumulate(map(len, segmenter.cut(text)))) <= allowed


@given(st.text("aw1.@:/-()，中 ", max_size=30))
def test_addresses_lose_nothing(text):
    assert "".join(PLAIN.cut(text)) == text.replace(" ", "")


def test_whitespace_is_what_python_calls_whitespace():
    everything = "".join(map(chr, range(sys.maxunicode + 1)))
    for start in range(0, len(everything), 1 << 16):
        text = everything[start : start + (1 << 16)]
        assert "".join(PLAIN.cut(text)) == "".join(text.split())


def test_kinds():
    segmenter = Segmenter.blank("adaptive")
    segmenter.add_word("C++")
    kinds = [token.kind for token in segmenter.tokenize("学C++，3.5a@example.com 12")]
    assert kinds == ["word", "user", "punctuation", "address", "number"]


@pytest.mark.parametrize(
    ("word", "text"), [("ＰＤＦ档", "PDF檔"), ("バス停", "ﾊﾞｽ停"), ("ﾊﾟﾝ屋", "ハ\u309aン屋")]
)
def test_a_user_word_matches_across_forms(word, text):
    segmenter = Segmenter.blank("adaptive")
    segmenter.add_word(word)
    assert segmenter.cut(text) == [text]
