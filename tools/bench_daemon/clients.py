"""Many clients at once: that each gets its own answers, and how long one waits."""

import asyncio
import gc
import select
import socket
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import cycle
from statistics import quantiles

from tools.bench_daemon.rig import STATE, Rig, Row, encoded

CROWD = 500
LINES_EACH = 200
CLIENTS = 50
PEAK_SECONDS = 5
PACED_SECONDS = 30


def crowd(rig: Rig) -> Iterator[Row]:
    count = max(1, round(LINES_EACH * rig.scale))

    async def wrong_answers(port: int, client: int) -> int:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        wrong = 0
        for i in range(count):
            line = f"{rig.lines[(client * count + i) % len(rig.lines)]}，{client}，{i}"
            writer.write(encoded([line]))
            wrong += "".join((await reader.readline()).decode().split()) != "".join(line.split())
        writer.close()
        return wrong

    async def run(port: int) -> int:
        return sum(await asyncio.gather(*(wrong_answers(port, client) for client in range(CROWD))))

    with rig.daemon() as daemon:
        wrong = asyncio.run(run(daemon.port))
    measure = f"{CROWD} clients at once: answers lost, crossed or out of order"
    yield measure, f"{wrong} of {CROWD * count:,}", "none"


def latency(rig: Rig) -> Iterator[Row]:
    lines = cycle([encoded([line]) for line in rig.lines])
    with rig.daemon("--snapshot-interval", "2") as daemon, ExitStack() as stack:
        clients = [stack.enter_context(daemon.connect()) for _ in range(CLIENTS)]
        gc.disable()  # a pause of ours would be counted as the daemon's
        stack.callback(gc.enable)
        peak = _peak_rate(clients, lines, PEAK_SECONDS * rig.scale)
        started = time.time()
        cuts = quantiles(_round_trips(clients, lines, peak / 2, PACED_SECONDS * rig.scale), n=100)
        log = daemon.ask(f"{STATE}/log")["log"]
    if not any(entry["event"] == "snapshot" and entry["time"] >= started for entry in log):
        raise RuntimeError("no snapshot ran during the measurement")
    yield f"peak load, {CLIENTS} clients sending one line at a time", f"{peak:,.0f} lines/s", ""
    yield (
        "one line's round trip at half of that, with a snapshot every 2 s",
        f"median {cuts[49] * 1000:.1f} ms, p99 {cuts[98] * 1000:.1f} ms",
        "p99 under 10 ms",
    )


def _peak_rate(clients: list[socket.socket], lines: Iterator[bytes], seconds: float) -> float:
    for client in clients:
        client.sendall(next(lines))
    answered, waiting, end = 0, len(clients), time.perf_counter() + seconds
    while waiting:
        for client in select.select(clients, [], [])[0]:
            if not _answers(client):
                continue
            if time.perf_counter() < end:
                answered += 1
                client.sendall(next(lines))
            else:
                waiting -= 1
    return answered / seconds


def _round_trips(
    clients: list[socket.socket], lines: Iterator[bytes], rate: float, seconds: float
) -> list[float]:
    """Lines leave on a fixed schedule and are timed from it, so a stall cannot hide its victims."""
    total, start = int(rate * seconds), time.perf_counter()
    in_flight: dict[socket.socket, deque[float]] = {client: deque() for client in clients}
    trips: list[float] = []
    sent = 0
    while len(trips) < total:
        while sent < total and start + sent / rate <= time.perf_counter():
            client = clients[sent % len(clients)]
            client.sendall(next(lines))
            in_flight[client].append(start + sent / rate)
            sent += 1
        pause = max(0, start + sent / rate - time.perf_counter()) if sent < total else None
        for client in select.select(clients, [], [], pause)[0]:
            count, now = _answers(client), time.perf_counter()
            trips += [now - in_flight[client].popleft() for _ in range(count)]
    return trips


def _answers(client: socket.socket) -> int:
    if not (data := client.recv(1 << 16)):
        raise RuntimeError("the daemon closed a connection")
    return data.count(b"\n")
