"""Every call by which a store changes the disk. Crash tests replace the primitives."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from streamseg.errors import StoreError

DRAFT = ".tmp"

# Primitives


def private_opener(path: str | Path, flags: int) -> int:
    return os.open(path, flags, 0o600)


def create(path: Path) -> int:
    return private_opener(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_APPEND)


def write(descriptor: int, data: bytes) -> None:
    done = os.write(descriptor, data)
    while done < len(data):
        done += os.write(descriptor, data[done:])


def truncate(descriptor: int, size: int) -> None:
    os.ftruncate(descriptor, size)


def sync(path: Path) -> None:
    """Wait until a file's bytes, or a folder's names, would survive a power cut."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def rename(old: Path, new: Path) -> None:
    old.replace(new)


def make_folder(path: Path) -> None:
    path.mkdir(0o700, exist_ok=True)


def remove(path: Path) -> None:
    """Remove a file, or a folder of files, if it is there."""
    if path.is_dir() and not path.is_symlink():
        for child in path.iterdir():
            child.unlink()
        path.rmdir()
    else:
        path.unlink(missing_ok=True)


# Built on them


def draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.urandom(4).hex()}{DRAFT}")


def write_new(path: Path, data: bytes) -> None:
    descriptor = create(path)
    try:
        write(descriptor, data)
    finally:
        os.close(descriptor)


def publish(draft: Path, path: Path) -> None:
    """Give a finished draft its name, atomically and durably."""
    sync(draft)
    rename(draft, path)
    sync(path.parent)


def replace(path: Path, data: bytes) -> None:
    with drafting(draft_of(path)) as draft:
        write_new(draft, data)
        publish(draft, path)


def ensure_folder(path: Path) -> None:
    if not path.is_dir():
        make_folder(path)
        sync(path.parent)


def list_names(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))  # noqa: PTH208  (names are all that is needed)
    except FileNotFoundError:
        return []


def remove_drafts(folder: Path) -> None:
    for name in list_names(folder):
        if name.startswith(".") and name.endswith(DRAFT):
            remove(folder / name)


@contextmanager
def drafting(draft: Path) -> Iterator[Path]:
    """Leave no draft behind on failure: on a full disk it is what fills it."""
    try:
        yield draft
    except OSError:
        with suppress(OSError):
            remove(draft)
        raise


def fault(action: str, error: OSError) -> StoreError:
    return StoreError(f"cannot {action}: {error.strerror or error}")


@contextmanager
def reporting(action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise fault(action, error) from error
