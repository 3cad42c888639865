"""Readers of the trained layer's arrays. Each raises ValueError unless its array can be trusted."""

from __future__ import annotations

import cython
from cython.cimports.cpython.bytes import PyBytes_AS_STRING
from cython.cimports.libc.stdint import int16_t, int64_t, uint64_t
from cython.cimports.streamseg.tables.map import Cell, Map

from streamseg.snapshot import records


def read_map(document: dict, key: str, greatest: int64_t) -> Map:
    """Pairs of a key and a value from 1 to `greatest`."""
    data: bytes = records(document, key, cython.sizeof(Cell))
    cells = cython.cast(cython.pointer[Cell], PyBytes_AS_STRING(data))
    count: cython.Py_ssize_t = len(data) // cython.sizeof(Cell)
    table: Map = Map(count + count // 3)  # most look-ups miss, which is cheap in a sparse table
    for i in range(count):
        if not cells[i].key or not 1 <= cells[i].value <= greatest:
            raise ValueError(f"its {key!r} holds a value out of range")
        table.at(cells[i].key)[0] = cells[i].value
    return table


def read_index(document: dict, key: str) -> Map:
    """Distinct keys, each mapped to its place in the array, from 1."""
    data: bytes = records(document, key, 8)
    keys = cython.cast(cython.pointer[uint64_t], PyBytes_AS_STRING(data))
    count: cython.Py_ssize_t = len(data) // 8
    table: Map = Map(count + count // 3)
    for i in range(count):
        if not keys[i] or table.get(keys[i]):
            raise ValueError(f"its {key!r} holds an empty or repeated key")
        table.at(keys[i])[0] = i + 1
    return table


def read_costs(
    document: dict, key: str, count: cython.Py_ssize_t
) -> cython.pointer[cython.const[int16_t]]:
    """Exactly `count` values, in place: the caller keeps the document."""
    data: bytes = records(document, key, 2)
    if len(data) != 2 * count:
        raise ValueError(f"its {key!r} has the wrong length")
    return cython.cast(cython.pointer[int16_t], PyBytes_AS_STRING(data))
