"""One state in the daemon, and the queue in which its clients take turns."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import aiofiles

from streamseg.daemon.errors import Refusal
from streamseg.state.state import State
from streamseg.store import disk
from streamseg.store.catalog import Catalog
from streamseg.store.folder import MANIFEST
from streamseg.store.policy import Policy
from streamseg.store.sources import stored
from streamseg.store.writer import Writer

T = TypeVar("T")

# Work on this many characters or fewer runs on the event loop: a thread would cost more.
INLINE_CHARACTERS = 1024


class Worker:
    """Loads its state when first asked: as a reader, which shuts nobody out, until a change comes.

    `name` is a starter, NAME or NAME@POSITION, and never a path. It sets `due` when it wants a
    snapshot.
    """

    def __init__(
        self, name: str, catalog: Catalog, policy: Policy, frozen: bool, due: asyncio.Event
    ) -> None:
        self.name = name
        self.reference = stored(name)  # None if the store has no part in it
        self.frozen = frozen or self.reference is None or self.reference.position is not None
        self.resident = False  # named on the command line, so never unloaded
        self.state: State | None = None
        self.writer: Writer | None = None
        self.users = 0
        self.last_used = time.monotonic()
        self.lines = self.characters = 0  # answered since it was loaded
        self._catalog = catalog
        self._policy = policy
        self._due = due
        self._stamp: object = None  # how a reader's files looked when it read them
        self._derived: dict[Callable[[State], Any], tuple[int, Any]] = {}
        self._turn = asyncio.Lock()  # first come, first served
        self._saving = asyncio.Lock()  # taken before `_turn`, never after

    def settle(self, loaded: State | Writer) -> None:
        """Serve this for as long as the daemon runs."""
        self.resident = True
        self._become(loaded)

    async def read(self, work: Callable[[State], T], size: int | None = None) -> T:
        """`size` is how many characters the work takes on, where that tells its cost."""
        async with self._turn:
            if self.state is None or self._is_stale():
                await self._load(self._read_afresh)
            return await self._run(work, size)

    async def change(self, work: Callable[[State], T], size: int | None = None) -> T:
        self.check_changeable()
        async with self._turn:
            if self.reference and not self.writer:
                await self._load(self._hold)
            waits_for_disk = self.writer and self._policy.fsync == "always"
            result = await self._run(work, None if waits_for_disk else size)
            if self.writer and self.writer.due():
                self._due.set()
            return result

    async def manage(self, work: Callable[[], T]) -> T:
        """Run an operation on the state's history, with no client and no snapshot in its way."""
        self.check_stored()
        self.check_changeable()
        async with self._saving, self._turn:
            return await asyncio.to_thread(work)

    async def derived(self, build: Callable[[State], T]) -> tuple[int, T]:
        """A position and a slow function of the state there, kept until the state changes.

        It is built on a copy, so that the state's other clients go on meanwhile.
        """
        position = await self.read(lambda state: state.position, 0)
        derived = self._derived
        if build not in derived or derived[build][0] != position:
            twin = await self.read(State.fork)
            derived[build] = twin.position, await asyncio.to_thread(build, twin)
        return derived[build]

    async def snapshot(self) -> None:
        """Only the copying holds up clients. Encoding and writing go on beside them."""
        async with self._saving:
            if not (writer := self.writer):
                return
            if not (capture := await self.read(lambda _: writer.capture())):
                return
            data = await asyncio.to_thread(capture.encode)
            with self._catalog.reporting(), disk.drafting(capture.draft):
                async with aiofiles.open(capture.draft, "wb", opener=disk.private_opener) as file:
                    await file.write(data)
                await asyncio.to_thread(writer.commit, capture)

    async def unload(self, then: Callable[[], None] | None = None) -> None:
        """Snapshot and release the state. `then` runs before any client can load it again."""
        async with self._saving, self._turn:
            writer = self.writer
            self._become(None)
            if writer:
                await asyncio.to_thread(writer.close)
            if then:
                await asyncio.to_thread(then)

    def check_changeable(self) -> None:
        if self.frozen:
            why = "a starter, a NAME@POSITION and all states under --frozen can only be read"
            raise Refusal("frozen", f"{self.name} is frozen: {why}")

    def check_stored(self) -> None:
        if self.reference is None:
            message = f"{self.name} is not a stored state, so it has no history: fork it first"
            raise Refusal("not_stored", message)

    async def _run(self, work: Callable[[State], T], size: int | None) -> T:
        state = self.state
        assert state is not None
        # A fork or a merge of this state may hold its lock, and the loop must never wait.
        if size is not None and size <= INLINE_CHARACTERS and state.lock.acquire(blocking=False):
            try:
                return work(state)
            finally:
                state.lock.release()
        return await asyncio.to_thread(work, state)

    async def _load(self, load: Callable[[], State | Writer]) -> None:
        stamp = self._files()  # taken first, so that a change during the load is noticed later
        self._become(await asyncio.to_thread(load))
        self._stamp = stamp

    def _read_afresh(self) -> State:
        return self._catalog.read(self.name)

    def _hold(self) -> Writer:
        return self._catalog.hold(self.name, policy=self._policy, create=False)

    def _become(self, loaded: State | Writer | None) -> None:
        self.writer = loaded if isinstance(loaded, Writer) else None
        self.state = loaded.state if isinstance(loaded, Writer) else loaded
        self._derived = {}

    def _is_stale(self) -> bool:
        return not (self.writer or self.resident) and self._files() != self._stamp

    def _files(self) -> object:
        """Differs once another process has changed the state. For a past position, replaced it."""
        if self.reference is None:
            return None
        name, position = self.reference
        if position is None:
            return self._catalog.stamp(name)
        with suppress(OSError):
            return (self._catalog.folder(name).path / MANIFEST).stat().st_mtime_ns
        return object()
