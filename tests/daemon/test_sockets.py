import asyncio
import json
import signal
import socket
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from streamseg import Segmenter, Store
from streamseg.text.line import LINE_LIMIT
from tests.daemon.harness import TIMEOUT, encoded, eventually, read_all, stream

TCP = ("--listen", "tcp://:0")
LINE, ANSWER = "我们明天去北京\n".encode(), "我们 明天 去 北京\n".encode()


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fed(seed, lines):
    segmenter = Segmenter.load(seed)
    return encoded(" ".join(segmenter.feed(line)) for line in lines)


def position(name):
    return Store().load(name).position


def test_every_transport_feeds_one_state_as_python_does(serve, seed):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    daemon = serve(*TCP, "--listen", "unix://s.sock", "--stdin", **pipes)
    lines = stream(3000)
    output = daemon.talk(encoded(lines[:2000])) + daemon.talk(encoded(lines[2000:2900]), 1)
    daemon.process.stdin.write(encoded(lines[2900:2950]))
    daemon.process.stdin.close()
    output += b"".join(daemon.process.stdout.readline() for _ in range(50))
    output += daemon.talk(encoded(lines[2950:]))  # the end of stdin is not the daemon's
    assert output == fed(seed, lines)
    assert daemon.stop() == 0
    assert Store().states() == []


def test_a_line_is_answered_as_soon_as_it_is_whole(serve):
    with serve(*TCP).connect() as connection, connection.makefile("rb") as answers:
        for byte in b"\xef\xbb\xbf" + LINE.replace(b"\n", b"\r\n"):
            connection.sendall(bytes([byte]))
        assert answers.readline() == ANSWER
        connection.sendall(b"\n" + LINE.rstrip())
        connection.shutdown(socket.SHUT_WR)
        assert answers.read() == b"\n" + ANSWER


def test_style_and_encoding_options(serve):
    daemon = serve(*TCP, "-d", "|", "--encoding", "gb18030")
    assert daemon.talk(LINE.decode().encode("gb18030")) == ANSWER.replace(b" ", b"|")


async def test_500_clients_get_their_own_answers_in_order(serve):
    daemon = serve(*TCP, "--state", "s", "--snapshot-every", "500")
    host, port = daemon.places[0].removeprefix("tcp://").split(":")

    async def client(number):
        reader, writer = await asyncio.open_connection(host, port)
        lines = [f"{line}，{number}，{i}" for i, line in enumerate(stream(8, number))]
        for line in lines:
            writer.write(encoded([line]))
            await asyncio.sleep(0)
        writer.write_eof()
        assert (await reader.read()).replace(b" ", b"") == encoded(lines)
        writer.close()

    await asyncio.wait_for(asyncio.gather(*map(client, range(500))), TIMEOUT)
    daemon.kill()
    assert position("s") == 4000


def test_a_client_that_does_not_read_holds_up_only_itself(serve):
    daemon = serve("--listen", "unix://s.sock", "--format", "jsonl", "--frozen")
    with daemon.connect() as slow:
        slow.settimeout(1)
        with pytest.raises(TimeoutError):
            for _ in range(1000):  # 20 MB, far more than the buffers hold
                slow.sendall(LINE * 1000)
        assert json.loads(daemon.talk(LINE))["words"] == ANSWER.decode().split()


@pytest.mark.parametrize(
    ("bad", "reason"),
    [(b"\xff\xfe\xfd\n", "not valid UTF-8"), (b"a" * (LINE_LIMIT + 1) + b"\n", "longer than")],
    ids=["undecodable", "overlong"],
)
def test_a_bad_line_ends_a_text_conversation_and_no_other(serve, bad, reason):
    daemon = serve(*TCP, "--state", "s")
    with daemon.connect() as other:
        good, error = daemon.talk(LINE + bad + LINE).decode().splitlines(keepends=True)
        assert good.encode() == ANSWER
        assert error.startswith("streamseg: error: input, line 2: ")
        assert reason in error
        other.sendall(LINE)
        assert other.recv(100) == ANSWER
    assert position("s") == 2


def test_jsonl_answers_a_bad_line_with_an_object_and_goes_on(serve):
    daemon = serve(*TCP, "--format", "jsonl")
    output = daemon.talk(LINE + b"\xff\n" + b"a" * (2 * LINE_LIMIT) + b"\n" + LINE + b"\xff")
    answers = list(map(json.loads, output.splitlines()))
    assert [answer.get("position") for answer in answers] == [1, None, None, 2, None]
    assert answers[1]["error"]["code"] == "bad_request"


@pytest.mark.parametrize("path", [b"/", b"/" + b"a" * LINE_LIMIT], ids=["short", "overlong"])
def test_an_http_request_teaches_a_text_socket_nothing(serve, path):
    daemon = serve(*TCP, "--format", "jsonl")
    with daemon.connect() as connection, suppress(ConnectionError):
        connection.sendall(b"POST %b HTTP/1.1\r\nHost: localhost\r\n\r\n%b" % (path, LINE))
        assert read_all(connection) == b""
    later = daemon.talk(LINE + b"GET / HTTP/1.1\n").splitlines()
    assert [json.loads(answer)["position"] for answer in later] == [1, 2]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_drains_and_snapshots(serve, seed, number):
    daemon = serve(*TCP, "--state", "s")
    lines = stream(5000)
    with daemon.connect() as connection, daemon.connect() as idle, ThreadPoolExecutor(1) as pool:
        answers = pool.submit(read_all, connection)
        connection.sendall(encoded(lines) + "半行".encode())
        eventually(lambda: position("s"))
        assert daemon.stop(number) == 0
        assert answers.result() == fed(seed, lines)
        assert read_all(idle) == b""
    last = Store().log("s")[-1]
    assert (last.position, last.event) == (5000, "snapshot")


def test_a_signal_does_not_wait_for_ever_for_a_stuck_reader(serve):
    daemon = serve("--listen", "unix://s.sock", "--format", "jsonl", "--state", "s")
    with daemon.connect() as stuck:
        stuck.settimeout(0.5)
        with suppress(TimeoutError):
            stuck.sendall(LINE * 1_000_000)
        assert daemon.stop() == 0
    assert "cut off" in daemon.log
    assert Store().log("s")[-1].event == "snapshot"


@pytest.mark.parametrize("fsync", ["second", "always"])
def test_what_was_answered_survives_a_kill(serve, seed, fsync):
    lines, output = stream(900), b""
    for start in range(0, 900, 450):
        daemon = serve(*TCP, "--state", "s", "--snapshot-every", "100", "--fsync", fsync)
        for part in range(start, start + 450, 90):
            output += daemon.talk(encoded(lines[part : part + 90]))
        daemon.kill()
    assert output == fed(seed, lines)
    assert position("s") == 900


@pytest.mark.parametrize("cadence", [("--snapshot-every", "3"), ("--snapshot-interval", "0.1")])
def test_snapshots_are_taken_while_serving(serve, cadence):
    serve(*TCP, "--state", "s", *cadence).talk(LINE * 3)
    assert eventually(lambda: Store().log("s")[-1].event == "snapshot")


def test_listeners_name_their_states(serve, seed):
    with Store().open("old", source=seed) as old:
        old.add_word("明天去")
    listeners = [f"{name}=tcp://:0" for name in ("new", "old", "old@0")]
    daemon = serve(*(arg for listener in listeners for arg in ("--listen", listener)))
    answers = [daemon.talk(LINE, index) for index in range(3)]
    assert answers == [ANSWER, "我们 明天去 北京\n".encode(), ANSWER]
    assert (position("new"), position("old")) == (1, 2)


def test_a_unix_socket_is_private_and_outlives_a_kill(serve, tmp_path):
    path = tmp_path / "s.sock"
    serve("--listen", "unix://s.sock", umask=0).kill()
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    daemon = serve("--listen", "unix://s.sock")
    assert daemon.talk(LINE) == ANSWER
    assert daemon.stop() == 0
    assert not path.exists()


def test_connections_and_idle_time_are_limited(serve):
    daemon = serve(*TCP, "--http", ":0", "--max-connections", "1", "--idle-timeout", "1.5")
    with daemon.connect() as first:
        first.sendall(LINE)
        assert first.recv(100) == ANSWER
        assert b"--max-connections" in daemon.talk(LINE)
        assert daemon.request("GET", "/healthz").refusal == (503, "too_many_connections")
        assert b"--idle-timeout" in read_all(first)
    assert eventually(lambda: daemon.talk(LINE) == ANSWER)
