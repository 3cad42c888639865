"""What the public object does beyond the contract that tests/models checks for every model."""

import doctest
import gc
import subprocess
import sys

import pytest

import streamseg.segmenter
from streamseg import InputError, Segmenter, SnapshotError
from streamseg.starters import STARTERS, starter_path
from streamseg.text.line import LINE_LIMIT


def test_the_docstring_example():
    assert doctest.testmod(streamseg.segmenter) == (0, 2)


def test_cutting_imports_nothing_heavy_and_prints_nothing():
    script = """
import sys, streamseg
streamseg.Segmenter.load("zh").feed("你好")
assert not {"numpy", "asyncio", "rich", "aiohttp", "click"} & set(sys.modules)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, b"", b"")


def test_the_starters_are_small_and_say_where_they_come_from():
    assert sum(starter_path(name).stat().st_size for name in STARTERS) < 40e6
    for name in STARTERS:
        assert {"corpus", "words", "terms"} <= Segmenter.load(name)._state.base.provenance.keys()


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda seg: seg.cut(b"bytes"), "decode it first"),
        (lambda seg: seg.feed(None), "must be a str"),
        (lambda seg: seg.feed("好\n" + "好" * (LINE_LIMIT + 1)), "longer than the limit"),
        (lambda seg: seg.cut_many("one text"), "several texts"),
        (lambda seg: seg.teach("一句话"), "list of words"),
        (lambda seg: seg.teach([" "]), "nothing to teach"),
        (lambda seg: seg.add_word(" "), "empty"),
        (lambda seg: seg.add_word("a\nb"), "line break"),
        (lambda seg: seg.block_word("3.14"), "cannot block"),
        (lambda seg: seg.fork(budget=0), "budget"),
        (lambda seg: Segmenter.blank("bert"), "no model 'bert'"),
        (lambda seg: Segmenter.blank("mbdp", order=2), "no option 'order'"),
        (lambda seg: Segmenter.train([]), "no sentences"),
        (lambda seg: Segmenter.train(["一 句 话"]), "list of words"),
        (lambda seg: Segmenter.train([["一", "句"]], tags=[["m"]]), "one tag for each word"),
    ],
)
def test_misuse_names_its_cause_and_changes_nothing(misuse, cause):
    segmenter = Segmenter.blank("mbdp")
    with pytest.raises(InputError, match=cause):
        misuse(segmenter)
    assert (segmenter.position, segmenter.new_words()) == (0, [])


def test_an_unknown_starter_lists_the_known_ones():
    with pytest.raises(SnapshotError, match="zh, zh-ud, ja, th"):
        Segmenter.load("ko")


def test_explain_names_each_cause():
    segmenter = Segmenter.load("zh")
    segmenter.add_word("雾岚茶")
    segmenter.block_word("北京")
    segmenter.teach(["好喝", "吗"])
    boundaries = segmenter.explain("我们在北京买雾岚茶。好喝吗")
    causes = {boundary.offset: (boundary.cut, boundary.cause) for boundary in boundaries}
    assert causes[1] == (False, "model")
    assert causes[4] == (True, "blocked")
    assert causes[7] == (False, "user")
    assert causes[10] == (True, "text")
    assert causes[11] == (False, "taught")


def test_a_sentence_taught_without_its_stop_is_recalled_before_one():
    seg = Segmenter.train([["我们", "明天", "去", "北京", "。"]] * 50, "mbdp")
    seg.teach(["我", "们明", "天去", "北京"])
    assert seg.cut("去。我们明天去北京。") == ["去", "。", "我", "们明", "天去", "北京", "。"]


def test_short_words_that_differ_only_by_a_nul_stay_apart():
    seg = Segmenter.blank("mbdp")
    for word in ("山", "山\0", "\0山", "山\0\0"):
        seg.add_word(word)
        assert seg.cut(f"{word} {word} 水水水水")[:2] == [word, word]


@pytest.mark.parametrize("collecting", [True, False])
def test_a_large_batch_leaves_the_garbage_collector_as_it_was(collecting):
    seg, texts = Segmenter.blank("mbdp"), ["山水，天地" * 20] * 1000
    (gc.enable if collecting else gc.disable)()
    try:
        assert seg.cut_many(texts) == [seg.cut(texts[0])] * 1000
        assert gc.isenabled() == collecting
    finally:
        gc.enable()
