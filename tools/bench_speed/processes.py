"""Whole processes: the pipe, start-up, memory, a second core, and training."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from streamseg import Segmenter
from streamseg.text.corpus import read_corpus
from tools.timing import (
    STREAM,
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
_COPIES = 8  # of the stream in a frozen file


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
            _pour(process, corpora / STREAM)
            print_row(name, f"{best[name]:.2f} s", f"{megabytes(process=process.pid):.0f} MB")


def _run_frozen(*paths: Path | str) -> None:
    """A process for each file, all at once."""
    with ExitStack() as stack:
        for path in paths:
            command = [*STREAMSEG, "--frozen", str(path)]
            stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL))


def _on(cores: int, work: Callable[[], object]) -> float:
    with on_cores(cores):
        return seconds(work)


def _speed_up(work: Callable[[], object], idle: Callable[[], object], rounds: int) -> str:
    """`idle` is the part of the work that is start-up."""
    jobs = {"work": work, "idle": idle}
    best = best_of({f"{k}{n}": partial(_on, n, jobs[k]) for k in jobs for n in (1, 2)}, rounds)
    return f"{(best['work1'] - best['idle1']) / (best['work2'] - best['idle2']):.2f}"


def two_cores(corpora: Path, rounds: int) -> None:
    batch = partial(Segmenter.load("zh").cut_many, stream_lines(corpora))
    print_header("", "Two cores against one")
    print_row("`cut_many`", _speed_up(batch, list, 5 * rounds))
    with TemporaryDirectory() as folder:
        path = Path(folder) / "text.txt"
        path.write_bytes((corpora / STREAM).read_bytes() * _COPIES)
        for name, count in (("`streamseg --frozen FILE`", 1), ("Two such processes: the limit", 2)):
            work, idle = (partial(_run_frozen, *[text] * count) for text in (path, os.devnull))
            print_row(name, _speed_up(work, idle, rounds))


def _train(corpus: Path) -> tuple[float, float]:
    return seconds(lambda: Segmenter.train(read_corpus(corpus).sentences)), megabytes()


def training(corpora: Path, rounds: int) -> None:
    """Once, whatever the rounds: it is long enough to be steady."""
    spent, peak = isolated(_train, corpora / "zh-news/train.txt")
    print_header("", "Time", "Peak memory")
    print_row("Training `adaptive` on `zh-news`", f"{spent:.0f} s", f"{peak:.0f} MB")
