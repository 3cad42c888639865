"""A daemon to measure, and plain clients for it."""

import json
import re
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, NamedTuple

from tools.timing import megabytes

Row = tuple[str, str, str]  # the measure, its result and its floor

STATE = "bench"


class Daemon(NamedTuple):
    process: subprocess.Popen[bytes]
    port: int  # of its text socket
    http: HTTPConnection

    def connect(self) -> socket.socket:
        connection = socket.create_connection(("127.0.0.1", self.port))
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return connection

    def ask(self, route: str, **body: Any) -> Any:
        data = json.dumps(body).encode() if body else None
        self.http.request("POST" if body else "GET", f"/v1/states/{route}", data)
        answer = json.load(self.http.getresponse())
        if "error" in answer:
            raise RuntimeError(answer["error"]["message"])
        return answer

    def pour(self, data: bytes) -> float:
        with self.connect() as connection:
            return pour(data, connection.sendall, connection.recv)

    def megabytes(self) -> float:
        return megabytes("VmRSS", self.process.pid)


class Rig(NamedTuple):
    source: str
    store: Path
    lines: list[str]
    scale: float

    def command(self, *args: str, state: str = STATE) -> list[str]:
        where = ["--from", self.source, "--store", str(self.store), "--state", state]
        return [sys.executable, "-m", "streamseg", *args, *where]

    @contextmanager
    def daemon(self, *args: str, state: str = STATE) -> Iterator[Daemon]:
        command = self.command("serve", "--listen", "tcp://:0", "--http", ":0", *args, state=state)
        with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
            try:
                port, http_port = _announced_port(process), _announced_port(process)
                with closing(HTTPConnection("127.0.0.1", http_port)) as http:
                    yield Daemon(process, port, http)
            finally:
                process.terminate()


def _announced_port(process: subprocess.Popen[bytes]) -> int:
    assert process.stderr
    line = process.stderr.readline().decode()
    if not (match := re.search(r"listening on \S+:(\d+)", line)):
        raise RuntimeError(f"the daemon did not start: {line}")
    return int(match[1])


def encoded(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def pour(data: bytes, send: Callable[[bytes], object], receive: Callable[[int], bytes]) -> float:
    """The seconds from sending lines to having every answer."""
    waiting = data.count(b"\n")
    sender = threading.Thread(target=send, args=[data])
    started = time.perf_counter()
    sender.start()
    while waiting:
        if not (answers := receive(1 << 20)):
            raise RuntimeError(f"{waiting} lines got no answer")
        waiting -= answers.count(b"\n")
    sender.join()
    return time.perf_counter() - started
