"""Model-written inputs, one for each kind of fault that users report in other segmenters."""

import json
import re
from functools import cache
from pathlib import Path

import pytest

from streamseg import Segmenter
from streamseg.starters import STARTERS

ROWS = Path(__file__).with_name("cases.jsonl").read_text(encoding="utf-8").splitlines()
CASES = [
    pytest.param(case, starter, id=f"{case['kind']}-{starter}")
    for case in map(json.loads, ROWS)
    for starter in STARTERS
    if case["lang"] in ("any", starter[:2])
]
load = cache(Segmenter.load)


def occurrences(part, text):
    found = [match.span() for match in re.finditer(re.escape(part), text)]
    assert found
    return found


@pytest.mark.parametrize(("case", "starter"), CASES)
def test_case(case, starter, tmp_path):
    segmenter, text = load(starter).fork(), case["text"]
    if "user_words" in case:
        (tmp_path / "words.txt").write_bytes("\n".join(case["user_words"]).encode())
        segmenter.load_words(tmp_path / "words.txt")
    for _ in range(2):  # before and after it has learned from the text
        tokens = segmenter.tokenize(text)
        spans = {(token.start, token.end) for token in tokens}
        edges = {edge for span in spans for edge in span}
        assert all(token.word and text[token.start : token.end] == token.word for token in tokens)
        assert "".join("".join(token.word for token in tokens).split()) == "".join(text.split())
        for whole in case["whole"]:
            assert spans.issuperset(occurrences(whole, text))
        for unbroken in case["unbroken"]:
            for start, end in occurrences(unbroken, text):
                assert edges.isdisjoint(range(start + 1, end))
        segmenter.feed(text)
