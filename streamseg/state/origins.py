"""Where states come from: training, and self-contained snapshots."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from streamseg import snapshot
from streamseg.errors import InputError, SnapshotError
from streamseg.models import model_class, settle_options
from streamseg.models.training import Progress, Training, quietly
from streamseg.snapshot import Document
from streamseg.starters import STARTERS, starter_path
from streamseg.state.base import Base
from streamseg.state.inputs import check_budget, clean_sentence
from streamseg.state.state import State
from streamseg.text.alphabet import Alphabet
from streamseg.text.entries import Entry


def train(
    kind: str,
    sentences: Iterable[Iterable[str]] = (),
    *,
    tags: Sequence[Sequence[str]] | None = None,
    words: Sequence[Entry] = (),
    raw: bool = False,
    budget: int | None = None,
    provenance: dict[str, str] | None = None,
    progress: Progress = quietly,
    options: dict[str, int] | None = None,
) -> State:
    """A new state at position 0. With no sentences, its model is empty."""
    if budget is not None:
        check_budget(budget)
    alphabet = Alphabet(bool(raw))
    settled = settle_options(kind, options or {})
    cleaned = [clean_sentence(sentence) for sentence in sentences]
    if tags is not None:
        if [len(row) for row in tags] != [len(sentence) for sentence in cleaned]:
            raise InputError("the tags must give one tag for each word of each sentence")
        tags = [row for row, sentence in zip(tags, cleaned, strict=True) if sentence]
    training = Training(alphabet, settled, [s for s in cleaned if s], tags, words, progress)
    document = {
        "model": kind,
        "options": settled,
        "raw": alphabet.raw,
        "provenance": provenance or {},
        "folding": alphabet.folding,
        "trained": model_class(kind).train(training),
    }
    return State(Base(document), budget)


def load(source: str | os.PathLike[str]) -> State:
    """A starter by name, or a snapshot by path."""
    path = starter_path(source) if isinstance(source, str) and source in STARTERS else Path(source)
    if not path.suffix and len(path.parts) == 1 and not path.exists():
        raise SnapshotError(f"{path} is neither a file nor a starter ({', '.join(STARTERS)})")
    return from_document(snapshot.read(path), str(path))


def from_document(document: Document, name: str) -> State:
    if "trained" not in document and "base" in document:
        raise SnapshotError(f"{name} is part of a store: `streamseg export` makes a whole snapshot")
    with snapshot.validating(name):
        return State.restore(Base(document), document)


def to_document(state: State) -> Document:
    return state.base.document | state.dump()
