"""Two Ray workers against one, and a projection from the costs of a round.

    python -m tools.bench_ray CORPORA [--from SOURCE] [--copies N] [--rounds N]

The input is copies of zh-medicine/stream.txt. Ray's start-up is timed apart. One worker and two
take turns, and each time is the best of the rounds.
"""

import argparse
import hashlib
import tempfile
import time
from pathlib import Path

from streamseg import Segmenter, Store, snapshot
from streamseg.integrations import ray as jobs
from streamseg.integrations.ray.cluster import Parcel, connected
from streamseg.integrations.ray.learning import SHARD_SIZE, SHARDS, cut_shards
from streamseg.state.state import State
from streamseg.state.style import Style
from streamseg.store.combine import Gain, combine
from streamseg.text.decoding import decode, read_text
from tools.timing import STREAM, seconds

_COPIES_IN_A_FILE = 8


def time_jobs(segmenter: Segmenter, folder: Path, workers: int) -> dict[str, float]:
    store, start = Store(tempfile.mkdtemp(dir=folder)), time.perf_counter()
    with connected(workers=workers):
        jobs.segment([folder / "warm"], folder / "warmed", segmenter)
        return {
            "start-up": time.perf_counter() - start,
            "segment": seconds(lambda: jobs.segment([folder / "in"], folder / "out", segmenter)),
            "learn": seconds(
                lambda: jobs.learn([folder / "in"], "learned", segmenter, store=store)
            ),
        }


def time_round(state: State, text: str) -> dict[str, float]:
    """The seconds that one shard of the default size costs, on a state that has read one."""
    shard = next(cut_shards([text] * (SHARD_SIZE // len(text) + 1), SHARD_SIZE))
    state.render(shard, Style(), True)
    data, fork = shard.encode(), state.fork()
    costs = {
        "fork": seconds(state.fork),
        "learn": seconds(lambda: fork.render(shard, Style(), True)),
        "pack": seconds(lambda: snapshot.pack(fork.dump())),
        "read": seconds(lambda: hashlib.sha256(decode(data, "").encode())),
    }
    learned, gains = snapshot.pack(fork.dump()), [Gain(state, fork)] * SHARDS
    costs["unpack"] = seconds(lambda: State.restore(state.base, snapshot.unpack(learned)))
    costs["merge"] = seconds(lambda: combine(state, gains, state.engine.model.budget)) / SHARDS
    with connected(workers=1) as ray:
        Parcel.pack(ray, state)  # the first use of the object store is slow
        costs["transfer"] = seconds(lambda: ray.get([ray.put(data), ray.put(learned)]))
    print(f"a shard is {len(data) / 1e6:.1f} MB, and a fork's result {len(learned) / 1e6:.1f} MB")
    return costs


def project(costs: dict[str, float], cores: int) -> float:
    """The speed-up over one plain process, with a shard for each core in every round."""
    on_worker = costs["unpack"] + costs["fork"] + costs["learn"] + costs["pack"]
    on_driver = costs["read"] + costs["transfer"] + costs["unpack"] + costs["merge"]
    return cores * costs["learn"] / (on_worker + costs["pack"] + cores * on_driver)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--from", dest="source", default="zh")
    parser.add_argument("--copies", type=int, default=128)
    parser.add_argument("--rounds", type=int, default=2)
    arguments = parser.parse_args()
    segmenter = Segmenter.load(arguments.source)
    text = read_text(arguments.corpora / STREAM)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part, count, content in (
            ("warm", 4, text),
            ("in", arguments.copies // _COPIES_IN_A_FILE, text * _COPIES_IN_A_FILE),
        ):
            (folder / part).mkdir()
            for index in range(count):
                (folder / part / f"{index:04}.txt").write_text(content, "utf-8")
        runs = [[time_jobs(segmenter, folder, n) for n in (1, 2)] for _ in range(arguments.rounds)]
    one, two = ({job: min(run[i][job] for run in runs) for job in runs[0][i]} for i in (0, 1))
    print(f"{'seconds':10}{'1 worker':>10}{'2 workers':>11}{'ratio':>7}")
    for job in one:
        print(f"{job:10}{one[job]:10.1f}{two[job]:11.1f}{one[job] / two[job]:7.2f}")
    costs = time_round(segmenter._state, text)
    print("ms for each shard:", ", ".join(f"{k} {v * 1e3:.1f}" for k, v in costs.items()))
    for cores in (100, 1000):
        print(f"projection, {cores} cores: learning {project(costs, cores):.0f} times as fast")


if __name__ == "__main__":
    main()
