"""The records that a segmenter answers with."""

from typing import NamedTuple


class Token(NamedTuple):
    """A word and where it stands: `text[start:end] == word`, in code points."""

    word: str
    start: int
    end: int
    kind: str  # word, user, number, address, punctuation, or a class of the lattice model


class NewWord(NamedTuple):
    """A word learned from raw text. A higher score, from 0 to 1, means a surer word."""

    word: str
    count: int  # type: ignore[assignment]
    score: float


class UserWord(NamedTuple):
    word: str
    mode: str  # hard, soft or blocked


class Boundary(NamedTuple):
    """What was decided before the character at `offset`, and why."""

    offset: int
    cut: bool
    confidence: float  # from 0.5 to 1 where the model decided, else 1
    cause: str  # model, discovered, conform, taught, blocked, user or text
    detail: str  # the word or rule behind the cause, if any
    evidence: dict[str, float]  # for a discovered word
