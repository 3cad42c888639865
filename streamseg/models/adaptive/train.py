"""Training: a tagger from the whole corpus, and a gate from simulated new words."""

from __future__ import annotations

import hashlib
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from streamseg.models.adaptive.crf import Crf
from streamseg.models.adaptive.entries import Counts, character_entries, outside_entries
from streamseg.models.adaptive.gate_fit import TRIAL, fit_gate
from streamseg.models.adaptive.lexicon import WORD_LIMIT, Lexicon
from streamseg.models.training import Training
from streamseg.snapshot import Document
from streamseg.text.line import Line

Sentences = Sequence[Sequence[str]]
# Streams lines past a trained tagger, and gives the gate's trials and each candidate's count.
Rehearse = Callable[[Document, list[str], Line], tuple[bytes, dict[str, int]]]

_FOLDS = 10
_UNITS_TO_SEE = 10_000_000  # a small corpus gets more passes
_PASSES = range(6, 13)
# Each simulation: the share of the corpus that trains its tagger, and of words hidden from it.
_SIMULATIONS = ((0.5, 0.1), (0.08, 0.0))


class Trainer:
    def __init__(self, training: Training, rehearse: Rehearse) -> None:
        self.line = Line(training.alphabet)
        self.progress = training.progress
        self.rehearse = rehearse
        self.sentences = training.sentences
        self.shape = cache(self._shape)
        listed = [entry for entry in training.words if len(entry.word.split()) == 1]
        self.outside = outside_entries([e._replace(word=self._shape(e.word)) for e in listed])

    def train(self) -> Document:
        tagger = self._train_tagger(self.sentences, self.outside, "Training the tagger")
        signals, labels = b"", list[float]()
        for number, (share, hidden) in enumerate(_SIMULATIONS if self.sentences else (), 1):
            more_signals, more_labels = self._simulate(
                share, hidden, f"Simulating new words ({number})"
            )
            signals += more_signals
            labels += more_labels
        return tagger | {"gate": fit_gate(signals, labels)}

    def _shape(self, word: str) -> str:
        self.line.read(word)
        return self.line.shape(0, self.line.size)

    def _train_tagger(
        self, sentences: Sentences, outside: Mapping[str, int], stage: str
    ) -> Document:
        """Each fold is read with a lexicon made from the others. Otherwise the tagger would
        never meet an unknown word, and would learn to trust its lexicon blindly.
        """
        shapes = [[self.shape(word) for word in sentence] for sentence in sentences]
        size = sum(len(word) for sentence in shapes for word in sentence)
        passes = min(max(_UNITS_TO_SEE // (size + 1), _PASSES[0]), _PASSES[-1])
        counts = Counts(shapes)
        entries = counts.entries(counts.texts() | outside.keys(), outside, Counts())
        for character, entry in character_entries(shapes, counts.words).items():
            entries[character] = entries.get(character, 0) | entry
        stored = _stored_lexicon(entries)
        lexicon = Lexicon(stored)
        crf = Crf()
        for fold in range(_FOLDS):
            self.progress(stage, fold, _FOLDS + passes)
            part = slice(fold * len(shapes) // _FOLDS, (fold + 1) * len(shapes) // _FOLDS)
            held_out = Counts(shapes[part])
            texts = held_out.texts()
            lexicon.replace(counts.entries(texts, outside, held_out))
            crf.add(sentences[part], lexicon, self.line)
            lexicon.replace({text: entries[text] for text in texts})
        for done in range(passes):
            order = sorted(range(len(shapes)), key=lambda i: _chance(f"{done} {i}"))
            crf.run_pass(order, average=done >= passes // 3)
            self.progress(stage, _FOLDS + done + 1, _FOLDS + passes)
        return stored | crf.export()

    def _simulate(self, share: float, hidden: float, stage: str) -> tuple[bytes, list[float]]:
        """Gao et al.'s simulated new words: train on one part of the corpus with some words
        hidden, stream the rest, and label each candidate from its gold segmentation.
        """
        split = int(len(self.sentences) * share)
        first, rest = self.sentences[:split], self.sentences[split:]
        is_hidden = cache(lambda word: len(word) > 1 and _chance(f"hide {word}") < hidden)
        visible = [clause for clause in _clauses(first) if not any(map(is_hidden, clause))]
        # A new genre's words are often missing from the outside list too.
        seen = {self.shape(word) for clause in visible for word in clause}
        outside = {w: e for w, e in self.outside.items() if w in seen or _chance(f"list {w}") < 0.5}
        tagger = self._train_tagger(visible, outside, stage) | {"gate": fit_gate(b"", [])}
        stored, sighted = self.rehearse(tagger, ["".join(words) for words in rest], self.line)
        trials: Any = np.frombuffer(stored, TRIAL)
        texts = trials["text"].astype("<u4")
        words = texts.view(f"<U{texts.shape[1]}").ravel().tolist()
        gold = Counter(self.shape(word) for sentence in rest for word in sentence)
        labels = [min(gold[word] / sighted.get(word, 1), 1) for word in words]
        return trials["signals"].tobytes(), labels


def _chance(text: str) -> float:
    """A number from 0 to 1 that looks random, and is the same on every Python."""
    digest = hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=4).digest()
    return int.from_bytes(digest) / 2**32


def _clauses(sentences: Sentences) -> Iterator[Sequence[str]]:
    for sentence in sentences:
        start = 0
        for end, word in enumerate(sentence, 1):
            if end == len(sentence) or word in {"，", "。", "；", "：", "、", "！", "？", ","}:
                yield sentence[start:end]
                start = end


def _stored_lexicon(entries: Mapping[str, int]) -> Document:
    texts = sorted(text for text, entry in entries.items() if entry and len(text) <= WORD_LIMIT)
    return {
        "lexicon": "".join(text + "\n" for text in texts),
        "entries": array("H", [entries[text] for text in texts]).tobytes(),
    }
