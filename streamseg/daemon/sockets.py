"""Text sockets: a conversation on each TCP or Unix connection."""

import asyncio
from contextlib import suppress

from streamseg.daemon.addresses import Address, Listener
from streamseg.daemon.conversation import CHUNK_BYTES, Answer, Conversation
from streamseg.daemon.doors import Doors
from streamseg.daemon.errors import Refusal, error_json
from streamseg.daemon.guards import OPENING_LIMIT, opens_like_a_browser
from streamseg.daemon.settings import Settings
from streamseg.daemon.states import States
from streamseg.errors import StreamsegError
from streamseg.text.decoding import BadLine, LineDecoder

UNSENT_BYTES = 1 << 20  # of answers; past this, a client is not read until it catches up

# Closing a socket with unread input resets it, which can destroy the last answers on their way.
# So input is discarded until the client has been quiet for the first time, or for the second.
LINGER_QUIET_SECONDS = 0.2
LINGER_SECONDS = 2.0


class TextSockets:
    def __init__(self, settings: Settings, doors: Doors, states: States) -> None:
        self._settings = settings
        self._doors = doors
        self._states = states
        self._open: dict[asyncio.Task[None], Connection] = {}
        self._stopping = False

    async def bind(self, listener: Listener) -> Listener:
        def connected(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            answer = self._states.answerer(listener.state or self._states.own, self._settings.style)
            guarded = isinstance(listener.place, Address)  # no browser reaches a Unix socket
            connection = Connection(reader, writer, answer, self._settings, guarded)
            task = asyncio.create_task(connection.serve(self._doors))
            task.add_done_callback(self._open.pop)
            self._open[task] = connection
            if self._stopping:
                connection.stop()

        def protocol() -> asyncio.Protocol:
            return asyncio.StreamReaderProtocol(asyncio.StreamReader(CHUNK_BYTES), connected)

        return listener._replace(place=await self._doors.bind(listener.place, protocol))

    async def drain(self) -> None:
        """Finish every conversation. Cancelling this cuts off those that remain."""
        self._stopping = True
        for connection in self._open.values():
            connection.stop()
        while self._open:
            await asyncio.gather(*self._open, return_exceptions=True)


class Connection(Conversation):
    def __init__(
        self,
        reader: asyncio.StreamReader,
        writer: asyncio.StreamWriter,
        answer: Answer,
        settings: Settings,
        guarded: bool,
    ) -> None:
        decoder = LineDecoder("input", settings.encoding, settings.errors)
        super().__init__(decoder, answer, settings.limits.idle)
        self._reader = reader
        self._writer = writer
        self._jsonl = settings.style.format == "jsonl"
        self._opening: bytes | None = b"" if guarded else None  # kept until it has been judged
        writer.transport.set_write_buffer_limits(UNSENT_BYTES, UNSENT_BYTES // 2)

    async def serve(self, doors: Doors) -> None:
        try:
            with suppress(OSError):  # the client has gone, or has stopped reading
                try:
                    doors.enter()
                except Refusal as error:
                    return await self._close(error)
                try:
                    await self._close(await self._converse())
                finally:
                    doors.leave()
        finally:
            self._writer.transport.abort()

    async def read(self) -> bytes:
        data = await self._reader.read(CHUNK_BYTES)
        if self._opening is not None:
            self._opening += data[:OPENING_LIMIT]
            verdict = opens_like_a_browser(self._opening)
            if verdict:
                raise ConnectionAbortedError
            if verdict is not None:
                self._opening = None
        return data

    async def write(self, data: bytes) -> None:
        self._writer.write(data)
        is_behind = self._writer.transport.get_write_buffer_size()  # if not, spare the timer
        await asyncio.wait_for(self._writer.drain(), self._idle if is_behind else None)

    async def refuse(self, error: BadLine) -> None:
        """Plain text cannot mark a line as an error, so there it has to be the last."""
        if not self._jsonl:
            raise error
        await self.write(error_json(error))

    async def _converse(self) -> StreamsegError | None:
        try:
            await self.run()
        except StreamsegError as error:
            return error
        except TimeoutError:
            return Refusal("timeout", f"idle for {self._idle:g} seconds (--idle-timeout)")
        return None

    async def _close(self, error: StreamsegError | None) -> None:
        if error:
            plain = f"streamseg: error: {error}\n".encode(errors="backslashreplace")
            self._writer.write(error_json(error) if self._jsonl else plain)
        self._writer.write_eof()
        with suppress(TimeoutError):
            async with asyncio.timeout(LINGER_SECONDS):
                while await asyncio.wait_for(self._reader.read(CHUNK_BYTES), LINGER_QUIET_SECONDS):
                    pass
        self._writer.close()
        await asyncio.wait_for(self._writer.wait_closed(), self._idle)
