"""The lattice's training time, accuracy and speed: `python -m tools.bench_lattice CORPORA`."""

import time
from pathlib import Path

import click

from streamseg import Segmenter
from streamseg.text.corpus import read_corpus
from tools.accuracy import frozen_f1
from tools.timing import (
    best_of,
    corpora_argument,
    jieba_cut,
    line_timer,
    print_header,
    print_row,
    stream_lines,
)


def report(name: str, corpora: Path, rounds: int) -> None:
    corpus, lines = read_corpus(corpora / "zh-news" / name), stream_lines(corpora)
    start = time.perf_counter()
    lattice = Segmenter.train(corpus.sentences, "lattice", tags=corpus.tags)
    training = f"{time.perf_counter() - start:.0f} s"
    measures = {
        "jieba": line_timer(jieba_cut, lines),
        "cut": line_timer(lambda: lattice.cut, lines),
        "feed": line_timer(lambda: lattice.fork().feed, lines),
    }
    best = best_of(measures, rounds)
    ratios = (f"{best['jieba'] / best[verb]:.1f}" for verb in ("cut", "feed"))
    print_row(f"`{name}`", training, f"{frozen_f1(lattice, corpora / 'zh-news'):.4f}", *ratios)


@click.command(help=__doc__)
@corpora_argument
@click.option("--rounds", default=3, show_default=True)
def main(corpora: Path, rounds: int) -> None:
    print_header("Corpus", "Training", "Word F1", "`cut` against jieba", "`feed` against jieba")
    for name in ("train.tagged.txt", "train.txt"):
        report(name, corpora, rounds)


if __name__ == "__main__":
    main()
