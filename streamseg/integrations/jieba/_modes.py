"""jieba's ways to cut, as spans derived from a state's own words."""

import re
from collections.abc import Iterable, Iterator

from streamseg.results import Token
from streamseg.state.state import State

Span = tuple[int, int]

_WHITESPACE_TOKEN = re.compile(r"\r\n|.", re.DOTALL)
_LINE = re.compile(r"[^\r\n]+")


def without_guesses(state: State, tokens: Iterable[Token]) -> Iterator[Span]:
    """`HMM=False`: a word that the state does not know falls into the longest that it does."""
    for word, start, end, kind in tokens:
        if len(word) == 1 or kind in ("user", "number", "address", "punctuation"):
            yield start, end
        else:
            yield from ((start + a, start + b) for a, b in _known_pieces(state, word))


def _known_pieces(state: State, word: str) -> Iterator[Span]:
    longest = dict(state.known_spans(word))  # sorted, so the last end for each start stays
    if longest.get(0) == len(word):
        yield 0, len(word)
        return
    glued = {gap.offset for gap in state.explain(word) if gap.cause == "text" and not gap.cut}
    start = 0
    while start < len(word):
        end = longest.get(start, start + 1)
        while end in glued:
            end += 1
        yield start, end
        start = end


def for_search(state: State, text: str, spans: Iterable[Span]) -> Iterator[Span]:
    """For each word: the known words of two characters inside it, those of three, then itself."""
    for start, end in spans:
        inner = state.known_spans(text[start:end]) if end - start > 2 else []
        for size in (2, 3):
            yield from ((start + a, start + b) for a, b in inner if b - a == size < end - start)
        yield start, end


def all_words(state: State, text: str, spans: Iterable[Span]) -> Iterator[Span]:
    """`cut_all`: every known word, and a single character only where no longer word covers it."""
    found = set(spans)
    for line in _LINE.finditer(text):
        at = line.start()
        found.update((at + a, at + b) for a, b in state.known_spans(line[0]) if b - a > 1)
    covered = {i for start, end in found if end - start > 1 for i in range(start, end)}
    return ((start, end) for start, end in sorted(found) if end - start > 1 or start not in covered)


def with_whitespace(text: str, spans: Iterable[Span]) -> Iterator[Span]:
    """Each whitespace character between the words is a token too, and so is a CRLF."""
    done = 0
    for start, end in spans:
        if start > done:
            yield from (space.span() for space in _WHITESPACE_TOKEN.finditer(text, done, start))
        yield start, end
        done = max(done, end)
    yield from (space.span() for space in _WHITESPACE_TOKEN.finditer(text, done))
