"""Write the store that tests/store/test_format.py opens, with a state for each model,
and a self-contained snapshot of each.

    python -m tools.build_store_fixture

It stands for the stores that users have. Once a format is released, add a fixture for the next
one; never rebuild this one.
"""

import json
import random
import tempfile
import zipfile
from contextlib import ExitStack
from pathlib import Path

from streamseg import Segmenter, Store
from streamseg.models import KINDS
from streamseg.snapshot import VERSION

TARGET = Path(__file__).resolve().parent.parent / f"tests/store/fixtures/store-{VERSION}.zip"

_TEXT = "山 水 天地 日月星 花草 鸟 鱼马牛 东 西南 北春秋 风雨 金木 火土"
_WORDS = _TEXT.split()


def sentences(seed: int, count: int, known: int = len(_WORDS)) -> list[list[str]]:
    rng = random.Random(seed)
    return [rng.choices(_WORDS[:known], k=rng.randint(2, 8)) for _ in range(count)]


def text(seed: int) -> str:
    return "\n".join(map("".join, sentences(seed, 20)))


def fill(store: Store, kind: str) -> None:
    with store.open(kind, Segmenter.train(sentences(0, 60, known=9), kind)) as segmenter:
        segmenter.feed(text(1))
        segmenter.teach(["山水", "天", "地"])
        segmenter.conform([list("".join(words[:2])) + words[2:] for words in sentences(2, 60)])
        store.open(f"{kind}-fork", segmenter).feed(text(3))
        segmenter.add_word("花草鸟")
        store.merge([f"{kind}-fork"], kind)
        segmenter.feed(text(4))
        store.snapshot(kind, pin=True)


def main() -> None:
    probe = "".join(_WORDS) + "。山水天地。花草鸟东"
    TARGET.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        store, answers = Store(folder), {}
        for kind in KINDS:
            fill(store, kind)
            segmenter = stack.enter_context(store.open(kind))  # left open, for its journal
            pin = f"{kind}@{segmenter.position}"
            answers[pin] = segmenter.cut(probe)
            segmenter.save(Path(folder) / f"{kind}.msgpack")
            segmenter.feed(text(5))
            segmenter.teach(["东西", "南"])
            segmenter.block_word("日月星")
        positions = {state["name"]: state["position"] for state in store.states()}
        expected = {"probe": probe, "answers": answers, "positions": positions}
        archive = stack.enter_context(zipfile.ZipFile(TARGET, "w", zipfile.ZIP_LZMA))
        archive.writestr("expected.json", json.dumps(expected, ensure_ascii=False))
        for path in sorted(Path(folder).rglob("*.*")):
            archive.write(path, path.relative_to(folder))
    print(f"{TARGET}: {TARGET.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
