"""The trained layer, ready for look-up and shared by every fork."""

from __future__ import annotations

import cython
from cython.cimports.streamseg.models.lattice.context import Context
from cython.cimports.streamseg.models.lattice.factoids import Factoids
from cython.cimports.streamseg.models.lattice.lexicon import Lexicon
from cython.cimports.streamseg.models.lattice.morphology import Morphology
from cython.cimports.streamseg.models.lattice.novelty import Novelty
from cython.cimports.streamseg.models.lattice.spelling import Spelling
from cython.cimports.streamseg.models.lattice.tables import WEIGHTS

from streamseg.snapshot import Document, field

MAX_WEIGHT = 1 << 13  # so that no weighted cost overflows


class Tables:
    context: Context
    lexicon: Lexicon
    spelling: Spelling
    novelty: Novelty
    factoids: Factoids
    morphology: Morphology
    weights: cython.int[WEIGHTS]

    def __init__(self, trained: Document) -> None:
        self.context = Context(field(trained, "context", dict))
        self.lexicon = Lexicon(field(trained, "lexicon", dict), self.context.tokens)
        self.spelling = Spelling(field(trained, "spelling", dict))
        self.novelty = Novelty(field(trained, "novelty", dict))
        self.factoids = Factoids(field(trained, "factoids", dict))
        self.morphology = Morphology(field(trained, "morphology", dict), self.lexicon)
        self.set_weights(field(trained, "weights", list))

    def set_weights(self, weights: list[int]) -> None:
        """For loading and training only: tables in use never change."""
        if len(weights) != WEIGHTS:
            raise ValueError("it has the wrong number of weights")
        for i, weight in enumerate(weights):
            if type(weight) is not int or abs(weight) > MAX_WEIGHT:
                raise ValueError("a weight is out of range")
            self.weights[i] = weight
