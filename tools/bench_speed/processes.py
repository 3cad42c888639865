"""Whole processes: the pipe, start-up, memory, a second core, and training."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from streamseg import Segmenter
from streamseg.text.corpus import read_corpus
from tools.timing import (
    best_of,
    isolated,
    megabytes,
    print_header,
    print_row,
    seconds,
    stream_lines,
)

STREAMSEG = [sys.executable, "-m", "streamseg"]
_RJIEBA = "import sys, rjieba\nfor line in sys.stdin: print(*rjieba.cut(line[:-1]))"
COMMANDS = {
    "`streamseg --frozen`": [*STREAMSEG, "--frozen"],
    "`python -m jieba`": [sys.executable, "-u", "-m", "jieba", "-q"],
    "a loop around `rjieba.cut`": [sys.executable, "-u", "-c", _RJIEBA],
}
_FIRST_LINE = "我们明天去北京\n".encode()
_COPIES = 20  # of the stream in a frozen file


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Hold this process, and those that it starts, to so many cores."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[-count:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


@contextmanager
def _started(command: list[str]) -> Iterator[subprocess.Popen[bytes]]:
    """A process that has answered its first line."""
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0) as process:
        assert process.stdin and process.stdout
        process.stdin.write(_FIRST_LINE)
        if not process.stdout.readline():
            raise RuntimeError(f"{command} gave no answer")
        yield process


def _await_lines(process: subprocess.Popen[bytes], count: int) -> None:
    assert process.stdout
    while count:
        if not (answers := process.stdout.read(1 << 16)):
            raise RuntimeError(f"{count} lines got no answer")
        count -= answers.count(b"\n")


def _pour(process: subprocess.Popen[bytes], text: Path) -> float:
    """The seconds from `cat` starting to the last answer."""
    count = text.read_bytes().count(b"\n")
    with subprocess.Popen(["cat", text], stdout=process.stdin):
        return seconds(partial(_await_lines, process, count))


def time_pipe(text: Path, *arguments: str) -> float:
    with TemporaryDirectory() as store, _started([*STREAMSEG, "--store", store, *arguments]) as job:
        return _pour(job, text)


def _time_start(command: list[str]) -> float:
    start = time.perf_counter()
    with _started(command):
        return time.perf_counter() - start


def start_and_memory(corpora: Path, rounds: int) -> None:
    best = best_of({name: partial(_time_start, c) for name, c in COMMANDS.items()}, rounds)
    print_header("", "Process start to first answer", "Peak memory")
    for name, command in COMMANDS.items():
        with _started(command) as process:
            _pour(process, corpora / "zh-medicine/stream.txt")
            print_row(name, f"{best[name]:.2f} s", f"{megabytes(process=process.pid):.0f} MB")


def _time_file(path: Path) -> float:
    """Less the time for an empty file, which is start-up."""
    run = partial(subprocess.run, stdout=subprocess.DEVNULL, check=True)
    idle = seconds(partial(run, [*STREAMSEG, "--frozen", os.devnull]))
    return seconds(partial(run, [*STREAMSEG, "--frozen", path])) - idle


def _on(cores: int, measure: Callable[[], float]) -> float:
    with on_cores(cores):
        return measure()


def two_cores(corpora: Path, rounds: int) -> None:
    lines, zh = stream_lines(corpora), Segmenter.load("zh")
    print_header("", "Two cores against one")
    with TemporaryDirectory() as folder:
        path = Path(folder) / "text.txt"
        path.write_bytes((corpora / "zh-medicine/stream.txt").read_bytes() * _COPIES)
        for name, measure in (
            ("`cut_many`", partial(seconds, partial(zh.cut_many, lines))),
            ("`streamseg --frozen FILE`", partial(_time_file, path)),
        ):
            best = best_of({"1": partial(_on, 1, measure), "2": partial(_on, 2, measure)}, rounds)
            print_row(name, f"{best['1'] / best['2']:.2f}")


def _train(corpus: Path) -> tuple[float, float]:
    return seconds(lambda: Segmenter.train(read_corpus(corpus).sentences)), megabytes()


def training(corpora: Path, rounds: int) -> None:
    """Once, whatever the rounds: it is long enough to be steady."""
    spent, peak = isolated(_train, corpora / "zh-news/train.txt")
    print_header("", "Time", "Peak memory")
    print_row("Training `adaptive` on `zh-news`", f"{spent:.0f} s", f"{peak:.0f} MB")
