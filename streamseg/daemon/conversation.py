"""Lines in, segmented lines out: what stdin and the text sockets have in common."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable
from functools import partial

from streamseg.text.decoding import BadLine, LineDecoder

# Whatever has arrived is answered as one chunk. This much spreads the cost of a thread hop and
# a journal write thinly, yet keeps a state's other clients waiting for milliseconds only.
CHUNK_BYTES = 1 << 18

# After a stop, lines that were already on their way are answered: until the client has been
# quiet for the first of these times, and at most for the second.
QUIET_SECONDS = 0.1
DRAIN_SECONDS = 2.0

Answer = Callable[[str], Awaitable[bytes]]


class Stopped(Exception):
    """The daemon is stopping, and reads no more."""


class Conversation(ABC):
    """Reads the next chunk only when the last is answered: that is order and back-pressure."""

    def __init__(self, decoder: LineDecoder, answer: Answer, idle: float | None) -> None:
        self._decoder = decoder
        self._answer = answer
        self._idle = idle
        self._waiting: asyncio.Timeout | None = None
        self._deadline: float | None = None

    @abstractmethod
    async def read(self) -> bytes:
        """The next bytes, or none at the end. Cancelling it loses nothing."""

    @abstractmethod
    async def write(self, data: bytes) -> None:
        """Waits while the client is far behind."""

    @abstractmethod
    async def refuse(self, error: BadLine) -> None:
        """Answer a bad line, or raise to end the conversation."""

    async def run(self) -> None:
        """Answer until the input ends. An unfinished line counts then, but not after a stop."""
        try:
            while data := await self._receive():
                await self._answer_all(partial(self._decoder.push, data), self._resume)
            await self._answer_all(self._decoder.finish, self._decoder.finish)
        except Stopped:
            pass

    def stop(self) -> None:
        now = asyncio.get_running_loop().time()
        self._deadline = now + DRAIN_SECONDS
        if self._waiting and not self._waiting.expired():
            self._waiting.reschedule(now + QUIET_SECONDS)

    async def _receive(self) -> bytes:
        if self._deadline and asyncio.get_running_loop().time() > self._deadline:
            raise Stopped
        try:
            async with asyncio.timeout(QUIET_SECONDS if self._deadline else self._idle) as timer:
                self._waiting = timer
                return await self.read()
        except TimeoutError:
            if self._deadline:
                raise Stopped from None
            raise
        finally:
            self._waiting = None

    def _resume(self) -> str:
        return self._decoder.push(b"")

    async def _answer_all(self, take: Callable[[], str], resume: Callable[[], str]) -> None:
        while True:
            try:
                return await self._reply(take())
            except BadLine as error:
                await self._reply(error.good)
                await self.refuse(error)
            take = resume
            await asyncio.sleep(0)  # a flood of bad lines must not keep the loop to itself

    async def _reply(self, lines: str) -> None:
        if lines:
            await self.write(await self._answer(lines))
