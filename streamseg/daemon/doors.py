"""Listening sockets, and the one count of connections that they share."""

import asyncio
import errno
import os
import socket
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from streamseg.daemon.addresses import Address
from streamseg.daemon.errors import Refusal
from streamseg.errors import InputError

BACKLOG = 1024  # a burst of clients waits here, instead of retrying a second later


class Doors:
    """Sockets are bound first, so that a taken port is found before any state is created."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.connections = 0
        self._servers: list[asyncio.Server] = []
        self._cleanup = ExitStack()

    async def bind(
        self, place: Address | Path, protocol: Callable[[], asyncio.Protocol]
    ) -> Address | Path:
        """Gives the place as bound, where port 0 has become a real one."""
        loop = asyncio.get_running_loop()
        try:
            if isinstance(place, Path):
                bound = self._cleanup.enter_context(_private_socket(place))
                server = await loop.create_unix_server(
                    protocol, sock=bound, backlog=BACKLOG, start_serving=False
                )
            else:
                server = await loop.create_server(
                    protocol, *place, backlog=BACKLOG, start_serving=False
                )
                place = place._replace(port=server.sockets[0].getsockname()[1])
        except (OSError, UnicodeError) as error:
            raise InputError(f"cannot listen on {place}: {_reason(error)}") from None
        self._servers.append(server)
        return place

    async def open(self) -> None:
        for server in self._servers:
            await server.start_serving()

    def close(self) -> None:
        """Stop accepting. Open connections go on."""
        for server in self._servers:
            server.close()
        self._cleanup.close()

    def enter(self) -> None:
        if self.connections >= self.limit:
            message = f"the daemon is at its limit of {self.limit} connections (--max-connections)"
            raise Refusal("too_many_connections", message)
        self.connections += 1

    def leave(self) -> None:
        self.connections -= 1


def _reason(error: Exception) -> str:
    number = getattr(error, "errno", None) or 0
    return os.strerror(number) if number > 0 else getattr(error, "strerror", None) or str(error)


@contextmanager
def _private_socket(path: Path) -> Iterator[socket.socket]:
    if path.is_socket() and _is_abandoned(path):
        path.unlink()
    elif path.exists() and not path.is_socket():
        raise OSError(errno.EEXIST, "")
    with socket.socket(socket.AF_UNIX) as bound:
        bound.bind(os.fspath(path))
        try:
            path.chmod(0o600)  # nobody can connect before `listen`, so there is no open moment
            yield bound
        finally:
            path.unlink(missing_ok=True)


def _is_abandoned(path: Path) -> bool:
    """Whether a socket file was left by a process that was killed."""
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        return probe.connect_ex(os.fspath(path)) == errno.ECONNREFUSED
