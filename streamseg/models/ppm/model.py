"""Space insertion by PPM, from Teahan, Wen, McNab and Witten (2000), "A compression-based
algorithm for Chinese word segmentation".

A line takes the spaces that let a PPM model of spaced text code it in the fewest bits. The
model is then updated with that line, spaces and all. Departures from the paper:

- Symbols are characters, not bytes, so that no space can fall inside one.
- The search is the exact one of section 4, not its pruned stack variant.
- A symbol is counted only down to the context that predicted it (update exclusion), and an
  escape excludes no symbols. That way a prediction reads two counts, not a whole context.
- Each line is coded on its own, between two spaces.
- A list of words is kept beside the model, for search mode and `new_words` only.
- Past the budget, the rarest strings of the raw text are forgotten.
"""

from __future__ import annotations

from types import MappingProxyType
from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t, uint32_t
from cython.cimports.libc.string import memmove
from cython.cimports.streamseg.models.lexicon import is_countable, mark_words
from cython.cimports.streamseg.models.model import Model
from cython.cimports.streamseg.models.ppm.coding import BOUNDARY, MAX_ORDER
from cython.cimports.streamseg.models.ppm.model import Window
from cython.cimports.streamseg.models.ppm.trellis import Trellis
from cython.cimports.streamseg.tables.tally import Tally, key_of
from cython.cimports.streamseg.text.line import Line

from streamseg.models.lexicon import discoveries, lessons, listed_words, word_evidence
from streamseg.models.training import Training
from streamseg.results import NewWord
from streamseg.snapshot import Document, field


class Ppm(Model):
    grams: Tally  # each context with the symbol after it
    words: Tally
    trellis: Trellis
    raw: bool

    options = MappingProxyType({"order": (3, 1, MAX_ORDER)})

    def __init__(self, tables: tuple[Tally, Tally, Trellis, bool], budget: int) -> None:
        grams, words, self.trellis, self.raw = tables
        self.grams, self.words = Tally(grams), Tally(words)
        self.budget = budget

    @classmethod
    def train(cls, training: Training) -> Document:
        model: Ppm = _empty(training.options, training.alphabet.raw)
        line: Line = Line(training.alphabet)
        for sentence in lessons(training):
            line.read_gold(sentence)
            model.teach(line)
        for word, count in listed_words(training):
            line.read_gold([word])
            if not model.words.find(key_of(line.shapes, line.size)).count:
                model._append(line, count, 0)
        return {"raw": model.raw, **model.dump()}

    @classmethod
    def prepare(cls, trained: Document, options: dict[str, int]) -> Any:
        model: Ppm = _empty(options, field(trained, "raw", bool))
        model.restore(trained)
        return model.grams, model.words, model.trellis, model.raw

    def segment(self, line: Line) -> cython.int:
        return self.trellis.cut(self.grams, line)

    def learn(self, line: Line) -> cython.int:
        return self._append(line, 0, 1)

    def teach(self, line: Line) -> cython.int:
        return self._append(line, 1, 0)

    def _append(self, line: Line, taught: int64_t, streamed: int64_t) -> cython.int:
        window = cython.declare(Window)
        window.symbols[0] = BOUNDARY
        window.size = 1
        start: cython.int = 0
        i: cython.int
        while start < line.size:
            end: cython.int = line.word_end(start)
            for i in range(start, end):
                self._update(cython.address(window), line.shapes[i], taught, streamed)
            self._update(cython.address(window), BOUNDARY, taught, streamed)
            if is_countable(line, start, end):
                self.words.add(line.shapes + start, end - start, taught, streamed)
                self._forget()
            start = end
        return 0

    def _update(
        self, window: cython.pointer[Window], symbol: uint32_t, taught: int64_t, streamed: int64_t
    ) -> cython.int:
        """Count a symbol in ever shorter contexts, until one has seen it before."""
        if symbol == BOUNDARY == window.symbols[window.size - 1]:
            return 0
        if window.size > self.trellis.layout.order:
            window.size -= 1
            memmove(window.symbols, window.symbols + 1, 4 * window.size)
        window.symbols[window.size] = symbol
        window.size += 1
        if self.grams.add(window.symbols, window.size, taught, streamed):
            skipped: cython.int = 1
            while skipped < window.size and self.grams.add(
                window.symbols + skipped, window.size - skipped, taught > 0, streamed
            ):
                skipped += 1
        return self._forget()

    def _forget(self) -> cython.int:
        self.words.forget(self.budget // 4)
        return self.grams.forget(self.budget - self.budget // 4)

    def weigh(self, line: Line) -> cython.int:
        return self.trellis.weigh(self.grams, line)

    def mark_known(self, line: Line) -> cython.int:
        mark_words(self.words, line)
        return 0

    def new_words(self) -> list[NewWord]:
        return discoveries(self.words, self.raw)

    def count_new_words(self) -> int:
        return self.words.discoveries

    def evidence(self, word: str) -> dict[str, float]:
        return word_evidence(self.words, word, self.raw)

    def fork(self) -> Model:
        twin: Ppm = Ppm((None, None, self.trellis, self.raw), self.budget)
        twin.grams, twin.words = self.grams.copy(), self.words.copy()
        return twin

    def dump(self) -> Document:
        return {"grams": self.grams.dump(), "words": self.words.dump()}

    def restore(self, learned: Document) -> None:
        self.grams.restore(field(learned, "grams", dict))
        self.words.restore(field(learned, "words", dict))

    def absorb(self, gains: list[tuple[Any, Any]]) -> None:
        self.grams.absorb([(after.grams, before.grams) for after, before in gains])
        self.words.absorb([(after.words, before.words) for after, before in gains])
        self._forget()


def _empty(options: dict[str, int], raw: bool) -> Ppm:
    """A model with no layer below it, which training fills or a snapshot restores."""
    return Ppm((None, None, Trellis(options["order"]), raw), Ppm.default_budget)
