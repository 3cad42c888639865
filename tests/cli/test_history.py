import json

import pytest
from click.testing import CliRunner

from streamseg import Segmenter, Store
from streamseg.cli import command
from tests.store.support import text, trained


def run(line, status=0):
    result = CliRunner().invoke(command, line.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@pytest.fixture(autouse=True)
def main(tmp_path, monkeypatch, private_store):
    monkeypatch.chdir(tmp_path)
    trained().save("model.msgpack")
    run("fork model.msgpack main")
    Store().open("main").feed(text(10))


def test_pin_diff_roll_back_export_and_delete(tmp_path):
    assert run("snapshot main --pin").stdout == "main@10\n"
    Store().open("main").add_word("山水火木")
    (tmp_path / "in.txt").write_text("山\n山水火木\n", "utf-8")
    shown = run("diff main@10 main in.txt").stdout.splitlines()
    assert shown[:2] + shown[3:] == ["+ 山水火木", "line 2", "> 山水火木"]
    assert json.loads(run("diff main main@10 --json").stdout)["lost"] == ["山水火木"]

    run("rollback main 10")
    assert "snapshot, pinned" in run("log main").stdout
    run("unpin main@10")
    log = json.loads(run("log main --json").stdout)
    assert [(e["position"], e["pinned"]) for e in log] == [(p, False) for p in (0, 10, 11, 12)]

    run("export main -o out.msgpack")
    assert Segmenter.load("out.msgpack").user_words() == []
    run("delete main")
    assert run("states --json").stdout == "[]\n"


def test_fork_list_and_merge():
    run("fork main 甲")
    run("fork main b")
    Store().open("甲").add_word("山水")
    Store().open("b").block_word("山水")
    assert "Conflict (word 山水): kept blocked; dropped hard" in run("merge 甲 b --into c").stderr
    rows = run("states").stdout.splitlines()
    assert rows[1].split() == ["b", "mbdp", "11", "main@10"]
    assert rows[4].startswith("甲    mbdp")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fork main main", "already exists"),
        ("fork main ../out", "cannot name a state"),
        ("fork main@x new", "not NAME@POSITION"),
        ("log absent", "no state absent"),
        ("rollback main 5", "the nearest are at 0, 10"),
        ("unpin main", "main@POSITION"),
        ("delete zh", "starter"),
        ("fork model.msgpack new --store model.msgpack", "not a folder"),
    ],
)
def test_refusals_name_their_cause(line, message):
    assert message in run(line, status=1).stderr
