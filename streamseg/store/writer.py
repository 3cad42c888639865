"""The one writer of a stored state: it journals each change, and compacts by snapshots."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import NamedTuple

from streamseg.errors import StoreError
from streamseg.state.state import Change, State
from streamseg.store import disk, jobs, journal
from streamseg.store.folder import JOURNAL, MANIFEST, SNAPSHOT, Folder
from streamseg.store.journal import JournalFile
from streamseg.store.policy import Policy
from streamseg.store.version import Version

# A snapshot is due once the journal would take about a second to replay, whatever the policy.
_REPLAY_BYTES = {"adaptive": 4 << 20, "mbdp": 6 << 20}
_SLOW_REPLAY_BYTES = 768 << 10
_EDIT_WEIGHT = 8  # teaching and word edits replay slower than feeding, byte for byte


def journal_limit(model: str) -> int:
    return _REPLAY_BYTES.get(model, _SLOW_REPLAY_BYTES)


class Capture(NamedTuple):
    """A snapshot in the making: write `encode()` to `draft`, then commit it."""

    version: Version
    draft: Path

    def encode(self) -> bytes:
        return self.version.encode()


class Writer:
    """If `automatic`, it snapshots and syncs by itself. Otherwise its owner must call `sync`
    each second, and `capture` and `commit` when `due`; only `capture` holds up the state.
    """

    def __init__(
        self,
        folder: Folder,
        version: Version,
        policy: Policy,
        release: Callable[[], None],
        automatic: bool,
    ) -> None:
        listing = folder.listing()
        self.name = folder.name
        self.folder = folder
        self.state = version.state
        self.manifest = listing.manifest
        self.policy = policy
        self.job: str | None = None  # the resumable job whose changes these are
        self._version = version
        self._release = release
        self._automatic = automatic
        self._process = os.getpid()
        self._closed = threading.Event()
        self._files = threading.RLock()  # taken after the state's lock, never before
        self._journals: list[JournalFile] = []
        self._current: JournalFile | None = None
        self._saved = listing.saved
        self._changed = False
        self._replay_limit = journal_limit(self.manifest.model)
        self._reset_cadence()
        self._clear_recovered(listing.journals)
        self.state.journal = self._record
        if automatic:
            threading.Thread(target=self._keep, name=f"streamseg {self.name}", daemon=True).start()

    def version(self) -> Version:
        """An independent copy of the state as it stands."""
        with self.state.lock:
            return self.manifest.advanced(self._version, self.state.fork())

    def due(self) -> bool:
        changes = self.state.position - self._captured
        return self.state.position > self._saved and (
            changes >= self.policy.snapshot_every
            or self._replay_cost >= self._replay_limit
            or time.monotonic() - self._captured_at >= self.policy.snapshot_interval
        )

    def capture(self) -> Capture | None:
        """Copy the state and begin a new journal. None if there is nothing new to save."""
        with self.state.lock:
            self._check_open()
            position = self.state.position
            if position == self._saved:
                return None
            if self._current and self._current.start < position:
                self._current = None
            self._reset_cadence()
            return Capture(self.version(), disk.draft_of(self.folder.file(position, SNAPSHOT)))

    def commit(self, capture: Capture) -> None:
        position = capture.version.state.position
        with self._files, self._reporting(), disk.drafting(capture.draft):
            self._check_open()
            disk.publish(capture.draft, self.folder.file(position, SNAPSHOT))
            self._compact(position)

    def snapshot(self) -> int:
        """Save the state as it stands, and return its position."""
        with self.state.lock:
            if capture := self.capture():
                self._save(capture)
            return self.state.position

    def sync(self) -> None:
        if self.policy.fsync != "second":
            return
        with self._files, self._reporting():
            try:
                for file in list(self._journals):
                    file.sync()
            except OSError:
                # The kernel may have dropped those pages, so only a snapshot makes them safe.
                self._replay_cost = self._replay_limit
                raise

    def restart(self, version: Version, position: int, event: str) -> None:
        """Become a copy of a version in the pool, as one more change."""
        with self.state.lock, self._files, self._reporting():
            self.snapshot()  # so that this can be undone
            self._first_change()
            manifest = self.manifest.restarted(version, position, event)
            # Read afresh, so that it shares no editable part with the caller's copy.
            fresh = self.folder.pool.read(version.point, self.state.base)
            disk.replace(self.folder.path / MANIFEST, manifest.encode())
            self.manifest = manifest
            self._become(manifest.adopt(fresh, position))

    def advance(self, state: State, round_digest: str) -> None:
        """Become `state`, which went on learning elsewhere from where this one stands."""
        with self.state.lock, self._files, self._reporting():
            self.snapshot()
            self._first_change()
            version = self.manifest.advanced(self._version, state)
            version = version._replace(rounds=(*version.rounds, round_digest))
            disk.replace(self.folder.file(state.position, SNAPSHOT), version.encode())
            self._become(version)

    def close(self) -> None:
        """Snapshot, and release the state even if that fails: the journal has every change."""
        if os.getpid() != self._process:
            return
        with self.state.lock, self._files:
            if self._closed.is_set():
                return
            try:
                self.snapshot()
            finally:
                self._closed.set()
                for file in self._journals:
                    with suppress(OSError):
                        file.sync()
                    file.close()
                self._journals.clear()
                self._release()

    def _record(self, change: Change, positions: int) -> None:
        self._check_open()
        if self._automatic and self.due():
            self.snapshot()
        before, after = self.state.position, self.state.position + positions
        record = journal.encode(after, change)
        try:
            file = self._current or self._open_journal(before)
            file.append(record, before, after, durable=self.policy.fsync == "always")
        except OSError as error:
            action = f"write the journal in {self.folder.path}, so the change was not applied"
            raise disk.fault(action, error) from error
        self._replay_cost += len(record) * (1 if change[0] == "feed" else _EDIT_WEIGHT)

    def _open_journal(self, position: int) -> JournalFile:
        self._first_change()
        self._current = JournalFile(self.folder.file(position, JOURNAL), position)
        self._journals.append(self._current)
        return self._current

    def _first_change(self) -> None:
        if not self._changed:
            jobs.overtake(self.folder.path, self.job)
            self._changed = True

    def _check_open(self) -> None:
        if self._closed.is_set():
            raise StoreError(f"the state {self.name} is closed: open it again to change it")
        if os.getpid() != self._process:
            raise StoreError(f"the state {self.name} is its parent process's to change: fork() it")

    def _clear_recovered(self, journals: list[int]) -> None:
        """Replace what a killed writer left by a snapshot, so that no journal is ever reopened."""
        disk.remove_drafts(self.folder.path)
        self.snapshot()
        for start in journals:
            disk.remove(self.folder.file(start, JOURNAL))
        if journals:
            disk.sync(self.folder.path)

    def _save(self, capture: Capture) -> None:
        with self._reporting(), disk.drafting(capture.draft):
            disk.write_new(capture.draft, capture.encode())
        self.commit(capture)

    def _become(self, version: Version) -> None:
        self.state.engine, self.state.position = version.state.engine, version.state.position
        self._version = version._replace(state=self.state)
        self._current = None
        self._reset_cadence()
        self._compact(self.state.position)

    def _compact(self, saved: int) -> None:
        """Drop the journals that a snapshot has replaced, and the snapshots that have aged."""
        self._saved = max(self._saved, saved)
        for file in [file for file in self._journals if file.start < saved]:
            self._journals.remove(file)
            file.close()
            disk.remove(file.path)
        self.folder.prune()

    def _reset_cadence(self) -> None:
        self._captured = self.state.position
        self._captured_at = time.monotonic()
        self._replay_cost = 0

    def _keep(self) -> None:
        """Sync and snapshot while no change comes. After a fault the journal still has it all."""
        while not self._closed.wait(min(1.0, max(0.01, self.policy.snapshot_interval))):
            with suppress(StoreError):
                self.sync()
                if self.due():
                    self.snapshot()

    def _reporting(self) -> AbstractContextManager[None]:
        return disk.reporting(f"save the state in {self.folder.path}")
