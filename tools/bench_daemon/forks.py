"""What forks cost in time and memory."""

import time
from collections.abc import Iterator
from statistics import median

from tools.bench_daemon.rig import STATE, Rig, Row

FORKS = 200
FED_CHARACTERS = 1000


def cost(rig: Rig) -> Iterator[Row]:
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
