"""What a model is given to train on."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from streamseg.text.entries import Entry

# Called with a stage's name, the steps done in it, and its total.
Progress = Callable[[str, int, int], None]


def quietly(stage: str, done: int, total: int) -> None:
    """The Progress that shows nothing."""


class Training(NamedTuple):
    alphabet: Any  # a text.alphabet.Alphabet
    options: dict[str, int]
    sentences: Sequence[Sequence[str]] = ()  # no word is empty or holds whitespace
    tags: Sequence[Sequence[str]] | None = None  # one for each word; "" where there is none
    words: Sequence[Entry] = ()  # an outside word list
    progress: Progress = quietly
