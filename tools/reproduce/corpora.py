"""The segmented files that the experiments read."""

from collections.abc import Callable, Sequence
from pathlib import Path

from streamseg.evaluation import Scores, score
from streamseg.text.corpus import read_corpus

Sentences = Sequence[Sequence[str]]


class Corpora:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __getitem__(self, name: str) -> Sentences:
        return read_corpus(self.folder / f"{name}.txt").sentences


def first_words(sentences: Sentences, count: int) -> Sentences:
    taken = []
    for sentence in sentences:
        if count > 0:
            taken.append(sentence[:count])
        count -= len(sentence)
    return taken


def unspaced(sentences: Sentences) -> list[str]:
    return ["".join(sentence) for sentence in sentences]


def try_on(gold: Sentences, segment: Callable[[str], list[str]]) -> Scores:
    return score(gold, [segment(line) for line in unspaced(gold)])
