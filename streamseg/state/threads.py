"""Frozen work on several cores. The kernels release the GIL, so threads are enough."""

import gc
import os
from collections.abc import Callable, Sequence
from itertools import chain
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


def gather_in_threads(work: Callable[[T], list[R]], pieces: Sequence[T]) -> list[R]:
    """`map_in_threads` for work that makes many containers, with its results joined.

    Left alone, the garbage collector would walk the growing results again and again, and stall
    every thread. Here it sees each piece's once, while the other threads are in their kernels.
    """
    if len(pieces) < 2 or not gc.isenabled():
        return list(chain.from_iterable(map_in_threads(work, pieces)))

    def work_and_collect(piece: T) -> list[R]:
        results = work(piece)
        gc.collect(0)
        return results

    gc.disable()
    try:
        return list(chain.from_iterable(map_in_threads(work_and_collect, pieces)))
    finally:
        gc.enable()


def split_batch(texts: list[str], size: int) -> list[list[str]]:
    """Pieces of equally many texts, with about `size` characters in each."""
    step = max(len(texts) * size // (sum(map(len, texts)) + 1), 1)
    return [texts[start : start + step] for start in range(0, len(texts), step)]


def split_at_lines(text: str, size: int) -> list[str]:
    """Pieces of whole lines, each a little over `size` characters. The last takes any rest."""
    pieces = []
    start = 0
    while len(text) - start >= 2 * size:
        end = text.find("\n", start + size) + 1 or len(text)
        pieces.append(text[start:end])
        start = end
    return [*pieces, text[start:]] if start < len(text) else pieces or [text]
