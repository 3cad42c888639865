"""Scores for a segmentation against a gold one, by character spans."""

from collections.abc import Container, Iterator, Sequence
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from streamseg.errors import InputError
from streamseg.models.training import Progress, quietly
from streamseg.state.state import State

Sentence = Sequence[str]
Span = tuple[int, int]

_WINDOW_SHARE = 0.1  # wide enough to be smooth, and narrow enough to forget a poor start
_CURVE_POINTS = 200


class Scores(NamedTuple):
    """Fractions of 1. The last three need a vocabulary; a recall over no words is 0."""

    precision: float
    recall: float
    f1: float
    boundary_f1: float  # of the boundaries inside lines: a line's ends are given
    lexicon_f1: float  # of the sets of distinct words
    oov_recall: float | None = None
    iv_recall: float | None = None
    oov_rate: float | None = None


class Tally(NamedTuple):
    """How many items are in both answers, in the gold one, and in the predicted one."""

    right: int
    gold: int
    predicted: int

    @classmethod
    def of(cls, gold: set, predicted: set) -> "Tally":
        return cls(len(gold & predicted), len(gold), len(predicted))

    @classmethod
    def total(cls, tallies: Sequence["Tally"]) -> "Tally":
        return cls(*map(sum, zip((0, 0, 0), *tallies, strict=True)))

    @property
    def f1(self) -> float:
        """Finding nothing where there is nothing to find is perfect."""
        size = self.gold + self.predicted
        return 2 * self.right / size if size else 1.0


class Mistake(NamedTuple):
    """A shortest stretch of a sentence that the two sides cut differently."""

    sentence: int  # counted from 1
    gold: list[str]
    predicted: list[str]


class Curve(NamedTuple):
    """`f1[i]` is the word F1 on the `window` lines that end with line `lines[i]`."""

    window: int
    lines: list[int]
    f1: list[float]


def answer(
    state: State, gold: Sequence[Sentence], learn: bool, progress: Progress = quietly
) -> list[list[str]]:
    """What a throw-away fork says as it reads the gold text without its spaces."""
    fork = state.fork()
    segment = fork.feed if learn else fork.cut
    answers = []
    for done, sentence in enumerate(gold):
        progress("Reading and learning" if learn else "Reading", done, len(gold))
        answers.append(segment("".join(sentence)))
    return answers


def score(
    gold: Sequence[Sentence],
    predicted: Sequence[Sentence],
    vocabulary: Container[str] | None = None,
) -> Scores:
    """A word is right if a gold word starts and ends where it does."""
    _check_same_text(gold, predicted)
    pairs = list(zip(gold, predicted, strict=True))
    words = Tally.total(_word_tallies(gold, predicted))
    boundaries = Tally.total([Tally.of(_boundaries(g), _boundaries(p)) for g, p in pairs])
    lexicon = Tally.of({w for s in gold for w in s}, {w for s in predicted for w in s})
    return Scores(
        _share(words.right, words.predicted),
        _share(words.right, words.gold),
        words.f1,
        boundaries.f1,
        lexicon.f1,
        *(() if vocabulary is None else _by_vocabulary(pairs, vocabulary)),
    )


def f1_curve(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> Curve:
    tallies = _word_tallies(gold, predicted)
    window = max(round(len(tallies) * _WINDOW_SHARE), 1)
    lines = sorted(range(len(tallies), window - 1, -(len(tallies) // _CURVE_POINTS + 1)))
    return Curve(window, lines, [Tally.total(tallies[end - window : end]).f1 for end in lines])


def _word_tallies(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> list[Tally]:
    """One for each sentence."""
    return [Tally.of(set(_spans(g)), set(_spans(p))) for g, p in zip(gold, predicted, strict=True)]


def mistakes(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> Iterator[Mistake]:
    for number, (expected, given) in enumerate(zip(gold, predicted, strict=True), 1):
        gold_at = {offset: i for i, offset in enumerate(_offsets(expected))}
        shared = [(gold_at[at], j) for j, at in enumerate(_offsets(given)) if at in gold_at]
        for (i, j), (next_i, next_j) in pairwise(shared):
            if next_i - i > 1 or next_j - j > 1:
                yield Mistake(number, list(expected[i:next_i]), list(given[j:next_j]))


def _by_vocabulary(
    pairs: list[tuple[Sentence, Sentence]], vocabulary: Container[str]
) -> tuple[float, float, float]:
    unknown: list[bool] = []  # for each gold word, whether it was found
    known: list[bool] = []
    for gold, predicted in pairs:
        found = set(_spans(predicted))
        for word, span in zip(gold, _spans(gold), strict=True):
            (known if word in vocabulary else unknown).append(span in found)
    return (
        _share(sum(unknown), len(unknown)),
        _share(sum(known), len(known)),
        _share(len(unknown), len(unknown) + len(known)),
    )


def _check_same_text(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
    for number, (expected, given) in enumerate(zip(gold, predicted, strict=False), 1):
        wanted, got = "".join(expected), "".join(given)
        if wanted != got:
            first = next(i for i in count() if wanted[i : i + 1] != got[i : i + 1])
            start = max(first - 5, 0)
            raise InputError(
                f"the texts differ in sentence {number}: the gold has "
                f"{wanted[start : start + 20]!r}, the prediction {got[start : start + 20]!r}"
            )
    if len(gold) != len(predicted):
        raise InputError(
            f"the gold has {len(gold):,} lines of text, but the prediction {len(predicted):,}"
        )


def _offsets(words: Sentence) -> list[int]:
    return list(accumulate(map(len, words), initial=0))


def _spans(words: Sentence) -> Iterator[Span]:
    return pairwise(_offsets(words))


def _boundaries(words: Sentence) -> set[int]:
    return set(_offsets(words)[1:-1])


def _share(part: int, whole: int) -> float:
    return part / whole if whole else 0.0
