"""One client at full speed: a text socket beside the pipe."""

import subprocess
from collections.abc import Iterator
from statistics import median

from tools.bench_daemon.rig import Rig, Row, encoded, pour

ROUNDS = 5
ROUND_CHARACTERS = 10_000_000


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
