"""A real daemon in a subprocess, and plain clients for it."""

import http.client
import json
import os
import random
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "streamseg"]
TIMEOUT = 30

SENTENCES = [
    "我们 明天 去 北京",
    "他们 今天 在 学校 学习 中文",
    "医生 说 这 种 药 很 好",
    "我们 的 老师 喜欢 看 书",
    "今天 天气 很 好",
]


def stream(count, seed=0):
    """Lines of known words and a few unknown ones, so that learning changes later answers."""
    choose = random.Random(seed)
    words = [*" ".join(SENTENCES).split(), "布洛芬", "青霉素", "胰岛素", "，"]
    return ["".join(choose.choices(words, k=choose.randint(0, 12))) for _ in range(count)]


def encoded(lines):
    return "".join(f"{line}\n" for line in lines).encode()


def environment(**extra):
    """Finds the package wherever the tests do, from any working folder."""
    paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)  # noqa: PTH100
    return {**os.environ, "PYTHONPATH": paths, "STREAMSEG_TOKEN": "", **extra}


def run(*args, **options):
    command = [*COMMAND, *map(str, args)]
    return subprocess.run(
        command, capture_output=True, env=environment(), timeout=TIMEOUT, **options
    )


def eventually(condition):
    deadline = time.monotonic() + TIMEOUT
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)
    return result


def read_all(connection):
    return b"".join(iter(lambda: connection.recv(1 << 16), b""))


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def refusal(self):
        return self.status, self.json["error"]["code"]


class Daemon:
    def __init__(self, args, folder, env=None, **options):
        self.args = list(map(str, args))
        self.folder = folder
        descriptor, self._log = tempfile.mkstemp(dir=folder, suffix=".log")
        self.process = subprocess.Popen(
            [*COMMAND, "serve", *self.args],
            cwd=folder,
            env=environment(**env or {}),
            stderr=descriptor,
            **options,
        )
        os.close(descriptor)

    @property
    def log(self):
        return Path(self._log).read_text(encoding="utf-8")

    def ready(self):
        expected = self.args.count("--listen") + self.args.count("--http")
        eventually(lambda: self.log.count("listening") == expected or self.process.poll())
        self.places = re.findall(r"listening on (\S+)", self.log)
        assert len(self.places) == expected, self.log
        return self

    def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        return self.process.wait(TIMEOUT)

    def kill(self):
        with self.process:
            self.process.kill()

    def connect(self, index=0):
        scheme, place = self.places[index].split("://")
        if scheme != "unix":
            return socket.create_connection(place.split(":"), TIMEOUT)
        connection = socket.socket(socket.AF_UNIX)
        connection.settimeout(TIMEOUT)
        connection.connect(os.path.relpath(self.folder / place))  # a socket's path must be short
        return connection

    def talk(self, data, index=0):
        """Send everything, and give all that comes back, as `nc -N` does."""
        with self.connect(index) as connection, ThreadPoolExecutor(1) as pool:
            answers = pool.submit(read_all, connection)
            connection.sendall(data)
            connection.shutdown(socket.SHUT_WR)
            return answers.result()

    def request(self, method, path, body=None, **headers):
        """A path that does not start with a slash is under /v1/states/."""
        path = path if path.startswith("/") else f"/v1/states/{path}"
        data = json.dumps(body) if isinstance(body, dict) else body
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        address = self.places[-1].removeprefix("http://")
        with closing(http.client.HTTPConnection(address, timeout=TIMEOUT)) as connection:
            connection.request(method, path, data, headers)
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())

    def get(self, path, **headers):
        return _accepted(self.request("GET", path, **headers))

    def post(self, path, **body):
        return _accepted(self.request("POST", path, body))

    def cut(self, state, line):
        return self.post(f"{state}/cut", lines=[line])["results"][0]["words"]

    def fork(self, source="main"):
        return self.post(f"{source}/fork", name=f"fork-{os.urandom(4).hex()}")["state"]


def _accepted(reply):
    assert reply.status < 300, reply.body
    return reply.json
