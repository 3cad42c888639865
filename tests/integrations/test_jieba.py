"""The `either` fixture runs a test on the real jieba and on the drop-in."""

import importlib
import inspect
import io
import subprocess
import sys
from types import GeneratorType

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg import Segmenter
from streamseg.integrations import jieba as drop_in

TEXT = "我来到北京清华大学"


@pytest.fixture(scope="module")
def real():
    return pytest.importorskip("jieba")


@pytest.fixture(scope="module")
def real_frequencies(real):
    real.initialize()
    return real.dt.FREQ, real.dt.total


@pytest.fixture(params=["jieba", "streamseg"])
def either(request):
    if request.param == "streamseg":
        return drop_in.Tokenizer()
    tokenizer = request.getfixturevalue("real").Tokenizer()
    frequencies, tokenizer.total = request.getfixturevalue("real_frequencies")
    tokenizer.FREQ, tokenizer.initialized = dict(frequencies), True
    return tokenizer


@pytest.mark.parametrize("name", sorted(set(drop_in.__all__) - {"Tokenizer", "dt", "use"}))
def test_the_arguments_are_jiebas(real, name):
    def arguments(function):
        return [(p.name, p.default) for p in inspect.signature(function).parameters.values()]

    # jieba's list forms pass *args on to the generators.
    assert arguments(getattr(drop_in, name)) == arguments(
        getattr(real, name.replace("lcut", "cut"))
    )


def test_return_types(either):
    for function in (either.cut, either.cut_for_search, either.tokenize):
        assert type(function(TEXT)) is GeneratorType
    assert type(either.lcut(TEXT)) is type(either.lcut_for_search(TEXT)) is list
    assert type(next(either.tokenize(TEXT))) is tuple
    assert either.lcut("") == either.lcut_for_search("") == list(either.tokenize("")) == []


def test_whitespace_tokens(either):
    assert either.lcut(" 北京  去\t\r\n\n") == [" ", "北京", " ", " ", "去", "\t", "\r\n", "\n"]


def test_bytes(either):
    assert either.lcut(TEXT.encode()) == either.lcut(TEXT.encode("gbk")) == either.lcut(TEXT)
    with pytest.raises(ValueError):
        list(either.tokenize(TEXT.encode()))


def test_cut_all(either):
    assert either.lcut(TEXT, cut_all=True) == [
        "我",
        "来到",
        "北京",
        "清华",
        "清华大学",
        "华大",
        "大学",
    ]


def test_search_order_and_offsets(either):
    either.add_word("中国科学院")
    words = ["中国", "科学", "学院", "科学院", "中国科学院"]
    assert either.lcut_for_search("中国科学院") == words
    tokens = list(either.tokenize("𠀾 中国科学院", "search"))
    assert tokens[2:4] == [("中国", 2, 4), ("科学", 4, 6)]


def test_without_hmm_unknown_words_are_not_guessed(either):
    assert any("晓岫" in word for word in either.cut("记者欧晓岫报道"))
    assert either.lcut("记者欧晓岫报道abc", HMM=False) == ["记者", "欧", "晓", "岫", "报道", "abc"]


def test_adding_and_deleting(either):
    either.add_word("雾岚松针糕")
    assert "雾岚松针糕" in either.lcut("买雾岚松针糕吧", HMM=False)
    either.del_word("雾岚松针糕")
    either.del_word("吧")
    assert "雾岚松针糕" not in either.lcut("买雾岚松针糕吧")


def test_suggest_freq(either):
    assert type(either.suggest_freq("天天去")) is int
    assert either.lcut("天天去") != ["天天去"]
    either.suggest_freq("天天去", tune=True)
    either.suggest_freq(("中", "将"), tune=True)
    assert either.lcut("天天去，中将") == ["天天去", "，", "中", "将"]


def test_load_userdict(either, tmp_path):
    path = tmp_path / "words.txt"
    path.write_text("\ufeff雾岚茶 900 n\n\n清华大学 0\n", encoding="utf-8")
    either.load_userdict(str(path))
    either.load_userdict(io.StringIO("松针糕 nz"))
    words = either.lcut("雾岚茶和松针糕在清华大学")
    assert {"雾岚茶", "松针糕"} <= set(words)
    assert "清华大学" not in words
    with pytest.raises(FileNotFoundError):
        either.load_userdict(str(tmp_path / "absent.txt"))


def test_set_dictionary_replaces_the_last_one(either, tmp_path):
    either.tmp_dir = str(tmp_path)
    for name, word in (("a", "我来到北"), ("b", "京清华大")):
        (tmp_path / name).write_text(f"{word} 100\n", encoding="utf-8")
        either.set_dictionary(str(tmp_path / name))
        assert word in either.lcut(TEXT, HMM=False)
    assert "我来到北" not in either.lcut(TEXT, HMM=False)


@given(st.text("北京大学a1. \t\r\n\u3000，𠀾\u0301"), st.booleans())
def test_tokens_cover_the_text(text, hmm):
    assert "".join(drop_in.cut(text, HMM=hmm)) == text
    assert all(text[a:b] == word for word, a, b in drop_in.tokenize(text, "search", hmm))
    assert set("".join(drop_in.cut(text, cut_all=True))) == set(text)


def test_a_split_falls_where_it_was_asked_for(segmenter):
    tokenizer = drop_in.Tokenizer(source=segmenter)
    tokenizer.suggest_freq(("清", "华大学"), tune=True)
    assert tokenizer.lcut("清华大学") == ["清", "华大学"]


def test_instances_share_no_words(snapshot):
    one, other = drop_in.Tokenizer(source=snapshot), drop_in.Tokenizer(source=snapshot)
    one.del_word("北京")
    assert (one.lcut("北京"), other.lcut("北京")) == (["北", "京"], ["北京"])


def test_it_learns_only_when_asked():
    segmenter = Segmenter.blank("mbdp")
    tokenizer = drop_in.Tokenizer(source=segmenter)
    tokenizer.lcut(f"{TEXT} {TEXT}")
    assert segmenter.position == 0
    tokenizer.use(segmenter, learn=True)
    tokenizer.lcut(f"{TEXT} {TEXT}")
    assert segmenter.position == 1


@pytest.mark.parametrize("name", ["posseg", "analyse"])
def test_what_is_not_offered_says_so(name):
    with pytest.raises(AttributeError, match=f"does not offer jieba.{name}"):
        getattr(drop_in, name)
    with pytest.raises(ImportError, match=f"does not offer jieba.{name}"):
        importlib.import_module(f"{drop_in.__name__}.{name}")


def run_module(module, *args, text=""):
    command = [sys.executable, "-m", module, *map(str, args)]
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", timeout=60)


@pytest.mark.parametrize("flags", [[], ["-d"], ["-a", "-d", "|"], ["-n", "-q", "-u", "WORDS"]])
def test_the_module_prints_what_jieba_prints(real, tmp_path, flags):
    (tmp_path / "words").write_text("来到北京 90000\n", encoding="utf-8")
    flags = [tmp_path / "words" if flag == "WORDS" else flag for flag in flags]
    text = "我来到北京\r\n\n中国，大学\n" if "-a" in flags else "我来到北京 大学\n\n"
    ours = run_module(drop_in.__name__, *flags, text=text)
    assert (ours.stdout, ours.stderr) == (run_module("jieba", *flags, text=text).stdout, "")


def test_the_module_takes_a_file_and_a_state(snapshot, tmp_path):
    (tmp_path / "text").write_text(TEXT, encoding="utf-8")
    result = run_module(drop_in.__name__, "--from", snapshot, tmp_path / "text")
    assert result.stdout == "我 / 来到 / 北京 / 清华大学\n"


def test_the_module_refuses_tagging():
    result = run_module(drop_in.__name__, "-p")
    assert result.returncode == 2
    assert "parts of speech" in result.stderr
