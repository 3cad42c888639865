"""Output rules: what they gain on other standards, how long they take to learn, and their cost.

python -m tools.bench_conform CORPORA
"""

import time
from pathlib import Path

from streamseg import Segmenter
from streamseg.text.corpus import read_corpus
from tools.bench_lattice import arguments, best_seconds, f1

# Each standard's sample, and the file that it is scored on.
STANDARDS = {
    "zh-msr": ("train.txt", "test.txt"),
    "zh-wiki": ("train.txt", "test.txt"),
    "zh-novel": ("teach.txt", "test.txt"),
}


def report(generic: Segmenter, folder: Path, lines: list[str], rounds: int) -> None:
    sample, gold = (read_corpus(folder / name).sentences for name in STANDARDS[folder.name])
    conformed = generic.fork()
    start = time.perf_counter()
    conformed.conform(sample)
    seconds = time.perf_counter() - start
    calls = {"before": lambda: generic.cut, "after": lambda: conformed.cut}
    best = best_seconds(calls, lines, rounds)
    print(
        f"  {folder.name:9} F1 {f1(generic, gold):.4f} -> {f1(conformed, gold):.4f}"
        f"{len(conformed.rules()):6} rules in {seconds:4.1f} s"
        f"   cut loses {1 - best['before'] / best['after']:.0%} of its speed"
    )


def main() -> None:
    corpora, lines, rounds = arguments(__doc__)
    corpus = read_corpus(corpora / "zh-news/train.tagged.txt")
    for kind in ("adaptive", "lattice"):
        print(f"{kind}, trained on zh-news")
        generic = Segmenter.train(corpus.sentences, kind, tags=corpus.tags)
        for standard in STANDARDS:
            report(generic, corpora / standard, lines, rounds)


if __name__ == "__main__":
    main()
