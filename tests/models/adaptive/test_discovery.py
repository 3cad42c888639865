import random
from itertools import product

import pytest

from streamseg import Segmenter
from streamseg.models.adaptive.candidates import RECORD_SIZE
from streamseg.text.decoding import read_text
from tools.accuracy import frozen_f1

ZH = Segmenter.load("zh")
BEFORE = ["他们买了", "这里没有", "请给我", "大家都喜欢", "医生建议用", "今天，", "我想找"]
AFTER = ["。", "和水果。", "的时候。", "来招待客人。", "，可是太贵。", "吗？", "已经很久了。"]


def sentences(word):
    return [before + word + after for before, after in product(BEFORE, AFTER)]


def new_words(segmenter):
    return {new.word for new in segmenter.new_words(None)}


def random_lines(count, letters, seed=0):
    chance = random.Random(seed)
    return "\n".join("".join(chance.choices(letters, k=40)) for _ in range(count))


def test_a_word_in_many_contexts_is_discovered_and_kept_whole():
    segmenter = ZH.fork()
    assert "雾岚茶" not in segmenter.cut("他在喝雾岚茶呢")
    segmenter.feed("\n".join(sentences("雾岚茶")))
    assert "雾岚茶" in segmenter.cut("他在喝雾岚茶呢")
    assert segmenter.new_words(1)[0].word == "雾岚茶"
    assert any(boundary.detail == "雾岚茶" for boundary in segmenter.explain("他在喝雾岚茶呢"))


def test_a_word_is_listed_as_it_was_written():
    segmenter = ZH.fork()
    segmenter.feed("\n".join(sentences("霧嵐茶")))
    assert "霧嵐茶" in new_words(segmenter)
    segmenter.block_word("雾岚茶")
    assert "霧嵐茶" not in new_words(segmenter)


def test_a_recurring_name_becomes_one_word():
    segmenter = ZH.fork()
    assert "陆青岚" not in segmenter.cut("这时陆青岚走了进来")
    segmenter.feed("\n".join(sentences("陆青岚")))
    assert "陆青岚" in segmenter.cut("这时陆青岚走了进来")


def test_repeating_a_line_teaches_no_more_than_reading_it():
    segmenter = ZH.fork()
    segmenter.feed("他们买了雾岚茶和水果。\n" * 1000)
    assert not segmenter.new_words()


def test_a_word_loses_its_place_when_it_proves_to_be_a_fragment():
    segmenter = ZH.fork()
    segmenter.feed("\n".join(sentences("岚涧")[::8]))
    assert "岚涧" in new_words(segmenter)
    segmenter.feed(
        "\n".join(f"{a}岚涧芷{b}" for a in "一二三四五六七八九十" for b in "吗呢吧啊的了和是在有")
    )
    assert "岚涧" not in new_words(segmenter)


def test_noise_stays_within_the_budget_and_evicts_no_real_word():
    segmenter = ZH.fork(budget=2000)
    segmenter.feed("\n".join(sentences("雾岚茶")))
    segmenter.feed(random_lines(5000, [chr(code) for code in range(0x4E00, 0x6000)]))
    assert len(segmenter._state.dump()["learned"]["candidates"]) <= 2000 * RECORD_SIZE
    assert "雾岚茶" in new_words(segmenter)
    segmenter.feed("\n".join(sentences("星砂糕")))
    assert "星砂糕" in new_words(segmenter)


def test_a_long_mixed_stream_wears_nothing_down(corpora):
    segmenter = ZH.fork()
    news = frozen_f1(segmenter, corpora / "zh-news")
    segmenter.feed(read_text(corpora / "zh-medicine" / "stream.txt"))
    medicine = frozen_f1(segmenter, corpora / "zh-medicine")
    novel = read_text(corpora / "zh-novel" / "stream.txt")
    for noise in (
        novel * 5,
        "点击领取免费大礼包的人都说好\n" * 20_000,
        "".join(f"加微信{number}领红包啦啦啦\n" for number in range(20_000)),
        random_lines(40_000, [chr(code) for code in range(0x4E00, 0x9FA6)]),
        random_lines(20_000, novel[:50_000].replace("\n", "")),
        read_text(corpora / "ja-wiki" / "train.txt").replace(" ", ""),
        read_text(corpora / "th-tud" / "train.txt").replace(" ", ""),
    ):
        segmenter.feed(noise)
        assert frozen_f1(segmenter, corpora / "zh-news") >= news - 0.003
        assert frozen_f1(segmenter, corpora / "zh-medicine") >= medicine - 0.003


@pytest.mark.parametrize(
    ("lesson", "similar", "word"),
    [
        ("患者 服用 了 清肺 排毒汤 。", "医生开了排毒汤。", "排毒汤"),
        ("江泽民 出席 会议", "昨天江泽民到了上海", "江泽民"),
        ("北京 大学 很 大", "他考上了北京大学。", "大学"),
    ],
)
def test_a_lesson_carries_over_to_similar_sentences(lesson, similar, word):
    segmenter = ZH.fork()
    assert word not in segmenter.cut(similar)
    segmenter.teach(lesson.split())
    assert word in segmenter.cut(similar)


def test_the_running_count_of_new_words_is_the_length_of_their_list():
    segmenter = ZH.fork()
    for line in sentences("雾岚茶") + sentences("松针糕"):
        segmenter.feed(line)
        assert segmenter._state.describe()["new_words"] == len(segmenter.new_words(None))
    assert segmenter.new_words()
