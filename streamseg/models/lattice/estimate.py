"""Training: the component models from counts, then their weights on held-out text."""

from __future__ import annotations

from collections import Counter

import numpy as np

from streamseg.errors import InputError
from streamseg.models.lattice.classes import Sizes, WordClass
from streamseg.models.lattice.classifier import estimate_novelty
from streamseg.models.lattice.corpus import Corpus
from streamseg.models.lattice.lexicon import Lexicon
from streamseg.models.lattice.morphology import Morphology
from streamseg.models.lattice.ngrams import estimate_context
from streamseg.models.lattice.packing import cost, pack_costs, pack_map
from streamseg.models.lattice.sampling import simulate_new_words
from streamseg.models.lattice.spellers import estimate_spelling
from streamseg.models.lattice.tables import Tables
from streamseg.models.lattice.weights import INITIAL, fit_weights
from streamseg.models.training import Training
from streamseg.snapshot import Document

_HELD_OUT = 10  # one sentence in this many, from the end, as in section 5
_MIN_HELD_OUT = 100  # sentences; on fewer, the initial weights are the safer ones
_OWN_TOKEN = 50  # occurrences that earn a name or a numeral a context of its own
_OWN_GROUP = 100  # this many of the commonest words are groups of their own
_MAX_TAGS = 200  # any later ones share a group
_PRODUCTIVE = 2  # words that an affix must have formed
_RARE = 3  # new words are spelled like the words seen this often or less
_READING = np.dtype([("token", "<u4"), ("cost", "<i2"), ("word_class", "u1"), ("length", "u1")])


def train(training: Training) -> Document:
    """The weights are fitted to models that have not seen the held-out text, which then joins."""
    corpus = Corpus(training)
    outside = set()
    for entry in training.words:
        corpus.line.read(entry.word)
        outside.add(corpus.line.folded(0, corpus.line.size))
    size = len(training.sentences)
    held_out = size // _HELD_OUT
    weights = INITIAL
    if held_out >= _MIN_HELD_OUT:
        training.progress("Estimating", 0, 2)
        trial = _Estimator(corpus, size - held_out, outside).document(INITIAL)
        sentences = training.sentences[size - held_out :]
        weights = fit_weights(Tables(trial), corpus.line, sentences, training.progress)
    training.progress("Estimating", 1, 2)
    document = _Estimator(corpus, size, outside).document(weights)
    training.progress("Estimating", 2, 2)
    return document


class _Estimator:
    """The models of a corpus's first sentences. Its arrays have one entry for each lexeme."""

    def __init__(self, corpus: Corpus, sentences: int, outside: set[str]) -> None:
        self.lexemes, self.line, self.outside = corpus.lexemes, corpus.line, outside
        self.words = corpus.words[: corpus.ends[sentences]]
        self.counts = np.bincount(self.words, minlength=len(self.lexemes))
        self.counts[0] = 0
        self.tags = corpus.tags
        self.classes = np.array([lexeme.word_class for lexeme in self.lexemes])
        # A factoid with digits or letters is known by its form alone.
        self.listed = (self.counts > 0) & np.array(
            [x.word_class < WordClass.DATE or not {"0", "a"} & set(x.shape) for x in self.lexemes]
        )
        halves = np.isin(self.classes, [WordClass.SURNAME, WordClass.GIVEN_NAME])
        frequent = (self.counts >= _OWN_TOKEN) & ~halves
        self.own = self.listed & (frequent | (self.classes == WordClass.LEXICAL))
        self.tokens = np.where(self.own, Sizes.CLASSES - 1 + self.own.cumsum(), self.classes)
        self.token_count = Sizes.CLASSES + int(self.own.sum())
        if self.token_count > 1 << Sizes.TOKEN_BITS:
            raise InputError("the corpus has too many different words for the lattice model")
        # For each class, over the words that share its token: occurrences, and words seen once.
        shared = np.where(self.own, 0, self.counts)
        self.totals = np.bincount(self.classes, shared, Sizes.CLASSES) + 1
        self.singletons = np.bincount(self.classes, shared == 1, Sizes.CLASSES) + 1

    def document(self, weights: list[int]) -> Document:
        lexicon = self._lexicon()
        morphology, derived = self._morphology(Lexicon(lexicon, self.token_count))
        lexical = self.own & (self.classes == WordClass.LEXICAL)
        new = lexical & simulate_new_words(self.words, [lexeme.text for lexeme in self.lexemes])
        simulated = np.where(new, np.where(derived, WordClass.DERIVED, WordClass.NEW), self.tokens)
        text = self.tokens[self.words]
        return {
            "lexicon": lexicon,
            "context": estimate_context(text, simulated[self.words], self._groups()),
            "morphology": morphology,
            "spelling": self._spelling(lexical & ~derived & (self.counts <= _RARE)),
            "factoids": self._factoids(),
            "novelty": self._novelty(new),
            "weights": weights,
        }

    def _texts(self, chosen: np.ndarray) -> list[str]:
        return [self.lexemes[i].text for i in np.flatnonzero(chosen)]

    def _groups(self) -> np.ndarray:
        """Each token's group: its own for a class or a very common word, else by tag and length."""
        counts = self.counts[self.own]
        lengths = np.array([min(len(text), 3) for text in self._texts(self.own)], int)
        kinds = np.minimum(self.tags[self.own], _MAX_TAGS) * 4 + lengths
        common = np.argsort(-counts, kind="stable")[:_OWN_GROUP]
        kinds[common] = -1 - np.arange(len(common))
        groups = Sizes.CLASSES + np.unique(kinds, return_inverse=True)[1]
        return np.concatenate([np.arange(Sizes.CLASSES), groups])

    def _lexicon(self) -> Document:
        costs = np.where(self.own, 0, cost(self.counts / self.totals[self.classes]))
        # A frequent word such as 十分 or 一度 only looks like a time or a measure.
        doubtful = self.own & np.isin(self.classes, [WordClass.TIME, WordClass.MEASURE])
        columns = (self.tokens, costs, np.where(doubtful, WordClass.LEXICAL, self.classes))
        texts = self._texts(self.listed)
        rows = list(zip(texts, *(c[self.listed].tolist() for c in columns), strict=True))
        others = self.outside.difference(texts)
        outside_cost = int(cost(1 / (len(others) + 1)))
        rows += [(text, WordClass.NEW, outside_cost, WordClass.LEXICAL) for text in others]
        rows = sorted(row for row in rows if 0 < len(row[0]) <= Sizes.MAX_LISTED)
        return {
            "symbols": "".join([row[0] for row in rows]).encode("utf-32-le", "surrogatepass"),
            "readings": np.array([(*row[1:], len(row[0])) for row in rows], _READING).tobytes(),
        }

    def _morphology(self, lexicon: Lexicon) -> tuple[Document, np.ndarray]:
        """The cost of each productive affix with any one stem, and which lexemes are derived."""
        analyser = Morphology({"costs": b""}, lexicon)
        analyses = {}
        for i in np.flatnonzero(self.own & (self.classes == WordClass.LEXICAL)):
            self.line.read(self.lexemes[i].text)
            analyses[i] = analyser.analyses(self.line)
        uses: dict[int, float] = {}
        for keys in analyses.values():
            for key in keys:
                uses[key] = uses.get(key, 0) + 1 / len(keys)
        uses = {key: count for key, count in uses.items() if count >= _PRODUCTIVE}
        derived = np.zeros(len(self.lexemes), bool)
        derived[[i for i, keys in analyses.items() if not uses.keys().isdisjoint(keys)]] = True
        choices = sum(uses.values()) * np.count_nonzero(self.counts > _RARE) + 1
        return {"costs": pack_map({k: int(cost(n / choices)) for k, n in uses.items()})}, derived

    def _spelling(self, rare: np.ndarray) -> Document:
        names = range(WordClass.SURNAME, WordClass.ORGANISATION + 1)
        chosen = [rare, *(self.listed & (self.classes == name) for name in names)]
        lists = [[self.lexemes[i].shape for i in np.flatnonzero(mask)] for mask in chosen]
        return estimate_spelling(lists, [1, *(self.singletons / self.totals)[names]])

    def _factoids(self) -> Document:
        forms: Counter[tuple[int, int]] = Counter()
        for i in np.flatnonzero((self.classes >= WordClass.DATE) & ~self.own & (self.counts > 0)):
            forms[self.classes[i], self.lexemes[i].form] += self.counts[i]
        seen_once = np.array([kind for (kind, _), count in forms.items() if count == 1], int)
        costs = {form: int(cost(n / self.totals[kind])) for (kind, form), n in forms.items()}
        escapes = (np.bincount(seen_once, minlength=Sizes.CLASSES) + 1) / self.totals
        return {"forms": pack_map(costs), "escapes": pack_costs(cost(escapes))}

    def _novelty(self, new: np.ndarray) -> Document:
        counts: Counter[str] = Counter()
        for text, count in zip(self._texts(self.listed), self.counts[self.listed], strict=True):
            counts[text] += int(count)
        single = np.array([len(x.text) == 1 and x.text.isalpha() for x in self.lexemes])[self.words]
        places = np.flatnonzero(single[:-1] & single[1:])
        pairs = zip(self.words[places].tolist(), self.words[places + 1].tolist(), strict=True)
        neighbours = {self.lexemes[a].text + self.lexemes[b].text for a, b in pairs}
        return estimate_novelty(counts, [t for t in self._texts(new) if len(t) == 2], neighbours)
