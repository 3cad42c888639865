"""A sample in the user's standard, set beside the model's own segmentation of it."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from streamseg.conform.generic import segmented
from streamseg.conform.rule import ATTRIBUTES
from streamseg.conform.sites import observe
from streamseg.errors import InputError
from streamseg.models.training import Progress
from streamseg.state.state import State

MIN_WORDS = 50
_SUSPECT_LENGTH = 20  # no real standard leaves this many letters whole, or cuts between them all
_MIN_REPEATS = 50
_MIN_CONSISTENCY = 0.7  # real corpora reach 0.9, and random cuts 0.5
_FIRST_MARK = 8  # in rule.KIND_NAMES


class Sample:
    """Arrays with one entry for each gap that rules may change.

    `wanted` is the sample's decision and `found` is as in Rule. For each attribute, `columns`
    holds indices into its list in `values`.
    """

    def __init__(
        self, state: State, sentences: Sequence[Sequence[str]], progress: Progress
    ) -> None:
        seen: list[dict[Any, int]] = [{False: 0, True: 1}, {0: 0, 1: 1, 2: 2}]
        seen += [{} for _ in ATTRIBUTES]
        columns = [array("i") for _ in seen]
        sizes = []
        engine = state.fork().engine
        for done, words in enumerate(sentences, 1):
            rows = observe(segmented(engine, "".join(words)), words) if words else []
            sizes.append(len(rows))
            for column, numbers, values in zip(
                columns, seen, zip(*rows, strict=True), strict=False
            ):
                column.extend([numbers.setdefault(value, len(numbers)) for value in values])
            progress("Segmenting the sample", done, len(sentences))
        self.wanted, self.found, *rest = (np.frombuffer(column, np.intc) for column in columns)
        self.columns = dict(zip(ATTRIBUTES, rest, strict=True))
        self.values = dict(zip(ATTRIBUTES, map(list, seen[2:]), strict=True))
        self.sentence = np.repeat(np.arange(len(sizes)), sizes)
        for name, names in (("class", engine.model.tag_names), ("part", engine.model.part_names)):
            for side in (f"left_{name}", f"right_{name}"):
                self.values[side] = [[number, names[number]] for number in self.values[side]]

    def group(self, attributes: Sequence[str], start: np.ndarray) -> np.ndarray:
        """Number the gaps alike where they agree on `start` and on all of these attributes."""
        groups = start.astype(np.int64)
        for name in attributes:
            combined = groups * len(self.values[name]) + self.columns[name]
            groups = np.unique(combined, return_inverse=True)[1]
        return groups

    def check(self) -> None:
        """Refuse a sample that follows no standard: rules learned from it would do harm."""
        letters = np.ones(len(self.wanted), bool)
        for name in ("left_kind", "right_kind"):
            letters &= np.array(self.values[name], int)[self.columns[name]] < _FIRST_MARK
        if not letters.any():
            raise InputError("the sample has no boundary that a rule could decide")
        gaps = np.bincount(self.sentence[letters])
        cuts = np.bincount(self.sentence[letters], self.wanted[letters])
        advice = "put a space between words"
        _check_share(gaps, cuts, f"is not segmented: {advice}")
        _check_share(gaps, gaps - cuts, f"is cut into single characters: {advice} only")
        self._check_consistency(letters)

    def _check_consistency(self, letters: np.ndarray) -> None:
        contexts = self.group(("last_two", "next_two"), letters)[letters]
        order = np.argsort(contexts, kind="stable")
        repeats = np.diff(contexts[order]) == 0
        agreed = np.diff(self.wanted[letters][order])[repeats] == 0
        if len(agreed) >= _MIN_REPEATS and agreed.mean() < _MIN_CONSISTENCY:
            raise InputError(
                "the sample follows no one standard: where its text repeats, it is cut "
                f"differently {1 - agreed.mean():.0%} of the time"
            )


def check_size(sentences: Sequence[Sequence[str]]) -> None:
    words = sum(map(len, sentences))
    if not words:
        raise InputError("the sample is empty")
    if words < MIN_WORDS:
        whole = all(len(sentence) <= 1 for sentence in sentences)
        raise InputError(
            f"the sample is too small: it needs {MIN_WORDS} words or more, and has {words}"
            + ("; it is not segmented: put a space between words" if whole else "")
        )


def _check_share(gaps: np.ndarray, marked: np.ndarray, fault: str) -> None:
    """Refuse if next to no gaps are marked, in the whole sample or in a good part of it."""
    if marked.sum() < 0.03 * gaps.sum():
        raise InputError(f"the sample {fault}")
    suspect = (gaps >= _SUSPECT_LENGTH) & (marked == 0)
    if gaps[suspect].sum() > 0.1 * gaps.sum():
        raise InputError(f"part of the sample, such as sentence {suspect.argmax() + 1}, {fault}")
