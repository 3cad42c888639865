"""A Tally of words, as the papers' models keep one.

Words are counted by shape, so that one year or one file name stands for all of its length.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice

import cython
from cython.cimports.streamseg.models.lexicon import Counts, words_at
from cython.cimports.streamseg.tables.tally import LONGEST, Tally
from cython.cimports.streamseg.text.alphabet import DIGIT, LETTER, LINK, SPACE, STOP, Alphabet
from cython.cimports.streamseg.text.line import Line, length_bit

from streamseg.models.training import Training
from streamseg.results import NewWord

_ALPHABET = cython.declare(Alphabet, Alphabet(True))  # for its classes, which no state changes
_MAX_FREQUENCY = 1 << 30
_REPORT_EVERY = 1024


def lessons(training: Training) -> Iterator[Sequence[str]]:
    """The training sentences, with a report of progress now and then."""
    total = len(training.sentences)
    for done, sentence in enumerate(training.sentences):
        if done % _REPORT_EVERY == 0:
            training.progress("Counting", done, total)
        yield sentence
    training.progress("Counting", total, total)


def listed_words(training: Training) -> Iterator[tuple[str, int]]:
    """The outside words and their counts.

    A list's frequencies are on another scale than a corpus's, so they count only without one.
    Its standard may differ too, so a word that the corpus has cut into pieces is left out.
    """
    overruled = _cut_up(training.sentences, {entry.word for entry in training.words})
    for entry in training.words:
        frequency = 1 if training.sentences or entry.frequency is None else entry.frequency
        for word in entry.word.split() if frequency > 0 and entry.word not in overruled else ():
            yield word, min(frequency, _MAX_FREQUENCY)


def _cut_up(sentences: Sequence[Sequence[str]], words: set[str]) -> set[str]:
    """Those of the words that stand in the sentences as two to four words."""
    found = set()
    for sentence in sentences if words else ():
        for start in range(len(sentence) - 1):
            found |= words.intersection(islice(accumulate(sentence[start : start + 4]), 1, None))
    return found


def is_countable(line: Line, start: cython.int, end: cython.int) -> cython.bint:
    """Whether line[start:end] belongs in a lexicon: not blocked, too long, spaced or a stop."""
    if end - start > LONGEST or line.blocked[start] & length_bit(end - start):
        return False
    if end - start == 1 and line.kinds[start] == STOP:
        return line.alphabet.raw
    i: cython.int
    spaces: cython.int = 0
    for i in range(start, end):
        spaces += line.kinds[i] == SPACE
    return spaces == 0


def mark_words(words: Tally, line: Line) -> cython.void:
    counts = cython.declare(Counts)
    start: cython.int
    for start in range(line.size):
        line.known[start] |= words_at(words, line, start, line.size, counts)


def word_evidence(words: Tally, word: str, raw: bool) -> dict[str, float]:
    """The score is the share of a count that one more sighting would not account for."""
    count = words.discovered(word) if len(word) > 1 and (raw or _is_spelled_out(word)) else 0
    return {"count": count, "score": round(count / (count + 1), 4)} if count else {}


def discoveries(words: Tally, raw: bool) -> list[NewWord]:
    """The words of two symbols or more that only raw text has vouched for."""
    found = [(word, word_evidence(words, word, raw)) for word in words.entries()]
    return [NewWord(word, int(why["count"]), why["score"]) for word, why in found if why]


def _is_spelled_out(word: str) -> bool:
    """Not a shape that stands for many words, nor a piece of punctuation."""
    kinds = [_ALPHABET.kind(ord(symbol)) for symbol in word]
    return {LETTER, DIGIT, STOP}.isdisjoint(kinds) and LINK not in (kinds[0], kinds[len(word) - 1])
