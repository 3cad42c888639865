"""A spaCy tokenizer, registered as "streamseg.Tokenizer.v1". Needs `streamseg[spacy]`.

config = {"nlp": {"tokenizer": {"@tokenizers": "streamseg.Tokenizer.v1", "source": "zh"}}}
nlp = spacy.blank("zh", config=config)
"""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Self

try:
    from spacy.language import Language
    from spacy.tokens import Doc
    from spacy.util import registry
    from spacy.vocab import Vocab
except ModuleNotFoundError as error:
    raise ImportError("this needs spaCy: pip install 'streamseg[spacy]'") from error

from streamseg import snapshot
from streamseg.segmenter import Segmenter
from streamseg.starters import DEFAULT_STARTER
from streamseg.state import origins

__all__ = ["Tokenizer"]


class Tokenizer:
    """Makes a Doc whose text is exactly the input. It never learns.

    `source` is a starter's name, a snapshot's path or a Segmenter. A saved pipeline holds the
    whole state, so the source is read only when first needed, and never after loading one.
    """

    def __init__(
        self, vocab: Vocab, source: Segmenter | str | os.PathLike[str] = DEFAULT_STARTER
    ) -> None:
        self.vocab = vocab
        self._source = source

    @property
    def segmenter(self) -> Segmenter:
        """The state in use. Words added to it are saved with the pipeline."""
        if not isinstance(self._source, Segmenter):
            self._source = Segmenter.load(self._source)
        return self._source

    def __call__(self, text: str) -> Doc:
        tokens = self.segmenter.tokenize(text)
        starts = [token.start for token in tokens] + [len(text)]
        words = [text[: starts[0]]] if starts[0] else []
        spaces = [False] * len(words)
        for token, next_start in zip(tokens, starts[1:], strict=True):
            # A token owns one space after it. Any other whitespace is a token of its own.
            gap = text[token.end : next_start]
            words.append(token.word)
            spaces.append(gap.startswith(" "))
            if rest := gap.removeprefix(" "):
                words.append(rest)
                spaces.append(False)
        return Doc(self.vocab, words=words, spaces=spaces)

    def to_bytes(self, **_: Any) -> bytes:
        return snapshot.encode(origins.to_document(self.segmenter._state))

    def from_bytes(self, data: bytes, **_: Any) -> Self:
        name = "the pipeline's tokenizer"
        self._source = Segmenter(origins.from_document(snapshot.decode(data, name), name))
        return self

    def to_disk(self, path: str | os.PathLike[str], **_: Any) -> None:
        Path(path).write_bytes(self.to_bytes())  # spaCy owns the folder, and overwrites it

    def from_disk(self, path: str | os.PathLike[str], **_: Any) -> Self:
        self._source = Segmenter.load(Path(path))
        return self


@registry.tokenizers("streamseg.Tokenizer.v1")
def create_tokenizer(source: str = DEFAULT_STARTER) -> Callable[[Language], Tokenizer]:
    return partial(_for_pipeline, source)


def _for_pipeline(source: str, nlp: Language) -> Tokenizer:
    return Tokenizer(nlp.vocab, source)
