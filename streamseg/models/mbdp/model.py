"""MBDP-1, from Brent and Tao (2001), "Chinese text segmentation with MBDP-1: Making the most of
training corpora".

Each line takes the segmentation whose words have the greatest product of relative
probabilities (5), given all earlier lines, and then joins them. A training corpus is simply
the first of those lines. Departures from the paper:

- Letters are characters, not bytes, so that no boundary can fall inside one.
- Add-one smoothing runs over the letters seen so far: over all of Unicode it would drown them.
- The sentence mark $ is counted once, which also lets (7) price the first line.
- A word has at most 64 symbols, unless the text rules forbid a cut, so time is linear.
- Past the budget, the rarest words of the raw text are forgotten.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.streamseg.models.lexicon import is_countable, mark_words
from cython.cimports.streamseg.models.mbdp.history import History
from cython.cimports.streamseg.models.mbdp.trellis import cut_line, weigh_line
from cython.cimports.streamseg.models.model import Model
from cython.cimports.streamseg.tables.tally import key_of
from cython.cimports.streamseg.text.line import Line

from streamseg.models.lexicon import discoveries, lessons, listed_words, word_evidence
from streamseg.models.training import Training
from streamseg.results import NewWord
from streamseg.snapshot import Document, field


class Mbdp(Model):
    history: History
    raw: bool

    def __init__(self, tables: tuple[History, bool], budget: int) -> None:
        trained, self.raw = tables
        self.history = History(trained)
        self.budget = budget

    @classmethod
    def train(cls, training: Training) -> Document:
        model: Mbdp = Mbdp((None, training.alphabet.raw), cls.default_budget)
        line: Line = Line(training.alphabet)
        for sentence in lessons(training):
            line.read_gold(sentence)
            model.teach(line)
        for word, count in listed_words(training):
            line.read_gold([word])
            if not model.history.words.find(key_of(line.shapes, line.size)).count:
                model._append(line, count, 0)
        return {"raw": model.raw, **model.dump()}

    @classmethod
    def prepare(cls, trained: Document, options: dict[str, int]) -> Any:
        model: Mbdp = Mbdp((None, field(trained, "raw", bool)), cls.default_budget)
        model.restore(trained)
        return model.history, model.raw

    def segment(self, line: Line) -> cython.int:
        return cut_line(self.history, line)

    def learn(self, line: Line) -> cython.int:
        return self._append(line, 0, 1)

    def teach(self, line: Line) -> cython.int:
        return self._append(line, 1, 0)

    def _append(self, line: Line, taught: int64_t, streamed: int64_t) -> cython.int:
        start: cython.int = 0
        while start < line.size:
            end: cython.int = line.word_end(start)
            if is_countable(line, start, end):
                self.history.add(line.shapes + start, end - start, taught, streamed)
                self.history.forget(self.budget)
            start = end
        return 0

    def weigh(self, line: Line) -> cython.int:
        return weigh_line(self.history, line)

    def mark_known(self, line: Line) -> cython.int:
        mark_words(self.history.words, line)
        return 0

    def new_words(self) -> list[NewWord]:
        return discoveries(self.history.words, self.raw)

    def count_new_words(self) -> int:
        return self.history.words.discoveries

    def evidence(self, word: str) -> dict[str, float]:
        return word_evidence(self.history.words, word, self.raw)

    def fork(self) -> Model:
        twin: Mbdp = Mbdp((self.history.below, self.raw), self.budget)
        twin.history = self.history.copy()
        return twin

    def dump(self) -> Document:
        return {"words": self.history.words.dump()}

    def restore(self, learned: Document) -> None:
        self.history.words.restore(field(learned, "words", dict))
        self.history.recount_letters()

    def absorb(self, gains: list[tuple[Any, Any]]) -> None:
        self.history.words.absorb([(a.history.words, b.history.words) for a, b in gains])
        self.history.words.forget(self.budget)
        self.history.recount_letters()
