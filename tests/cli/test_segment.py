import json
import signal
import subprocess
import sys

import pytest

from streamseg import Store
from tests.store.support import COMMAND, ask, knowledge, lines, run, start, text, trained

TEXT = text(60) + "\n" + text(40, 1)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "model.msgpack"
    trained().save(path)
    return path


def answers(verb="feed"):
    answer = getattr(trained(), verb)
    return "".join(" ".join(answer(line)) + "\n" for line in TEXT.splitlines())


def test_files_pipes_restarts_and_forks_give_the_same_bytes(model, tmp_path):
    path = tmp_path / "in.txt"
    path.write_bytes(TEXT.rstrip().replace("\n", "\r\n").encode("utf-16"))
    assert run(path, "--from", model) == answers()
    assert Store().states() == []
    first = run("--from", model, "--state", "a", "--snapshot-every", 25, stdin=text(60))
    assert [entry.position for entry in Store().log("a")] == [0, 25, 50, 60]
    for options in (["--from", "a", "--state", "b"], ["--from", model, "--state", "a"]):
        assert first + run(*options, stdin=TEXT[len(text(60)) :]) == answers()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_live_pipe_answers_at_once_and_keeps_what_it_answered(model, stop):
    calm = trained()
    with start("--from", model, "--state", "a") as process:
        for line in lines(20):
            assert ask(process, line) == " ".join(calm.feed(line)) + "\n"
        process.send_signal(stop)
        assert process.wait(20) in (128 + stop, -signal.SIGKILL)
        assert process.stderr.read() == b""
    assert knowledge(Store().load("a")) == knowledge(calm)
    assert Store().log("a")[-1].event == ("journal" if stop == signal.SIGKILL else "snapshot")


def test_a_stalled_reader_cannot_hold_up_a_stop(model, tmp_path):
    (tmp_path / "in.txt").write_text(text(20_000), "utf-8")
    with start(tmp_path / "in.txt", "--from", model, "--state", "a") as process:
        process.stdout.readline()
        process.terminate()
        assert process.wait(20) == 128 + signal.SIGTERM
    assert Store().log("a")[-1].event == "snapshot"


def test_a_held_state_can_be_read_but_not_written(model):
    with Store().open("a", model):
        assert "in use" in run("--state", "a", stdin=TEXT, status=1)
        for name in ("a", "a@0"):
            assert run("--state", name, "--frozen", stdin=TEXT) == answers("cut")


def test_a_closed_pipe_ends_quietly(model, tmp_path):
    (tmp_path / "in.txt").write_text(text(20_000), "utf-8")
    with start(tmp_path / "in.txt", "--from", model) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(20), process.stderr.read()) == (0, b"")


def test_bad_bytes_stop_the_run_and_keep_what_came_before(model, tmp_path):
    path, out = tmp_path / "in.txt", tmp_path / "out.txt"
    path.write_bytes(text(3).encode() + text(9).encode("gb18030"))
    command = [path, "--from", model, "--state", "a", "-o", out]
    assert f"{path}, line 4" in run(*command, status=1)
    assert Store().load("a").position == out.read_bytes().count(b"\n") == 3
    run(*command, "--errors", "replace", "--resume")
    assert Store().load("a").position == out.read_bytes().count(b"\n") == 12


def test_user_words_last_for_the_run_and_take_no_position(model, tmp_path):
    (tmp_path / "words.txt").write_text("山水火木 5 n\n", "utf-8")
    options = ["--from", model, "-u", tmp_path / "words.txt"]
    answer = json.loads(run(*options, "--format", "jsonl", stdin="山水火木"))
    assert answer == {"words": ["山水火木"], "offsets": [[0, 4]], "position": 1}
    assert "words add" in run(*options, "--state", "a", status=2)


def test_the_output_never_clobbers_an_input(model, tmp_path):
    path, link = tmp_path / "in.txt", tmp_path / "link.txt"
    path.write_text(TEXT, "utf-8")
    link.symlink_to(path)
    assert "also the input" in run(path, "--from", model, "-o", link, status=1)
    assert "also the input" in run(path, "--from", model, "-o", model, status=1)
    assert "cannot read" in run(tmp_path / "absent", "--from", model, "-o", path, status=1)
    with path.open("rb") as stdin:
        assert subprocess.run([*COMMAND, "--from", model, "-o", path], stdin=stdin).returncode == 1
    assert path.read_text("utf-8") == TEXT


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--from zh --model ppm", 2, "cannot go with"),
        ("--model mbdp --order 3", 2, "no option 'order'"),
        ("--resume", 2, "--resume needs"),
        ("--state typo --frozen", 1, "no state typo"),
        ("--state a --model ppm", 1, "already exists"),
    ],
)
def test_wrong_options_are_explained(model, arguments, status, message):
    Store().fork(model, "a")
    assert message in run("segment", *arguments.split(), status=status)


def test_a_frozen_run_imports_nothing_heavy(model):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "--from", model, "--frozen"]
    report = subprocess.run(command, input="山水".encode(), capture_output=True).stderr.decode()
    imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "rich", "asyncio", "platformdirs", "streamseg.store.catalog"}
