"""The daemon's life: bind, load, serve, then stop accepting, drain, snapshot and exit."""

import asyncio
import gc
import logging
import resource
import signal
import sys
from collections.abc import Awaitable, Callable
from contextlib import closing, suppress

from streamseg.daemon.doors import Doors
from streamseg.daemon.settings import Settings
from streamseg.daemon.sockets import TextSockets
from streamseg.daemon.states import States
from streamseg.daemon.stdio import Stdio
from streamseg.errors import InputError, StreamsegError

GRACE_SECONDS = 5.0  # for clients to take their last answers

# While a thread encodes a snapshot, the loop waits this long for the GIL after each system call.
# Python's default, 5 ms, would be most of a client's round trip.
_SWITCH_SECONDS = 0.0002

log = logging.getLogger("streamseg")


class Daemon:
    """`load` settles the states that the command line names. It runs in a thread."""

    def __init__(self, settings: Settings, states: States, load: Callable[[], None]) -> None:
        self._settings = settings
        self._states = states
        self._load = load
        self._doors = Doors(settings.limits.connections)
        self._stopping = asyncio.Event()
        self._drains: list[Callable[[], Awaitable[None]]] = []
        self._stdin_error: StreamsegError | None = None

    def run(self) -> None:
        """Serve until a signal comes, or until stdin ends if there is nothing else to serve."""
        logging.basicConfig(format="streamseg: %(message)s")
        log.setLevel(logging.INFO)
        sys.setswitchinterval(_SWITCH_SECONDS)
        _allow_open_files()
        asyncio.run(self._serve())
        if self._stdin_error:
            raise self._stdin_error

    async def _serve(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, self._stopping.set)
        with closing(self._doors):
            places = await self._bind()
            await asyncio.to_thread(self._load)
            gc.freeze()  # what is here stays, and full collections would pause for it
            async with self._states.kept():
                await self._doors.open()
                if self._settings.stdin:
                    self._start_stdin(alone=not places)
                for place in places:
                    log.info("listening on %s", place)
                await self._stopping.wait()
                self._doors.close()
                if places:
                    log.info("stopping")
                await self._drain()

    async def _bind(self) -> list[str]:
        settings, states = self._settings, self._states
        sockets = TextSockets(settings, self._doors, states)
        self._drains.append(sockets.drain)
        places = [str(await sockets.bind(listener)) for listener in settings.listeners]
        advice = "stop it, or work on a fork"
        if settings.http:
            from streamseg.daemon.http.server import HttpServer  # aiohttp is slow to import

            http = HttpServer(settings, self._doors, states)
            self._drains.append(http.drain)
            places.append(f"http://{await http.bind(settings.http)}")
            advice = f"make the change through its HTTP routes at {places[-1]}, {advice}"
        states.catalog.holder = f"a daemon (`streamseg serve`): {advice}"
        return places

    def _start_stdin(self, alone: bool) -> None:
        stdio = Stdio(self._states.answerer(self._states.own, self._settings.style), self._settings)
        task = asyncio.create_task(self._converse(stdio, alone))

        async def drain() -> None:
            stdio.stop()
            await task

        self._drains.append(drain)

    async def _converse(self, stdio: Stdio, alone: bool) -> None:
        try:
            await stdio.run()
        except BrokenPipeError:
            pass  # the reader has all it wants, as with `| head`
        except OSError as error:
            self._stdin_error = InputError(f"cannot use stdin and stdout: {error.strerror}")
        except StreamsegError as error:
            self._stdin_error = error
        if alone:
            self._stopping.set()
        elif self._stdin_error:
            log.warning("%s; stdin is read no further", self._stdin_error)

    async def _drain(self) -> None:
        try:
            async with asyncio.timeout(GRACE_SECONDS):
                await asyncio.gather(*(drain() for drain in self._drains))
        except TimeoutError:
            log.warning("cut off the clients that were still busy after %g seconds", GRACE_SECONDS)


def _allow_open_files() -> None:
    """The usual soft limit, 1,024, is less than our connections and journals may need."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 10_240 if hard == resource.RLIM_INFINITY else hard
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
