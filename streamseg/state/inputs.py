"""Checks on what callers pass in, made before anything is journaled or changed."""

from collections.abc import Iterable

from streamseg.errors import InputError
from streamseg.text.line import check_length

MIN_BUDGET = 16
MAX_BUDGET = 50_000_000


def check_text(text: object) -> str:
    """`text` as an exact str, which is what the kernels read."""
    if not isinstance(text, str):
        advice = "; decode it first" if isinstance(text, bytes) else ""
        raise InputError(f"text must be a str, not {type(text).__name__}{advice}")
    return str.__str__(text)


def clean_sentence(sentence: Iterable[str]) -> list[str]:
    """The words, split at any whitespace inside them, which is always a boundary."""
    if isinstance(sentence, str | bytes) or not isinstance(sentence, Iterable):
        raise InputError(f"a sentence must be a list of words, not {type(sentence).__name__}")
    words = " ".join(map(check_text, sentence)).split()
    check_length(sum(map(len, words)))
    return words


def check_budget(budget: object) -> int:
    if type(budget) is not int or not MIN_BUDGET <= budget <= MAX_BUDGET:
        raise InputError(f"the budget must be a whole number from {MIN_BUDGET} to {MAX_BUDGET:,}")
    return budget
