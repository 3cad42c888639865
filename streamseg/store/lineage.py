"""Whose learning a state holds, so that a merge counts each part of it once.

A *point* names a state as it stood at one position: "OWNER-POSITION". A *run* is what one state
learned from a fork, merge or rollback (its origin) up to some point (its tip). A lineage is a
root and the runs since: a version vector, whose join is the furthest tip of each run.
"""

from __future__ import annotations

import os
import re
from typing import Any, NamedTuple

from streamseg.snapshot import Document, field

OWNER_DIGITS = 24

_POINT = re.compile(rf"[0-9a-f]{{{OWNER_DIGITS}}}-[0-9]{{1,19}}")


def new_owner() -> str:
    return os.urandom(OWNER_DIGITS // 2).hex()


def point_at(owner: str, position: int) -> str:
    return f"{owner}-{position}"


def position_of(point: str) -> int:
    return int(point[OWNER_DIGITS + 1 :])


def is_point(text: Any) -> bool:
    return type(text) is str and _POINT.fullmatch(text) is not None


def check_point(text: Any) -> str:
    """A point becomes a file name, so one read from a file is checked."""
    if not is_point(text):
        raise ValueError("it refers to a snapshot by an illegal name")
    return text


class Run(NamedTuple):
    origin: str
    tip: str


class Lineage(NamedTuple):
    root: str
    runs: dict[str, Run]  # by the point at which each began

    def reach(self, run: str) -> int:
        """How far it has a run, or -1."""
        return position_of(self.runs[run].tip) if run in self.runs else -1

    def holds(self, other: Lineage) -> bool:
        return all(self.reach(run) >= other.reach(run) for run in other.runs)

    def join(self, other: Lineage) -> Lineage:
        further = {k: run for k, run in other.runs.items() if other.reach(k) > self.reach(k)}
        return Lineage(self.root, self.runs | further)

    def points(self) -> set[str]:
        """Every snapshot that a later merge may need."""
        return {self.root, *(point for run in self.runs.values() for point in run)}

    def dump(self) -> Document:
        return {"root": self.root, "runs": dict(sorted(self.runs.items()))}

    @staticmethod
    def restore(document: Document) -> Lineage:
        runs = field(document, "runs", dict)
        return Lineage(
            check_point(document["root"]),
            {check_point(key): Run(*map(check_point, run)) for key, run in runs.items()},
        )
