"""The snapshot file format: one msgpack map of plain values, with a checksum.

The map opens with "magic" and "version", and ends with "checksum": the SHA-256 of every byte
before the digest itself. This module knows nothing of what the other keys mean.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import msgpack

from streamseg.errors import SnapshotError

MAGIC = "streamseg snapshot"
VERSION = 1

Document = dict[str, Any]
T = TypeVar("T")

_DIGEST_SIZE = 32
_BIN_32 = b"\xc6"
_FEW_KEYS = 32
_SIGNATURE = msgpack.packb("magic") + msgpack.packb(MAGIC)
_HEAD_SIZE = len(_SIGNATURE) + 3  # a map's header is 1 or 3 bytes


def pack(value: Any) -> bytes:
    """Plain values as msgpack. Any str survives, even one with a lone surrogate."""
    return msgpack.packb(value, unicode_errors="surrogatepass")


def unpack(data: bytes) -> Any:
    return msgpack.unpackb(data, unicode_errors="surrogatepass")


def encode(document: Document) -> bytes:
    whole = {"magic": MAGIC, "version": VERSION, **document, "checksum": bytes(_DIGEST_SIZE)}
    *pieces, last = _pieces(whole)
    pieces.append(last[:-_DIGEST_SIZE])
    checksum = hashlib.sha256()
    for piece in pieces:
        checksum.update(piece)
    return b"".join([*pieces, checksum.digest()])


def _pieces(value: Any, depth: int = 2) -> Iterator[bytes]:
    """What `pack` gives, with the large arrays of the outer maps passed on as they are.

    msgpack would copy those twice with the GIL held, and stall a daemon's clients.
    """
    if type(value) is bytes and len(value) >= 1 << 16:
        yield from (_BIN_32 + len(value).to_bytes(4), value)
    elif type(value) is dict and depth and len(value) <= _FEW_KEYS:
        yield msgpack.Packer().pack_map_header(len(value))
        for key, item in value.items():
            yield pack(key)
            yield from _pieces(item, depth - 1)
    else:
        yield pack(value)


def decode(data: bytes, name: str) -> Document:
    """The document in `data`, or a SnapshotError that blames `name`."""
    if _SIGNATURE not in data[:_HEAD_SIZE]:
        raise SnapshotError(f"{name} is not a streamseg snapshot")
    with validating(name):
        try:
            document = unpack(data)
        except ValueError:
            raise ValueError("it is truncated or altered") from None
        version = field(document, "version", int)
        if version > VERSION:
            raise SnapshotError(
                f"{name} has format version {version}, newer than this release reads "
                f"({VERSION}): upgrade streamseg"
            )
        if hashlib.sha256(memoryview(data)[:-_DIGEST_SIZE]).digest() != data[-_DIGEST_SIZE:]:
            raise ValueError("its checksum does not match")
        if version < 1:
            raise ValueError(f"there is no format version {version}")
        del document["magic"], document["version"], document["checksum"]
    return document


def read(path: Path) -> Document:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise SnapshotError(f"cannot read the snapshot {path}: {error.strerror}") from None
    return decode(data, str(path))


def is_snapshot(path: Path) -> bool:
    """Whether it is a regular file that starts as a snapshot does, sound or not."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return _SIGNATURE in file.read(_HEAD_SIZE)
    return False


def check_replaceable(path: Path) -> None:
    """Refuse a target that holds anything but a sound snapshot: it may be someone's only copy."""
    if str(path) == "-":
        raise SnapshotError("a snapshot cannot go to standard output: name a file")
    if not path.parent.is_dir():
        raise SnapshotError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise SnapshotError(f"cannot write {path}: it is not a regular file")
    if path.exists() and path.stat().st_size:
        try:
            read(path)
        except SnapshotError as error:
            raise SnapshotError(f"{error}; it will not be overwritten") from None


def write(path: Path, document: Document) -> None:
    """Replace `path` atomically: write, sync, rename, sync the folder."""
    check_replaceable(path)
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            file.write(encode(document))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
        sync_folder(target.parent)
    except OSError as error:
        raise SnapshotError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def validating(name: str) -> Iterator[None]:
    """Report whatever a reader finds wrong with a document as damage to `name`."""
    try:
        yield
    except (ValueError, TypeError, LookupError, OverflowError) as error:
        raise SnapshotError(f"{name} is damaged: {error}") from None


def field(document: Document, key: str, kind: type[T]) -> T:
    """A value of exactly this type, or a ValueError."""
    value = document.get(key) if isinstance(document, dict) else None
    if type(value) is not kind:
        raise ValueError(f"its {key!r} is missing or of the wrong type")
    return value


def records(document: Document, key: str, size: int) -> bytes:
    """An array of whole records of `size` bytes, or a ValueError."""
    data = field(document, key, bytes)
    if len(data) % size:
        raise ValueError(f"its {key!r} has a broken length")
    return data
