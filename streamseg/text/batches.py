"""Reading files and pipes as batches of whole lines."""

import io
import select
from collections.abc import Iterable, Iterator

from streamseg.errors import InputError
from streamseg.text.decoding import BadLine, LineDecoder

STDIN = "-"


def read_batches(
    names: Iterable[str], size: int, encoding: str | None = None, errors: str = "stop"
) -> Iterator[str]:
    """Each batch is what one read gave: `size` bytes of a file, or what a pipe has so far.

    The lines before a bad one are given before it raises BadLine.
    """
    for name in names:
        decoder = LineDecoder("standard input" if name == STDIN else name, encoding, errors)
        try:
            for data in _chunks(name, size):
                if text := decoder.push(data):
                    yield text
            if text := decoder.finish():
                yield text
        except BadLine as error:
            if error.good:
                yield error.good
            raise


def _chunks(name: str, size: int) -> Iterator[bytes]:
    try:
        with _open(name) as file:
            while (data := file.read(size)) != b"":
                if data is None:  # some callers hand over a pipe in non-blocking mode
                    select.select([file], [], [])
                else:
                    yield data
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


def _open(name: str) -> io.FileIO:
    return io.FileIO(0, closefd=False) if name == STDIN else io.FileIO(name)


def split_after(text: str, lines: int) -> tuple[str, str]:
    """The first `lines` lines of a batch, and the rest."""
    if lines >= len(text) or lines >= text.count("\n"):
        return text, ""
    rest = text.split("\n", lines)[-1]
    return text[: len(text) - len(rest)], rest
