"""What the groups of routes have in common."""

from collections.abc import Callable
from contextlib import AbstractAsyncContextManager
from typing import Any

from aiohttp import web

from streamseg.daemon.http.bodies import Body, read_body, respond
from streamseg.daemon.settings import Settings
from streamseg.daemon.states import States
from streamseg.daemon.worker import Worker
from streamseg.state.state import State

STATE = "/v1/states/{name}"


class Routes:
    def __init__(self, states: States, settings: Settings) -> None:
        self.states = states
        self.settings = settings

    def routes(self) -> list[web.RouteDef]:
        raise NotImplementedError

    def worker(self, request: web.Request) -> AbstractAsyncContextManager[Worker]:
        return self.states.use(request.match_info["name"])

    async def body(self, request: web.Request, *fields: str) -> Body:
        return await read_body(request, self.settings.limits, *fields)

    async def change(self, request: web.Request, apply: Callable[[State], None]) -> web.Response:
        """Make a change, and answer with the position that it led to."""

        def work(state: State) -> int:
            apply(state)
            return state.position

        async with self.worker(request) as worker:
            return respond(heading(worker, await worker.change(work)))


def heading(worker: Worker, position: int) -> dict[str, Any]:
    """How every answer about a state begins."""
    return {"state": worker.name, "position": position}
