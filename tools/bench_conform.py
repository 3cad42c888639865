"""What output rules gain and cost: `python -m tools.bench_conform CORPORA`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import click

from streamseg import Segmenter
from streamseg.text.corpus import read_corpus
from tools.accuracy import frozen_f1
from tools.timing import (
    best_of,
    corpora_argument,
    line_timer,
    print_header,
    print_row,
    seconds,
    stream_lines,
)

SAMPLES = ("zh-msr/train.txt", "zh-wiki/train.txt", "zh-novel/teach.txt")


def cells(generic: Segmenter, sample: Path, lines: list[str], rounds: int) -> Iterator[str]:
    conformed = generic.fork()
    learning = seconds(partial(conformed.conform, read_corpus(sample).sentences))
    measures = {
        "before": line_timer(lambda: generic.cut, lines),
        "after": line_timer(lambda: conformed.cut, lines),
    }
    best = best_of(measures, rounds)
    yield from (f"{frozen_f1(state, sample.parent):.4f}" for state in (generic, conformed))
    yield f"{len(conformed.rules()):,}"
    yield f"{learning:.0f} s"
    yield f"{1 - best['before'] / best['after']:.0%}"


@click.command(help=__doc__)
@corpora_argument
@click.option("--rounds", default=7, show_default=True)
def main(corpora: Path, rounds: int) -> None:
    corpus, lines = read_corpus(corpora / "zh-news/train.tagged.txt"), stream_lines(corpora)
    print_header("Model", "Sample", "F1 before", "F1 after", "Rules", "Learning", "Speed lost")
    for kind in ("adaptive", "lattice"):
        generic = Segmenter.train(corpus.sentences, kind, tags=corpus.tags)
        for sample in SAMPLES:
            print_row(f"`{kind}`", f"`{sample}`", *cells(generic, corpora / sample, lines, rounds))


if __name__ == "__main__":
    main()
