"""Time and peak memory of `mbdp`, `ppm` and `induce`: `python -m tools.bench_papers CORPORA`.

Each measurement has a process of its own. Times are processor time on one thread.
"""

import random
import resource
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from streamseg import Segmenter
from streamseg.text.corpus import read_corpus

ROUNDS = 3


def isolated(work: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def peak_megabytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10


def seconds_for(segment: Callable[[str], object], lines: list[str]) -> float:
    start = time.process_time()
    for line in lines:
        segment(line)
    return time.process_time() - start


def train(corpus: Path, model: str, target: Path) -> None:
    Segmenter.train(read_corpus(corpus).sentences, model).save(target)


def time_model(state: Path, verb: str, stream: Path) -> tuple[float, int]:
    seg, lines = Segmenter.load(state), stream.read_text("utf-8").splitlines()
    seconds = min(seconds_for(getattr(seg.fork(), verb), lines) for _ in range(ROUNDS))
    return seconds, peak_megabytes()


def time_peers(stream: Path) -> list[float]:
    import jieba
    import rjieba

    jieba.setLogLevel("ERROR")
    lines = stream.read_text("utf-8").splitlines()
    return [min(seconds_for(cut, lines) for _ in range(ROUNDS)) for cut in (jieba.lcut, rjieba.cut)]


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


def time_induction(text: Path, method: str) -> tuple[float, int]:
    lines = text.read_text("utf-8").splitlines()
    start = time.process_time()
    Segmenter.induce(lines, method)
    return time.process_time() - start, peak_megabytes()


def report_models(corpora: Path, scratch: Path) -> None:
    stream = corpora / "zh-medicine/stream.txt"
    jieba, rjieba = isolated(time_peers, stream)
    click.echo("| Call | Against jieba | Against rjieba | Peak memory |\n|---|---|---|---|")
    for model in ("mbdp", "ppm"):
        state = scratch / f"{model}.msgpack"
        isolated(train, corpora / "zh-news/train.txt", model, state)
        for verb in ("cut", "feed"):
            seconds, peak = isolated(time_model, state, verb, stream)
            ratios = f"{jieba / seconds:.1f} | {rjieba / seconds:.2f}"
            click.echo(f"| `{model}`, `{verb}` | {ratios} | {peak} MB |")


def report_induction(corpora: Path, scratch: Path, scale: int) -> None:
    click.echo("| Method | Characters | Time | Peak memory |\n|---|---|---|---|")
    text = scratch / "raw.txt"
    for times in sorted({1, scale}):
        isolated(write_raw_text, corpora / "zh-news", times, text)
        with text.open(encoding="utf-8") as file:
            millions = sum(map(len, file)) / 1e6
        for method in ("mdl", "em"):
            seconds, peak = isolated(time_induction, text, method)
            click.echo(f"| `{method}` | {millions:.0f} M | {seconds:.0f} s | {peak} MB |")


@click.command()
@click.argument("corpora", type=click.Path(exists=True, file_okay=False, path_type=Path))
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
