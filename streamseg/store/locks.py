"""Locks between processes. The kernel drops them when their holder dies, so none goes stale."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from streamseg.store.disk import private_opener
from streamseg.store.errors import StateHeld

_NOTE_LIMIT = 1000  # bytes


class WriterLock:
    """The right to write one state. Its file tells those who are refused who has it."""

    def __init__(self, path: Path, holder: str) -> None:
        self._path = path
        self._descriptor = _acquire(path)
        with suppress(OSError):  # a full disk must not stop a deletion
            os.ftruncate(self._descriptor, 0)
            os.write(self._descriptor, f"process {os.getpid()}, {holder}".encode())

    def release(self, *, unlink: bool) -> None:
        with suppress(OSError):
            os.ftruncate(self._descriptor, 0)
            if unlink:
                self._path.unlink()
        os.close(self._descriptor)


def _acquire(path: Path) -> int:
    while True:
        descriptor = private_opener(path, os.O_RDWR | os.O_CREAT)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The last holder may have unlinked this file since it was opened here.
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(descriptor), path.stat()):
                    return os.dup(descriptor)
        except BlockingIOError:
            holder = os.read(descriptor, _NOTE_LIMIT).decode(errors="replace") or "another process"
            raise StateHeld(
                f"the state {path.name} is in use: it has one writer at a time, "
                f"and is locked by {holder}"
            ) from None
        finally:
            os.close(descriptor)


@contextmanager
def folder_lock(folder: Path, *, exclusive: bool) -> Iterator[None]:
    """Wait for a lock on a folder. Any number of shared ones may be held at once."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH)
        yield
    finally:
        os.close(descriptor)
