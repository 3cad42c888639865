"""The routes for states as wholes: listing, forking, history, merging and deletion."""

import asyncio
import time
from functools import partial
from typing import Any
from urllib.parse import quote

from aiohttp import web

from streamseg.daemon.errors import Refusal, to_json
from streamseg.daemon.guards import dictionary_key
from streamseg.daemon.http.bodies import Body, respond
from streamseg.daemon.http.routes import STATE, Routes, heading
from streamseg.daemon.settings import Settings
from streamseg.daemon.states import States
from streamseg.daemon.worker import Worker
from streamseg.errors import StoreError
from streamseg.state.state import State
from streamseg.store import history
from streamseg.store.errors import StateExists
from streamseg.store.merge import merge
from streamseg.store.sources import Source, check_name

MAX_SOURCES = 256  # of one merge, which has them all in memory at once

_RECOUNT_SECONDS = 5  # listing a large store for every fork would cost more than the fork


class HistoryRoutes(Routes):
    def __init__(self, states: States, settings: Settings) -> None:
        super().__init__(states, settings)
        self._catalog = states.catalog
        self._merging = asyncio.Lock()  # two merges could each wait for the other's target
        self._count, self._count_expires = 0, 0.0
        self._forked_from_memory: dict[str, str] = {}  # the store knows no name for that parent

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/v1/states", self.list_states),
            web.get(STATE, self.describe),
            web.delete(STATE, self.delete),
            web.post(f"{STATE}/fork", self.fork),
            web.get(f"{STATE}/log", self.log),
            web.post(f"{STATE}/snapshot", self.snapshot),
            web.post(f"{STATE}/unpin", self.unpin),
            web.post(f"{STATE}/rollback", self.rollback),
            web.post(f"{STATE}/diff", self.diff),
            web.post(f"{STATE}/merge", self.merge),
        ]

    async def list_states(self, request: web.Request) -> web.Response:
        names = await asyncio.to_thread(self._catalog.names)
        listed = await asyncio.to_thread(lambda: {name: self._stored(name) for name in names})
        own = self.states.workers[self.states.own]
        if own.reference is None:
            listed[own.name] = await self._describe(own)
        fields = ("name", "model", "position", "parent", "pins")
        states = [{key: listed[name][key] for key in fields} for name in sorted(listed)]
        return respond({"default": own.name, "states": states})

    async def describe(self, request: web.Request) -> web.Response:
        async with self.worker(request) as worker:
            return respond(await self._describe(worker))

    async def fork(self, request: web.Request) -> web.Response:
        name = (await self.body(request, "name")).get("name", str)
        async with self.worker(request) as worker:
            source = worker.state if worker.resident and not worker.reference else None
            await self._admit(name)
            position = await asyncio.to_thread(self._fork, source or worker.name, name)
            if source:
                self._forked_from_memory[name] = worker.name
        return respond({"state": name, "position": position}, 201)

    async def log(self, request: web.Request) -> web.Response:
        async with self.worker(request) as worker:
            worker.check_stored()
            name = worker.name.partition("@")[0]
            entries = await asyncio.to_thread(history.log, self._catalog, name)
        return respond({"state": name, "log": [entry._asdict() for entry in entries]})

    async def snapshot(self, request: web.Request) -> web.Response:
        body = await self.body(request, "pin", "position")
        pin = body.get("pin", bool, False)
        async with self.worker(request) as worker:
            reference = _at(worker, body) if "position" in body else worker.name
            position = await worker.manage(partial(history.snapshot, self._catalog, reference, pin))
        return respond(heading(worker, position) | {"pinned": pin})

    async def unpin(self, request: web.Request) -> web.Response:
        body = await self.body(request, "position")
        async with self.worker(request) as worker:
            await worker.manage(partial(history.unpin, self._catalog, _at(worker, body)))
        return respond(heading(worker, body.get("position", int)) | {"pinned": False})

    async def rollback(self, request: web.Request) -> web.Response:
        target = (await self.body(request, "position")).get("position", int)
        async with self.worker(request) as worker:
            work = partial(history.rollback, self._catalog, worker.name, target)
            return respond(heading(worker, await worker.manage(work)))

    async def diff(self, request: web.Request) -> web.Response:
        body = await self.body(request, "to", "lines")
        other, lines = body.get("to", str), body.strings("lines", [])
        async with self.worker(request) as first, self.states.use(other) as second:
            before, after = await first.read(State.fork), await second.read(State.fork)

        def work() -> bytes:
            diff = history.diff(before, after, lines)
            return to_json(diff._asdict() | {"lines": [line._asdict() for line in diff.lines]})

        return respond(await asyncio.to_thread(work))

    async def merge(self, request: web.Request) -> web.Response:
        sources = (await self.body(request, "sources")).strings("sources")
        if len(sources) > MAX_SOURCES:
            raise Refusal("too_large", f"a merge takes up to {MAX_SOURCES} sources")
        for name in sources:
            async with self.states.use(name) as source:
                if source.resident:
                    source.check_stored()
        async with self.worker(request) as worker, self._merging:
            worker.check_stored()
            worker.check_changeable()
            if not self._catalog.exists(worker.name):
                await self._admit(worker.name)
            merged = await worker.manage(partial(merge, self._catalog, sources, worker.name))
        conflicts = [conflict._asdict() for conflict in merged.conflicts]
        return respond(heading(worker, merged.position) | {"conflicts": conflicts})

    async def delete(self, request: web.Request) -> web.Response:
        async with self.worker(request) as worker:
            worker.check_changeable()
            if any(self._serves(other, worker.name) for other in self.states.workers.values()):
                message = f"{worker.name} is named on the daemon's command line: stop that first"
                raise Refusal("in_use", message)
            await worker.unload(then=partial(history.delete, self._catalog, worker.name))
        self._forked_from_memory.pop(worker.name, None)
        self._count_expires = 0
        return respond({"state": worker.name, "deleted": True})

    @staticmethod
    def _serves(worker: Worker, name: str) -> bool:
        return worker.resident and worker.name.partition("@")[0] == name

    async def _admit(self, name: str) -> None:
        """Check that a new state may be made, and count it."""
        check_name(name)
        if self.states.frozen:
            raise Refusal("frozen", "a daemon under --frozen makes no states")
        if name == self.states.own or self._catalog.exists(name):
            raise StateExists(f"the state {name} already exists")
        limit = self.settings.limits.states
        if time.monotonic() > self._count_expires:
            self._count = len(await asyncio.to_thread(self._catalog.names))
            self._count_expires = time.monotonic() + _RECOUNT_SECONDS
        if self._count >= limit:
            message = f"the store is at its limit of {limit:,} states (--max-states)"
            raise Refusal("too_many_states", message)
        self._count += 1

    def _fork(self, source: Source, name: str) -> int:
        try:
            writer = self._catalog.hold(name, source, create="only")
        except StoreError:
            self._count_expires = 0  # it was counted, but not made
            raise
        position = writer.state.position
        writer.close()
        return position

    async def _describe(self, worker: Worker) -> dict[str, Any]:
        description = await worker.read(State.describe)
        stored: dict[str, Any] = {"parent": None, "pins": []}
        if worker.reference:
            stored = await asyncio.to_thread(self._stored, worker.reference.name)
        token = self.settings.token
        key = f"?key={dictionary_key(token, worker.name)}" if token else ""
        return {
            "state": worker.name,
            "name": worker.name,
            **description,
            "parent": stored["parent"],
            "pins": stored["pins"],
            "stored": worker.reference is not None,
            "frozen": worker.frozen,
            "characters": worker.characters,
            "dictionary": f"{STATE.format(name=quote(worker.name, safe='@'))}/dictionary{key}",
        }

    def _stored(self, name: str) -> dict[str, Any]:
        """What the store says of a state. One that is damaged must not hide the others."""
        try:
            description = self._catalog.describe(name)
        except StoreError:
            return {"name": name, "model": None, "position": None, "parent": None, "pins": []}
        if name in self._forked_from_memory:
            description["parent"] = description["parent"] | {
                "source": self._forked_from_memory[name]
            }
        return description


def _at(worker: Worker, body: Body) -> str:
    return f"{worker.name}@{body.get('position', int)}"
