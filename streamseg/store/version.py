"""A state at one position, with what the store knows about it, and its stored form."""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import NamedTuple

from streamseg import snapshot
from streamseg.snapshot import field
from streamseg.state.base import Base
from streamseg.state.state import State
from streamseg.store.lineage import OWNER_DIGITS, Lineage, check_point, point_at


class Version(NamedTuple):
    state: State
    point: str
    lineage: Lineage
    rounds: tuple[str, ...] = ()  # digests of the rounds of distributed learning that it holds

    def encode(self) -> bytes:
        """A snapshot that names its base instead of holding it."""
        header = {
            "base": self.state.base.digest,
            "point": self.point,
            "lineage": self.lineage.dump(),
            "rounds": self.rounds,
        }
        return snapshot.encode(header | self.state.dump())

    @staticmethod
    def read(path: Path, base: Base, point: str) -> Version:
        document = snapshot.read(path)
        with snapshot.validating(str(path)):
            if document["base"] != base.digest or check_point(document["point"]) != point:
                raise ValueError("it belongs to another state or position")
            lineage = Lineage.restore(field(document, "lineage", dict))
            rounds = tuple(map(str, field(document, "rounds", list)))
            return Version(State.restore(base, document), point, lineage, rounds)

    @staticmethod
    def root(state: State) -> Version:
        """A state from outside. It is named by its contents, so that equal ones are related."""
        contents = state.dump() | {"base": state.base.digest, "parent": None, "budget": None}
        owner = hashlib.sha256(snapshot.pack(contents)).hexdigest()[:OWNER_DIGITS]
        point = point_at(owner, state.position)
        return Version(state, point, Lineage(point, {}))
