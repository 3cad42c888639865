"""Learning from many files in rounds: a fork for each shard, then a merge.

Shards are cut from the text alone, and a merge is blind to order, so the result depends on
neither the number of workers nor their timing.
"""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from itertools import count, islice
from pathlib import Path
from typing import Any

from streamseg import snapshot
from streamseg.errors import InputError
from streamseg.integrations.ray.cluster import Parcel, connected, require_ray
from streamseg.integrations.ray.files import AnyPath, list_files
from streamseg.models.training import Progress, quietly
from streamseg.state.state import State
from streamseg.state.style import Style
from streamseg.store.combine import Gain, combine
from streamseg.store.store import AnySource, Store
from streamseg.text.batches import read_batches
from streamseg.text.decoding import LineDecoder

SHARDS = 8
SHARD_SIZE = 4_000_000  # characters: seconds of work, which outweigh a shard's share of the merge

_BATCH = 1 << 20  # bytes


def learn(
    files: Iterable[AnyPath] | AnyPath,
    name: str,
    source: AnySource | None = None,
    *,
    store: Store | None = None,
    budget: int | None = None,
    shards: int = SHARDS,
    shard_size: int = SHARD_SIZE,
    encoding: str | None = None,
    errors: str = "stop",
    address: str | None = None,
    workers: int | None = None,
    progress: Progress = quietly,
) -> int:
    """Teach the stored state `name` from raw text, and return its new position.

    The state is opened as `Store.open` would. Each round is saved as it ends, and a round that
    the state already holds is skipped: to resume a job, run it again.
    """
    require_ray()
    if not all(type(number) is int and number > 0 for number in (shards, shard_size)):
        raise InputError("shards and shard_size must be whole numbers above 0")
    LineDecoder("", encoding, errors)  # checks both, before any work starts
    paths, store = list_files(files), store or Store()
    origin = None if source is None else store._resolve(source)
    texts = cut_shards(_read(paths, encoding, errors, progress), shard_size)
    with closing(store._catalog.hold(name, origin, budget=budget)) as writer, ExitStack() as stack:
        finished = set(writer.version().rounds)
        ray = parcel = None
        for digest, round_ in _rounds(texts, shards):
            if digest not in finished:
                ray = ray or stack.enter_context(connected(address, workers))
                parcel = Parcel.pack(ray, writer.state, parcel)
                writer.advance(_learn_round(ray, writer.state, parcel, round_), digest)
        return writer.state.position


def _read(
    paths: list[Path], encoding: str | None, errors: str, progress: Progress
) -> Iterator[str]:
    sizes = [path.stat().st_size if path.is_file() else 0 for path in paths]
    total, done = sum(sizes), 0
    for path, size in zip(paths, sizes, strict=True):
        for index, text in enumerate(read_batches([str(path)], _BATCH, encoding, errors)):
            progress("Learning", done + min(size, index * _BATCH), total)
            yield text
        done += size


def cut_shards(batches: Iterable[str], size: int) -> Iterator[str]:
    """Each shard ends with the line that brings it to `size` characters."""
    pieces: list[str] = []
    room = size
    for text in batches:
        start = 0
        while end := text.find("\n", start + room - 1) + 1:
            yield "".join([*pieces, text[start:end]])
            pieces, room, start = [], size, end
        pieces.append(text[start:])
        room -= len(text) - start
    if room < size:
        yield "".join(pieces)


def _rounds(texts: Iterator[str], shards: int) -> Iterator[tuple[str, list[bytes]]]:
    """Each round's shards, after a digest of them and of the round's number."""
    for number in count():
        round_ = [text.encode() for text in islice(texts, shards)]
        if not round_:
            return
        digest = hashlib.sha256(b"%d" % number)
        for shard in round_:
            digest.update(b"\xff")  # in no UTF-8 text
            digest.update(shard)
        yield digest.hexdigest()[:24], round_


def _learn_round(ray: Any, state: State, parcel: Parcel, shards: list[bytes]) -> State:
    task = ray.remote(_learn_shard)  # Ray runs it again if its worker dies
    results = [task.remote(parcel, shard) for shard in shards]
    forks = [State.restore(state.base, snapshot.unpack(ray.get(result))) for result in results]
    if len(forks) == 1:
        return forks[0]
    merged, _ = combine(state, [Gain(state, fork) for fork in forks], state.engine.model.budget)
    merged.position = state.position + sum(fork.position - state.position for fork in forks)
    return merged


def _learn_shard(parcel: Parcel, shard: bytes) -> bytes:
    state = parcel.open()
    state.render(shard.decode(), Style(), learn=True)
    return snapshot.pack(state.dump())
