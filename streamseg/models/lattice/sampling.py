"""Simulated new words (section 3.2)."""

import zlib
from collections.abc import Sequence

import numpy as np

_DOCUMENTS = 40  # the corpus marks none, so it is cut into equal parts
_READ = 0.6  # the size of the text that a word must be missing from, as a share of the corpus


def simulate_new_words(words: np.ndarray, texts: Sequence[str]) -> np.ndarray:
    """Sample, for each of `texts`, whether it is to play a new word.

    Equations 5 and 6 with K = 1: under the K-mixture, a document lacks a word with probability
    1 - alpha + alpha / (beta + 1), which comes to 1 - df / N. The paper asks this of one
    document. We ask it of many together, since a new word is one that a whole corpus lacks.
    """
    documents = np.arange(len(words)) * _DOCUMENTS // len(words)
    places = np.unique(words.astype(np.int64) * _DOCUMENTS + documents)
    frequency = np.bincount(places // _DOCUMENTS, minlength=len(texts))
    missing = (1 - frequency / _DOCUMENTS) ** (_READ * _DOCUMENTS)
    # A hash stands in for the random draw, so that training can be repeated.
    draws = np.array([zlib.crc32(text.encode(errors="surrogatepass")) for text in texts]) / 2**32
    return draws < missing
