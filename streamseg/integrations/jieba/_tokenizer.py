"""jieba's `Tokenizer`. Its argument names are jieba's, so that calls by keyword keep working."""

import os
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path

from streamseg.errors import InputError
from streamseg.integrations.jieba import _modes
from streamseg.integrations.jieba._modes import Span
from streamseg.segmenter import Segmenter
from streamseg.starters import DEFAULT_STARTER
from streamseg.state.state import State
from streamseg.state.vocabulary import Vocabulary
from streamseg.text.dictionary import Source, read_dictionary
from streamseg.text.entries import Entry

_Path = str | os.PathLike[str]


class Tokenizer:
    """Loads its state at the first use. Instances share no words."""

    def __init__(
        self,
        dictionary: _Path | None = None,
        *,
        source: Segmenter | _Path = DEFAULT_STARTER,
        learn: bool = False,
    ) -> None:
        self.dictionary = dictionary
        self._lock = threading.RLock()
        self.use(source, learn=learn)

    def use(self, source: Segmenter | _Path, *, learn: bool = False) -> None:
        """Cut with a starter, a snapshot file or a Segmenter, which then takes the word edits.

        With `learn`, all text that is cut is also fed to it.
        """
        with self._lock:
            self._source, self._learn = source, learn
            self._loaded: State | None = None

    @property
    def initialized(self) -> bool:
        return self._loaded is not None

    def initialize(self, dictionary: _Path | None = None) -> None:
        """Load now, rather than at the first use."""
        if dictionary is not None and Path(dictionary).absolute() != self.dictionary:
            self.set_dictionary(dictionary)
        self._state()

    def set_dictionary(self, dictionary_path: _Path) -> None:
        """Start again from the source, with this file's words in the model's lexicon."""
        path = Path(dictionary_path).absolute()
        if not path.is_file():
            raise InputError(f"there is no dictionary file {path}")
        with self._lock:
            self.dictionary, self._loaded = path, None

    def lcut(
        self,
        sentence: str | bytes,
        cut_all: bool = False,
        HMM: bool = True,
        use_paddle: bool = False,
    ) -> list[str]:
        text, state = _as_text(sentence), self._state()
        if HMM and not cut_all and not self._learn:
            words = state.cut(text)
            if len("".join(words)) == len(text):  # no whitespace, so no offsets are needed
                return words
        spans = self._spans(text, HMM or cut_all)
        if cut_all:
            spans = _modes.all_words(state, text, spans)
        return [text[start:end] for start, end in _modes.with_whitespace(text, spans)]

    def cut(
        self,
        sentence: str | bytes,
        cut_all: bool = False,
        HMM: bool = True,
        use_paddle: bool = False,
    ) -> Iterator[str]:
        yield from self.lcut(sentence, cut_all, HMM)

    def cut_for_search(self, sentence: str | bytes, HMM: bool = True) -> Iterator[str]:
        for word, _, _ in self.tokenize(_as_text(sentence), "search", HMM):
            yield word

    def lcut_for_search(self, sentence: str | bytes, HMM: bool = True) -> list[str]:
        return list(self.cut_for_search(sentence, HMM))

    def tokenize(
        self, unicode_sentence: str, mode: str = "default", HMM: bool = True
    ) -> Iterator[tuple[str, int, int]]:
        """Each word with its start and end. Any mode but "default" means search."""
        text = unicode_sentence
        spans = _modes.with_whitespace(text, self._spans(text, HMM))
        if mode != "default":
            spans = _modes.for_search(self._state(), text, spans)
        for start, end in spans:
            yield text[start:end], start, end

    def add_word(self, word: str | bytes, freq: int | None = None, tag: str | None = None) -> None:
        """The word always wins, whatever its frequency, except that 0 deletes it."""
        word = _as_text(word)
        if word.strip():
            self._add([Entry(word, None if freq is None else int(freq))])

    def del_word(self, word: str | bytes) -> None:
        self.add_word(word, 0)

    def load_userdict(self, f: Source) -> None:
        self._add(_read(f))

    def suggest_freq(self, segment: str | Iterable[str], tune: bool = False) -> int:
        """The `freq` for `add_word` that joins a str (1) or splits a tuple (0)."""
        if isinstance(segment, str):
            if tune:
                self.add_word(segment)
            return 1
        if tune:
            pieces = [_as_text(piece) for piece in segment]
            self.del_word("".join(pieces))
            if self._state().cut("".join(pieces)) != pieces:  # a block alone cut it elsewhere
                self._add([Entry(piece) for piece in pieces if len(piece) > 1])
        return 0

    def _spans(self, text: str, guess: bool) -> Iterator[Span]:
        state = self._state()
        [tokens] = state.tokenize([text], learn=self._learn)
        if guess:
            return ((token.start, token.end) for token in tokens)
        return _modes.without_guesses(state, tokens)

    def _add(self, entries: list[Entry]) -> None:
        state = self._state()
        frequencies = {entry.word: entry.frequency for entry in entries}  # the last line wins
        if wanted := [word for word, frequency in frequencies.items() if frequency != 0]:
            state.edit_words(wanted, "hard")
        for word in [word for word, frequency in frequencies.items() if frequency == 0]:
            try:
                state.edit_words([word], "blocked")
            except InputError:  # it cannot be split, and jieba lets that pass
                state.edit_words([word], None)

    def _state(self) -> State:
        with self._lock:
            if self._loaded is None:
                source = self._source
                state = (source if isinstance(source, Segmenter) else Segmenter.load(source))._state
                if self.dictionary is not None:
                    _add_main_dictionary(state, _read(self.dictionary))
                self._loaded = state
            return self._loaded


def _add_main_dictionary(state: State, entries: list[Entry]) -> None:
    """Soft words, so that the model still settles overlaps; hard where it would not take one."""
    words = [entry.word for entry in entries if entry.frequency != 0]
    vocabulary = Vocabulary(state)
    unknown = [word for word in words if word not in vocabulary]
    state.edit_words(unknown, "soft")
    cuts = zip(unknown, state.cut_many(unknown), strict=True)
    state.edit_words([word for word, pieces in cuts if len(pieces) > 1], "hard")


def _read(source: Source) -> list[Entry]:
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:  # a missing one is an OSError, as in jieba
            return _read(file)
    return read_dictionary(source, keep_zero=True, like_jieba=True)


def _as_text(sentence: str | bytes) -> str:
    if not isinstance(sentence, bytes):
        return sentence
    try:
        return sentence.decode()
    except UnicodeDecodeError:
        return sentence.decode("gb18030", "replace")
