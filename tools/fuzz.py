"""Seeded fuzzing of everything that reads a file. A reader may refuse, but not crash or hang.

    python -m tools.fuzz [--cases N] [--seed N] [TARGET...]

Most cases carry valid checksums, so that they reach the checks behind them. Whatever is accepted
is then used. A failure names its target and seed: rerun it with `--seed N --cases 1`.
"""

import argparse
import faulthandler
import logging
import random
import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from streamseg import Segmenter, Store, StreamsegError, snapshot
from streamseg.models import KINDS
from streamseg.state import origins
from streamseg.state.state import State
from streamseg.store import journal
from streamseg.store.combine import Gain, combine

Target = Callable[[random.Random, Path], None]

HANG = 60  # seconds for one case
_TEXT = "山 水 天地 日月星 花草 鸟 鱼马牛 东 西南 北春秋 ， 。 12 abc ที่ 𠀀"
_WORDS = _TEXT.split()
_NUMBERS = [0, 1, -1, 2, 63, 64, 255, 0x110000, 0xD800, 2**31 - 1, -(2**31), 2**32 - 1, 2**63 - 1]
_ODD: list[Any] = [None, True, 1.5, "", "山", " ", "\ud800", "山" * 300, b"", b"\xff" * 8, [], {}]
_VALUES = _NUMBERS + _ODD
_DICTIONARY = '\ufeffword,freq,tag\r\n山水 3 n\n天地\t5\n"花,草",2\n\nBlue Fox 7 nz\n'


def mutate_bytes(rng: random.Random, data: bytes) -> bytes:
    """Mostly in place, and often on a word's edge, as suits arrays of integers."""
    width = rng.choice((1, 2, 4, 4, 8))
    at = rng.randrange(len(data) // width + 1) * width
    head, here, tail = data[:at], data[at : at + width], data[at + width :]
    match rng.randrange(8):
        case 0:
            return head
        case 1:
            return head + rng.choice((b"", here * 2)) + tail
        case 2:
            new = int.from_bytes(here, "little") + rng.choice((-1, 1))
        case 3:
            new = rng.getrandbits(8 * width)
        case 4:
            other = rng.randrange(len(data) // width + 1) * width
            new = int.from_bytes(data[other : other + width], "little")
        case _:
            new = rng.choice(_NUMBERS)
    return head + (new % 256**width).to_bytes(width, "little")[: len(here)] + tail


def mutate(rng: random.Random, value: Any) -> Any:
    """A copy of plain data with one part of it changed."""
    if rng.random() < 0.04:
        return rng.choice(_VALUES)
    if isinstance(value, dict) and value:
        key = rng.choice(list(value))
        rest = {k: v for k, v in value.items() if k != key}
        return rest if rng.random() < 0.04 else value | {key: mutate(rng, value[key])}
    if isinstance(value, list) and value:
        at = rng.randrange(len(value))
        new = [value[at]] * rng.choice((0, 2)) if rng.random() < 0.2 else [mutate(rng, value[at])]
        return value[:at] + new + value[at + 1 :]
    if isinstance(value, bytes):
        return mutate_bytes(rng, value)
    if isinstance(value, str):
        return mutate_bytes(rng, value.encode(errors="replace")).decode(errors="surrogateescape")
    if type(value) is int and -(2**62) < value < 2**62:
        return rng.choice([*_NUMBERS, value - 1, value + 1, value * 2])
    return rng.choice(_VALUES)


def _sentences(seed: int, count: int) -> list[list[str]]:
    rng = random.Random(seed)
    return [rng.choices(_WORDS, k=rng.randint(1, 8)) for _ in range(count)]


def _live(segmenter: Segmenter) -> None:
    """Give every part of a state something to hold."""
    for words in _sentences(1, 6):
        segmenter.feed("风雨".join(words) + "\n" + "".join(words))
    segmenter.teach(["山水", "天", "地"])
    segmenter.add_word("花草鸟")
    segmenter.add_word("东西", soft=True)
    segmenter.block_word("日月星")


def _use(segmenter: Segmenter) -> None:
    text = "".join(_WORDS) + "风雨山水天地"
    if "".join(segmenter.cut(text)) != text:
        raise AssertionError("the words do not add up to the text")
    segmenter.tokenize(text, search=True)
    segmenter.explain(text)
    segmenter.rules()
    twin = segmenter.fork(budget=16)
    _live(twin)
    twin.new_words()
    before, after = segmenter._state, twin._state
    merged, _ = combine(before, [Gain(before, after), Gain(State(before.base), before)], 16)
    merged.feed(text)
    snapshot.encode(merged.dump())


@cache
def _sound_document(kind: str) -> snapshot.Document:
    segmenter = Segmenter.train(_sentences(0, 60), kind)
    _live(segmenter)
    segmenter.conform([list("".join(words[:2])) + words[2:] for words in _sentences(2, 60)])
    return snapshot.unpack(snapshot.pack(origins.to_document(segmenter._state)))


def fuzz_snapshot(kind: str, rng: random.Random, folder: Path) -> None:
    document = _sound_document(kind)
    for _ in range(rng.choice((1, 1, 1, 3))):
        key = rng.choice(["trained"] * 6 + ["learned"] * 6 + ["rules"] + list(document))
        document = document | {key: mutate(rng, document[key])}
    data = snapshot.encode(document)
    path = folder / "snapshot.msgpack"
    path.write_bytes(mutate_bytes(rng, data) if rng.random() < 0.05 else data)
    _use(Segmenter.load(path))


@cache
def _sound_store() -> dict[Path, bytes]:
    """The files of a store with a merge, a snapshot and a journal in it."""
    with tempfile.TemporaryDirectory() as folder:
        store = Store(folder)
        for name in "ab":
            store.open(name, Segmenter.blank("mbdp", raw=True)).feed(name + "山水")
        store.merge(["b"], "a")
        store.open("a").feed("天地")
        with store.open("a") as segmenter:
            _live(segmenter)
            files = sorted(path for path in Path(folder).rglob("*.*") if path.is_file())
            return {path.relative_to(folder): path.read_bytes() for path in files}


def _mutate_journal(rng: random.Random, data: bytes) -> bytes:
    records = [(at, snapshot.unpack(payload)) for at, payload in journal.records(data)]
    index = rng.randrange(len(records))
    position, change = records[index]
    if rng.random() < 0.2:
        records[index] = abs(rng.choice(_NUMBERS)), change
    else:
        records[index] = position, mutate(rng, change)
    return b"".join(journal.encode(*record) for record in records)


def _mutate_document(rng: random.Random, data: bytes) -> bytes:
    document = snapshot.decode(data, "")
    key = rng.choice(list(document))
    return snapshot.encode(document | {key: mutate(rng, document[key])})


def fuzz_store(suffix: str, rng: random.Random, folder: Path) -> None:
    files = dict(_sound_store())
    victim = rng.choice([path for path in files if path.suffix == suffix])
    validly = _mutate_journal if suffix == ".journal" else _mutate_document
    files[victim] = (mutate_bytes if rng.random() < 0.3 else validly)(rng, files[victim])
    store = Store(folder / "store")
    shutil.rmtree(store.folder, ignore_errors=True)
    for path, data in files.items():
        (store.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (store.folder / path).write_bytes(data)
    steps: list[Callable[[], object]] = [
        store.states,
        lambda: store.log("a"),
        lambda: _use(store.load("a")),
        lambda: store.load("a@9"),
        lambda: store.merge(["a", "b", "a@1"], "c"),
        lambda: store.rollback("a", 1),
    ]
    for step in steps:
        with suppress(StreamsegError):
            step()


def fuzz_dictionary(rng: random.Random, folder: Path) -> None:
    text = rng.choice((_DICTIONARY, "山水 3 n\n天地 5\n花草\n", "山水\t3\n天地\t5\n"))
    data = text.encode(rng.choice(("utf-8", "utf-8", "utf-16", "gb18030")))
    for _ in range(rng.randint(1, 4)):
        data = mutate_bytes(rng, data)
    (folder / "words.txt").write_bytes(data)
    segmenter = _blank().fork()
    segmenter.load_words(folder / "words.txt")
    _use(segmenter)


@cache
def _blank() -> Segmenter:
    return Segmenter.blank("mbdp")


TARGETS: dict[str, Target] = {
    **{kind: partial(fuzz_snapshot, kind) for kind in KINDS},
    "journal": partial(fuzz_store, ".journal"),
    "store": partial(fuzz_store, ".msgpack"),
    "dictionary": fuzz_dictionary,
}


def fuzz(target: str, seeds: range, before: Callable[[int], None] = lambda seed: None) -> int:
    """Run the cases, and return how many were not refused."""
    accepted = 0
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* was written by streamseg")
        for seed in seeds:
            before(seed)
            try:
                with suppress(StreamsegError):
                    TARGETS[target](random.Random(seed), Path(folder))
                    accepted += 1
            except Exception as error:
                error.add_note(f"python -m tools.fuzz {target} --seed {seed} --cases 1")
                raise
    return accepted


def _announce(target: str, seed: int) -> None:
    """A crash or a hang raises nothing, so each case is named before it runs."""
    print(f"\r{target} {seed}", end=" ", file=sys.stderr, flush=True)
    faulthandler.dump_traceback_later(HANG, exit=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0, help="the first case")
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.cases)
    logging.disable()  # the dictionary reader reports each encoding that it finds
    for target in arguments.targets or TARGETS:
        accepted = fuzz(target, seeds, partial(_announce, target))
        print(f"\r{target}: no fault in {len(seeds)} cases; {accepted} ran to the end", flush=True)


if __name__ == "__main__":
    main()
