"""Character classes, from one pinned Unicode version, and a state's folding table."""

from __future__ import annotations

from pathlib import Path

import cython
import msgpack
from cython.cimports.cpython.bytes import PyBytes_AS_STRING
from cython.cimports.libc.stdint import uint8_t, uint32_t
from cython.cimports.libc.stdlib import free
from cython.cimports.streamseg.tables.buffer import allocate
from cython.cimports.streamseg.text.alphabet import CODE_POINTS, SPACE

_TABLE = msgpack.unpackb(Path(__file__).with_name("characters.msgpack").read_bytes())
_RUNS = memoryview(_TABLE["runs"]).cast("I").tolist()
_CLASSES = cython.declare(
    bytes, b"".join([bytes([_RUNS[i + 1]]) * _RUNS[i] for i in range(0, len(_RUNS), 2)])
)


class Alphabet:
    """How a state reads characters. `folding` is pairs of 32-bit code points: from, to."""

    raw: bool
    folding: bytes
    classes: cython.pointer[cython.const[uint8_t]]
    changes: cython.pointer[uint32_t]

    def __init__(self, raw: bool = False, folding: bytes | None = None) -> None:
        self.raw = raw
        self.folding = b"" if raw else _TABLE["folding"] if folding is None else folding
        self.classes = cython.cast(cython.p_uchar, PyBytes_AS_STRING(_CLASSES))
        # Held as differences, so that the pages where nothing folds are never touched.
        self.changes = cython.cast(cython.pointer[uint32_t], allocate(CODE_POINTS, 4))
        codes = cython.cast(cython.pointer[uint32_t], PyBytes_AS_STRING(self.folding))
        i: cython.Py_ssize_t
        for i in range(0, len(self.folding) // 4 - 1, 2):
            source, target = codes[i], codes[i + 1]
            if max(source, target) >= CODE_POINTS or SPACE in (
                self.kind(source),
                self.kind(target),
            ):
                raise ValueError(
                    "its folding table holds a space, or something that is no character"
                )
            self.changes[source] = source ^ target

    def __dealloc__(self) -> None:
        free(self.changes)
