"""The one public object."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from streamseg import snapshot
from streamseg.errors import InputError
from streamseg.models import DEFAULT_KIND
from streamseg.results import Boundary, NewWord, Token, UserWord
from streamseg.starters import DEFAULT_STARTER
from streamseg.state import origins
from streamseg.state.state import State
from streamseg.state.user_words import clean_word
from streamseg.text.entries import Entry


class Segmenter:
    """Cuts text into words, and learns from what it is fed or taught.

    >>> seg = Segmenter.load("zh")
    >>> seg.cut("我们明天去北京")
    ['我们', '明天', '去', '北京']

    Make one with `load`, `blank`, `train`, `induce` or `Store.open`. Threads may share it.
    Text with line breaks is handled line by line.
    """

    def __init__(self, state: State) -> None:
        if not isinstance(state, State):
            raise TypeError("make a Segmenter with Segmenter.load, .blank, .train or .induce")
        self._state = state

    @staticmethod
    def load(source: str | os.PathLike[str] = DEFAULT_STARTER) -> Segmenter:
        """Open a starter ("zh", "zh-ud", "ja" or "th") or a snapshot file."""
        return Segmenter(origins.load(source))

    @staticmethod
    def blank(
        model: str = DEFAULT_KIND, *, raw: bool = False, budget: int | None = None, **options: int
    ) -> Segmenter:
        """An empty model. Its options, such as `order=5` for "ppm", are keywords."""
        return Segmenter(origins.train(model, raw=raw, budget=budget, options=options))

    @staticmethod
    def train(
        sentences: Iterable[Iterable[str]],
        model: str = DEFAULT_KIND,
        *,
        words: Iterable[str] = (),
        tags: Iterable[Iterable[str]] | None = None,
        raw: bool = False,
        budget: int | None = None,
        **options: int,
    ) -> Segmenter:
        """Train on sentences, each a list of words.

        `words` is an outside word list. `tags` gives each word's part of speech, from which
        the "lattice" model learns names.
        """
        corpus = list(sentences)
        if not any(corpus):
            raise InputError("there are no sentences to train on")
        if isinstance(words, str):
            raise InputError("words must be a list of words, not one str")
        state = origins.train(
            model,
            corpus,
            words=[Entry(clean_word(word)) for word in words],
            tags=None if tags is None else [list(row) for row in tags],
            raw=raw,
            budget=budget,
            options=options,
        )
        return Segmenter(state)

    @staticmethod
    def induce(lines: Iterable[str], method: str = "mdl", *, raw: bool = False) -> Segmenter:
        """Learn from unsegmented text alone, by the method "mdl" or "em"."""
        from streamseg.induce import induce

        return Segmenter(induce(lines, method, raw=raw).state())

    @property
    def position(self) -> int:
        """How many changes it has had: lines fed, sentences taught, and edits."""
        return self._state.position

    def cut(self, text: str, *, search: bool = False) -> list[str]:
        """The words of `text`. `search` adds the known words inside each. Learns nothing."""
        return self._state.cut(text, search)

    def cut_many(self, texts: Iterable[str], *, search: bool = False) -> list[list[str]]:
        """`cut` for each text, on several cores."""
        return self._state.cut_many(texts, search)

    def tokenize(self, text: str, *, search: bool = False) -> list[Token]:
        """Like `cut`, with each word's offsets and kind."""
        return self._state.tokenize([text], search)[0]

    def explain(self, text: str) -> list[Boundary]:
        """For each gap between characters: cut or not, how surely, and what decided it."""
        return self._state.explain(text)

    def feed(self, text: str) -> list[str]:
        """Segment each line from what was known before it, then learn from it."""
        return self._state.feed(text)

    def teach(self, words: Iterable[str]) -> None:
        """Learn from one correctly segmented sentence, which from now on comes out as taught."""
        self._state.teach([words])

    def conform(self, sentences: Iterable[Iterable[str]]) -> None:
        """Learn output rules from a sample in another standard. They replace any earlier ones."""
        from streamseg.conform.learn import conform

        conform(self._state, sentences)

    def rules(self) -> list[str]:
        """The rules that `conform` learned, in order, for people to read."""
        return self._state.engine.rules.describe()

    def add_word(self, word: str, *, soft: bool = False) -> None:
        """Always keep `word` whole, or with `soft` just add it to the model's lexicon."""
        self._state.edit_words([word], "soft" if soft else "hard")

    def block_word(self, word: str) -> None:
        """Never give `word` whole."""
        self._state.edit_words([word], "blocked")

    def remove_word(self, word: str) -> None:
        """Undo an `add_word` or a `block_word`, if there was one."""
        self._state.edit_words([word], None)

    def load_words(
        self, path: str | os.PathLike[str], *, soft: bool = False, encoding: str | None = None
    ) -> None:
        """Add every word of a dictionary file, or none if a line cannot be read."""
        from streamseg.text.dictionary import read_dictionary

        words = [entry.word for entry in read_dictionary(path, encoding)]
        self._state.edit_words(words, "soft" if soft else "hard")

    def user_words(self) -> list[UserWord]:
        """The added and blocked words, sorted."""
        return self._state.user_words()

    def new_words(self, limit: int | None = 50) -> list[NewWord]:
        """What raw text has taught it, commonest first. A limit of None gives all."""
        return self._state.new_words(limit)

    def fork(self, *, budget: int | None = None) -> Segmenter:
        """An independent copy in memory. The trained tables are shared, so this is cheap."""
        return Segmenter(self._state.fork(budget))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a self-contained snapshot, atomically."""
        snapshot.write(Path(path), origins.to_document(self._state))

    def close(self) -> None:
        """Snapshot and release a stored state. One in memory has nothing to release."""

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self.close()

    def __copy__(self) -> Segmenter:
        return self.fork()

    def __deepcopy__(self, memo: dict[int, Any]) -> Segmenter:
        return self.fork()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (snapshot.encode(origins.to_document(self._state)),)

    def __repr__(self) -> str:
        return f"<Segmenter {self._state.base.kind} at position {self.position}>"


def _unpickle(data: bytes) -> Segmenter:
    name = "a pickled Segmenter"
    return Segmenter(origins.from_document(snapshot.decode(data, name), name))
