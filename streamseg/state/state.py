"""A state: a shared base, what has been learned on it, and the operations on both."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from streamseg.conform.rules import Rules
from streamseg.errors import InputError
from streamseg.results import Boundary, NewWord, Token, UserWord
from streamseg.snapshot import Document, field
from streamseg.state import objects
from streamseg.state.base import Base
from streamseg.state.engine import Engine, count_lines
from streamseg.state.inputs import check_budget, check_text, clean_sentence
from streamseg.state.render import render
from streamseg.state.style import Style
from streamseg.state.taught import Taught
from streamseg.state.threads import gather_in_threads, map_in_threads, split_at_lines, split_batch
from streamseg.state.user_words import MODES, UserWords, check_blockable, clean_word

# An operation's name and its arguments, as plain data: what a journal keeps.
Change = list[Any]
# Given each change, and the positions it will take, before it is applied. Raising stops it.
Journal = Callable[[Change, int], None]

MAX_POSITION = 1 << 62
_PIECE_CHARACTERS = 1 << 14  # a thread's share of a batch: enough to be worth a GIL hand-over


class State:
    """Every method holds `lock`. One that changes the state checks, journals, then applies."""

    def __init__(self, base: Base, budget: int | None = None) -> None:
        budget = base.model_class.default_budget if budget is None else check_budget(budget)
        model = base.model_class(base.tables, budget)
        self.base = base
        self.engine = Engine(base.alphabet, model, UserWords(), Taught(), Rules([]))
        self.position = 0
        self.parent: Document | None = None  # where it came from, as a store records it
        self.journal: Journal | None = None
        self.lock = threading.RLock()
        # Forks share these parts until one of them makes an edit.
        self._shared: set[str] = set()

    # Reading

    def cut(self, text: str, search: bool = False) -> list[str]:
        if type(text) is not str:
            text = check_text(text)
        with self.lock:
            return objects.words(self.engine, text, False, search)

    def cut_many(self, texts: Iterable[str], search: bool = False) -> list[list[str]]:
        if isinstance(texts, str):
            raise InputError("expected several texts, not one str")
        batch = [text if type(text) is str else check_text(text) for text in texts]
        pieces = split_batch(batch, 2 * _PIECE_CHARACTERS)  # these wait longer for the GIL
        with self.lock:
            work = partial(objects.words_of_many, self.engine, search=search)
            return gather_in_threads(work, pieces)

    def known_spans(self, line: str) -> list[tuple[int, int]]:
        with self.lock:
            return self.engine.known_spans(check_text(line))

    def explain(self, text: str) -> list[Boundary]:
        from streamseg.state.explain import explain

        with self.lock:
            return explain(self.engine, check_text(text))

    def new_words(self, limit: int | None = None) -> list[NewWord]:
        """The commonest first, without those that the user has already listed or blocked."""
        if limit is not None and limit < 0:
            raise InputError("the limit cannot be negative")
        with self.lock:
            listed = self.engine.words.entries
            words = self.engine.model.new_words()
            if listed:
                words = [new for new in words if self.fold(new.word) not in listed]
        return sorted(words, key=lambda new: (-new.count, new.word))[:limit]

    def evidence(self, word: str) -> dict[str, float]:
        with self.lock:
            return self.engine.model.evidence(self.fold(word))

    def user_words(self) -> list[UserWord]:
        with self.lock:
            return sorted(self.engine.words.entries.values())

    def fold(self, text: str) -> str:
        """The form under which a word is looked up."""
        with self.lock:
            line = self.engine.line
            line.read(text)
            return line.folded(0, line.size)

    def describe(self) -> Document:
        with self.lock:
            return {
                "model": self.base.kind,
                "options": dict(self.base.options),
                "raw": self.base.raw,
                "budget": self.engine.model.budget,
                "position": self.position,
                "new_words": self.engine.model.count_new_words(),
                "user_words": len(self.engine.words.entries),
                "taught_sentences": len(self.engine.taught.sentences),
                "rules": self.engine.rules.size,
                "provenance": dict(self.base.provenance),
            }

    # Reading or learning

    def tokenize(
        self, texts: Sequence[str], search: bool = False, learn: bool = False
    ) -> list[list[Token]]:
        """With `learn`, the texts are one change: all are learned, or none."""
        texts = [check_text(text) for text in texts]
        with self.lock:
            if learn and texts:
                self._begin_feed("".join(t if t.endswith("\n") else t + "\n" for t in texts))
            return [objects.tokens(self.engine, text, learn, search) for text in texts]

    def render(self, text: str, style: Style, learn: bool) -> bytes:
        """The answers to a batch of lines, ready to write out."""
        with self.lock:
            engine, position = self.engine, self.position
            if learn:
                self._begin_feed(text)
                return render(engine, text, style, True, position)
            pieces = split_at_lines(text, _PIECE_CHARACTERS)
            done = map_in_threads(lambda p: render(engine, p, style, False, position), pieces)
        return b"".join(done)

    # Changing

    def feed(self, text: str) -> list[str]:
        if type(text) is not str:
            text = check_text(text)
        with self.lock:
            self._begin_feed(text)
            return objects.words(self.engine, text, True, False)

    def teach(self, sentences: Iterable[Iterable[str]]) -> None:
        """Each sentence takes one position."""
        lessons = [clean_sentence(sentence) for sentence in sentences]
        if not lessons or not all(lessons):
            raise InputError("there is nothing to teach: a sentence needs at least one word")
        with self.lock:
            self._begin(["teach", lessons], len(lessons))
            self._own("taught")
            for words in lessons:
                self.engine.teach(words)

    def edit_words(self, words: Iterable[str], mode: str | None) -> None:
        """Make words "hard", "soft" or "blocked", or with None undo that, in one position."""
        if mode is not None and mode not in MODES:
            raise InputError(f"a word's mode is one of {', '.join(MODES)}, not {mode!r}")
        cleaned = [clean_word(word) for word in words]
        with self.lock:
            for word in cleaned if mode == "blocked" else ():
                check_blockable(word, self.engine.line)
            self._begin(["words", cleaned, mode], 1)
            self._own("words")
            self.engine.words.edit(cleaned, mode, self.engine.line)

    def set_rules(self, stored: list[Any]) -> None:
        """Replace the output rules, in one position."""
        rules = Rules(stored)
        with self.lock:
            self._begin(["rules", stored], 1)
            self.engine.rules = rules

    def replay(self, change: Change) -> None:
        """Apply a change that a journal kept. A malformed one is a ValueError."""
        match change:
            case ["feed", str(text)]:
                self.render(text, Style(), learn=True)
            case ["teach", list(sentences)]:
                self.teach(sentences)
            case ["words", list(words), None | str() as mode]:
                self.edit_words(words, mode)
            case ["rules", list(stored)]:
                self.set_rules(stored)
            case _:
                raise ValueError("it holds an unknown change")

    def _begin_feed(self, text: str) -> None:
        self._begin(["feed", text], count_lines(text))

    def _begin(self, change: Change, positions: int) -> None:
        if self.journal:
            self.journal(change, positions)
        self.position += positions

    def _own(self, part: str) -> None:
        if part in self._shared:
            setattr(self.engine, part, getattr(self.engine, part).copy())
            self._shared.remove(part)

    # Copying

    def fork(self, budget: int | None = None) -> State:
        """An independent state in memory, with no journal."""
        twin = State(self.base, budget)
        with self.lock:
            engine = self.engine
            model = engine.model.fork()
            model.budget = budget or model.budget
            twin.engine = Engine(
                self.base.alphabet, model, engine.words, engine.taught, engine.rules
            )
            twin.position, twin.parent = self.position, self.parent
            self._shared, twin._shared = {"words", "taught"}, {"words", "taught"}
        return twin

    def dump(self) -> Document:
        """All that is not in the base. The two documents together make a snapshot."""
        with self.lock:
            return {
                "position": self.position,
                "parent": self.parent,
                "budget": self.engine.model.budget,
                "learned": self.engine.model.dump(),
                "words": self.engine.words.dump(),
                "taught": self.engine.taught.dump(),
                "rules": self.engine.rules.dump(),
            }

    @classmethod
    def restore(cls, base: Base, document: Document) -> State:
        """The inverse of `dump`. Call it under `snapshot.validating`."""
        state = cls(base, field(document, "budget", int))
        state.position = field(document, "position", int)
        if not 0 <= state.position <= MAX_POSITION:
            raise ValueError("its position is out of range")
        if document.get("parent") is not None:
            state.parent = field(document, "parent", dict)
        engine = state.engine
        engine.model.restore(field(document, "learned", dict))
        engine.words.restore(field(document, "words", dict), engine.line)
        for sentence in field(document, "taught", list):
            engine.taught.add(check_text(sentence).split(), engine.line)
        engine.rules = Rules(field(document, "rules", list))
        return state
