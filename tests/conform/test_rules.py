import pickle
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg import Segmenter, SnapshotError
from streamseg.conform.rule import ATTRIBUTES, LABELS
from streamseg.conform.rules import Rules
from streamseg.state import origins

WORDS = ["王", "李", "小明", "三", "二十", "个", "大学", "图书馆", "社会主义者们", "的", "7", "，"]
KINDS = {" ": 0, "三": 2, "二": 2, "十": 2, "7": 7, "，": 9}
UNLABELLED = [name for name in ATTRIBUTES if name not in LABELS]


@pytest.fixture(scope="module")
def generic():
    rng = random.Random(0)
    return Segmenter.train([rng.choices(WORDS, k=8) for _ in range(200)], "mbdp")


def ruled(seg, *rules):
    twin = seg.fork()
    twin._state.set_rules([list(rule) for rule in rules])
    return twin


def sites(seg, text):
    """For each gap that rules may change: what they find there, and every attribute."""
    gaps = seg.explain(text)
    cuts = [0, *(gap.offset for gap in gaps if gap.cut), len(text)]
    folded, padded = seg._state.fold(text), f" {text} "
    for gap in gaps:
        if gap.cause == "text" and gap.detail != "punctuation":
            continue
        i = gap.offset
        start, end = max(c for c in cuts if c < i), min(c for c in cuts if c > i)
        left, right = folded[start:i], folded[i:end]
        kinds = [KINDS.get(padded[k + 1], 1) for k in (i - 1, i, start, start - 1, end)]
        values = [
            left,
            right,
            folded[max((c for c in cuts if c < start), default=0) : start],
            folded[end : min((c for c in cuts if c > end), default=end)],
            *(left[0], left[-1], right[0], right[-1], folded[:i][-2:], folded[i : i + 2]),
            *(min(len(left), 5), min(len(right), 5), *kinds, int(left in ("王", "李"))),
        ]
        yield i, gap.cut + (gap.cause == "text"), dict(zip(UNLABELLED, values, strict=True))


def one_rule_at_a_time(seg, text, rules):
    """The oracle: the cut at each gap that a rule has set, and that rule's index."""
    decided = {}
    places = list(sites(seg, text))
    for index, (found, cut, conditions) in enumerate(rules):
        for i, here, values in places:
            if here == found and conditions.items() <= values.items():
                decided[i] = cut, index
    return decided


@given(seed=st.integers(0, 10**6), size=st.sampled_from([2, 10, 300]))
def test_the_index_equals_applying_the_rules_in_order(generic, seed, size):
    rng = random.Random(seed)
    text = "".join(["王", "大学", *rng.choices(WORDS, k=size)])
    places = list(sites(generic, text))
    templates = [rng.sample(UNLABELLED, rng.randint(1, 3)) for _ in range(12)]
    rules = []
    for _, found, values in rng.choices(places, k=40):
        conditions = {name: values[name] for name in rng.choice(templates)}
        if "" not in conditions.values() and conditions.get("surname") != 0:
            rules.append((found, rng.random() < 0.5, conditions))
    seg = ruled(generic, *rules)
    decided, wordings = one_rule_at_a_time(generic, text, rules), seg.rules()
    for gap, plain in zip(seg.explain(text), generic.explain(text), strict=True):
        cut, index = decided.get(gap.offset, (plain.cut, None))
        if cut != plain.cut:
            assert (gap.cut, gap.cause, gap.detail) == (cut, "conform", wordings[index])
        else:
            assert (gap.cut, gap.cause) == (plain.cut, plain.cause)


MERGE_ALL = (1, False, {"right_kind": 1})
SPLIT_ALL = (0, True, {"right_kind": 1})


def test_all_else_outranks_a_rule(generic):
    seg = ruled(generic, MERGE_ALL)
    assert seg.cut("王小明的 大学，图书馆") == ["王小明的", "大学", "，", "图书馆"]
    seg.add_word("小明")
    seg.block_word("的大学")
    seg.teach(["李", "的", "图书馆"])
    assert seg.cut("王小明的图书馆") == ["王", "小明", "的图书馆"]
    assert len(seg.cut("的大学")) == 2
    assert seg.cut("李的图书馆") == ["李", "的", "图书馆"]


def test_the_model_learns_its_own_words_beneath_the_rules(generic):
    plain, seg = generic.fork(), ruled(generic, SPLIT_ALL)
    for text in ["王小明的银屑病", "银屑病的大学"] * 3:
        plain.feed(text)
        assert seg.feed(text) == list(text)
    assert seg._state.dump()["learned"] == plain._state.dump()["learned"]


def test_a_huge_word_takes_no_quadratic_time(generic):
    seg = ruled(generic, (0, True, {"left": "哈哈"}), MERGE_ALL)
    assert "".join(seg.cut("a" * 100_000 + "哈" * 100_000)) == "a" * 100_000 + "哈" * 100_000


def test_rules_survive_a_restart(generic):
    seg = ruled(generic, MERGE_ALL, (1, True, {"left": "的"}))
    twin = pickle.loads(pickle.dumps(seg))
    assert twin.rules() == seg.rules()
    assert twin.cut("王小明的大学") == ["王小明的", "大学"]


def test_rules_read_as_sentences():
    stored = [
        [1, False, {"right": "开放", "left": "改革"}],
        [1, False, {"surname": 1, "right_length": 2}],
        [1, True, {"right": "个", "left_kind": 2}],
        [0, True, {"left_length": 5, "right_part": [3, "suffix"]}],
    ]
    assert Rules(stored).describe() == [
        "merge 改革 | 开放",
        "merge where right has 2 characters, left is a surname",
        "keep apart … | 个 where left ends with a Han numeral",
        "split where left has 5 or more characters, right's part is suffix",
    ]


@pytest.mark.parametrize(
    "rules",
    [
        [None],
        [[1, False]],
        [[3, False, {"left": "的"}]],
        [[-1, False, {"left": "的"}]],
        [[1, 2, {"left": "的"}]],
        [[1, False, {}]],
        [[1, False, {"colour": 1}]],
        [[1, False, {"left": ""}]],
        [[1, False, {"left": "的" * 17}]],
        [[1, False, {"left": b"x"}]],
        [[1, False, {"left_kind": 10}]],
        [[1, False, {"left_length": 0}]],
        [[1, False, {"surname": 0}]],
        [[1, False, {"left_class": 2}]],
        [[1, False, {"left_class": [256, "x"]}]],
        [[1, False, {a: "的", b: "的"}] for a in UNLABELLED[:10] for b in UNLABELLED[:10]],
    ],
)
def test_malformed_stored_rules_are_refused(generic, rules):
    document = origins.to_document(generic._state) | {"rules": rules}
    with pytest.raises(SnapshotError, match="rule"):
        origins.from_document(document, "damaged")
