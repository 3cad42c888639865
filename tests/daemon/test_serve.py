import socket
import subprocess

import pytest
from click.testing import CliRunner

from streamseg import Store
from streamseg.cli.serve import serve as serve_command
from streamseg.daemon.server import Daemon
from tests.daemon.harness import TIMEOUT, encoded, run, stream

LINE = "我们明天去北京\n".encode()


@pytest.mark.parametrize("style", [(), ("--format", "jsonl", "--search")])
def test_stdin_alone_answers_as_segment_does_and_ends(seed, tmp_path, style):
    path = tmp_path / "in.txt"
    path.write_bytes(encoded(stream(500)) + LINE.rstrip())
    with path.open("rb") as file:
        served = run("serve", "--from", seed, "--stdin", *style, stdin=file)
    assert (served.returncode, served.stderr) == (0, b"")
    assert served.stdout == run("segment", path, "--from", seed, *style).stdout


def test_a_bad_line_on_stdin_keeps_what_came_before(seed):
    served = run("serve", "--from", seed, "--state", "s", "--stdin", input=LINE + b"\xff\n" + LINE)
    assert (served.returncode, served.stdout.count(b"\n")) == (1, 1)
    assert b"stdin, line 2" in served.stderr
    assert Store().load("s").position == 1


def test_a_bad_line_on_stdin_does_not_stop_the_sockets(serve):
    daemon = serve("--stdin", "--listen", "tcp://:0", stdin=subprocess.PIPE)
    daemon.process.stdin.write(b"a\xff\n")
    daemon.process.stdin.close()
    assert daemon.talk(LINE).replace(b" ", b"") == LINE
    assert daemon.stop() == 1


def test_a_closed_stdout_ends_it_quietly(serve):
    daemon = serve("--stdin", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    daemon.process.stdout.close()
    daemon.process.stdin.write(LINE)
    daemon.process.stdin.flush()
    assert (daemon.process.wait(TIMEOUT), daemon.log) == (0, "")


@pytest.mark.parametrize(
    ("args", "status", "cause"),
    [
        ((), 2, "say where to serve"),
        (("--listen", "7000"), 2, "tcp://HOST:PORT"),
        (("--http", "localhost"), 2, "HOST:PORT"),
        (("--http", "0.0.0.0:0"), 2, "--token-file"),
        (("--listen", "tcp://0.0.0.0:0"), 2, "--no-auth"),
        (("--http", ":0", "--token-file", "missing"), 1, "cannot read missing"),
        (("--listen", "unix://notes.txt"), 1, "File exists"),
        (("--listen", "unix://missing/s.sock"), 1, "No such file"),
        (("--listen", "a b=tcp://:0"), 2, "cannot name a state"),
        (("--listen", "a.msgpack=tcp://:0"), 2, "cannot name a state"),
        (("--listen", "news@5=tcp://:0"), 1, "no state news"),
        (("--listen", "news=tcp://:0", "-u", "notes.txt"), 2, "words add"),
    ],
)
def test_refusals_at_the_start(seed, tmp_path, args, status, cause):
    (tmp_path / "notes.txt").write_text("mine")
    refused = run("serve", "--from", seed, *args, cwd=tmp_path)
    assert (refused.returncode, refused.stdout) == (status, b"")
    assert cause in refused.stderr.decode()
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    "args",
    [
        ["--http", "0.0.0.0:1", "--token-file", "token"],
        ["--http", "0.0.0.0:1", "--listen", "tcp://0.0.0.0:2", "--no-auth"],
    ],
)
def test_a_token_or_the_waiver_opens_other_addresses(monkeypatch, tmp_path, args):
    started = []
    monkeypatch.setattr(Daemon, "run", lambda daemon: started.append(daemon))  # binds nothing
    monkeypatch.chdir(tmp_path)
    (tmp_path / "token").write_text("secret")
    assert CliRunner().invoke(serve_command, args).exit_code == 0
    assert len(started) == 1


def test_a_taken_address_is_refused_before_a_state_is_made(serve, seed, tmp_path):
    serve("--listen", "unix://s.sock")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for place in (f"tcp://:{taken.getsockname()[1]}", "unix://s.sock"):
            refused = run("serve", "--from", seed, "--state", "s", "--listen", place, cwd=tmp_path)
            assert refused.returncode == 1
            assert b"already in use" in refused.stderr
    assert (tmp_path / "s.sock").is_socket()
    assert Store().states() == []
