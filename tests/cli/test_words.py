import json
from pathlib import Path

import pytest

from streamseg import Segmenter, Store


@pytest.fixture(autouse=True)
def stored(cli, small):
    cli("fork small.msgpack s")


def listed(cli):
    entries = json.loads(cli("words list --state s --json").stdout)
    return {entry["word"]: entry["mode"] for entry in entries}


def test_edits_are_kept_and_undone(cli):
    cli("words add 们去 'Blue Heron' --state s")
    cli("words add --soft --file - --state s", stdin="雾岚茶 9 n\r\n")
    cli("words block --file - --state s", stdin="北京 0\n")
    assert listed(cli) == {
        "们去": "hard",
        "Blue Heron": "hard",
        "雾岚茶": "soft",
        "北京": "blocked",
    }
    assert Store().load("s").cut("我们去北京") == ["我", "们去", "北", "京"]
    assert "Removed 2 words" in cli("words remove 们去 北京 上海 --state s").stderr
    assert cli("words list --state s").stdout == "Blue Heron  hard\n雾岚茶      soft\n"


def test_an_edit_into_a_snapshot_leaves_its_source(cli):
    cli("words add 去北京 --from s -o out.msgpack")
    assert Segmenter.load("out.msgpack").cut("去北京") == ["去北京"]
    assert listed(cli) == {}


@pytest.mark.parametrize(
    ("line", "stdin", "status", "reason"),
    [
        ("add 北京", None, 2, "--state"),
        ("add --state s", None, 2, "--file"),
        ("add gold.txt --state s", None, 2, "--file"),
        ("add -f - --state s", "甲乙\nModel 7\n", 1, "line 2"),
        ("add -f - --state s", "\n", 1, "no words"),
        ("block 北京 去 --state s", None, 1, "cannot block"),
        ("new --json --jieba", None, 2, "choose one"),
    ],
)
def test_a_refused_command_changes_nothing(cli, line, stdin, status, reason):
    assert reason in cli(f"words {line}", stdin=stdin, status=status).stderr
    assert Store().load("s").position == 0


def test_new_words_in_each_form(cli):
    assert cli("words new --state s --json").stdout == "[]\n"
    with Store().open("s") as seg:
        seg.feed("雾岚\n" * 3 + "松针\n" * 2)
    found = json.loads(cli("words new --state s --json").stdout)
    assert [(new["word"], new["count"]) for new in found] == [("雾岚", 3), ("松针", 2)]
    table = cli("words new --state s --limit 1").stdout.split()
    assert table == ["word", "count", "score", "雾岚", "3", f"{found[0]['score']:.2f}"]
    Path("new.txt").write_text(cli("words new --state s --jieba").stdout, encoding="utf-8")
    jieba = pytest.importorskip("jieba").Tokenizer("new.txt")
    jieba.tmp_dir = "."
    assert jieba.lcut("雾岚松针", HMM=False) == ["雾岚", "松针"]
