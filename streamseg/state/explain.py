"""Why a line was cut as it was."""

from __future__ import annotations

import math
import re

import cython
from cython.cimports.streamseg.state.engine import Engine
from cython.cimports.streamseg.text.line import (
    ADDRESS_CUT,
    ADDRESS_JOIN,
    BLOCK_CUT,
    GLUED,
    NAT,
    NUMBER_JOIN,
    PUNCTUATION_CUT,
    RULE_CUT,
    RULE_JOIN,
    SPACE_CUT,
    TAUGHT_CUT,
    TAUGHT_JOIN,
    USER_CUT,
    USER_JOIN,
    Line,
    is_cut,
    is_open,
)

from streamseg.results import Boundary

_TEXT_RULES = {
    PUNCTUATION_CUT: "punctuation",
    NUMBER_JOIN: "number",
    ADDRESS_JOIN: "address",
    ADDRESS_CUT: "address",
    SPACE_CUT: "whitespace",
    GLUED: "cluster or run",
}


def explain(engine: Engine, text: str) -> list[Boundary]:
    """One entry for each gap inside each line of the text."""
    rules = engine.rules.describe()
    boundaries = []
    for match in re.finditer(r"[^\r\n]+", text):
        boundaries += _explain_line(engine, match.group(), match.start(), rules)
    return boundaries


def _explain_line(engine: Engine, text: str, offset: int, rules: list[str]) -> list[Boundary]:
    line: Line = Line(engine.line.alphabet)
    line.read(text)
    engine.decide(line)
    engine.model.weigh(line)
    engine.conform(line)
    # For each symbol: the word that holds it, whether that is a user's, and any evidence for it.
    words: list[tuple[str, bool, dict[str, float]]] = []
    start: cython.int = 0
    while start < line.size:
        end: cython.int = line.word_end(start)
        word = text[line.starts[start] : line.starts[end]]
        evidence = engine.model.evidence(line.folded(start, end))
        words += [(word, bool(line.claimed[start]), evidence)] * (end - start)
        start = end
    return [
        Boundary(
            offset + line.starts[i],
            is_cut(line.gaps[i]),
            _confidence(line, i),
            *_cause(line, i, words[i - 1], words[i], rules),
        )
        for i in range(1, line.size)
    ]


def _confidence(line: Line, i: cython.int) -> float:
    if not is_open(line.gaps[i]):
        return 1.0
    return round(1 / (1 + math.exp(-abs(float(line.margins[i])) / NAT)), 4)


def _cause(
    line: Line, i: cython.int, before: tuple, after: tuple, rules: list[str]
) -> tuple[str, str, dict[str, float]]:
    gap = line.gaps[i]
    if gap in _TEXT_RULES:
        return "text", _TEXT_RULES[gap], {}
    if gap in (USER_JOIN, USER_CUT):
        return "user", after[0] if after[1] else before[0], {}
    if gap == BLOCK_CUT:
        return "blocked", before[0] + after[0], {}
    if gap in (TAUGHT_JOIN, TAUGHT_CUT):
        return "taught", "", {}
    if gap in (RULE_JOIN, RULE_CUT):
        return "conform", rules[line.notes[i]], {}
    for word, _, evidence in (after, before):
        if evidence:
            return "discovered", word, evidence
    return "model", "", {}
