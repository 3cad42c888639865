"""What the benchmarks share: their text, a clock, and a process for each measurement."""

import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import click

from streamseg.text.decoding import read_text, split_lines

STREAM = "zh-medicine/stream.txt"

corpora_argument = click.argument(
    "corpora", type=click.Path(exists=True, file_okay=False, path_type=Path)
)


def stream_lines(corpora: Path) -> list[str]:
    return split_lines(read_text(corpora / STREAM))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def call_on_each(call: Callable[[str], object], lines: Sequence[str]) -> None:
    for line in lines:
        call(line)


def best_of(measures: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """The least that each gave. They take turns, so that a busy spell slows all alike."""
    results = [[measure() for measure in measures.values()] for _ in range(rounds)]
    return dict(zip(measures, map(min, zip(*results, strict=True)), strict=True))


def line_timer(
    make: Callable[[], Callable[[str], object]], lines: Sequence[str]
) -> Callable[[], float]:
    """A measure of one call for each line. The callee is made afresh, outside the time."""
    return lambda: seconds(partial(call_on_each, make(), lines))


def isolated(work: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def megabytes(field: str = "VmHWM", process: int | str = "self") -> float:
    """Peak memory, or another field of /proc. `ru_maxrss` would count the parent's peak too."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.partition(f"{field}:")[2].split()[0]) * 1024 / 1e6


def jieba_cut() -> Callable[[str], list[str]]:
    import jieba

    jieba.setLogLevel("ERROR")
    jieba.initialize()
    return jieba.lcut


def print_header(*names: str) -> None:
    click.echo()
    print_row(*names)
    click.echo("|---" * len(names) + "|")


def print_row(*cells: str) -> None:
    click.echo(f"| {' | '.join(cells)} |")
