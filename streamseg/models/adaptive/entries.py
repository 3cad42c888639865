"""Lexicon entries: what a corpus and an outside list say of each string. See lexicon.pxd."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from streamseg.text.entries import Entry

_OUTSIDE_SHIFT, _TAG_SHIFT, _PHRASE_SHIFT = 2, 4, 8
_MAX_PHRASE = 5  # characters


def commonness(count: int) -> int:
    return 1 if count < 2 else 2 if count < 10 else 3


class Counts:
    """The words of some sentences of shapes, and their short phrases: two words in a row."""

    def __init__(self, sentences: Iterable[Sequence[str]] = ()) -> None:
        self.words: Counter[str] = Counter()
        self.phrases: Counter[str] = Counter()
        for sentence in sentences:
            self.words.update(sentence)
            joined = [first + second for first, second in pairwise(sentence)]
            self.phrases.update([p for p in joined if len(p) <= _MAX_PHRASE and p.isalpha()])

    def entry(self, text: str, outside: int, held_out: Counts) -> int:
        """The entry for `text`, as if the held-out sentences had never been counted."""
        as_word = self.words.get(text, 0) - held_out.words.get(text, 0)
        as_phrase = self.phrases.get(text, 0) - held_out.phrases.get(text, 0)
        entry = outside | (commonness(as_word) if as_word else 0)
        if as_phrase > (0 if entry else 1):
            weight = 1 if as_phrase < max(2, as_word) else 2 if as_phrase < 5 else 3
            entry |= weight << _PHRASE_SHIFT
        return entry

    def entries(
        self, texts: Iterable[str], outside: Mapping[str, int], held_out: Counts
    ) -> dict[str, int]:
        return {text: self.entry(text, outside.get(text, 0), held_out) for text in texts}

    def texts(self) -> set[str]:
        return self.words.keys() | self.phrases.keys()


def outside_entries(words: Sequence[Entry]) -> dict[str, int]:
    """From a word list in shapes. Its 15 commonest tags are told apart."""
    common = Counter(word.tag for word in words if word.tag).most_common(15)
    tags: dict[str | None, int] = {tag: number for number, (tag, _) in enumerate(common, 1)}
    entries: dict[str, int] = {}
    for text, frequency, tag in sorted(words, key=lambda word: -(word.frequency or 0)):
        band = 1 if not frequency or frequency < 5 else 2 if frequency < 100 else 3
        entries.setdefault(
            text, band << _OUTSIDE_SHIFT | tags.get(tag, 0) * (len(text) > 1) << _TAG_SHIFT
        )
    return entries


def character_entries(sentences: Sequence[Sequence[str]], words: Counter[str]) -> dict[str, int]:
    """How often each character stands alone, and whether it behaves like a surname."""
    totals: Counter[str] = Counter()
    for word, count in words.items():
        for character in word:
            totals[character] += count
    surnames = _surnames(sentences, words)
    return {
        character: 16 * words[character] // (total + 2) << _TAG_SHIFT
        | (character in surnames) << _PHRASE_SHIFT
        for character, total in totals.items()
    }


def _surnames(sentences: Sequence[Sequence[str]], words: Counter[str]) -> set[str]:
    """Han characters that often stand before a two-character word met after nothing else."""
    pairs = Counter(
        (first, second)
        for sentence in sentences
        for first, second in pairwise(sentence)
        if len(first) == 1 and len(second) == 2 and "一" <= first <= "鿿"
    )
    named: Counter[str] = Counter()
    for (first, second), count in pairs.items():
        if count >= 0.8 * words[second]:
            named[first] += count
    return {first for first, count in named.items() if count >= max(3, 0.3 * (words[first] + 3))}
