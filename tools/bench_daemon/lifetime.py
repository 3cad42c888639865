"""What forks cost, and how long recovery takes."""

import time
from collections.abc import Iterator
from statistics import median

from tools.bench_daemon.rig import STATE, Rig, Row, encoded

FORKS = 200
FED_CHARACTERS = 1000
KILLS = 12
BYTES_BETWEEN_KILLS = 600_000  # more each time, so that some kill finds the journal at its longest


def forks(rig: Rig) -> Iterator[Row]:
    text = "\n".join(rig.lines)
    with rig.daemon() as daemon:
        before = daemon.megabytes()
        seconds = []
        for number in range(FORKS):
            started = time.perf_counter()
            daemon.ask(f"{STATE}/fork", name=f"fork-{number}")
            seconds.append(time.perf_counter() - started)
            lines = text[number * FED_CHARACTERS :][:FED_CHARACTERS].split("\n")
            daemon.ask(f"fork-{number}/feed", lines=lines)
        growth = daemon.megabytes() - before
    yield "a fork over HTTP, median", f"{median(seconds) * 1000:.1f} ms", "under 20 ms"
    measure = f"{FORKS} forks, each fed {FED_CHARACTERS:,} characters"
    yield measure, f"{growth:.0f} MB more", "under 200 MB"


def recovery(rig: Rig) -> Iterator[Row]:
    """From starting the process to its first answer."""
    text = encoded(rig.lines)
    seconds, position = [], 0
    for turn in range(max(1, round(KILLS * rig.scale)) + 1):
        size = (turn + 1) * BYTES_BETWEEN_KILLS
        data = (text * (size // len(text) + 1))[:size].rpartition(b"\n")[0] + b"\n"
        started = time.perf_counter()
        with rig.daemon() as daemon:
            if daemon.ask(STATE)["position"] != position:
                raise RuntimeError("answered lines were lost")
            seconds.append(time.perf_counter() - started)
            daemon.pour(data)
            daemon.process.kill()
        position += data.count(b"\n")
    yield (
        f"recovery, the slowest of {len(seconds) - 1} kills",
        f"{max(seconds[1:]):.2f} s",
        "under 2 s",
    )
