"""The compiled tagger against a slow one that reads the stored form and tries every path."""

import math
import random
from array import array
from itertools import pairwise, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg import Segmenter
from streamseg.state.origins import to_document

LETTERS = "山水火木金土"
WORDS = ["山水", "火", "木金", "金土", "土", "水火木", "山山", "火木金土", "山水火木金土"]
CHANCE = random.Random(0)
CORPUS = [[*CHANCE.choices(WORDS, k=6), "".join(CHANCE.choices(LETTERS, k=2))] for _ in range(80)]
SEGMENTER = Segmenter.train(CORPUS, words=["水火", "金土山", "木木"])
TRAINED = to_document(SEGMENTER._state)["trained"]
ENTRIES = dict(zip(TRAINED["lexicon"].split(), array("H", TRAINED["entries"]), strict=True))
ROWS = {
    key: array("b", TRAINED["weights"][16 * i : 16 * i + 16])
    for i, key in enumerate(array("I", TRAINED["keys"]))
}


def key(template, value):
    return template << 29 | (value + 1) * 0x9E3779B97F4A7C15 % 2**64 >> 35


def features(text, i):
    begins = ends = covers = pair = first = last = 0
    for start, end in product(range(len(text) + 1), repeat=2):
        entry = ENTRIES.get(text[start:end], 0)
        if entry and end - start >= 2 and start <= i < end:
            size = min(end - start - 2, 3)
            bits = (bool(entry & 3) | bool(entry & 12) << 4) << size
            long = size << 10 | entry if size else 0
            if i == start:
                begins, first, pair = begins | bits, max(first, long), pair if size else entry
            elif i == end - 1:
                ends, last = ends | bits, max(last, long)
            else:
                covers |= bits
    a, b, c, d = window = f" {text}  "[i : i + 4]
    kinds = sum((char != " ") << 4 * place for place, char in enumerate(window))
    repeats = (b == c) | (a == c) << 1 | (b == d) << 2 | (a == b) << 3
    trained = (begins & 15).bit_length() | (ends & 15).bit_length() << 4 | bool(covers & 15) << 8
    values = [ord(b), ord(b) << 28 ^ ord(c), ord(b) << 16 | trained, kinds | repeats << 16]
    values += [begins | ends << 8 | covers << 16, pair, first, last]
    return [key(template, value) for template, value in enumerate(values)]


def path_scores(text):
    rows = [[ROWS[k] for k in features(text, i) if k in ROWS] for i in range(len(text))]
    scores = {}
    for cuts in product((0, 1), repeat=len(text) - 1):
        tags = [2 * before + after for before, after in pairwise((1, *cuts, 1))]
        scores[cuts] = sum(
            row[4 * (j - i + 1) + tag]
            for j, tag in enumerate(tags)
            for i in range(max(j - 2, 0), min(j + 2, len(text)))
            for row in rows[i]
        )
    return scores


@given(st.text(LETTERS, min_size=2, max_size=8))
def test_the_best_path_and_its_margins(text):
    scores = path_scores(text)
    boundaries = SEGMENTER.explain(text)
    assert scores[tuple(int(boundary.cut) for boundary in boundaries)] == max(scores.values())
    for i, boundary in enumerate(boundaries):
        join, cut = (max(s for cuts, s in scores.items() if cuts[i] == side) for side in (0, 1))
        expected = 1 / (1 + math.exp(-abs(cut - join) / 32))
        assert boundary.confidence == pytest.approx(expected, abs=1e-4)


def test_training_is_reproducible():
    again = Segmenter.train(CORPUS, words=["水火", "金土山", "木木"])
    assert to_document(again._state) == to_document(SEGMENTER._state)
