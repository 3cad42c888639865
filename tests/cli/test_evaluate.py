import json
import sys
from pathlib import Path

import pytest

from streamseg import Store

pytestmark = pytest.mark.usefixtures("small")


def scores(cli, line, **options):
    return json.loads(cli(f"eval {line} --json", **options).stdout)


def test_a_predicted_file(cli):
    predicted = "我们 去北京\n\n他们 去 上海\n北京 大学 很 大\n"
    result = scores(cli, "gold.txt --predicted - --mistakes wrong.tsv", stdin=predicted)
    assert (result["precision"], result["recall"], result["oov_recall"]) == (8 / 9, 8 / 10, None)
    assert Path("wrong.tsv").read_text("utf-8").splitlines()[1:] == ["1\t去 北京\t去北京"]


def test_the_table(cli):
    table = cli("eval gold.txt --from small.msgpack").stdout
    assert dict(map(str.split, table.splitlines()))["f1"] == "1.0000"


def test_it_learns_unless_frozen_and_judges_oov_beforehand(cli):
    gold = "甲乙\n" * 3 + "丙丁\n" * 3 + "甲乙 丙丁\n"
    learning = scores(cli, "- --model mbdp", stdin=gold)
    assert learning["f1"] == learning["oov_rate"] == 1
    assert scores(cli, "- --model mbdp --frozen", stdin=gold)["f1"] < 1


def test_punctuation_is_never_out_of_vocabulary(cli):
    assert scores(cli, "- --from small.msgpack", stdin="去 北京 雾岚 。\n")["oov_rate"] == 1 / 4


def test_a_stored_state_is_left_as_it_was(cli):
    cli("fork small.msgpack kept")
    assert scores(cli, "gold.txt --state kept")["iv_recall"] == 1
    assert Store().load("kept").position == 0


def test_another_text_is_refused(cli):
    assert "sentence 1" in cli("eval gold.txt --predicted -", stdin="你 去\n", status=1).stderr


def test_a_file_and_a_state_exclude_each_other(cli):
    assert "--from" in cli("eval gold.txt --predicted gold.txt --from zh", status=2).stderr


def test_the_gold_is_never_overwritten(cli):
    assert "also an input" in cli("eval gold.txt --mistakes ./gold.txt", status=1).stderr


def test_a_plot_shows_both_curves(cli):
    pytest.importorskip("matplotlib")
    cli("eval gold.txt --from small.msgpack --plot curve.svg")
    picture = Path("curve.svg").read_text("utf-8")
    assert all(label in picture for label in ("learning", "frozen", "lines read"))


def test_a_plot_that_cannot_be_drawn_is_refused_first(cli, monkeypatch):
    assert ".png" in cli("eval absent.txt --plot curve.doc", status=1).stderr
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "streamseg[plot]" in cli("eval absent.txt --plot curve.png", status=1).stderr
