"""The part of a state that training made: immutable, and shared by all of its forks."""

import hashlib
from functools import cached_property

from streamseg import snapshot
from streamseg.models import model_class, settle_options
from streamseg.snapshot import Document, field, records
from streamseg.text.alphabet import Alphabet

KEYS = ("model", "options", "raw", "provenance", "folding", "trained")


class Base:
    """Built from a snapshot's document, of which it keeps KEYS. Bad data is a ValueError."""

    def __init__(self, document: Document) -> None:
        self.kind = field(document, "model", str)
        self.options = settle_options(self.kind, field(document, "options", dict))
        self.raw = field(document, "raw", bool)
        self.provenance = field(document, "provenance", dict)
        if not all(type(item) is str for pair in self.provenance.items() for item in pair):
            raise ValueError("its provenance is not text")
        self.alphabet = Alphabet(self.raw, records(document, "folding", 8))
        self.model_class = model_class(self.kind)
        self.tables = self.model_class.prepare(field(document, "trained", dict), self.options)
        self.document = {key: document[key] for key in KEYS}

    @cached_property
    def digest(self) -> str:
        """Names the base by its contents."""
        return hashlib.sha256(snapshot.pack(self.document)).hexdigest()
