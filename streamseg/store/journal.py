"""The write-ahead journal: checksummed records, of which the first names the release.

A record is a header, the header's own CRC-32, and a msgpack payload. With two checksums,
a damaged length cannot pass for a torn tail.
"""

import os
import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import streamseg
from streamseg import snapshot
from streamseg.state.state import Change
from streamseg.store import disk

MARK = b"\xc1SSJ"  # 0xC1 occurs in no UTF-8 text

_HEADER = struct.Struct("<4sQII")  # MARK, the position after it, the payload's size and CRC-32
_PAYLOAD_START = _HEADER.size + 4
_UNWRITTEN = bytes(16)  # how a file ends if a power cut kept its size but not its data


class Record(NamedTuple):
    position: int
    payload: bytes


def encode(position: int, change: Change) -> bytes:
    payload = snapshot.pack(change)
    header = _HEADER.pack(MARK, position, len(payload), crc32(payload))
    return b"".join((header, crc32(header).to_bytes(4, "little"), payload))


def records(data: bytes) -> Iterator[Record]:
    """The records up to the end or a torn tail. Any other damage is a ValueError."""
    offset = 0
    while offset + _PAYLOAD_START <= len(data):
        _, position, size, checksum = _HEADER.unpack_from(data, offset)
        start = offset + _PAYLOAD_START
        payload = data[start : start + size]
        if not _is_header(data, offset) or crc32(payload) != checksum or len(payload) < size:
            if _is_torn(data, offset):
                return
            raise ValueError(f"the record at byte {offset} fails its checksum")
        yield Record(position, payload)
        offset = start + size


def furthest_position(data: bytes) -> int:
    """The last position that a journal shows any sign of, damaged or not."""
    return max((_HEADER.unpack_from(data, at)[1] for at in _headers(data, 0)), default=0)


def _is_header(data: bytes, offset: int) -> bool:
    end = offset + _HEADER.size
    checksum = crc32(data[offset:end]).to_bytes(4, "little")
    return data.startswith(MARK, offset) and data[end : end + 4] == checksum


def _headers(data: bytes, offset: int) -> Iterator[int]:
    while (offset := data.find(MARK, offset)) >= 0:
        if _is_header(data, offset):
            yield offset
        offset += 1


def _is_torn(data: bytes, offset: int) -> bool:
    """Whether a bad record is a write that never finished, and so was never answered."""
    if next(_headers(data, offset + 1), None) is not None:
        return False
    if data.endswith(_UNWRITTEN):
        return True
    _, _, size, checksum = _HEADER.unpack_from(data, offset)
    rest = data[offset + _PAYLOAD_START :]
    if _is_header(data, offset):
        return len(rest) < size
    return len(rest) != size and crc32(rest) != checksum


class JournalFile:
    """The changes after `start`. One thread appends, while another may sync."""

    def __init__(self, path: Path, start: int) -> None:
        self.path = path
        self.start = start
        self._descriptor = disk.create(path)
        self._opening = encode(start, ["release", streamseg.__version__])
        self._position = start
        self._size = self._size_before = self._synced = 0
        self._ragged = False  # a failed write may have left part of a record

    def append(self, record: bytes, before: int, after: int, *, durable: bool) -> None:
        """Add a record that leads between two positions, or raise OSError and add nothing."""
        if before != self._position:  # Ctrl-C came between writing a change and applying it
            self._size, self._ragged = self._size_before, True
        if self._ragged:
            self._trim()
        if not self._size:
            record = self._opening + record
        self._ragged = True
        try:
            disk.write(self._descriptor, record)
            if durable:
                self._sync_to(self._size + len(record))
        except BaseException:
            with suppress(OSError):
                self._trim()
            raise
        self._size_before, self._size, self._position = self._size, self._size + len(record), after
        self._ragged = False

    def sync(self) -> None:
        if self._synced < self._size:
            self._sync_to(self._size)

    def close(self) -> None:
        os.close(self._descriptor)

    def _sync_to(self, size: int) -> None:
        disk.sync(self.path)
        if not self._synced:
            disk.sync(self.path.parent)
        self._synced = size

    def _trim(self) -> None:
        disk.truncate(self._descriptor, self._size)
        self._synced = min(self._synced, self._size)
        self._ragged = False
