# cython: infer_types=True
"""`adaptive`: a four-tag CRF with lexicon features, taught corrections, and word discovery.

What a snapshot holds:

    trained   lexicon, entries   sorted strings, and 16 bits on each (lexicon.pxd)
              keys, weights      a 32-bit key (features.py) and 16 signed bytes for each feature
              gate               the network's weights (gate.pxd)
    learned   candidates         records of evidence (candidates.pxd)
              corrections        records of taught weights (lessons.pxd)
              words              how often each word was taught
"""

from __future__ import annotations

import math
from typing import Any

import cython
from cython.cimports.libc.stdint import int16_t, uint32_t
from cython.cimports.streamseg.models.adaptive.candidates import (
    MAX_SYMBOLS,
    MAX_UNITS,
    Candidate,
    hash_text,
    is_admitted,
    text_length,
)
from cython.cimports.streamseg.models.adaptive.chain import decode, find_margins
from cython.cimports.streamseg.models.adaptive.discovery import ADMITTED_BIT, Discovery
from cython.cimports.streamseg.models.adaptive.features import write_entry_keys, write_sparse_keys
from cython.cimports.streamseg.models.adaptive.gate import Gate
from cython.cimports.streamseg.models.adaptive.lessons import Lessons
from cython.cimports.streamseg.models.adaptive.lexicon import WORD_BITS, Lexicon
from cython.cimports.streamseg.models.adaptive.matches import mark_trie, match_listed, match_trie
from cython.cimports.streamseg.models.adaptive.sheet import (
    SCALE,
    Sheet,
    open_sheet,
    sheet_of,
    spread_sums,
)
from cython.cimports.streamseg.models.adaptive.signals import (
    LEFT,
    RIGHT,
    SIGNALS,
    read_signals,
)
from cython.cimports.streamseg.models.adaptive.weights import Weights
from cython.cimports.streamseg.models.model import Model
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.text.line import NAT, Line

from streamseg.models.adaptive.candidates import RECORD_SIZE
from streamseg.models.training import Training
from streamseg.results import NewWord
from streamseg.snapshot import Document, field, records

_MAX_STEPS = 3  # on one taught sentence


@cython.final
@cython.cclass
class Adaptive(Model):
    lexicon: Lexicon
    weights: Weights
    gate: Gate
    lessons: Lessons
    discovery: Discovery

    def __init__(self, tables: tuple[Lexicon, Weights, Gate], budget: int) -> None:
        self.lexicon, self.weights, self.gate = tables
        self.budget = budget
        self.lessons = Lessons()
        self.discovery = Discovery(self.gate)

    @classmethod
    def train(cls, training: Training) -> Document:
        from streamseg.models.adaptive.train import Trainer

        return Trainer(training, _rehearse).train()

    @classmethod
    def prepare(cls, trained: Document, options: dict[str, int]) -> Any:
        lexicon: Lexicon = Lexicon(trained)
        weights = Weights(records(trained, "keys", 4), field(trained, "weights", bytes))
        return lexicon, weights, Gate(field(trained, "gate", bytes), lexicon)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def segment(self, line: Line) -> cython.int:
        self._score(line)
        decode(sheet_of(line), _final_scores(sheet_of(line)), line)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def learn(self, line: Line) -> cython.int:
        return self.discovery.read(line, sheet_of(line), self.budget)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def teach(self, line: Line) -> cython.int:
        """The weights go first, while the sentence's words are as unknown as others will be."""
        if self.lessons.shared:
            self.lessons = self.lessons.copy()
        for _ in range(_MAX_STEPS):
            self._score(line)
            sheet = sheet_of(line)
            write_entry_keys(sheet)
            if not self.lessons.correct(sheet, _final_scores(sheet), line, self.weights.size > 0):
                break
        start: cython.int = 0
        while start < line.size:
            end = line.word_end(start)
            self.lessons.add_word(line.shape(start, end), 1)
            start = end
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def weigh(self, line: Line) -> cython.int:
        sheet = sheet_of(line)
        find_margins(sheet, _final_scores(sheet))
        for i in range(line.size):
            line.margins[i] = sheet.margins[sheet.unit_at[i]] * (NAT // SCALE)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def mark_known(self, line: Line) -> cython.int:
        self.lexicon.mark_known(line)
        mark_trie(self.lessons.words, line, WORD_BITS)
        mark_trie(self.discovery.favoured, line, ADMITTED_BIT)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _score(self, line: Line) -> cython.int:
        sheet = open_sheet(line)
        self.lexicon.match(line, sheet)
        match_trie(self.lessons.words, line, sheet)
        match_listed(line, sheet)
        write_sparse_keys(sheet)
        self.weights.score(sheet)
        self.lessons.score(sheet)
        spread_sums(sheet)
        sheet.has_boosts = self.discovery.boost(line, sheet)
        return 0

    def new_words(self) -> list[NewWord]:
        candidates = self.discovery.candidates
        return [
            _new_word(candidates.at(i))
            for i in range(candidates.size)
            if is_admitted(candidates.at(i)) and _text(candidates.at(i)) not in self.lessons.counts
        ]

    def count_new_words(self) -> int:
        return self.discovery.admitted

    def evidence(self, word: str) -> dict[str, float]:
        symbols = cython.declare(uint32_t[MAX_SYMBOLS])
        length: cython.int = len(word)
        if not 0 < length <= MAX_SYMBOLS or "\0" in word or word in self.lessons.counts:
            return {}
        for i in range(length):
            symbols[i] = ord(word[i])
        candidate = self.discovery.candidates.find(symbols, length, hash_text(symbols, length))
        if candidate == cython.NULL or not is_admitted(candidate):
            return {}
        signals = cython.declare(cython.float[SIGNALS])
        read_signals(candidate, self.lexicon, signals)
        return {
            "count": candidate.count,
            "score": _new_word(candidate).score,
            "contexts": candidate.contexts,
            "left_entropy": round(2 * signals[LEFT] / math.log(2), 2),
            "right_entropy": round(2 * signals[RIGHT] / math.log(2), 2),
        }

    def fork(self) -> Adaptive:
        twin: Adaptive = Adaptive((self.lexicon, self.weights, self.gate), self.budget)
        self.lessons.shared = True
        twin.lessons = self.lessons
        twin.discovery = self.discovery.copy()
        return twin

    def dump(self) -> Document:
        return {"candidates": self.discovery.candidates.dump(), **self.lessons.dump()}

    def restore(self, learned: Document) -> None:
        self.discovery.restore(records(learned, "candidates", RECORD_SIZE))
        self.lessons.restore(learned)

    def absorb(self, gains: list[tuple[Any, Any]]) -> None:
        after: Adaptive
        before: Adaptive
        candidates, lessons = [], []
        for after, before in gains:
            candidates.append((after.discovery.candidates, before.discovery.candidates))
            lessons.append((after.lessons, before.lessons))
        self.discovery.absorb(candidates, self.budget)
        self.lessons = self.lessons.copy()
        self.lessons.absorb(lessons)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _final_scores(sheet: cython.pointer[Sheet]) -> cython.pointer[int16_t]:
    return sheet.boosted if sheet.has_boosts else sheet.scores


@cython.cfunc
def _text(candidate: cython.pointer[Candidate]) -> str:
    return "".join([chr(candidate.text[i]) for i in range(text_length(candidate))])


@cython.cfunc
def _new_word(candidate: cython.pointer[Candidate]) -> object:
    spelling = list(_text(candidate))
    for i in range(min(len(spelling), MAX_UNITS)):
        spelling[i] = chr(candidate.spelling[i] or candidate.text[i])
    score = 1 / (1 + math.exp(-candidate.score / float(SCALE)))
    return NewWord("".join(spelling), candidate.count, round(score, 3))


def _rehearse(trained: Document, texts: list[str], line: Line) -> tuple[bytes, dict[str, int]]:
    """Read the texts, and give every trial that the gate made and each candidate's count."""
    model: Adaptive = Adaptive(Adaptive.prepare(trained, {}), 1_000_000)
    model.gate.trials = Buffer()
    for text in texts:
        line.read(text)
        model._score(line)
        model.learn(line)
    candidates = model.discovery.candidates
    counts = {_text(candidates.at(i)): candidates.at(i).count for i in range(candidates.size)}
    return model.gate.trials.to_bytes(), counts
