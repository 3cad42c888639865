"""The two limits that aiohttp lacks: on connections, and on waiting for a request."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from streamseg.daemon.doors import Doors
from streamseg.daemon.errors import Refusal, error_json

_LINGER_SECONDS = 1.0  # for a refused client to finish sending, and read why
_UNAVAILABLE = (
    b"HTTP/1.1 503 Service Unavailable\r\nContent-Type: application/json\r\nRetry-After: 1\r\n"
    b"Connection: close\r\nContent-Length: %d\r\n\r\n%b"
)


class LimitedConnection(asyncio.Protocol):
    """Stands between a socket and aiohttp's protocol, which a refused client never reaches."""

    def __init__(self, handler: Callable[[], asyncio.Protocol], doors: Doors, idle: float) -> None:
        self._make_handler = handler
        self._doors = doors
        self._idle = idle
        self._handler = asyncio.Protocol()
        self._admitted = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        try:
            self._doors.enter()
        except Refusal as error:
            body = error_json(error)
            self._transport.write(_UNAVAILABLE % (len(body), body))
            self._close_after(_LINGER_SECONDS)
            return
        self._admitted = True
        self._close_after(self._idle)
        self._handler = self._make_handler()
        self._handler.connection_made(transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        if self._admitted:
            self._doors.leave()
        self._handler.connection_lost(exc)

    @contextmanager
    def busy(self) -> Iterator[None]:
        """Only a whole request head stops the clock, so trickling bytes keeps nothing open."""
        self._timer.cancel()
        try:
            yield
        finally:
            if not self._transport.is_closing():
                self._close_after(self._idle)

    def _close_after(self, seconds: float) -> None:
        self._timer = asyncio.get_running_loop().call_later(seconds, self._transport.abort)

    def data_received(self, data: bytes) -> None:
        self._handler.data_received(data)

    def eof_received(self) -> bool | None:
        return self._handler.eof_received()

    def pause_writing(self) -> None:
        self._handler.pause_writing()

    def resume_writing(self) -> None:
        self._handler.resume_writing()
