"""The public face of a store."""

import os
import weakref
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from streamseg.segmenter import Segmenter
from streamseg.store import history
from streamseg.store.catalog import Catalog
from streamseg.store.errors import Damaged, NoSuchState
from streamseg.store.history import Diff, LogEntry
from streamseg.store.merge import Merge, merge
from streamseg.store.policy import DEFAULT_POLICY, Policy
from streamseg.store.sources import Source
from streamseg.store.writer import Writer

AnySource = str | os.PathLike[str] | Segmenter


class StoredSegmenter(Segmenter):
    """A Segmenter whose every change is journaled. Once closed, it still cuts."""

    def __init__(self, writer: Writer) -> None:
        super().__init__(writer.state)
        self._writer = writer
        self._close = weakref.finalize(self, writer.close)  # also when dropped, and at exit

    def close(self) -> None:
        self._close()


class Store:
    """A folder of named states: by default $STREAMSEG_STORE, else the user's data folder.

        with Store("states").open("medicine", source="zh") as seg:
            seg.feed("患者服用阿司匹林")

    A *source* is a starter's name, the path of a snapshot, a stored "NAME" or "NAME@POSITION",
    or a Segmenter. It is never changed.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self._catalog = Catalog(folder)

    @property
    def folder(self) -> Path:
        return self._catalog.root

    def open(
        self,
        name: str,
        source: AnySource | None = None,
        *,
        budget: int | None = None,
        snapshot_every: int = DEFAULT_POLICY.snapshot_every,
        snapshot_interval: float = DEFAULT_POLICY.snapshot_interval,
        fsync: str = DEFAULT_POLICY.fsync,
    ) -> Segmenter:
        """Resume a state as its one writer, or create it from `source` (by default "zh").

        A snapshot is taken every `snapshot_every` lines or `snapshot_interval` seconds, and on
        closing. `fsync` is "always", "second" or "never".
        """
        policy = Policy(snapshot_every, snapshot_interval, fsync)
        origin = None if source is None else self._resolve(source)
        writer = self._catalog.hold(name, origin, budget=budget, policy=policy, automatic=True)
        return StoredSegmenter(writer)

    def load(self, source: AnySource) -> Segmenter:
        """A copy in memory. This takes no lock, so it works while another process writes."""
        return Segmenter(self._catalog.read(self._resolve(source)))

    def states(self) -> list[dict[str, Any]]:
        """Each state's name, model, options, position, parent and pins; or its name and error."""
        descriptions = []
        for name in self._catalog.names():
            try:
                descriptions.append(self._catalog.describe(name))
            except Damaged as error:
                descriptions.append({"name": name, "error": str(error)})
            except NoSuchState:  # deleted meanwhile
                continue
        return descriptions

    def fork(self, source: AnySource, name: str, *, budget: int | None = None) -> None:
        """Store an independent copy of `source` under a new name."""
        history.fork(self._catalog, self._resolve(source), name, budget)

    def log(self, name: str) -> list[LogEntry]:
        """The positions that are kept, oldest first."""
        return history.log(self._catalog, name)

    def snapshot(self, name: str, *, pin: bool = False) -> int:
        """Save "NAME" now, or take "NAME@POSITION", and return the position. A pin keeps it."""
        return history.snapshot(self._catalog, name, pin)

    def unpin(self, reference: str) -> None:
        """Let "NAME@POSITION" be pruned like any other snapshot."""
        history.unpin(self._catalog, reference)

    def rollback(self, name: str, position: int) -> int:
        """Make a state what it was at `position`, as one more change. Returns the new position."""
        return history.rollback(self._catalog, name, position)

    def diff(self, before: AnySource, after: AnySource, lines: Iterable[str] = ()) -> Diff:
        """The words gained and lost, and which of `lines` are cut differently."""
        old, new = (self._catalog.read(self._resolve(source)) for source in (before, after))
        return history.diff(old, new, lines)

    def merge(self, sources: Iterable[AnySource], into: str) -> Merge:
        """Combine what related states learned, in a new state or an existing one."""
        resolved = sources if isinstance(sources, str) else map(self._resolve, sources)
        return merge(self._catalog, resolved, into)

    def export(self, source: AnySource, path: str | os.PathLike[str]) -> None:
        """Write a self-contained snapshot."""
        self.load(source).save(path)

    def delete(self, name: str) -> None:
        """Remove a state with its history and pins. Its forks are unharmed."""
        history.delete(self._catalog, name)

    def _resolve(self, source: AnySource) -> Source:
        if isinstance(source, StoredSegmenter) and source._writer.folder.root == self.folder:
            writer = source._writer
            reference = f"{writer.name}@{source.position}"
            with suppress(NoSuchState):  # once closed, it may be pruned or its name reused
                if source._close.alive or self._point(reference) == writer.version().point:
                    return reference
        return source._state if isinstance(source, Segmenter) else source

    def _point(self, reference: str) -> str:
        return self._catalog.version(reference).point

    def __repr__(self) -> str:
        return f"Store({str(self.folder)!r})"
