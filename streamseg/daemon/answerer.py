"""Answers for all of one state's conversations, with group commit."""

import asyncio
from collections import deque
from itertools import islice

from streamseg.daemon.worker import Worker
from streamseg.state.style import Style

GROUP_CHARACTERS = 1 << 16  # past this, a journal write is cheap beside the segmenting

Waiting = tuple[str, asyncio.Future[bytes]]


class Answerer:
    """Chunks that arrive while the state is busy share the next turn, journal record and fsync."""

    def __init__(self, worker: Worker, style: Style) -> None:
        self._worker = worker
        self._style = style
        self._busy = False
        self._waiting: deque[Waiting] = deque()  # one chunk for each conversation at most
        self._catching_up: asyncio.Task[None] | None = None  # the loop holds tasks only weakly

    async def __call__(self, lines: str) -> bytes:
        if self._busy:
            answer = asyncio.get_running_loop().create_future()
            self._waiting.append((lines, answer))
            return await answer
        self._busy = True
        try:
            return await self._render(lines)
        finally:
            self._busy = bool(self._waiting)
            if self._busy:
                self._catching_up = asyncio.create_task(self._catch_up())

    async def _render(self, lines: str) -> bytes:
        worker, learn = self._worker, not self._worker.frozen
        run = worker.change if learn else worker.read
        output = await run(lambda state: state.render(lines, self._style, learn), len(lines))
        worker.lines += lines.count("\n")
        worker.characters += len(lines)
        return output

    async def _catch_up(self) -> None:
        while group := self._next_group():
            chunks, answers = zip(*group, strict=True)
            try:
                parts = _split(await self._render("".join(chunks)), chunks)
            except Exception as error:
                for answer in answers:
                    if not answer.cancelled():
                        answer.set_exception(error)
            else:
                for answer, part in zip(answers, parts, strict=True):
                    if not answer.cancelled():
                        answer.set_result(part)
        self._busy = False

    def _next_group(self) -> list[Waiting]:
        group, size = [], 0
        while self._waiting and size < GROUP_CHARACTERS:
            lines, answer = self._waiting.popleft()
            if not answer.cancelled():
                group.append((lines, answer))
                size += len(lines)
        return group


def _split(output: bytes, chunks: tuple[str, ...]) -> list[bytes]:
    """Each chunk's share of the output, which has one line for each of theirs."""
    if len(chunks) == 1:
        return [output]
    lines = iter(output.splitlines(keepends=True))
    return [b"".join(islice(lines, chunk.count("\n"))) for chunk in chunks]
