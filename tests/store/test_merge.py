import shutil
from itertools import permutations

import pytest

from streamseg import Segmenter, Store, StoreError
from streamseg.evaluation import score
from streamseg.models import KINDS
from streamseg.text.corpus import read_corpus
from tests.store.support import WORDS, files_of, knowledge, sentences, text, trained


def merged(store, *sources):
    name = f"merged{len(store.states())}"
    store.merge(sources, name)
    return knowledge(store.load(name))


@pytest.fixture(scope="module", params=KINDS)
def ancestor(request):
    seg = trained(request.param)
    seg.feed(text(40, 7))
    return seg


@pytest.fixture
def family(tmp_path, ancestor):
    store = Store(tmp_path / "family")
    store.open("main", ancestor).feed(text(40))
    for seed, name in enumerate("abc", 1):
        store.open(name, "main").feed(text(60, seed))
    return store


def test_order_makes_no_difference_and_sources_never_change(family):
    before = files_of(family.folder / "states")
    assert len({merged(family, *order) for order in permutations("abc")}) == 1
    assert merged(family, "a", "b") not in (merged(family, "a"), merged(family, "b"))
    assert before.items() <= files_of(family.folder / "states").items()


def test_nothing_counts_twice(family):
    assert merged(family, "a", "a", "main") == knowledge(family.load("a"))
    first = family.merge(["a", "b"], "sum")
    assert family.merge(["b", "a", "main"], "sum") == first
    assert merged(family, "sum", "c") == merged(family, "a", "b", "c")
    family.open("a").feed(text(30, 4))
    assert family.merge(["a"], "sum").position > first.position
    assert knowledge(family.load("sum")) == merged(family, "a", "b")


def test_what_was_rolled_back_is_not_merged(family):
    expected = merged(family, "a", "b")
    position = family.load("a").position
    family.open("a").feed(text(30, 4))
    family.rollback("a", position)
    assert merged(family, "a", "b") == expected


def counts(store, name):
    return {new.word: new.count for new in store.load(name).new_words(None)}


def test_counts_add_through_rounds_and_the_ancestor_counts_once(tmp_path):
    store = Store(tmp_path)
    store.open("main", Segmenter.blank("mbdp")).feed("山水\n" * 5)
    for round_ in range(3):
        for name, times in (("a", 2), ("b", 3)):
            store.open(f"{name}{round_}", "main").feed("山水\n" * times)
        store.open("main").feed("山水")
        store.merge([f"a{round_}", f"b{round_}"], "main")
    assert counts(store, "main") == {"山水": 5 + 3 * 6}
    store.open("a0").feed("山水")
    store.merge(["a0", "b1"], "main")
    assert counts(store, "main") == {"山水": 5 + 3 * 6 + 1}


def test_states_with_no_common_ancestor_are_refused(store):
    stranger = trained()
    stranger.feed("山水")
    for name, source in (("other", stranger), ("ppm", Segmenter.blank("ppm"))):
        store.fork(source, name)
        before = files_of(store.folder)
        with pytest.raises(StoreError, match="no common ancestor"):
            store.merge(["main", name], "sum")
        assert files_of(store.folder) == before


def test_the_users_edits_merge_by_rule_and_conflicts_are_reported(store):
    with store.open("main") as seg:
        for word in ("天地", "日月", "风雨"):
            seg.add_word(word)
    with store.open("a", "main") as seg:
        seg.remove_word("天地")
        seg.remove_word("风雨")
        seg.add_word("山水")
        seg.teach(["花草", "鸟鱼"])
        seg.teach(["东", "西南"])
    with store.open("b", "main") as seg:
        seg.block_word("山水")
        seg.add_word("风雨", soft=True)
        seg.teach(["花", "草", "鸟鱼"])
    assert store.merge(["a", "b"], "sum").conflicts == [
        ("word", "山水", "blocked", ["hard"]),
        ("word", "风雨", "soft", ["removed"]),
        ("sentence", "花草鸟鱼", "花 草 鸟鱼", ["花草 鸟鱼"]),
    ]
    result = store.load("sum")
    assert dict(result.user_words()) == {"山水": "blocked", "日月": "hard", "风雨": "soft"}
    assert result.cut_many(["花草鸟鱼", "东西南"]) == [["花", "草", "鸟鱼"], ["东", "西南"]]


def test_an_edit_beats_the_one_it_replaced_whatever_their_ranks(store):
    store.open("a", "main").block_word("山水")
    store.open("a2", "a").add_word("山水", soft=True)
    store.open("a").feed("天地")
    store.open("b", "main").feed("天地")
    assert store.merge(["a", "a2", "b"], "sum").conflicts == []
    store.open("sum").remove_word("山水")
    store.open("b").feed("天地")
    assert store.load(f"sum@{store.log('sum')[0].position}").user_words() == [("山水", "soft")]
    store.merge(["b"], "sum")
    assert store.load("sum").user_words() == []


def test_rules_merge_as_a_whole_list(store):
    store.open("a", "main").conform(sentences(60, 1, [*WORDS[:20], "的"]))
    store.open("b", "main").conform(sentences(300, 2))
    store.open("c", "main").feed("山水")
    rules = {name: store.load(name).rules() for name in "ab"}
    assert store.merge(["a", "c"], "ac").conflicts == []
    assert store.load("ac").rules() == rules["a"] != []
    assert [conflict.kind for conflict in store.merge(["a", "b"], "ab").conflicts] == ["rules"]
    assert store.load("ab").rules() == max(rules.values(), key=len)


def test_exported_files_and_states_copied_from_another_store_merge(store, tmp_path):
    far = Store(tmp_path / "far")
    far.open("a", trained()).feed(text(30, 1))
    store.open("b", "main").feed(text(30, 2))
    shutil.copytree(far.folder, store.folder, dirs_exist_ok=True)
    store.open("same", "main").feed(text(30, 1))
    store.export("b", tmp_path / "b.msgpack")
    assert merged(store, "a", tmp_path / "b.msgpack") == merged(store, "same", "b")


def test_a_merge_reaches_a_state_that_is_open(store):
    store.open("a", "main").add_word("山水火木")
    with store.open("main") as seg:
        seg.feed("天地")
        store.merge(["a"], "main")
        assert seg.cut("山水火木") == ["山水火木"]
        seg.remove_word("山水火木")
    assert store.load("a").user_words() == [("山水火木", "hard")]


def test_four_merged_forks_score_like_one_state_that_read_it_all(corpora, news_only, tmp_path):
    store = Store(tmp_path)
    stream = (corpora / "zh-medicine/stream.txt").read_text("utf-8").split("\n")
    gold = read_corpus(corpora / "zh-medicine/test.txt").sentences
    quarter = -(-len(stream) // 4)
    store.fork(news_only, "ancestor")
    store.open("whole", "ancestor").feed("\n".join(stream))
    for index, name in enumerate("abcd"):
        store.open(name, "ancestor").feed("\n".join(stream[index * quarter :][:quarter]))
    store.merge(list("abcd"), "merged")
    f1 = {
        name: score(gold, store.load(name).cut_many(map("".join, gold))).f1
        for name in ("ancestor", "whole", "merged")
    }
    assert f1["merged"] > f1["ancestor"], f1
    assert f1["merged"] >= f1["whole"] - 0.005, f1


def test_closed_segmenters_merge_as_their_states_do(store):
    for seed, name in enumerate("ab"):
        with store.open(name, "main") as seg:
            seg.feed(text(30, seed))
    assert merged(store, "a", seg) == merged(store, "a", "b")
