"""The conversation on stdin and stdout.

Both stay in blocking mode, since they may be files, and other processes may share them.
"""

import asyncio
import os
import threading
from concurrent.futures import Future
from contextlib import suppress
from queue import SimpleQueue

from streamseg.daemon.conversation import CHUNK_BYTES, Answer, Conversation
from streamseg.daemon.errors import error_json
from streamseg.daemon.settings import Settings
from streamseg.text.decoding import BadLine, LineDecoder

STDIN, STDOUT = 0, 1


class Stdio(Conversation):
    def __init__(self, answer: Answer, settings: Settings) -> None:
        super().__init__(LineDecoder("stdin", settings.encoding, settings.errors), answer, None)
        self._jsonl = settings.style.format == "jsonl"
        self._output: SimpleQueue[tuple[bytes, Future[None]]] = SimpleQueue()  # one item at most
        # Not an executor, whose threads are joined at exit: stdout's reader may never come back.
        threading.Thread(target=self._write_forever, name="stdout", daemon=True).start()

    async def read(self) -> bytes:
        loop = asyncio.get_running_loop()
        readable = asyncio.Event()
        with suppress(PermissionError):  # a regular file cannot be polled, and never blocks
            loop.add_reader(STDIN, readable.set)
            try:
                await readable.wait()
            finally:
                loop.remove_reader(STDIN)
        return os.read(STDIN, CHUNK_BYTES)

    async def write(self, data: bytes) -> None:
        written: Future[None] = Future()
        written.set_running_or_notify_cancel()
        self._output.put((data, written))
        await asyncio.wrap_future(written)

    async def refuse(self, error: BadLine) -> None:
        if self._jsonl:
            await self.write(error_json(error))
        raise error

    def _write_forever(self) -> None:
        while True:
            data, written = self._output.get()
            try:
                unsent = memoryview(data)
                while unsent:
                    unsent = unsent[os.write(STDOUT, unsent) :]
            except OSError as error:
                written.set_exception(error)
            else:
                written.set_result(None)
