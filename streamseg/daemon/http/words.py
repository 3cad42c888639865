"""The routes for the user's words, and for those that the stream has taught."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

from aiohttp import web

from streamseg.daemon.errors import to_json
from streamseg.daemon.http.bodies import query_number, respond
from streamseg.daemon.http.routes import STATE, Routes, heading
from streamseg.errors import InputError
from streamseg.results import NewWord, UserWord
from streamseg.state.state import State

W = TypeVar("W", NewWord, UserWord)

DEFAULT_PAGE = 50


class WordRoutes(Routes):
    def routes(self) -> list[web.RouteDef]:
        return [
            web.get(f"{STATE}/words", self.list_words),
            web.get(f"{STATE}/words/new", self.list_new),
            web.post(f"{STATE}/words/add", self.add),
            web.post(f"{STATE}/words/block", self.block),
            web.post(f"{STATE}/words/remove", self.remove),
        ]

    async def list_words(self, request: web.Request) -> web.Response:
        return await self._page(request, State.user_words, lambda _, entry: entry._asdict())

    async def list_new(self, request: web.Request) -> web.Response:
        return await self._page(request, State.new_words, _with_evidence)

    async def add(self, request: web.Request) -> web.Response:
        body = await self.body(request, "words", "soft")
        mode = "soft" if body.get("soft", bool, False) else "hard"
        return await self._edit(request, body.strings("words"), mode)

    async def block(self, request: web.Request) -> web.Response:
        body = await self.body(request, "words")
        return await self._edit(request, body.strings("words"), "blocked")

    async def remove(self, request: web.Request) -> web.Response:
        body = await self.body(request, "words")
        return await self._edit(request, body.strings("words"), None)

    async def _edit(self, request: web.Request, words: list[str], mode: str | None) -> web.Response:
        if not words:
            raise InputError('"words" is empty')
        return await self.change(request, lambda state: state.edit_words(words, mode))

    async def _page(
        self,
        request: web.Request,
        listing: Callable[[State], list[W]],
        describe: Callable[[State, W], dict[str, Any]],
    ) -> web.Response:
        offset = query_number(request, "offset", 0)
        limit = query_number(request, "limit", DEFAULT_PAGE)
        async with self.worker(request) as worker:
            position, entries = await worker.derived(listing)
            if part := request.query.get("contains"):
                entries = await asyncio.to_thread(_containing, entries, part)

            def work(state: State) -> bytes:
                page = [describe(state, entry) for entry in entries[offset : offset + limit]]
                return to_json(heading(worker, position) | {"total": len(entries), "words": page})

            return respond(await worker.read(work))


def _with_evidence(state: State, entry: NewWord) -> dict[str, Any]:
    return entry._asdict() | {"evidence": state.evidence(entry.word)}


def _containing(entries: list[W], part: str) -> list[W]:
    return [entry for entry in entries if part in entry.word]
