"""Memory that grows without the GIL and is freed with its owner."""

import cython
from cython.cimports.cpython.bytes import PyBytes_FromStringAndSize
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.libc.string import memcpy
from cython.cimports.streamseg.tables.buffer import advise_huge_pages

# First touching this many bytes takes milliseconds: worth huge pages, and releasing the GIL.
_VAST = cython.declare(cython.Py_ssize_t, 1 << 21)


def allocate(count: cython.Py_ssize_t, size: cython.Py_ssize_t) -> cython.p_void:
    """Zeroed memory, which the caller frees."""
    memory: cython.p_void = calloc(max(count, 1), size)
    if memory == cython.NULL:
        raise MemoryError
    return memory


class Buffer:
    """A run of bytes. Growing it keeps its contents but may move them."""

    data: cython.p_char
    size: cython.Py_ssize_t
    capacity: cython.Py_ssize_t

    def __dealloc__(self) -> None:
        free(self.data)

    def reserve(self, capacity: cython.Py_ssize_t) -> cython.p_char:
        """Make room for `capacity` bytes in all, and return their start."""
        if capacity >= self.capacity:
            capacity += capacity // 2 + 64
            moved: cython.p_void = realloc(self.data, capacity)
            if moved == cython.NULL:
                raise MemoryError
            self.data = cython.cast(cython.p_char, moved)
            self.capacity = capacity
            if capacity >= 2 * _VAST:
                advise_huge_pages(self.data, capacity)
        return self.data

    def extend(self, count: cython.Py_ssize_t) -> cython.p_char:
        """Add `count` unset bytes, and return their start."""
        end: cython.p_char = self.reserve(self.size + count) + self.size
        self.size += count
        return end

    def zeros(self, size: cython.Py_ssize_t) -> cython.p_void:
        """Become exactly `size` zeros, for a table that is read at random."""
        self.release()
        self.data = cython.cast(cython.p_char, allocate(size, 1))
        self.size = self.capacity = size
        advise_huge_pages(self.data, size)
        return self.data

    def release(self) -> cython.void:
        free(self.data)
        self.data = cython.NULL
        self.size = self.capacity = 0

    def to_bytes(self) -> bytes:
        if self.size < _VAST:
            return self.data[: self.size] if self.size else b""
        copy: bytes = PyBytes_FromStringAndSize(cython.NULL, self.size)
        target: cython.p_char = copy
        with cython.nogil:
            memcpy(target, self.data, self.size)
        return copy
