"""Transformation-based learning of an output adaptor.

Gao, Wu, Li, Huang, Li, Xia and Qin (2004), "Adaptive Chinese Word Segmentation", section 4, after
Brill (1995). The initial segmentation is the model's and the goal is the sample's. Each step adds
the transformation that removes the most wrong gaps, net of those it makes, and applies it.

Departures from the paper:
- Its lexicalized and class-type templates are joined by templates on affixes, lengths and kinds of
  character, so that a model without word classes generalises too.
- A rule pays a price for its template, so that a general rule needs more evidence than a rule
  about two words. Samples here are a hundredth of the paper's size.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator

import numpy as np

from streamseg.conform.rule import LABELS, Rule, are_conditions
from streamseg.conform.sample import Sample, check_size
from streamseg.models.training import Progress, quietly
from streamseg.state.inputs import clean_sentence
from streamseg.state.state import State

# Each template's attributes, and its price in gaps. The earlier template wins a tie.
TEMPLATES = {
    # Words
    "left right": 0,
    "before left right": 0,
    "left right after": 0,
    "last_two next_two": 0,
    # Affixes
    "left_end right_start": 0,
    "left right_start": 0,
    "left_end right": 0,
    "left right_length": 1,
    "right left_length": 1,
    "left": 1,
    "right": 1,
    "left_end left_length right_length": 2,
    "right_start left_length right_length": 2,
    # Numerals and units
    "right left_kind": 0,
    "left right_kind": 1,
    "left_end right_kind opening_kind": 1,
    "right_start left_kind": 1,
    # Kinds of character and lengths
    "left_kind right_kind": 2,
    "left_kind right_kind left_length right_length": 2,
    # Surnames and given names
    "surname right_length right_kind": 2,
    "surname right_length before_kind after_kind": 2,
    "surname right_start right_length": 0,
    "surname right_end right_length": 0,
    # The model's classes and parts
    "left_class right_class left_part right_part": 1,
    "left_class right": 0,
    "left right_class": 0,
    "left_part right_part right": 0,
}


def conform(state: State, sentences: Iterable[Iterable[str]], progress: Progress = quietly) -> None:
    """Replace the state's rules with those that take its words closest to the sample's."""
    cleaned = [clean_sentence(sentence) for sentence in sentences]
    check_size(cleaned)
    sample = Sample(state, cleaned, progress)
    sample.check()
    state.set_rules([list(rule) for rule in _Learner(sample, progress).rules()])


class _Learner:
    """A context is a template with values, and so a set of gaps. Contexts are numbered by template.

    `worth[cut, context]` is the net number of gaps that setting the context to `cut` would put
    right, less its price. It is kept up to date as gaps change, so no step rereads the sample.
    """

    def __init__(self, sample: Sample, progress: Progress) -> None:
        self.sample, self.progress = sample, progress
        self.current = np.minimum(sample.found, 1)
        labelled = any(len(sample.values[name]) > 1 for name in LABELS)
        self.templates = [t for t in TEMPLATES if labelled or LABELS.keys().isdisjoint(t.split())]
        shape = len(self.templates), len(self.current)
        self.contexts = np.empty(shape, np.int32)  # each gap's, under each template
        self.members = np.empty(shape, np.int32)  # the gaps, in order of their contexts
        sizes, worths, first = [], [], 0
        stakes = self._stakes(slice(None))
        for row, template in enumerate(self.templates):
            groups = sample.group(template.split(), sample.found)
            self.contexts[row] = first + groups
            self.members[row] = np.argsort(groups, kind="stable")
            sizes.append(np.bincount(groups).astype(np.int32))
            gains = np.array([np.bincount(groups, side) for side in stakes], np.int32)
            worths.append(gains - TEMPLATES[template])
            first += len(sizes[row])
            progress("Listing candidate rules", row + 1, len(self.templates))
        self.bounds = np.concatenate([[0], np.concatenate(sizes).cumsum()])
        self.worth = np.concatenate(worths, axis=1)

    def rules(self) -> Iterator[Rule]:
        errors = self._errors(slice(None))
        mended = 0
        queue: list[tuple[int, int, int]] = []
        self._enqueue(queue, np.flatnonzero((self.worth > 0).any(axis=0)))
        while queue:
            loss, context, cut = heapq.heappop(queue)
            if -loss != self.worth[cut, context]:
                continue  # out of date; the new worth has its own entry
            rule = self._rule(context, cut)
            if are_conditions(rule.conditions):
                gaps = self.members.ravel()[self.bounds[context] : self.bounds[context + 1]]
                gaps = gaps[self.current[gaps] != cut]
                mended += 2 * self._errors(gaps) - len(gaps)
                self._enqueue(queue, self._flip(gaps, cut))
                self.progress("Learning rules", mended, errors)
                yield rule
        self.progress("Learning rules", errors, errors)

    def _errors(self, gaps: np.ndarray | slice) -> int:
        return int(np.count_nonzero(self.current[gaps] != self.sample.wanted[gaps]))

    def _stakes(self, gaps: np.ndarray | slice) -> np.ndarray:
        """What setting each gap to a join, and to a cut, would be worth now."""
        current = self.current[gaps]
        stakes = np.where(current != self.sample.wanted[gaps], 1, -1).astype(np.int32)
        return np.array([stakes * (current != cut) for cut in (0, 1)])

    def _flip(self, gaps: np.ndarray, cut: int) -> np.ndarray:
        """Set the gaps to `cut`, and return the contexts whose worth has changed."""
        before = self._stakes(gaps)
        self.current[gaps] = cut
        contexts = self.contexts[:, gaps].ravel()
        for worth, change in zip(self.worth, self._stakes(gaps) - before, strict=True):
            np.add.at(worth, contexts, np.tile(change, len(self.templates)))
        return np.unique(contexts)

    def _enqueue(self, queue: list[tuple[int, int, int]], contexts: np.ndarray) -> None:
        for cut, worth in enumerate(self.worth):
            for context in contexts[worth[contexts] > 0].tolist():
                heapq.heappush(queue, (-int(worth[context]), context, cut))

    def _rule(self, context: int, cut: int) -> Rule:
        row, column = divmod(int(self.bounds[context]), len(self.current))
        gap, sample = self.members[row, column], self.sample
        names = self.templates[row].split()
        conditions = {name: sample.values[name][sample.columns[name][gap]] for name in names}
        return Rule(int(sample.found[gap]), bool(cut), conditions)
