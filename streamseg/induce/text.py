"""Raw lines as one array of symbols, which is all that the two methods see.

A symbol here is whatever the text rules keep whole: a character, a cluster or a number.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.streamseg.text.alphabet import CODE_POINTS, DIGIT, LETTER, SPACE, Alphabet
from cython.cimports.streamseg.text.line import Line, is_cut, is_open

from streamseg.models.training import Progress

_REPORT_EVERY = 4096


class Text(NamedTuple):
    symbols: np.ndarray  # int32, numbered from 0
    fixed: np.ndarray  # whether the text rules cut each gap. Gap i is before symbol i
    starts: np.ndarray  # each symbol's offset in its line
    line_ends: list[int]  # the gap at which each line ends
    spaces: int  # runs of whitespace between two letters of an unspaced script

    @property
    def entropy(self) -> float:
        """Bits in a symbol: about 9 for Chinese and 5 for English. It sets each method's scale."""
        shares = np.bincount(self.symbols) / len(self.symbols)
        return max(round(float(-shares @ np.log2(shares)), 6), 1.0)


def read_lines(lines: Sequence[str], raw: bool, progress: Progress) -> Text:
    line: Line = Line(Alphabet(raw))
    codes, starts, fixed = array("i"), array("i"), bytearray()
    compounds: dict[str, int] = {}
    line_ends = []
    spaces: cython.Py_ssize_t = 0
    i: cython.int
    for number, text in enumerate(lines):
        if number % _REPORT_EVERY == 0:
            progress("Reading", number, len(lines))
        line.read(text)
        for i in range(line.size):
            if line.kinds[i] == SPACE:
                spaces += SPACE < line.kinds[i - 1] < LETTER and SPACE < line.kinds[i + 1] < LETTER
            elif not _is_joined(line, i):
                codes.append(_code(line, i, compounds))
                starts.append(line.starts[i])
                fixed.append(is_cut(line.gaps[i]))
        line_ends.append(len(codes))
    progress("Reading", len(lines), len(lines))
    fixed.append(True)
    numbers = np.cumsum(np.bincount(np.asarray(codes)) > 0, dtype=np.int32) - 1
    return Text(
        numbers[np.asarray(codes)],
        np.frombuffer(fixed, bool),
        np.asarray(starts),
        line_ends,
        spaces,
    )


@cython.cfunc
@cython.exceptval(check=False)
def _is_joined(line: Line, i: cython.int) -> cython.bint:
    return not is_open(line.gaps[i]) and not is_cut(line.gaps[i])


@cython.cfunc
def _code(line: Line, start: cython.int, compounds: dict[str, int]) -> int:
    """A number for the symbol at `start`. All numbers are alike, and all runs of letters."""
    end: cython.int = start + 1
    while _is_joined(line, end):
        end += 1
    if end == start + 1 or (line.kinds[start] in (LETTER, DIGIT) and not line.alphabet.raw):
        return line.shapes[start]
    return compounds.setdefault(line.shape(start, end), CODE_POINTS + len(compounds))


def write_words(lines: Sequence[str], text: Text, cuts: np.ndarray) -> list[list[str]]:
    """Each line's words. Equal words share one str, since a large text has millions."""
    shared: dict[str, str] = {}
    sentences = []
    first = 0
    for line, last in zip(lines, text.line_ends, strict=True):
        starts = text.starts[first:last][cuts[first:last]].tolist()
        words = [line[a:b].rstrip() for a, b in zip(starts, [*starts[1:], None], strict=False)]
        sentences.append([shared.setdefault(word, word) for word in words])
        first = last
    return sentences


def ngrams(symbols: np.ndarray) -> Iterator[np.ndarray]:
    """For n = 1, 2 and so on: a number for the n symbols at each position. Equals share one."""
    alphabet = int(symbols.max()) + 1
    grams = symbols
    for n in range(1, len(symbols) + 1):
        yield grams
        pairs = grams[: len(grams) - 1].astype(np.int64) * alphabet + symbols[n:]
        grams = np.unique(pairs, return_inverse=True)[1].astype(np.int32)
