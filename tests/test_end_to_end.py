"""The main job, through the command: however a stream is delivered, the bytes are the same."""

import random
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from streamseg import Segmenter
from streamseg.models import KINDS

COMMAND = [sys.executable, "-m", "streamseg"]
WORDS = "患者 皮肤 出现 红斑 和 丘疹 医生 建议 外用 药膏 每日 2 次 ， 。".split()  # noqa: SIM905
UNSEEN = ["雾岚霜", "松针疹", "pH5.5", "𠀾溪"]


def sentences(words, count):
    chance = random.Random(count)
    return [chance.choices(words, k=chance.randrange(12)) for _ in range(count)]


@pytest.fixture(params=["synthetic", "zh-medicine"])
def material(request):
    """Sentences to train on, and the lines of a stream."""
    if request.param == "synthetic":
        stream = sentences(WORDS + UNSEEN, 1500)
        return sentences(WORDS, 200), ["".join(words).encode() + b"\n" for words in stream]
    corpora = request.getfixturevalue("corpora")
    training = (corpora / "zh-news/train.txt").read_text(encoding="utf-8").splitlines()[:300]
    stream = (corpora / "zh-medicine/stream.txt").read_bytes()
    return [line.split() for line in training], stream.splitlines(keepends=True)


def streamseg(*args, lines=()):
    data = b"".join(lines)
    result = subprocess.run([*COMMAND, *args], input=data, capture_output=True, timeout=300)
    assert result.returncode == 0, result.stderr.decode()
    return result.stdout


@contextmanager
def connection_to_daemon(source):
    # Not under tmp_path: a socket's path has room for about 100 bytes.
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as client:
        address = f"{folder}/socket"
        serve = ["serve", "--from", source, "--listen", f"unix://{address}"]
        with subprocess.Popen([*COMMAND, *serve], stdin=subprocess.DEVNULL) as daemon:
            try:
                deadline = time.monotonic() + 60
                while client.connect_ex(address):
                    assert daemon.poll() is None and time.monotonic() < deadline
                    time.sleep(0.05)
                client.settimeout(120)
                yield client
            finally:
                daemon.terminate()


def through_a_socket(source, lines):
    with ThreadPoolExecutor(1) as pool, connection_to_daemon(source) as client:
        answers = pool.submit(lambda: b"".join(iter(lambda: client.recv(1 << 16), b"")))
        client.sendall(b"".join(lines))
        client.shutdown(socket.SHUT_WR)
        return answers.result()


@pytest.mark.parametrize("model", KINDS)
def test_one_run_equals_resumed_forked_and_served(model, material, tmp_path):
    training, lines = material
    source = str(tmp_path / "start.msgpack")
    Segmenter.train(training, model).save(source)
    whole = streamseg("--from", source, lines=lines)
    assert whole.count(b"\n") == len(lines)

    stop = random.Random(model).randrange(1, len(lines))
    head = streamseg("--from", source, "--state", "first", lines=lines[:stop])
    streamseg("fork", "first", "second")
    assert head + streamseg("--state", "first", lines=lines[stop:]) == whole
    assert head + streamseg("--state", "second", lines=lines[stop:]) == whole
    assert through_a_socket(source, lines) == whole
