"""Counts of strings, in a layer that can lie over a shared, trained one.

It is a trie whose nodes are found by a 64-bit hash of their whole string, so one key serves
both layers. A cell of the upper layer starts as a copy of the lower one's: a look-up takes
the first that it finds. Taught counts are kept for good, and streamed ones within a budget.
"""

from __future__ import annotations

from collections.abc import Iterable

import cython
from cython.cimports.cpython.unicode import PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from cython.cimports.libc.stdint import UINT32_MAX, UINT64_MAX, int64_t, uint32_t, uint64_t
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamseg.tables.buffer import Buffer, allocate
from cython.cimports.streamseg.tables.tally import (
    EMPTY_STRING,
    HINT_BITS,
    LONGEST,
    Node,
    Spelling,
    Stats,
    extend,
    hint,
    key_of,
)

from streamseg.snapshot import Document, field, records

_MAX_TOKENS = cython.declare(uint64_t, 1 << 54)  # leaves room to double, add and merge


class Tally:
    below: Tally | None
    tokens: int64_t
    types: int64_t
    size: cython.Py_ssize_t
    loose: cython.Py_ssize_t
    discoveries: cython.Py_ssize_t
    cells: cython.pointer[Stats]
    capacity: uint64_t
    nodes: cython.pointer[Node]
    _nodes: Buffer

    def __init__(self, below: Tally | None = None) -> None:
        self.below = below
        self._nodes = Buffer()
        self._reserve(4)
        self._clear()

    def __dealloc__(self) -> None:
        free(self.cells)

    # Counting

    def add(
        self,
        string: cython.pointer[cython.const[uint32_t]],
        length: cython.int,
        taught: int64_t,
        streamed: int64_t,
    ) -> cython.int:
        """Count a string of 1 to LONGEST symbols, and return whether it was new to both layers."""
        return self._credit(self._reach(string, length), taught, streamed)

    def _reach(
        self, string: cython.pointer[cython.const[uint32_t]], length: cython.int
    ) -> cython.Py_ssize_t:
        key: uint64_t = key_of(string, length)
        cell: cython.pointer[Stats] = self.probe(key)
        if cell.key:
            return cell.node
        return self._attach(key, self._reach(string, length - 1), string[length - 1])

    def _attach(self, key: uint64_t, parent: uint32_t, symbol: uint32_t) -> cython.Py_ssize_t:
        if 2 * cython.cast(uint64_t, self.size) >= self.capacity:
            self._reserve(2 * self.size)
        cell: cython.pointer[Stats] = self.probe(key)
        if self.below is not None:
            cell[0] = self.below.probe(key)[0]
        cell.key = key
        cell.node = self.size
        self.nodes[self.size] = Node(key, 0, 0, parent, symbol, False)
        if self.size:
            self.probe(self.nodes[parent].key).branches |= hint(symbol)
        self.size += 1
        self.loose += 1
        return cell.node

    def _credit(self, node: uint32_t, taught: int64_t, streamed: int64_t) -> cython.bint:
        own: cython.pointer[Node] = self.nodes + node
        cell: cython.pointer[Stats] = self.probe(own.key)
        parent: cython.pointer[Stats] = self.probe(self.nodes[own.parent].key)
        gain: int64_t = taught + streamed
        novel: cython.bint = gain != 0 and cell.count == 0
        self.discoveries -= own.parent != 0 and 0 < own.streamed == cell.count
        own.taught += taught
        own.streamed += streamed
        cell.count += gain
        self.discoveries += own.parent != 0 and 0 < own.streamed == cell.count
        parent.total += gain
        parent.branches += cython.cast(uint32_t, novel) << HINT_BITS
        self.tokens += gain
        self.types += novel
        while taught and not own.pinned:
            own.pinned = True
            self.loose -= 1
            own = self.nodes + own.parent
        return novel

    def _clear(self) -> cython.int:
        memset(self.cells, 0, self.capacity * cython.sizeof(Stats))
        self.size = self.discoveries = self.tokens = self.types = 0
        if self.below is not None:
            self.tokens, self.types = self.below.tokens, self.below.types
        self._attach(EMPTY_STRING, 0, 0)
        self.nodes[0].pinned = True
        self.loose = 0
        return 0

    def _reserve(self, size: cython.Py_ssize_t) -> cython.int:
        """Make room for `size` nodes, with the cells at most half full."""
        self.nodes = cython.cast(
            cython.pointer[Node], self._nodes.reserve(size * cython.sizeof(Node))
        )
        old: cython.pointer[Stats] = self.cells
        old_capacity: uint64_t = self.capacity
        self.cells = cython.cast(cython.pointer[Stats], allocate(2 * size, cython.sizeof(Stats)))
        self.capacity = 2 * size
        for i in range(old_capacity):
            if old[i].key:
                self.probe(old[i].key)[0] = old[i]
        free(old)
        return 0

    # Forgetting

    def forget(self, budget: cython.Py_ssize_t) -> cython.int:
        """If more than `budget` nodes are loose, keep the better half, and return True."""
        if self.loose <= budget:
            return False
        ranks = cython.cast(cython.pointer[uint64_t], allocate(self.size, 8))
        try:
            self._rank(ranks)
            self._keep(
                ranks, _least_of_best(ranks, self.size, self.size - self.loose + budget // 2)
            )
        finally:
            free(ranks)
        return True

    def _rank(self, ranks: cython.pointer[uint64_t]) -> cython.void:
        """By count, and among equals by hash. A prefix ranks with the best string it leads to."""
        i: cython.Py_ssize_t
        for i in range(self.size - 1, -1, -1):
            node: cython.pointer[Node] = self.nodes + i
            if node.pinned:
                ranks[i] = UINT64_MAX
            elif node.streamed:
                count: uint64_t = min(node.streamed, UINT32_MAX - 1)
                ranks[i] = max(ranks[i], count << 32 | node.key & UINT32_MAX)
            if not self.nodes[node.parent].pinned:
                ranks[node.parent] = max(ranks[node.parent], ranks[i])

    def _keep(self, ranks: cython.pointer[uint64_t], least: uint64_t) -> cython.int:
        """Rebuild in place. A kept node's rank gives way to its new number."""
        size: cython.Py_ssize_t = self.size
        self._clear()
        ranks[0] = 0
        i: cython.Py_ssize_t
        for i in range(1, size):
            if ranks[i] >= least:
                node: Node = self.nodes[i]
                ranks[i] = self._attach(node.key, ranks[node.parent], node.symbol)
                self._credit(ranks[i], node.taught, node.streamed)
        return 0

    # Reading

    def spell(self, node: uint32_t, string: cython.pointer[uint32_t]) -> cython.int:
        """Write a node's symbols, and return how many they are."""
        if node == 0:
            return 0
        length: cython.int = self.spell(self.nodes[node].parent, string)
        string[length] = self.nodes[node].symbol
        return length + 1

    def is_novel(self, node: uint32_t) -> cython.bint:
        """Whether this layer counts the node's string and the one below does not."""
        own: cython.pointer[Node] = self.nodes + node
        return 0 < own.taught + own.streamed == self.probe(own.key).count

    def entries(self) -> dict[str, tuple[int, int]]:
        """This layer's strings, each with its taught and its streamed count."""
        string = cython.declare(Spelling)
        entries = {}
        i: cython.Py_ssize_t
        for i in range(self.size):
            node: cython.pointer[Node] = self.nodes + i
            if node.taught or node.streamed:
                length = self.spell(i, string)
                text = PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, string, length)
                entries[text] = node.taught, node.streamed
        return entries

    def discovered(self, text: str) -> int:
        """The count of a string that was only ever streamed, or else 0."""
        key: uint64_t = EMPTY_STRING
        for symbol in text:
            key = extend(key, ord(symbol))
        cell: cython.pointer[Stats] = self.probe(key)
        return cell.count if cell.count == self.nodes[cell.node].streamed else 0

    # Copying

    def copy(self) -> Tally:
        twin: Tally = Tally(self.below)
        twin._reserve(self.capacity // 2)
        memcpy(twin.cells, self.cells, self.capacity * cython.sizeof(Stats))
        memcpy(twin.nodes, self.nodes, self.size * cython.sizeof(Node))
        twin.size, twin.loose, twin.discoveries = self.size, self.loose, self.discoveries
        twin.tokens, twin.types = self.tokens, self.types
        return twin

    def absorb(self, gains: Iterable[tuple[Tally, Tally]]) -> None:
        """Add what each (after, before) pair counted between the two. Order leaves no trace."""
        sums = self.entries()
        for after, before in gains:
            old = before.entries()
            for text, (taught, streamed) in after.entries().items():
                was, had = old.get(text, (0, 0)), sums.get(text, (0, 0))
                if taught > was[0] or streamed > was[1]:
                    sums[text] = (
                        had[0] + max(taught - was[0], 0),
                        had[1] + max(streamed - was[1], 0),
                    )
        string = cython.declare(Spelling)
        self._clear()
        for text in sorted(sums):
            for i, symbol in enumerate(text):
                string[i] = ord(symbol)
            self.add(string, len(text), sums[text][0], sums[text][1])

    def dump(self) -> Document:
        """Four columns with a row for each node but the first, in the order of their making."""
        first: cython.pointer[Node] = self.nodes + 1
        rows: cython.Py_ssize_t = self.size - 1
        return {
            "parents": _column(cython.address(first.parent), 4, rows),
            "symbols": _column(cython.address(first.symbol), 4, rows),
            "taught": _column(cython.address(first.taught), 8, rows),
            "streamed": _column(cython.address(first.streamed), 8, rows),
        }

    def restore(self, stored: Document) -> None:
        """Take back what `dump` gave, into an empty layer."""
        rows: cython.Py_ssize_t = self._read_nodes(stored)
        i: cython.Py_ssize_t
        for i in range(1, rows + 1):
            node: Node = self.nodes[i]
            if self.probe(node.key).key:
                raise ValueError("its counts hold a string twice")
            self._credit(
                self._attach(node.key, node.parent, node.symbol), node.taught, node.streamed
            )

    def _read_nodes(self, stored: Document) -> cython.Py_ssize_t:
        """Check the rows and lay them out, not yet attached. Returns how many they are."""
        parents: bytes = records(stored, "parents", 4)
        rows: cython.Py_ssize_t = len(parents) // 4
        symbols: bytes = _checked_column(stored, "symbols", rows)
        taught: bytes = _checked_column(stored, "taught", rows)
        streamed: bytes = _checked_column(stored, "streamed", rows)
        lengths: bytearray = bytearray(rows + 1)
        tokens: uint64_t = self.tokens
        self._reserve(rows + 4)
        i: cython.Py_ssize_t
        for i in range(rows):
            parent, symbol = _item(parents, rows, i), _item(symbols, rows, i)
            if parent > cython.cast(uint64_t, i) or symbol > 0x10FFFF:
                raise ValueError("its counts name a string that does not exist")
            lengths[i + 1] = lengths[parent] + 1
            if lengths[i + 1] > LONGEST:
                raise ValueError("its counts hold a string that is too long")
            kept, seen = _item(taught, rows, i), _item(streamed, rows, i)
            tokens += kept + seen
            if max(kept, seen, tokens) > _MAX_TOKENS:
                raise ValueError("its counts are too large")
            key: uint64_t = extend(self.nodes[parent].key, symbol)
            self.nodes[i + 1] = Node(key, kept, seen, parent, symbol, False)
        return rows


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _least_of_best(
    ranks: cython.pointer[uint64_t], size: cython.Py_ssize_t, room: cython.Py_ssize_t
) -> uint64_t:
    """The lowest rank that no more than `room` nodes reach: a radix selection, byte by byte."""
    seen = cython.declare(cython.Py_ssize_t[256])
    refused: uint64_t = 0  # the leading bytes of the best rank that does not fit
    shift: cython.int
    i: cython.Py_ssize_t
    for shift in range(56, -1, -8):
        memset(seen, 0, cython.sizeof(seen))
        for i in range(size):
            if ranks[i] >> shift >> 8 == refused:
                seen[ranks[i] >> shift & 255] += 1
        byte: cython.int = 255
        while seen[byte] <= room:
            room -= seen[byte]
            byte -= 1
        refused = refused << 8 | byte
    return refused + 1


@cython.cfunc
def _column(first: cython.p_void, width: cython.int, rows: cython.Py_ssize_t) -> bytes:
    """One field of every node, little-endian. An 8-byte field takes only the bytes it needs."""
    source = cython.cast(cython.p_char, first)
    i: cython.Py_ssize_t
    if width == 8:
        bits: uint64_t = 0
        for i in range(rows):
            bits |= cython.cast(cython.pointer[uint64_t], source + i * cython.sizeof(Node))[0]
        width = (int(bits).bit_length() + 7) // 8
    column: Buffer = Buffer()
    for i in range(rows):
        memcpy(column.extend(width), source + i * cython.sizeof(Node), width)
    return column.to_bytes()


def _checked_column(stored: Document, name: str, rows: int) -> bytes:
    column = field(stored, name, bytes)
    if len(column) not in [rows * width for width in range(9)]:
        raise ValueError(f"its {name!r} has a broken length")
    return column


@cython.cfunc
@cython.exceptval(check=False)
def _item(column: bytes, rows: cython.Py_ssize_t, row: cython.Py_ssize_t) -> uint64_t:
    width: cython.Py_ssize_t = len(column) // rows
    item: uint64_t = 0
    memcpy(cython.address(item), cython.cast(cython.p_char, column) + row * width, width)
    return item
