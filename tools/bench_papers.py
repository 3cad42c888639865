"""Time and peak memory of `mbdp`, `ppm` and `induce`: `python -m tools.bench_papers CORPORA`.

Each measurement has a process of its own.
"""

import random
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from streamseg import Segmenter
from streamseg.text.corpus import read_corpus
from tools.timing import (
    best_of,
    corpora_argument,
    isolated,
    jieba_cut,
    line_timer,
    megabytes,
    print_header,
    print_row,
    seconds,
    stream_lines,
)

ROUNDS = 3


def train(corpus: Path, model: str, target: Path) -> None:
    Segmenter.train(read_corpus(corpus).sentences, model).save(target)


def time_model(state: Path, verb: str, corpora: Path) -> tuple[float, float]:
    seg = Segmenter.load(state)
    timer = line_timer(lambda: getattr(seg.fork(), verb), stream_lines(corpora))
    return min(timer() for _ in range(ROUNDS)), megabytes()


def time_peers(corpora: Path) -> dict[str, float]:
    import rjieba

    peers = {"jieba": jieba_cut, "rjieba": lambda: rjieba.cut}
    lines = stream_lines(corpora)
    return best_of({name: line_timer(make, lines) for name, make in peers.items()}, ROUNDS)


def write_raw_text(folder: Path, times: int, target: Path) -> None:
    """`zh-news` without spaces, made `times` as long with new lines from its word bigrams."""
    sentences = [s for n in ("train", "test") for s in read_corpus(folder / f"{n}.txt").sentences]
    followers = defaultdict(list)
    for sentence in sentences:
        for word, follower in pairwise(["", *sentence, ""]):
            followers[word].append(follower)
    choose = random.Random(0).choice
    with target.open("w", encoding="utf-8") as file:
        file.writelines("".join(sentence) + "\n" for sentence in sentences)
        for _ in range(len(sentences) * (times - 1)):
            word = ""
            while word := choose(followers[word]):
                file.write(word)
            file.write("\n")


def time_induction(text: Path, method: str) -> tuple[float, float]:
    lines = text.read_text("utf-8").splitlines()
    return seconds(partial(Segmenter.induce, lines, method)), megabytes()


def report_models(corpora: Path, scratch: Path) -> None:
    peers = isolated(time_peers, corpora)
    print_header("Call", "Against jieba", "Against rjieba", "Peak memory")
    for model in ("mbdp", "ppm"):
        state = scratch / f"{model}.msgpack"
        isolated(train, corpora / "zh-news/train.txt", model, state)
        for verb in ("cut", "feed"):
            time, peak = isolated(time_model, state, verb, corpora)
            ratios = f"{peers['jieba'] / time:.1f}", f"{peers['rjieba'] / time:.2f}"
            print_row(f"`{model}`, `{verb}`", *ratios, f"{peak:.0f} MB")


def report_induction(corpora: Path, scratch: Path, scale: int) -> None:
    print_header("Method", "Characters", "Time", "Peak memory")
    text = scratch / "raw.txt"
    for times in sorted({1, scale}):
        isolated(write_raw_text, corpora / "zh-news", times, text)
        with text.open(encoding="utf-8") as file:
            millions = sum(map(len, file)) / 1e6
        for method in ("mdl", "em"):
            time, peak = isolated(time_induction, text, method)
            print_row(f"`{method}`", f"{millions:.0f} M", f"{time:.0f} s", f"{peak:.0f} MB")


@click.command()
@corpora_argument
@click.option("--only", type=click.Choice(["models", "induce"]))
@click.option("--scale", default=10, show_default=True, help="The larger text for `induce`.")
def main(corpora: Path, only: str | None, scale: int) -> None:
    """Measure the papers' models against jieba and rjieba, and `induce` at two sizes."""
    reports: dict[str, Callable[[Path, Path], None]] = {
        "models": report_models,
        "induce": partial(report_induction, scale=scale),
    }
    with TemporaryDirectory() as scratch:
        for name in [only] if only else reports:
            reports[name](corpora, Path(scratch))


if __name__ == "__main__":
    main()
