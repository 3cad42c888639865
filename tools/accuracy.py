"""Print the accuracy tables of docs/accuracy.md: word F1, with jieba beside it."""

from collections.abc import Iterable
from pathlib import Path

import click

from streamseg import Segmenter
from streamseg.evaluation import score
from streamseg.text.corpus import read_corpus
from streamseg.text.decoding import read_text
from tools.timing import corpora_argument, jieba_cut

TESTS = {
    "zh": ["zh-news", "zh-hant", "zh-medicine", "zh-novel", "zh-msr", "zh-wiki"],
    "zh-ud": ["zh-wiki", "zh-news", "zh-hant", "zh-medicine", "zh-novel", "zh-msr"],
    "ja": ["ja-wiki"],
    "th": ["th-tud"],
}


def frozen_f1(segmenter: Segmenter, folder: Path) -> float:
    gold = read_corpus(folder / "test.txt").sentences
    return score(gold, segmenter.cut_many(map("".join, gold))).f1


def learning_f1(segmenter: Segmenter, folder: Path) -> float:
    """A fork reads the folder's stream, if any, then the test text, and is scored as it goes."""
    fork = segmenter.fork()
    if (folder / "stream.txt").exists():
        fork.feed(read_text(folder / "stream.txt"))
    gold = read_corpus(folder / "test.txt").sentences
    return score(gold, [fork.feed("".join(words)) for words in gold]).f1


def taught(segmenter: Segmenter, folder: Path) -> Segmenter:
    fork = segmenter.fork()
    for words in read_corpus(folder / "teach.txt").sentences:
        fork.teach(words)
    return fork


def jieba_f1(folder: Path) -> float:
    gold, cut = read_corpus(folder / "test.txt").sentences, jieba_cut()
    return score(gold, [cut("".join(words)) for words in gold]).f1


def rows(name: str, segmenter: Segmenter, folders: Iterable[Path]) -> None:
    for folder in folders:
        frozen, learning = frozen_f1(segmenter, folder), learning_f1(segmenter, folder)
        peer = f"{jieba_f1(folder):.3f}" if folder.name.startswith("zh") else ""
        click.echo(f"| {name} | `{folder.name}` | {frozen:.4f} | {learning:.4f} | {peer} |")


@click.command(help=__doc__)
@corpora_argument
def main(corpora: Path) -> None:
    click.echo("| State | Test | Frozen | Learning | jieba |\n|---|---|---|---|---|")
    for starter, tests in TESTS.items():
        rows(f"`{starter}`", Segmenter.load(starter), [corpora / test for test in tests])
    news = Segmenter.train(read_corpus(corpora / "zh-news" / "train.txt").sentences)
    rows("news only", news, [corpora / test for test in ("zh-news", "zh-medicine", "zh-novel")])
    rows("news only, taught", taught(news, corpora / "zh-novel"), [corpora / "zh-novel"])
    click.echo("\njieba has its own standard, so some of what counts against it is not error.")


if __name__ == "__main__":
    main()
