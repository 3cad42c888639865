"""The lattice model: training time, accuracy, and speed beside jieba.

python -m tools.bench_lattice CORPORA
"""

import argparse
import logging
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import jieba

from streamseg import Segmenter
from streamseg.evaluation import score
from streamseg.text.corpus import read_corpus
from streamseg.text.decoding import read_text, split_lines


def f1(segmenter: Segmenter, gold: Sequence[Sequence[str]]) -> float:
    return score(gold, segmenter.cut_many(["".join(words) for words in gold])).f1


def best_seconds(
    calls: Mapping[str, Callable[[], Callable[[str], object]]], lines: list[str], rounds: int
) -> dict[str, float]:
    """The least time that each took over the lines, run in turn and made afresh each round."""
    best = dict.fromkeys(calls, float("inf"))
    for _ in range(rounds):
        for name, make in calls.items():
            call = make()
            start = time.perf_counter()
            for line in lines:
                call(line)
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def arguments(description: str | None) -> tuple[Path, list[str], int]:
    """The folder of corpora, the lines to time, and the number of rounds."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--lines", type=int, help="time only this many lines")
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    lines = split_lines(read_text(given.corpora / "zh-medicine/stream.txt"))
    return given.corpora, lines[: given.lines], given.rounds


def main() -> None:
    corpora, lines, rounds = arguments(__doc__)
    corpus = read_corpus(corpora / "zh-news/train.tagged.txt")
    gold = read_corpus(corpora / "zh-news/test.txt").sentences
    for name, tags in (("plain", None), ("tagged", corpus.tags)):
        start = time.perf_counter()
        segmenter = Segmenter.train(corpus.sentences, "lattice", tags=tags)
        seconds = time.perf_counter() - start
        print(f"{name:7} trains in {seconds:4.1f} s   F1 on zh-news {f1(segmenter, gold):.4f}")
    jieba.setLogLevel(logging.ERROR)
    jieba.initialize()
    best = best_seconds(
        {
            "jieba": lambda: jieba.lcut,
            "cut": lambda: segmenter.cut,
            "feed": lambda: segmenter.fork().feed,
        },
        lines,
        rounds,
    )
    for name in ("cut", "feed"):
        print(f"{name:7} {best['jieba'] / best[name]:.2f} times jieba's speed")


if __name__ == "__main__":
    main()
