"""A tokenizer for scikit-learn's vectorizers.

TfidfVectorizer(tokenizer=Tokenizer("zh"), token_pattern=None)
"""

import os
from typing import Any, Self

from streamseg.segmenter import Segmenter
from streamseg.starters import DEFAULT_STARTER

__all__ = ["Tokenizer"]


class Tokenizer:
    """A frozen copy of a starter, a snapshot file or a Segmenter, callable on a text.

    Nothing can change it, and a pickle holds its whole state, so `fit` and `transform` see
    the same words in any process and after any upgrade.
    """

    def __init__(
        self, source: Segmenter | str | os.PathLike[str] = DEFAULT_STARTER, *, search: bool = False
    ) -> None:
        self._segmenter = source.fork() if isinstance(source, Segmenter) else Segmenter.load(source)
        self._search = search

    def __call__(self, text: str) -> list[str]:
        return self._segmenter.cut(text, search=self._search)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __repr__(self) -> str:
        return f"Tokenizer({self._segmenter!r}, search={self._search})"
