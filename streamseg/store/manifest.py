"""A stored state's identity. Replacing this one file commits a fork, a merge or a rollback."""

from __future__ import annotations

import re
import time
from pathlib import Path
from typing import NamedTuple

from streamseg import snapshot
from streamseg.snapshot import Document, field
from streamseg.state.inputs import check_budget
from streamseg.state.state import MAX_POSITION, State
from streamseg.store.lineage import Run, check_point, new_owner, point_at
from streamseg.store.version import Version

_LAST_TIME = 1 << 37  # seconds; within the years that datetime can show


class Start(NamedTuple):
    """At `position`, the state became a copy of the shared snapshot `point`."""

    position: int
    point: str
    event: str
    time: int


class Manifest(NamedTuple):
    owner: str
    base: str
    model: str
    options: dict[str, int]
    raw: bool
    budget: int
    parent: Document  # kind, source and position
    starts: tuple[Start, ...] = ()
    rests_on: tuple[str, ...] = ()  # the shared snapshots that must be kept for it

    @staticmethod
    def new(state: State, parent: Document) -> Manifest:
        base, budget = state.base, state.engine.model.budget
        return Manifest(new_owner(), base.digest, base.kind, base.options, base.raw, budget, parent)

    def restarted(self, version: Version, position: int, event: str) -> Manifest:
        start = Start(position, version.point, event, int(time.time()))
        rests_on = sorted({*self.rests_on, version.point, *version.lineage.points()})
        return self._replace(starts=(*self.starts, start), rests_on=tuple(rests_on))

    def adopt(self, version: Version, position: int) -> Version:
        """A shared snapshot as this state's own, at `position`."""
        state = version.state
        if state.engine.model.budget != self.budget:
            state = state.fork(self.budget)
        state.position, state.parent = position, self.parent
        return version._replace(state=state)

    def advanced(self, version: Version, state: State) -> Version:
        """What `version` has become, now that changes have made it `state`."""
        start = self.starts[-1]
        if state.position == start.position:
            return version._replace(state=state)
        point = point_at(self.owner, state.position)
        run = {point_at(self.owner, start.position): Run(start.point, point)}
        lineage = version.lineage._replace(runs=version.lineage.runs | run)
        return Version(state, point, lineage, version.rounds)

    def encode(self) -> bytes:
        return snapshot.encode(self._asdict())

    @staticmethod
    def read(path: Path) -> Manifest:
        document = snapshot.read(path)
        with snapshot.validating(str(path)):
            owner, base = field(document, "owner", str), field(document, "base", str)
            check_point(point_at(owner, 0))
            starts = tuple(_check_start(Start(*row)) for row in field(document, "starts", list))
            if not starts or not re.fullmatch("[0-9a-f]{64}", base):
                raise ValueError("it does not say where the state began")
            parent, options = field(document, "parent", dict), field(document, "options", dict)
            parent_types = {"kind": str, "source": str, "position": int}
            return Manifest(
                owner,
                base,
                field(document, "model", str),
                {str(name): field(options, name, int) for name in options},
                field(document, "raw", bool),
                check_budget(document["budget"]),
                {key: field(parent, key, kind) for key, kind in parent_types.items()},
                starts,
                tuple(map(check_point, field(document, "rests_on", list))),
            )


def _check_start(start: Start) -> Start:
    check_point(start.point)
    if tuple(map(type, start)) != (int, str, str, int):
        raise ValueError("its history has a value of the wrong type")
    if not (0 <= start.position <= MAX_POSITION and 0 <= start.time <= _LAST_TIME):
        raise ValueError("its history has a value out of range")
    return start
