"""What every model promises, blank and trained, seen through a Segmenter."""

import copy
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import accumulate, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from streamseg import InputError, Segmenter, SnapshotError, snapshot
from streamseg.models import KINDS
from streamseg.state import origins
from streamseg.state.style import Style

SUBJECTS = ["我们", "他", "学生", "老师", "研究员", "大家"]
TIMES = ["今天", "明天", "已经", "也", "常常", "1998年"]
VERBS = ["去", "喜欢", "研究", "参观", "看", "学习"]
OBJECTS = ["北京", "大学", "图书馆", "生命", "历史", "书", "博物馆"]
UNTRAINED = ["银屑病", "湿疹", "角质层", "疱疹"]
UNBREAKABLE = [
    "e\u0301",
    "👨\u200d👩\u200d👧",
    "🇯🇵",
    "น้ำ",
    "Python",
    "20260",
    "3.14",
    "48,315",
    "9:30",
    "https://example.org/a?b=1",
    "ann@example.org",
]
STARTS = ["blank", "trained", "raw"]

pieces = st.sampled_from([*SUBJECTS, *VERBS, *OBJECTS, *UNTRAINED, *UNBREAKABLE, *"，。 \t學Ａ-"])
lines = st.lists(pieces, max_size=12).map("".join)
streams = st.lists(lines, min_size=1, max_size=8)
han = st.text("我们学生研究大去北京银屑病", min_size=1, max_size=4)
quick = settings(max_examples=20)


def sentences(count, seed, objects=OBJECTS):
    choose = random.Random(seed).choice
    return [[*map(choose, (SUBJECTS, TIMES, VERBS, objects)), "。"] for _ in range(count)]


def stream(count, seed):
    return ["".join(words) for words in sentences(count, seed, OBJECTS + UNTRAINED)]


def noise(length, seed):
    """Ever-new strings, each said a few times so that any model takes notice."""
    rng = random.Random(seed)
    words = ["".join(map(chr, rng.sample(range(0x4E00, 0x5E00), 3))) for _ in range(length // 12)]
    return "".join(f"{word}，" * 3 for word in words)


def dump(seg):
    return snapshot.pack(seg._state.dump())


def learned(seg):
    return snapshot.pack(seg._state.engine.model.dump())


def cuts(words):
    return set(accumulate(map(len, words)))


def merged(ancestor, forks):
    twin = ancestor.fork()
    before = ancestor._state.engine.model
    twin._state.engine.model.absorb([(fork._state.engine.model, before) for fork in forks])
    return twin


def fed(seg, texts):
    twin = seg.fork()
    for text in texts:
        twin.feed(text)
    return twin


@cache
def build(kind, start):
    if start == "blank":
        return Segmenter.blank(kind)
    return Segmenter.train(sentences(300, 0), kind, raw=start == "raw")


@pytest.fixture(scope="module", params=KINDS)
def kind(request):
    return request.param


@pytest.fixture(scope="module", params=STARTS)
def origin(request, kind):
    """Shared between tests, which change only its forks."""
    return build(kind, request.param)


@pytest.fixture(scope="module", params=["blank", "trained"])
def ruled(request, kind):
    """A state with all of the text rules."""
    return build(kind, request.param)


@pytest.fixture(scope="module")
def trained(kind):
    return build(kind, "trained")


class TestDeterminism:
    @quick
    @given(texts=streams)
    def test_feed_answers_as_cut_did_just_before(self, origin, texts):
        seg = fed(origin, stream(20, 1))
        for text in texts:
            assert seg.cut(text) == seg.feed(text)

    @quick
    @given(texts=streams)
    def test_batches_change_nothing(self, origin, texts):
        single, joined, rendered = origin.fork(), origin.fork(), origin.fork()
        answers = [single.feed(text) for text in texts]
        batch = "".join(f"{text}\n" for text in texts)
        assert joined.feed(batch) == [word for words in answers for word in words]
        output = rendered._state.render(batch, Style(), learn=True).decode()
        assert output == "".join(" ".join(words) + "\n" for words in answers)
        assert dump(single) == dump(joined) == dump(rendered)
        assert single.cut_many(texts) == [single.cut(text) for text in texts]

    @pytest.mark.parametrize("budget", [16, 200, None])
    def test_a_copy_goes_on_as_the_original_does(self, origin, budget, tmp_path):
        texts = [*stream(60, 2), noise(900, 2), *stream(60, 3)]
        random.Random(0).shuffle(texts)
        seg = fed(origin.fork(budget=budget), texts[:70])
        seg.teach(["湿疹", "很", "痒"])
        seg.add_word("角质", soft=True)
        seg.block_word("博物馆")
        seg.save(tmp_path / "state.msgpack")
        loaded = Segmenter.load(tmp_path / "state.msgpack")
        twins = [loaded, seg.fork(), copy.deepcopy(seg), pickle.loads(pickle.dumps(seg))]
        assert {dump(twin) for twin in twins} == {dump(seg)}
        later = [*texts[70:], noise(900, 3), *texts[:20]]
        answers = [seg.feed(text) for text in later]
        for twin in twins:
            assert [twin.feed(text) for text in later] == answers
            assert dump(twin) == dump(seg)
            assert twin.new_words(None) == seg.new_words(None)

    def test_a_restart_after_every_line_changes_nothing(self, origin):
        calm = restarted = origin.fork(budget=32)
        for text in stream(15, 4) + [noise(60, seed) for seed in range(10)]:
            restarted = pickle.loads(pickle.dumps(restarted))
            assert restarted.feed(text) == calm.feed(text)
        assert dump(restarted) == dump(calm)

    @quick
    @given(texts=streams)
    def test_looking_teaches_nothing(self, origin, texts):
        seg = origin.fork()
        for text in texts:
            seg.cut(text, search=True), seg.tokenize(text), seg.explain(text), seg.new_words()
            seg.feed(text)
        assert dump(seg) == dump(fed(origin, texts))

    def test_training_twice_gives_the_same_bytes(self, kind, trained):
        assert pickle.dumps(Segmenter.train(sentences(300, 0), kind)) == pickle.dumps(trained)

    def test_threads_get_the_answers_of_one(self, origin):
        seg = fed(origin, stream(50, 5))
        texts = stream(1200, 6)
        expected = [seg.cut(text) for text in texts]
        assert seg.cut_many(texts) == expected
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(seg.cut, texts)) == expected

    def test_threads_that_feed_lose_no_line(self, origin):
        seg, texts = origin.fork(), ["他今天研究银屑病。"] * 200
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(seg.feed, texts))
        assert dump(seg) == dump(fed(origin, texts))


class TestText:
    @quick
    @given(texts=st.lists(lines | st.text(st.characters(), max_size=30), max_size=6))
    def test_words_are_the_input_without_its_whitespace(self, origin, texts):
        seg = origin.fork()
        for text in texts:
            tokens = seg.tokenize(text)
            assert all(token.word == text[token.start : token.end] != "" for token in tokens)
            words = seg.feed(text)
            assert words == [token.word for token in tokens]
            assert "".join(words) == "".join(text.split())
            assert cuts(text.split()) <= cuts(words)

    @pytest.mark.parametrize("whole", UNBREAKABLE)
    def test_no_lesson_puts_a_boundary_inside(self, ruled, whole):
        seg = ruled.fork()
        for _ in range(3):
            seg.teach(["他", "看", *whole, "书"])
        for text in (f"他看{whole}书", f"我们研究{whole}", whole):
            assert any(whole in word for word in seg.feed(text))

    @pytest.mark.parametrize("unit", ["哈", "a", "7", "北京", "。", "\u0301", "他 "])
    def test_a_long_line_of_one_thing(self, origin, unit):
        seg, text = origin.fork(), unit * 20_000
        for _ in range(2):
            assert "".join(seg.feed(text)) == text.replace(" ", "")

    def test_training_shows(self, kind):
        for start in ("trained", "raw"):
            seg = build(kind, start)
            assert all(seg.cut("".join(words)) == words for words in sentences(30, 7))

    def test_width_and_traditional_forms_are_cut_alike(self, trained):
        assert trained.cut("我們１９９８年參觀圖書館") == ["我們", "１９９８年", "參觀", "圖書館"]

    def test_an_outside_word_list_is_known(self, kind):
        seg = Segmenter.train(sentences(300, 0), kind, words=["银屑病"])
        assert (1, 4) in seg._state.known_spans("看银屑病")


class TestUserWords:
    @quick
    @given(word=han, before=lines, after=lines)
    def test_a_user_word_wins(self, ruled, word, before, after):
        seg = ruled.fork()
        seg.add_word(f"甲{word} 乙")
        assert f"甲{word} 乙" in seg.feed(f"{before}他甲{word} 乙{after}")

    @quick
    @given(word=st.sampled_from(["北京", "图书馆", "研究员", "银屑病"]), texts=streams)
    def test_a_blocked_word_is_never_given_or_discovered(self, origin, word, texts):
        seg = fed(origin, [word] * 3)
        seg.teach(["他", "看", word])
        seg.block_word(word)
        for text in [*texts, f"他看{word}", *[word] * 5]:
            assert word not in seg.cut(text, search=True)
            assert word not in seg.feed(text)
        assert word not in [new.word for new in seg.new_words(None)]

    @pytest.mark.parametrize("mode", ["hard", "soft", "blocked"])
    def test_removing_undoes_an_edit(self, origin, mode):
        seg, texts = origin.fork(), stream(30, 8)
        seg._state.edit_words(["研究生", "北京"], mode)
        seg.remove_word("研究生")
        seg.remove_word("北京")
        assert seg.cut_many(texts) == origin.cut_many(texts)

    def test_a_soft_word_joins_the_lexicon(self, trained):
        seg, text = trained.fork(), "他今天研究角质层。"
        seg.add_word("角质层", soft=True)
        assert seg.cut(text) == ["他", "今天", "研究", "角质层", "。"]
        assert (5, 8) in seg._state.known_spans(text)

    def test_a_soft_word_is_no_constraint(self, trained):
        seg = trained.fork()
        seg.add_word("究生", soft=True)
        assert seg.cut("我们今天研究生命。") == ["我们", "今天", "研究", "生命", "。"]


class TestLearning:
    @quick
    @given(words=st.lists(han, min_size=1, max_size=8), texts=streams)
    def test_a_taught_sentence_stays_as_taught(self, origin, words, texts):
        seg = origin.fork(budget=16)
        seg.teach(words)
        assert seg.cut("".join(words)) == words
        assert fed(seg, [*texts, noise(300, 0)]).cut("".join(words)) == words

    def test_teaching_carries_over_and_outlasts_the_budget(self, trained):
        seg = trained.fork(budget=16)
        for subject in SUBJECTS:
            seg.teach([subject, "也", "研究", "银屑", "病理", "。"])
        for state in (seg, fed(seg, [noise(3000, 1)])):
            assert state.cut("他今天学习银屑病理。")[3:5] == ["银屑", "病理"]

    def test_new_words_are_real_and_new(self, trained):
        texts = stream(400, 9) + [f"他看{n}号B超，湿疹，x{n}" for n in range(1, 9)] * 5
        seg = fed(trained, texts)
        everything = seg._state.fold("\t".join(texts))
        for word, count, score in seg.new_words(None):
            assert word in everything
            assert word not in SUBJECTS + TIMES + VERBS + OBJECTS
            assert count > 0
            assert 0 <= score <= 1
            assert seg._state.evidence(word)["count"] == count
        assert trained.new_words() == []
        assert seg._state.evidence("北京") == {}

    def test_a_fork_reaches_neither_parent_nor_sibling(self, origin):
        parent = fed(origin, stream(30, 10))
        child, sibling = parent.fork(), parent.fork()
        texts = stream(30, 11)
        state, answers = dump(parent), parent.cut_many(texts)
        child.feed("\n".join([*texts, noise(600, 4)]))
        child.teach(["我", "们去", "北", "京"])
        child.add_word("究生")
        child.block_word("大学")
        for other in (parent, sibling):
            assert (dump(other), other.cut_many(texts)) == (state, answers)
        parent.teach(["大", "学"])
        parent.feed("\n".join(texts))
        assert (dump(sibling), sibling.cut_many(texts)) == (state, answers)


class TestBudget:
    BYTES_AN_ENTRY = 400  # generous: without forgetting, the dumps below are far larger

    @pytest.mark.parametrize("line_count", [1, 300])
    def test_an_endless_stream_is_bounded(self, origin, line_count):
        seg = origin.fork(budget=32)
        for seed in range(line_count):
            seg.feed(noise(90_000 // line_count, seed))
        assert len(seg.new_words(None)) <= 32
        assert len(learned(seg)) - len(learned(origin)) < 32 * self.BYTES_AN_ENTRY

    def test_training_is_never_forgotten(self, trained):
        seg = fed(trained.fork(budget=16), [noise(3000, 5)])
        assert all(seg.cut("".join(words)) == words for words in sentences(30, 12))

    def test_loading_never_evicts(self, origin):
        seg = fed(origin, [noise(3000, 6)]).fork(budget=16)
        assert learned(pickle.loads(pickle.dumps(seg))) == learned(seg)


class TestReading:
    @quick
    @given(text=lines)
    def test_search_adds_only_inner_words(self, origin, text):
        words, found = origin.tokenize(text), origin.tokenize(text, search=True)
        assert set(words) <= set(found)
        assert len(set(found)) == len(found)
        assert [token.start for token in found] == sorted(token.start for token in found)
        for token in found:
            assert token.word == text[token.start : token.end]
            assert any(word.start <= token.start and token.end <= word.end for word in words)

    def test_search_finds_trained_and_taught_words(self, trained):
        seg = trained.fork()
        seg.teach(["他", "看", "湿疹"])
        seg.add_word("北京湿疹图书馆")
        assert {"北京", "湿疹", "图书馆"} <= set(seg.cut("北京湿疹图书馆", search=True))

    @quick
    @given(text=lines)
    def test_explain_agrees_with_cut(self, origin, text):
        seg = fed(origin, stream(20, 13))
        edges = {edge for token in seg.tokenize(text) for edge in (token.start, token.end)}
        for boundary in seg.explain(text):
            assert boundary.cut == (boundary.offset in edges)
            assert 0.5 <= boundary.confidence <= 1

    def test_explain_is_sure_of_what_it_was_trained_on(self, trained):
        boundaries = trained.explain("我们今天参观图书馆")
        assert all(gap.cause == "model" and gap.confidence > 0.6 for gap in boundaries)


class TestAbsorb:
    @pytest.mark.parametrize("budget", [32, None])
    def test_order_makes_no_difference(self, origin, budget):
        ancestor = fed(origin.fork(budget=budget), stream(20, 14))
        forks = [fed(ancestor, [*stream(40, seed), noise(200, seed)]) for seed in range(3)]
        forks[0].teach(["湿疹", "很", "痒"])
        before = [dump(seg) for seg in (ancestor, *forks)]
        assert len({learned(merged(ancestor, order)) for order in permutations(forks)}) == 1
        assert [dump(seg) for seg in (ancestor, *forks)] == before

    def test_one_fork_is_taken_in_whole(self, origin):
        ancestor = fed(origin, stream(40, 15))
        fork = fed(ancestor, stream(200, 16))
        both = merged(ancestor, [fork, ancestor.fork()])
        assert learned(both) == learned(merged(fork, []))

    def test_a_merged_state_is_bounded_and_survives_a_restart(self, origin):
        ancestor = origin.fork(budget=32)
        seg = merged(ancestor, [fed(ancestor, [noise(600, seed)]) for seed in range(6)])
        assert len(seg.new_words(None)) <= 32
        twin, texts = pickle.loads(pickle.dumps(seg)), stream(30, 17)
        assert [twin.feed(text) for text in texts] == [seg.feed(text) for text in texts]
        assert dump(twin) == dump(seg)


class TestBadInput:
    def test_an_unknown_option_is_refused(self, kind):
        with pytest.raises(InputError, match="colour"):
            Segmenter.blank(kind, colour=1)

    @pytest.mark.parametrize("layer", ["trained", "learned"])
    def test_a_damaged_layer_is_refused_or_harmless(self, trained, layer):
        sound = snapshot.pack(origins.to_document(fed(trained, stream(60, 18))._state))
        rng, refused = random.Random(0), 0
        for _ in range(60):
            document = snapshot.unpack(sound)
            damage(document, layer, rng)
            try:
                seg = Segmenter(origins.from_document(document, "damaged"))
            except SnapshotError:
                refused += 1
            else:
                assert "".join(seg.feed("他研究银屑病")) == "他研究银屑病"
                seg.explain("他研究银屑病"), seg.new_words(), pickle.dumps(seg)
        assert refused


def damage(holder, key, rng):
    """Spoil one value, anywhere under holder[key]."""
    value = holder[key]
    if isinstance(value, dict | list) and value and rng.random() < 0.95:
        keys = list(value) if isinstance(value, dict) else range(len(value))
        damage(value, rng.choice(keys), rng)
    elif isinstance(value, bytes) and value:
        at = rng.randrange(len(value))
        holder[key] = rng.choice([value[:at], value[:at] + b"\xff" + value[at + 1 :]])
    else:
        holder[key] = rng.choice([None, -1, 1 << 62, "x", b"x", [], {}])
