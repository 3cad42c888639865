"""A linear model over a lattice of word classes.

Gao, Wu, Li, Huang, Li, Xia and Qin (2004), "Adaptive Chinese Word Segmentation", sections 2 and 3.
Every candidate word of a line enters the lattice with a class (`candidates`), and `search` finds
the path of least cost under equation 2: the context model plus the weighted class models.

    Figure 1              look-up        training
    context model         context        ngrams, sampling (simulated new words)
    lexical words         lexicon        estimate
    morphological words   morphology     estimate
    named entities        spelling       corpus, spellers
    factoids              factoids       estimate
    new words             novelty        classifier
    weights (Figure 2)    tables         weights, trial

Departures from the paper:
- Derived words and factoids have learned costs, where the paper has binary features. Its morph
  lexicon and grammar were written for one standard; ours must find the corpus's.
- A person's name is a surname and a given name, or one word, as the corpus has it. Name lists
  come from the corpus, and a frequent name or numeral is a token of its own, like a lexical word.
- New words of any length are spelled as names are. The SVM adds its score to those of two
  characters, the case that the paper describes; NW_21 and NW_12 are found as affixation.
- E-mail and web addresses are left to the text rules, which every model shares.
- An unseen bigram backs off to one of parts of speech, since our corpora are 20 times smaller.
- The search has a beam, and takes a trigram's history from the best path (see `search`).
- The paper's model is fixed once trained. This one remembers new words and lessons (`memory`).
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.streamseg.models.lattice.candidates import build_lattice
from cython.cimports.streamseg.models.lattice.classes import DERIVED, NEW, Word
from cython.cimports.streamseg.models.lattice.lexicon import mark_words
from cython.cimports.streamseg.models.lattice.memory import ADMITTED, Memory
from cython.cimports.streamseg.models.lattice.search import choose_path, chosen_at, set_margins
from cython.cimports.streamseg.models.lattice.structure import label
from cython.cimports.streamseg.models.lattice.tables import Tables
from cython.cimports.streamseg.models.model import Model
from cython.cimports.streamseg.text.alphabet import DIGIT, SPACE
from cython.cimports.streamseg.text.line import (
    MAX_LISTED,
    MODEL_CUT,
    MODEL_JOIN,
    Line,
    is_cut,
    is_open,
    length_bit,
)

from streamseg.models.lattice.classes import PART_NAMES, TAG_NAMES
from streamseg.models.training import Training
from streamseg.results import NewWord
from streamseg.snapshot import Document

_MAX_STEPS = 3  # on one taught sentence


@cython.final
@cython.cclass
class Lattice(Model):
    tables: Tables
    memory: Memory

    tag_names = TAG_NAMES
    part_names = PART_NAMES

    def __init__(self, tables: Tables, budget: cython.Py_ssize_t) -> None:
        self.tables = tables
        self.budget = budget
        self.memory = Memory()

    @classmethod
    def train(cls, training: Training) -> Document:
        from streamseg.models.lattice.estimate import train

        return train(training)

    @classmethod
    def prepare(cls, trained: Document, options: dict[str, int]) -> Any:
        return Tables(trained)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def segment(self, line: Line) -> cython.int:
        build_lattice(self.tables, self.memory, line)
        choose_path(self.tables.context, line)
        end: cython.int = line.size
        i: cython.int
        while end:
            word: cython.pointer[Word] = cython.address(chosen_at(line, end).word)
            for i in range(word.start, end):
                if is_open(line.gaps[i]):
                    line.gaps[i] = MODEL_CUT if i == word.start else MODEL_JOIN
            label(self.tables, line, word)
            end = word.start
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def weigh(self, line: Line) -> cython.int:
        return set_margins(self.tables.context, line)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def mark_known(self, line: Line) -> cython.int:
        mark_words(self.tables.lexicon.trie, line, 1)
        mark_words(self.memory.trie, line, ADMITTED)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def learn(self, line: Line) -> cython.int:
        end: cython.int = line.size
        while end:
            word: cython.pointer[Word] = cython.address(chosen_at(line, end).word)
            if self._is_new(line, word):
                with cython.gil:
                    self.memory.notice(line.folded(word.start, end), word.word_class, self.budget)
            end = word.start
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_new(self, line: Line, word: cython.pointer[Word]) -> cython.bint:
        """Whether a word on the path was answered, is all letters, and is in nobody's list."""
        start: cython.int = word.start
        length: cython.int = word.end - start
        if not NEW <= word.word_class <= DERIVED or not 2 <= length <= MAX_LISTED:
            return False
        if (line.listed[start] | line.blocked[start]) & length_bit(length):
            return False
        if self.tables.lexicon.trie.get(line.symbols + start, length):
            return False
        i: cython.int
        for i in range(start, word.end):
            if line.kinds[i] == SPACE or line.kinds[i] >= DIGIT:
                return False
        return line.word_end(start) == word.end

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def teach(self, line: Line) -> cython.int:
        """Remember the words outside the lexicon, then correct the gaps that are or were wrong."""
        start: cython.int = 0
        while start < line.size:
            end: cython.int = line.word_end(start)
            if end - start <= MAX_LISTED and not self.tables.lexicon.trie.get(
                line.symbols + start, end - start
            ):
                self.memory.teach(line.folded(start, end))
            start = end
        memcpy(line.own_gaps, line.gaps, line.size + 1)
        for _ in range(_MAX_STEPS):
            if not self._correct(line):
                break
        memcpy(line.gaps, line.own_gaps, line.size + 1)
        return 0

    @cython.cfunc
    def _correct(self, line: Line) -> cython.bint:
        """Take a step toward `line.own_gaps`, and say whether any gap was wrong."""
        self.segment(line)
        mistaken: cython.bint = False
        i: cython.int
        for i in range(1, line.size):
            pair = line.folded(i - 1, i + 1)
            wrong: cython.bint = line.gaps[i] != line.own_gaps[i]
            if wrong or pair in self.memory.corrections:
                self.memory.correct(pair, is_cut(line.own_gaps[i]))
            mistaken |= wrong
        return mistaken

    def new_words(self) -> list[NewWord]:
        counts = {word: self.memory.sightings(word) for word in self.memory.found}
        return [NewWord(word, count, _score(count)) for word, count in counts.items() if count]

    def count_new_words(self) -> int:
        return self.memory.admitted

    def evidence(self, word: str) -> dict[str, float]:
        count = self.memory.sightings(word)
        if not count:
            return {}
        evidence = {"count": count, "score": _score(count)}
        if len(word) == 2:
            evidence |= zip(("iwp", "awp", "wfa"), self.tables.novelty.features(word), strict=True)
        return evidence

    def fork(self) -> Lattice:
        twin: Lattice = Lattice(self.tables, self.budget)
        twin.memory = self.memory.copy()
        return twin

    def dump(self) -> Document:
        return self.memory.dump()

    def restore(self, learned: Document) -> None:
        self.memory.restore(learned)

    def absorb(self, gains: list[tuple[Any, Any]]) -> None:
        after: Lattice
        before: Lattice
        memories = []
        for after, before in gains:
            memories.append((after.memory, before.memory))
        self.memory.absorb(memories, self.budget)


def _score(count: int) -> float:
    """The rule of succession, as if each sighting were a vote for the word."""
    return round(count / (count + 2.0), 4)
