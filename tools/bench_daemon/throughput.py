"""One client at full speed: beside the pipe, and on text that never repeats."""

import subprocess
from collections.abc import Iterator
from statistics import median

import numpy as np

from tools.bench_daemon.rig import Rig, Row, encoded, pour

ROUNDS = 5
ROUND_CHARACTERS = 10_000_000
ENDLESS_CHARACTERS = 100_000_000

_HAN = (0x4E00, 0x9FA6)
_PLANTING_GAP = 20  # characters from one invented word to the next
_USES = 8  # of each invented word, on average


def socket_against_pipe(rig: Rig) -> Iterator[Row]:
    copies = max(1, round(ROUND_CHARACTERS * rig.scale / sum(map(len, rig.lines))))
    data = encoded(rig.lines) * copies
    for mode, args in (("learning", []), ("frozen", ["--frozen"])):
        ratios = []
        for turn in range(ROUNDS):
            piped = _time_pipe(rig.command("segment", *args, state=f"pipe-{mode}-{turn}"), data)
            with rig.daemon(*args, state=f"socket-{mode}-{turn}") as daemon:
                daemon.pour(b"\n")
                ratios.append(piped / daemon.pour(data))
        spread = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
        yield f"a text socket against the pipe, {mode}", spread, "0.7"


def _time_pipe(command: list[str], data: bytes) -> float:
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as pipe:
        assert pipe.stdin and pipe.stdout
        pour(b"\n", pipe.stdin.write, pipe.stdout.read)  # start-up is not counted
        return pour(data, pipe.stdin.write, pipe.stdout.read)


def endless_text(rig: Rig) -> Iterator[Row]:
    tenth = int(ENDLESS_CHARACTERS * rig.scale / 10)
    random = np.random.default_rng(0)
    seconds, memory, disk = [], [], []
    with rig.daemon() as daemon:
        for _ in range(10):
            seconds.append(daemon.pour(ever_new(rig.lines, tenth, random)))
            memory.append(f"{daemon.megabytes():.0f}")
            disk.append(f"{rig.megabytes_on_disk():.0f}")
    text = f"{tenth / 1e5:g} M ever-new characters"
    yield f"{text}: MB of memory after each tenth", ", ".join(memory), "levels off"
    yield f"{text}: MB on disk after each tenth", ", ".join(disk), "levels off"
    yield (
        f"{text}: the last tenth's speed over the second's",
        f"{seconds[1] / seconds[9]:.2f}",
        "0.8",
    )


def ever_new(lines: list[str], size: int, random: np.random.Generator) -> bytes:
    """Real lines, overwritten here and there by invented words that recur for a while."""
    real = np.frombuffer("\n".join(lines).encode("utf-32-le"), "<u4")
    text = np.resize(real, size - size % _PLANTING_GAP).reshape(-1, _PLANTING_GAP)
    words = random.integers(*_HAN, (len(text) // _USES + 1000, 3))
    text[:, :3] = words[np.arange(len(text)) // _USES + random.integers(1000, size=len(text))]
    return encoded([text.tobytes().decode("utf-32-le")])
