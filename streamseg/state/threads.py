"""Frozen work on several cores. The kernels release the GIL, so threads are enough."""

import os
from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

MAX_THREADS = 8  # past this, making the results under the GIL is the limit


def thread_count() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, MAX_THREADS)


def map_in_threads(work: Callable[[T], R], pieces: Sequence[T]) -> list[R]:
    """The results in order. No thread outlives the call, so a process may fork after it."""
    threads = min(thread_count(), len(pieces)) if len(pieces) > 1 else 1
    if threads == 1:
        return [work(piece) for piece in pieces]
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, pieces))


def split_at_lines(text: str, size: int) -> list[str]:
    """Pieces of whole lines, each a little over `size` characters."""
    pieces = []
    start = 0
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        pieces.append(text[start:end])
        start = end
    return pieces or [text]
