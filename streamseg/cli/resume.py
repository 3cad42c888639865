"""Segmenting files into a file, in such a way that a killed run can go on.

The state's position says how many lines are learned, and the output how many are answered.
Answers that were learned but never written are made again from the snapshot before them.
"""

from __future__ import annotations

import hashlib
import os
import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from streamseg.errors import InputError
from streamseg.state.style import Style
from streamseg.store import jobs
from streamseg.store.jobs import Job
from streamseg.store.writer import Writer
from streamseg.text.batches import split_after

_BLOCK = 1 << 20


class FileJob:
    """`--errors` is not among the settings that must stay: it is the way past a bad line."""

    def __init__(
        self, writer: Writer, files: Sequence[str], output: Path, style: Style, encoding: str | None
    ) -> None:
        self._writer = writer
        self._files = files
        self._output = output
        self._style = style
        self._key = jobs.key_of(output)
        self._job = Job(_digest(files), ascii((*style, encoding)), writer.state.position)
        self._file: BinaryIO | None = None
        self._synced_at = time.monotonic()

    def begin(self, batches: Iterator[str], resume: bool) -> Iterator[str]:
        """Bring the output level with the state, and return the batches that are still to do."""
        folder = self._writer.folder
        earlier, overtaken = jobs.read(folder.path, self._key) if resume else (None, False)
        size = self._output.stat().st_size if self._output.exists() else None
        if earlier is None or (size is None and (overtaken or earlier.inputs != self._job.inputs)):
            jobs.write(folder.path, self._key, self._job)
        else:
            self._check_same(earlier)
            if earlier.output_size == size:
                return iter(())
            if overtaken:
                raise _refusal(f"the state {folder.name} has changed since {self._output} began")
            self._job = earlier
        self._writer.job = self._key
        return self._catch_up(_Lines(batches))

    def write(self, answer: bytes) -> None:
        assert self._file is not None
        self._file.write(answer)
        self._file.flush()
        # Synced now and then, so that a power cut never costs more than the kept snapshots cover.
        if self._writer.policy.fsync != "never" and time.monotonic() - self._synced_at > 1:
            os.fsync(self._file.fileno())
            self._synced_at = time.monotonic()

    def finish(self) -> None:
        if self._file is not None:
            os.fsync(self._file.fileno())
            self._writer.snapshot()
            finished = self._job._replace(output_size=self._file.tell())
            jobs.write(self._writer.folder.path, self._key, finished)

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def _check_same(self, earlier: Job) -> None:
        if earlier.inputs != self._job.inputs:
            raise _refusal(
                f"the input ({', '.join(self._files)}) has changed since {self._output} began. "
                f"`streamseg rollback {self._writer.name} {earlier.start}` forgets that run"
            )
        if earlier.settings != self._job.settings:
            raise _refusal(
                f"{self._output} began with another --format, -d, --search or --encoding"
            )

    def _catch_up(self, lines: _Lines) -> Iterator[str]:
        start, head = self._job.start, self._writer.state.position
        self._file = self._output.open("a+b")
        done = start + _seek_line(self._file, head - start)
        if done < head:
            done = self._last_snapshot(done)
            _seek_line(self._file, done - start)
        self._file.truncate()
        for _ in lines.take(done - start):
            pass
        if done < head:
            state = self._writer.folder.load(done).state
            for text in lines.take(head - done):
                self.write(state.render(text, self._style, True))
        return lines.batches

    def _last_snapshot(self, limit: int) -> int:
        folder = self._writer.folder
        kept = [at for at in folder.kept(folder.listing()) if self._job.start <= at <= limit]
        if not kept:
            raise _refusal(f"{self._output} has lost more lines than the snapshots can make again")
        return kept[-1]


def _refusal(reason: str) -> InputError:
    return InputError(
        f"cannot resume: {reason}. To start over and learn every line again, leave out --resume"
    )


class _Lines:
    """Batches, taken so many lines at a time."""

    def __init__(self, batches: Iterator[str]) -> None:
        self.batches = batches

    def take(self, count: int) -> Iterator[str]:
        while count > 0 and (batch := next(self.batches, "")):
            text, rest = split_after(batch, count)
            if rest:
                self.batches = chain([rest], self.batches)
            count -= text.count("\n")
            yield text


def _seek_line(file: BinaryIO, wanted: int) -> int:
    """Move to the end of line number `wanted`, or of the last whole one, and return its number."""
    file.seek(0)
    lines = offset = end = 0
    while lines < wanted and (block := file.read(_BLOCK)):
        *whole, rest = block.split(b"\n", wanted - lines)
        offset += len(block)
        if whole:
            lines, end = lines + len(whole), offset - len(rest)
    file.seek(end)
    return lines


def _digest(files: Iterable[str]) -> str:
    whole = hashlib.sha256()
    for name in files:
        with Path(name).open("rb") as file:
            whole.update(hashlib.file_digest(file, "sha256").digest())
    return whole.hexdigest()
