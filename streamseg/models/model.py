"""The protocol between a state and its model.

A model has two layers. What training made is immutable and shared by every fork: `train`
gives it as plain data, and `prepare` builds look-up tables from that. What it has learned
since lies in the instance, as integer sums that `absorb` can subtract and add.

`segment`, `weigh` and `mark_known` change only the line, so threads may run them at once.
Whatever reads stored data raises ValueError unless compiled code can trust every value.
"""

from __future__ import annotations

from types import MappingProxyType
from typing import Any

import cython
from cython.cimports.streamseg.text.line import Line

from streamseg.models.training import Training
from streamseg.results import NewWord
from streamseg.snapshot import Document


class Model:
    """Subclasses are built as `cls(tables, budget)`, with nothing learned yet."""

    budget: cython.Py_ssize_t  # the most entries that raw text may add

    default_budget = 200_000
    # Each option's default, least and greatest value.
    options = MappingProxyType[str, tuple[int, int, int]]({})
    # Names for the numbers in Line.tags and Line.parts; 0 means none.
    tag_names = tuple[str, ...]([""])
    part_names = tuple[str, ...]([""])

    @classmethod
    def train(cls, training: Training) -> Document:
        """The trained layer's stored form. With no sentences, that of an empty model."""
        raise NotImplementedError

    @classmethod
    def prepare(cls, trained: Document, options: dict[str, int]) -> Any:
        """The shared look-up tables for a trained layer."""
        raise NotImplementedError

    def segment(self, line: Line) -> cython.int:
        """Set each open gap to MODEL_JOIN or MODEL_CUT, on the best path that the others allow.

        The words in `line.listed` count as part of the lexicon.
        """
        raise NotImplementedError

    def learn(self, line: Line) -> cython.int:
        """Learn from the line just segmented, within the budget, and no word in `line.blocked`."""
        raise NotImplementedError

    def teach(self, line: Line) -> cython.int:
        """Learn for good from a line whose gaps are known to be right."""
        raise NotImplementedError

    def weigh(self, line: Line) -> cython.int:
        """Set `line.margins` at each open gap: the best path that cuts there, less the best that
        does not. It may run between `segment` and `learn`, and must not disturb either.
        """
        raise NotImplementedError

    def mark_known(self, line: Line) -> cython.int:
        """Add the lengths of the model's words, trained or learned, to `line.known`."""
        raise NotImplementedError

    def new_words(self) -> list[NewWord]:
        """The words that raw text has taught it, in any order."""
        raise NotImplementedError

    def count_new_words(self) -> int:
        """About how many there are. It is polled, so override it if listing them is slow."""
        return len(self.new_words())

    def evidence(self, word: str) -> dict[str, float]:
        """Why a folded word is among `new_words`, with its count and score; empty if it is not."""
        raise NotImplementedError

    def fork(self) -> Model:
        raise NotImplementedError

    def dump(self) -> Document:
        """The learned layer as plain data: the same bytes after the same changes."""
        raise NotImplementedError

    def restore(self, learned: Document) -> None:
        """Take back what `dump` gave, into a fresh instance. Nothing is evicted."""
        raise NotImplementedError

    def absorb(self, gains: list[tuple[Any, Any]]) -> None:
        """Add what each (after, before) pair of models learned between the two, in any order,
        then apply the budget and derive the rest again. What `after` forgot subtracts nothing.
        """
        raise NotImplementedError
