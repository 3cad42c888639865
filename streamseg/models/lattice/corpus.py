"""A training corpus as numbers, with each word in its class."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from streamseg.errors import InputError
from streamseg.models.lattice.classes import WordClass
from streamseg.models.lattice.factoids import parse_whole
from streamseg.models.training import Training
from streamseg.text.line import Line

# People's Daily's tags, and their finer kinds such as nrf and nsf, by their first two letters.
_NAME_TAGS = {"nr": WordClass.PERSON, "ns": WordClass.PLACE, "nt": WordClass.ORGANISATION}


class Lexeme(NamedTuple):
    """A word in one class."""

    text: str  # folded
    shape: str  # with digits and spaced letters all alike
    word_class: int
    form: int  # a factoid's


class Corpus:
    """`words` holds indices into `lexemes`, with a 0 before and after every sentence.

    `ends[n]` is the length of the part of `words` that holds the first n sentences. `tags`
    has a number for each lexeme's usual part of speech.
    """

    def __init__(self, training: Training) -> None:
        self.line = Line(training.alphabet)
        self.lexemes = [Lexeme("", "", WordClass.LEXICAL, 0)]
        self.ends = [1]
        self._numbers: dict[Lexeme, int] = {}
        known: dict[tuple[str, int], int] = {}
        words, parts = array("i", [0]), array("i", [0])
        tag_numbers = {"": 0}
        for done, sentence in enumerate(training.sentences, 1):
            tags = training.tags[done - 1] if training.tags else [""] * len(sentence)
            if len(tags) != len(sentence) or not all(isinstance(tag, str) for tag in tags):
                raise InputError(f"sentence {done} needs one tag, a str, for each of its words")
            for key in zip(sentence, _name_classes(sentence, tags), strict=True):
                words.append(known.get(key) or known.setdefault(key, self._number(*key)))
            parts.extend([tag_numbers.setdefault(tag, len(tag_numbers)) for tag in tags])
            words.append(0)
            parts.append(0)
            self.ends.append(len(words))
            training.progress("Classing words", done, len(training.sentences))
        self.words = np.frombuffer(words, np.intc)
        self.tags = _commonest(self.words, np.frombuffer(parts, np.intc))

    def _number(self, word: str, name_class: int) -> int:
        line = self.line
        line.read(word)
        word_class, form = (name_class, 0) if name_class else parse_whole(line)
        text, shape = line.folded(0, line.size), line.shape(0, line.size)
        lexeme = Lexeme(text, shape, word_class, form)
        if lexeme not in self._numbers:
            self._numbers[lexeme] = len(self.lexemes)
            self.lexemes.append(lexeme)
        return self._numbers[lexeme]


def _commonest(words: np.ndarray, tags: np.ndarray) -> np.ndarray:
    """Each lexeme's commonest tag."""
    pairs, counts = np.unique(words.astype(np.int64) << 32 | tags, return_counts=True)
    pairs = pairs[np.lexsort((-counts, pairs >> 32))]
    return pairs[np.unique(pairs >> 32, return_index=True)[1]] & 0xFFFFFFFF


def _name_classes(words: Sequence[str], tags: Sequence[str]) -> Iterator[int]:
    """Each word's class if it is a name, or else 0. A name in two words is surname, given name."""
    classes = [_NAME_TAGS.get(tag[:2], 0) for tag in tags]
    last = 0
    for word, word_class in zip(words, classes, strict=True):
        if word_class == WordClass.PERSON:
            if last == WordClass.SURNAME and len(word) <= 2:
                word_class = WordClass.GIVEN_NAME
            elif len(word) == 1:
                word_class = WordClass.SURNAME
        yield (last := word_class)
