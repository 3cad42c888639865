"""The daemon's states by name: which are in memory, and keeping them safe on disk."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager, suppress

from streamseg.daemon.answerer import Answerer
from streamseg.daemon.settings import Limits
from streamseg.daemon.worker import Worker
from streamseg.errors import StreamsegError
from streamseg.starters import STARTERS
from streamseg.state.state import State
from streamseg.state.style import Style
from streamseg.store.catalog import Catalog
from streamseg.store.policy import Policy
from streamseg.store.sources import Source, parse_reference
from streamseg.store.writer import Writer

DEFAULT_NAME = "default"  # of the daemon's own state, when it is not stored

log = logging.getLogger("streamseg")


class States:
    def __init__(
        self, catalog: Catalog, own: str, policy: Policy, limits: Limits, frozen: bool
    ) -> None:
        self.catalog = catalog
        self.frozen = frozen
        self.own = own  # the state that the state options describe
        self.workers: dict[str, Worker] = {}
        self.faults = 0
        self._policy = policy
        self._limits = limits
        self._answerers: dict[tuple[str, Style], Answerer] = {}
        self._due = asyncio.Event()
        self._closing = False

    def hold(self, name: str, source: Source | None, budget: int | None) -> None:
        """Write a stored state, creating it if need be, until the daemon stops."""
        writer = self.catalog.hold(name, source, budget=budget, policy=self._policy)
        self._worker(name).settle(writer)

    def settle(self, name: str, state: State, in_memory: bool) -> None:
        """Serve this copy until the daemon stops. If `in_memory`, it is not the store's."""
        worker = self._worker(name)
        worker.settle(state)
        if in_memory:
            worker.reference = None

    @asynccontextmanager
    async def use(self, name: str) -> AsyncIterator[Worker]:
        """The worker for a name that a client gave. It is not unloaded meanwhile."""
        worker = self._worker(name)
        was_loaded = worker.state is not None
        worker.users += 1
        try:
            yield worker
        finally:
            worker.users -= 1
            worker.last_used = time.monotonic()
            self._forget_if_empty(worker)
            if worker.state and not was_loaded:
                await self._unload_spare()

    def answerer(self, name: str, style: Style) -> Answerer:
        """What conversations call for each chunk of lines. The state must be a settled one."""
        if (name, style) not in self._answerers:
            self._answerers[name, style] = Answerer(self.workers[name], style)
        return self._answerers[name, style]

    @asynccontextmanager
    async def kept(self) -> AsyncIterator[None]:
        """Snapshot, sync and unload in the background. At the end, save and release every state."""
        syncing = asyncio.create_task(self._keep_syncing())
        saving = asyncio.create_task(self._keep_saving())
        try:
            yield
        finally:
            syncing.cancel()
            self._closing = True
            self._due.set()
            await saving
            await self._close_all()

    def _worker(self, name: str) -> Worker:
        if name not in self.workers:
            if name not in STARTERS:
                parse_reference(name)  # refuses paths
            self.workers[name] = Worker(name, self.catalog, self._policy, self.frozen, self._due)
        return self.workers[name]

    def _forget_if_empty(self, worker: Worker) -> None:
        if worker.state is None and not worker.users:
            del self.workers[worker.name]

    async def _keep_saving(self) -> None:
        """One snapshot at a time, so that many states never crowd out their clients."""
        while not self._closing:
            for worker in list(self.workers.values()):
                if worker.writer and worker.writer.due():
                    await self._attempt(worker.snapshot())
            await self._unload_spare()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._due.wait(), min(1, self._policy.snapshot_interval))
            self._due.clear()

    async def _keep_syncing(self) -> None:
        while True:
            await asyncio.sleep(1)
            if writers := [worker.writer for worker in self.workers.values() if worker.writer]:
                for error in await asyncio.to_thread(_sync, writers):
                    self._report(error)

    async def _unload_spare(self) -> None:
        while worker := self._spare():
            worker.users += 1
            try:
                await self._attempt(worker.unload())
            finally:
                worker.users -= 1
                self._forget_if_empty(worker)

    def _spare(self) -> Worker | None:
        """The least recently used state, if it has been idle for too long or there are too many."""
        loaded = [worker for worker in self.workers.values() if worker.state]
        unused = (worker for worker in loaded if not (worker.users or worker.resident))
        oldest = min(unused, key=lambda worker: worker.last_used, default=None)
        if oldest is None or len(loaded) > self._limits.loaded:
            return oldest
        return oldest if time.monotonic() - oldest.last_used > self._limits.idle else None

    async def _close_all(self) -> None:
        closings = [worker.unload() for worker in self.workers.values()]
        for outcome in await asyncio.gather(*closings, return_exceptions=True):
            if outcome is not None:
                raise outcome

    async def _attempt(self, upkeep: Awaitable[None]) -> None:
        """A failed snapshot loses nothing, since the journal stays until one succeeds."""
        try:
            await upkeep
        except StreamsegError as error:
            self._report(error)

    def _report(self, error: StreamsegError) -> None:
        self.faults += 1
        log.warning("%s", error)


def _sync(writers: list[Writer]) -> list[StreamsegError]:
    errors = []
    for writer in writers:
        try:
            writer.sync()
        except StreamsegError as error:
            errors.append(error)
    return errors
