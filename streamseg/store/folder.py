"""One stored state's files, and reading them while a writer may be replacing them."""

import re
import shlex
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from streamseg.errors import SnapshotError
from streamseg.store import disk
from streamseg.store.errors import Damaged, NoSuchState
from streamseg.store.lineage import point_at
from streamseg.store.manifest import Manifest
from streamseg.store.pool import Pool
from streamseg.store.replay import BadJournal, Journal, follow, replay
from streamseg.store.version import Version

T = TypeVar("T")

MANIFEST = "manifest.msgpack"
SNAPSHOT, JOURNAL, PIN = "msgpack", "journal", "pin"
KEPT_SNAPSHOTS = 5
KEPT_DAYS = 7

_DAY = 24 * 60 * 60
_NUMBERED = re.compile(rf"([0-9]{{12}}|[1-9][0-9]{{12,18}})\.({SNAPSHOT}|{JOURNAL}|{PIN})")
_ATTEMPTS = 100  # each is lost only if the writer compacts within it


class Listing(NamedTuple):
    """What a state's folder held at one moment. The lists are of positions, in order."""

    manifest: Manifest
    snapshots: list[int]
    journals: list[int]
    pins: list[int]

    @property
    def saved(self) -> int:
        """The latest position that needs no journal."""
        return max([self.manifest.starts[-1].position, *self.snapshots])


class Folder:
    def __init__(self, root: Path, name: str, pool: Pool) -> None:
        self.root = root
        self.name = name
        self.path = root / "states" / name
        self.pool = pool

    def file(self, position: int, kind: str) -> Path:
        return self.path / f"{position:012}.{kind}"

    def require(self) -> None:
        if not self.path.is_dir():
            raise NoSuchState(f"there is no state {self.name} in the store {self.root}")

    def listing(self) -> Listing:
        # The manifest is read second, so that it is never older than the files it explains.
        found: dict[str, list[int]] = {SNAPSHOT: [], JOURNAL: [], PIN: []}
        for match in filter(None, map(_NUMBERED.fullmatch, disk.list_names(self.path))):
            found[match[2]].append(int(match[1]))
        try:
            manifest = Manifest.read(self.path / MANIFEST)
        except SnapshotError as error:
            self.require()
            raise Damaged(f"{error}; restore it from a backup") from None
        return Listing(manifest, *map(sorted, found.values()))

    def kept(self, listing: Listing) -> list[int]:
        """The positions that have a snapshot, here or in the pool."""
        starts = [start.position for start in listing.manifest.starts]
        return sorted({*starts, *listing.snapshots, *self.pool.positions(listing.manifest.owner)})

    def load(self, position: int | None = None) -> Version:
        """The state as it stands, or as it stood at a position."""
        return self._steadily(lambda listing: self._load(listing, position))

    def position(self) -> int:
        """Where the state stands, without loading it."""
        return self._steadily(self._position)

    def sync_journals(self) -> None:
        for start in self.listing().journals:
            with suppress(FileNotFoundError):  # a snapshot has replaced it
                disk.sync(self.file(start, JOURNAL))

    def prune(self) -> None:
        """Keep the newest snapshots, the last of each recent day, and those that are pinned."""
        listing = self.listing()
        files = {at: self.file(at, SNAPSHOT) for at in listing.snapshots}
        daily = {path.stat().st_mtime // _DAY: at for at, path in files.items()}
        newest, days = listing.snapshots[-KEPT_SNAPSHOTS:], sorted(daily.values())[-KEPT_DAYS:]
        for position in files.keys() - {*newest, *days, *listing.pins}:
            disk.remove(files[position])

    def is_sound(self, listing: Listing, position: int) -> bool:
        try:
            self._read_snapshot(listing, position)
        except SnapshotError:
            return False
        return True

    def _steadily(self, read: Callable[[Listing], T]) -> T:
        """Readers take no lock: one that trips while the files are changing starts again."""
        with disk.reporting(f"read the state {self.name}"):
            listing, attempts = self.listing(), _ATTEMPTS
            while True:
                try:
                    return read(listing)
                except (FileNotFoundError, SnapshotError, BadJournal, NoSuchState) as error:
                    before, listing = listing, self.listing()
                    attempts -= 1
                    if listing != before and attempts:
                        continue
                    if isinstance(error, SnapshotError | BadJournal):
                        raise self._damaged(listing, error) from None
                    raise

    def _position(self, listing: Listing) -> int:
        records = follow(self._read_journals(listing), listing.saved)
        return max((record.position for _, record in records), default=listing.saved)

    def _load(self, listing: Listing, position: int | None) -> Version:
        if position is not None and position in self.kept(listing):
            return self._read_snapshot(listing, position)
        if position is None or position > listing.saved:
            journals = self._read_journals(listing)  # first, since they are the first to go
            version = self._read_snapshot(listing, listing.saved)
            replay(version.state, journals, position)
            if position in (None, version.state.position):
                return listing.manifest.advanced(version, version.state)
        nearest = sorted(self.kept(listing), key=lambda kept: abs(kept - (position or 0)))[:5]
        raise NoSuchState(
            f"{self.name} has no snapshot at position {position}; the nearest are at "
            f"{', '.join(map(str, sorted(nearest)))} (`streamseg log {self.name}` lists them all)"
        )

    def _read_journals(self, listing: Listing) -> list[Journal]:
        paths = {at: self.file(at, JOURNAL) for at in listing.journals if at >= listing.saved}
        return [Journal(path, start, path.read_bytes()) for start, path in paths.items()]

    def _read_snapshot(self, listing: Listing, position: int) -> Version:
        manifest = listing.manifest
        base = self.pool.base(manifest.base)
        starts = {start.position: start.point for start in manifest.starts}
        point = starts.get(position) or point_at(manifest.owner, position)
        own = position in listing.snapshots and position not in starts
        path = self.file(position, SNAPSHOT) if own else self.pool.path(point)
        return manifest.adopt(Version.read(path, base, point), position)

    def _damaged(self, listing: Listing, error: SnapshotError | BadJournal) -> Damaged:
        if isinstance(error, BadJournal):
            good: int | None = error.good
        else:
            sound = (at for at in reversed(self.kept(listing)) if self.is_sound(listing, at))
            good = next(sound, None)
            if good in (None, listing.saved):  # nothing to go back to, or no need to
                return Damaged(f"{error}; restore it from a backup")
        command = ["streamseg", "rollback", self.name, str(good), "--store", str(self.root)]
        return Damaged(
            f"{error}. Nothing was deleted. To go back to the last good position, run "
            f"`{shlex.join(command)}`"
        )
