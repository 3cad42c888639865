"""What a state can start from, and how states are named."""

import os
import re
from typing import NamedTuple

from streamseg.starters import STARTERS
from streamseg.state import origins
from streamseg.state.state import State
from streamseg.store.errors import BadName

NAME_LIMIT = 60  # characters: at four bytes each, still a legal file name

# Thai is listed because its vowel marks are not \w.
_NAME = re.compile(r"\w[\w\u0e01-\u0e5b.-]*")
_POSITION = re.compile(r"[0-9]{1,19}")


class Reference(NamedTuple):
    """A stored state: at a position, or with None as it stands."""

    name: str
    position: int | None = None


class Blank(NamedTuple):
    """An empty model, with just the options that the user gave."""

    model: str
    raw: bool
    options: dict[str, int]


Source = str | os.PathLike[str] | Blank | State


def is_name(text: str) -> bool:
    legal = len(text) <= NAME_LIMIT and _NAME.fullmatch(text) is not None
    return legal and text not in STARTERS and not is_path(text)


def check_name(name: str) -> str:
    if not isinstance(name, str):
        raise BadName(f"a state's name must be a str, not {type(name).__name__}")
    if name in STARTERS:
        raise BadName(f"{name} is a starter's name, which no stored state can have")
    if "@" in name:
        raise BadName(f"{name[:80]!r} is no plain name: a position can be read or forked, no more")
    if not is_name(name):
        raise BadName(
            f"{name[:80]!r} cannot name a state: use up to {NAME_LIMIT} letters, digits, '_', '-' "
            "and '.', with no '-' or '.' at the start and no '.msgpack' at the end"
        )
    return name


def parse_reference(text: str) -> Reference:
    """NAME or NAME@POSITION."""
    if not isinstance(text, str) or "@" not in text:
        return Reference(check_name(text))
    name, _, position = text.partition("@")
    if not _POSITION.fullmatch(position):
        raise BadName(f"{text[:80]!r} is not NAME@POSITION: a position is a whole number")
    return Reference(check_name(name), int(position))


def is_path(text: str) -> bool:
    return "/" in text or text.endswith(".msgpack")


def stored(source: Source) -> Reference | None:
    """The stored state that a source names, if it names one."""
    if isinstance(source, str) and source not in STARTERS and not is_path(source):
        return parse_reference(source)
    return None


def load_outside(source: Source) -> State:
    """A new state in memory from any source but a stored one."""
    if isinstance(source, State):
        return source.fork()
    if isinstance(source, Blank):
        return origins.train(source.model, raw=source.raw, options=source.options)
    return origins.load(source)
