"""Bringing a snapshot up to date from the journals that follow it."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import streamseg
from streamseg import snapshot
from streamseg.state.state import Change, State
from streamseg.store import journal

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


class Journal(NamedTuple):
    path: Path
    start: int
    data: bytes


class BadJournal(Exception):
    """`good` is the last position before the damage."""

    def __init__(self, path: Path, reason: object, good: int) -> None:
        super().__init__(f"{path} is damaged: {reason}")
        self.good = good


def follow(journals: list[Journal], position: int) -> Iterator[tuple[Path, journal.Record]]:
    """The records that continue from `position`."""
    for index, (path, start, data) in enumerate(journals):
        if start != position:
            if index and start > position:
                return  # a power cut tore the journal before this one
            raise BadJournal(path, f"it does not follow position {position}", position)
        try:
            for record in journal.records(data):
                yield path, record
                position = record.position
        except ValueError as error:
            raise BadJournal(path, error, position) from None


def replay(state: State, journals: list[Journal], until: int | None) -> None:
    """Apply the journals to their end, or up to a position, which may lie inside a batch."""
    for path, record in follow(journals, state.position):
        good = state.position
        goal = record.position if until is None else min(record.position, until)
        try:
            change = snapshot.unpack(record.payload)
            _apply(state, change if goal == record.position else _part(change, goal - good), path)
            if state.position != goal:
                raise ValueError("a record is missing or out of order")
        except (ValueError, TypeError, LookupError, OverflowError) as error:
            raise BadJournal(path, error, good) from None
        if state.position == until:
            return


def _apply(state: State, change: Change, path: Path) -> None:
    match change:
        case ["release", streamseg.__version__]:
            pass
        case ["release", str(release)]:
            warnings.warn(
                f"{path} was written by streamseg {release[:20]!r}. This release may learn "
                "differently from the lines in it; the next writer takes a fresh snapshot",
                stacklevel=1,
            )
        case _:
            state.replay(change)


def _part(change: Change, positions: int) -> Change:
    match change:
        case ["feed", str(text)]:
            return ["feed", "".join(_LINE.findall(text)[:positions])]
        case ["teach", list(sentences)]:
            return ["teach", sentences[:positions]]
    return change
