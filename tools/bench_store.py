"""What a stored state costs: the journal, recovery after a kill, and an endless stream.

python -m tools.bench_store CORPORA [--from SOURCE] [--characters N]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from streamseg import Segmenter, Store
from streamseg.models import KINDS
from streamseg.store.policy import DEFAULT_POLICY, FSYNC_MODES
from streamseg.store.writer import journal_limit
from streamseg.text.corpus import read_corpus
from tools.timing import megabytes, seconds, stream_lines

_BATCH_LINES = 1000


def time_feeding(segmenter: Segmenter, lines: list[str]) -> float:
    with segmenter:
        return seconds(lambda: [segmenter.feed(line) for line in lines])


def journal_cost(store: Store, source: str, lines: list[str]) -> None:
    print("feed, one call a line, as a share of its speed in memory")
    for fsync in FSYNC_MODES:
        sample = lines[:2000] if fsync == "always" else lines
        in_memory = min(time_feeding(store.load(source), sample) for _ in range(3))
        stored = min(
            time_feeding(store.open(f"{fsync}{i}", source, fsync=fsync), sample) for i in range(3)
        )
        print(f"  fsync {fsync:7}{in_memory / stored:6.2f}")


def recovery(store: Store, name: str, lines: list[str]) -> float:
    """From process start to first answer, after a kill just before a snapshot was due."""
    room = 0.97 * journal_limit(store.load(name)._state.base.kind)
    command = [sys.executable, "-m", "streamseg", "--store", str(store.folder), "--state", name]
    endless = islice(cycle(lines), DEFAULT_POLICY.snapshot_every - 2)
    backlog = [line for line in endless if (room := room - len(line.encode()) - 1) > 0]
    path = store.folder / "backlog.txt"
    path.write_text("\n".join(backlog), "utf-8")

    def answer(arguments: list[str], count: int) -> float:
        start, pipe = time.perf_counter(), subprocess.PIPE
        with subprocess.Popen([*command, *arguments], stdin=pipe, stdout=pipe) as process:
            assert process.stdin and process.stdout
            process.stdin.write(b"\n")
            process.stdin.flush()
            assert len(list(islice(process.stdout, count))) == count
            process.kill()
        return time.perf_counter() - start

    answer([str(path), "-"], len(backlog) + 1)
    return answer([], 1)


def ever_new_text() -> Iterator[str]:
    """Batches of 40-character lines. Their words recur for a while, then give way to new ones."""
    rng = np.random.default_rng(0)
    words = rng.integers(0x4E00, 0x6E00, (5000, 3), dtype="<u4")
    while True:
        words = np.concatenate((words[200:], rng.integers(0x4E00, 0x6E00, (200, 3), dtype="<u4")))
        rows = rng.choice(words, (_BATCH_LINES, 13)).reshape(_BATCH_LINES, -1)
        breaks = np.full((_BATCH_LINES, 1), ord("\n"), dtype="<u4")
        yield np.hstack((rows, breaks)).tobytes().decode("utf-32-le")


def endless_stream(store: Store, source: str, characters: int) -> None:
    print("tenth  M characters/s  peak memory, MB  disk, MB")
    batches, count = ever_new_text(), max(1, characters // 10 // (40 * _BATCH_LINES))
    speeds = []
    with store.open("endless", source) as segmenter:
        for tenth in range(1, 11):
            spent = sum(seconds(partial(segmenter.feed, text)) for text in islice(batches, count))
            speeds.append(count * 40 * _BATCH_LINES / spent / 1e6)
            memory = megabytes()
            disk = sum(path.stat().st_size for path in store.folder.rglob("*.*")) / 1e6
            print(f"{tenth:5}{speeds[-1]:16.2f}{memory:17.0f}{disk:10.1f}")
    print(f"the last tenth's speed over the second's: {speeds[-1] / speeds[1]:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--from", dest="source", default="zh")
    parser.add_argument("--characters", type=int, default=100_000_000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        endless_stream(Store(folder), arguments.source, arguments.characters)
    lines = stream_lines(arguments.corpora)
    sample = read_corpus(arguments.corpora / "zh-news/train.txt").sentences[:2000]
    with tempfile.TemporaryDirectory() as folder:
        store = Store(folder)
        journal_cost(store, arguments.source, lines)
        print("recovery from the longest journal, in seconds")
        for kind in KINDS:
            own = store.load(arguments.source)
            store.fork(own if own._state.base.kind == kind else Segmenter.train(sample, kind), kind)
            print(f"  {kind:13}{recovery(store, kind, lines):6.2f}")


if __name__ == "__main__":
    main()
