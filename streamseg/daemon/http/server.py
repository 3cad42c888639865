"""The HTTP server: its guards, its errors as JSON, and its orderly end."""

import asyncio
import logging
import time
from contextlib import nullcontext

from aiohttp import web
from aiohttp.http import HttpProcessingError
from aiohttp.typedefs import Handler

from streamseg.daemon import guards, workbench
from streamseg.daemon.addresses import Address, is_loopback
from streamseg.daemon.doors import Doors
from streamseg.daemon.errors import STATUSES, Refusal, code_of, error_json
from streamseg.daemon.http.bodies import respond
from streamseg.daemon.http.connection import LimitedConnection
from streamseg.daemon.http.dictionary import DictionaryRoutes
from streamseg.daemon.http.history import HistoryRoutes
from streamseg.daemon.http.metrics import Metrics
from streamseg.daemon.http.text import TextRoutes
from streamseg.daemon.http.words import WordRoutes
from streamseg.daemon.settings import Settings
from streamseg.daemon.states import States
from streamseg.errors import StreamsegError

GROUPS = (TextRoutes, WordRoutes, HistoryRoutes)

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
    "Server": "streamseg",
}
_FLUSH_SECONDS = 1.0  # for the last answers to leave, once their handlers have finished

log = logging.getLogger("streamseg.http")


def _is_our_fault(record: logging.LogRecord) -> bool:
    """aiohttp logs a traceback for each malformed request, which its sender has been told of."""
    error = record.exc_info and record.exc_info[1]
    return not isinstance(error, HttpProcessingError | web.RequestPayloadError)


log.addFilter(_is_our_fault)


class HttpServer:
    def __init__(self, settings: Settings, doors: Doors, states: States) -> None:
        self._settings = settings
        self._doors = doors
        self._metrics = Metrics(states, doors)
        self._at_work: set[asyncio.Event] = set()
        self._checks_host = bool(settings.allowed_hosts)
        app = web.Application(middlewares=[self._around], client_max_size=settings.limits.body)
        self._public = set(app.add_routes([web.get("/healthz", _health), *workbench.routes()]))
        self._keyed = set(app.add_routes(DictionaryRoutes(states).routes()))
        app.add_routes(self._metrics.routes())
        for group in GROUPS:
            app.add_routes(group(states, settings).routes())
        self._runner = web.AppRunner(
            app, access_log=None, logger=log, shutdown_timeout=_FLUSH_SECONDS
        )

    async def bind(self, address: Address) -> str:
        await self._runner.setup()
        handler, idle = self._runner.server, self._settings.limits.idle
        assert handler is not None
        self._checks_host |= is_loopback(address.host)
        place = await self._doors.bind(
            address, lambda: LimitedConnection(handler, self._doors, idle)
        )
        return str(place)

    async def drain(self) -> None:
        """aiohttp's own shutdown stops reading at once, which would strand a half-sent body."""
        for finished in list(self._at_work):
            await finished.wait()
        await self._runner.cleanup()

    @web.middleware
    async def _around(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        started, finished = time.perf_counter(), asyncio.Event()
        connection = request.transport and request.transport.get_protocol()
        self._at_work.add(finished)
        try:
            with connection.busy() if isinstance(connection, LimitedConnection) else nullcontext():
                response = await self._answer(request, handler)
        finally:
            self._at_work.remove(finished)
            finished.set()
        response.headers.update(_HEADERS)
        self._metrics.observe(request, response.status, time.perf_counter() - started)
        return response

    async def _answer(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            self._check_sender(request)
            self._check_token(request)
            return await handler(request)
        except StreamsegError as error:
            return _refuse(error)
        except web.HTTPMethodNotAllowed as error:
            allowed = error.headers["Allow"]
            response = _refuse(Refusal("method_not_allowed", f"this route takes {allowed}"))
            response.headers["Allow"] = allowed
            return response
        except web.HTTPNotFound:
            return _refuse(Refusal("not_found", f"there is no route {request.path[:200]}"))
        except Exception:
            log.exception("a request failed")
            return _refuse(Refusal("internal", "the request failed: see the daemon's log"))

    def _check_sender(self, request: web.Request) -> None:
        host, origin = request.headers.get("Host"), request.headers.get("Origin")
        allowed = self._settings.allowed_hosts
        if self._checks_host and host is not None and not guards.is_own_host(host, allowed):
            raise Refusal("forbidden", "the Host header names another machine (--allow-host)")
        if origin is not None and not guards.is_own_origin(origin, host or ""):
            raise Refusal("forbidden", "requests from other sites' pages are refused")

    def _check_token(self, request: web.Request) -> None:
        token, route = self._settings.token, request.match_info.route
        if not token or route in self._public:
            return
        if route in self._keyed:
            key = guards.dictionary_key(token, request.match_info["name"])
            if guards.is_secret(request.query.get("key", ""), key):
                return
        if not guards.carries_token(request.headers.get("Authorization", ""), token):
            message = "the token is missing or wrong: send it as `Authorization: Bearer TOKEN`"
            raise Refusal("unauthorized", message)


async def _health(request: web.Request) -> web.Response:
    return respond({"status": "ok"})


def _refuse(error: StreamsegError) -> web.Response:
    response = respond(error_json(error), STATUSES[code_of(error)])
    if response.status == STATUSES["unauthorized"]:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
