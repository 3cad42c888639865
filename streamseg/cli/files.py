"""The files and the text that commands are given."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import click

from streamseg import snapshot
from streamseg.errors import InputError
from streamseg.text.corpus import Corpus, check_segmented, join_corpora, parse_corpus
from streamseg.text.decoding import decode, read_text

# Not checked by click, which would call a missing file bad usage: it is bad input.
INPUT = click.Path(readable=False, allow_dash=True)
OUTPUT = click.Path(readable=False, path_type=Path)

output_option = click.option("-o", "--output", type=OUTPUT, help="Write the result as a snapshot.")


def name_of(path: str) -> str:
    return "standard input" if path == "-" else path


def standard_input() -> IO[bytes]:
    if sys.stdin is None:
        raise InputError("cannot read standard input: it is closed")
    return sys.stdin.buffer


def read_input(path: str, encoding: str | None, errors: str) -> str:
    """The decoded lines of a file, or of standard input for "-"."""
    if path == "-":
        return decode(standard_input().read(), name_of(path), encoding, errors)
    return read_text(path, encoding, errors)


def read_corpora(paths: Sequence[str], encoding: str | None, errors: str) -> Corpus:
    corpora = []
    for path in paths:
        corpora.append(parse_corpus(read_input(path, encoding, errors), name_of(path)))
        check_segmented(corpora[-1], name_of(path))
    return join_corpora(corpora)


def check_output(path: Path, inputs: Sequence[str] = ()) -> None:
    """Refuse, before the work that fills it, a file that cannot be written or is an input."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")
    if path.is_file() and any(Path(name).exists() and path.samefile(name) for name in inputs):
        raise InputError(f"cannot write {path}: it is also an input")


def check_text_output(path: Path, inputs: Sequence[str] = ()) -> None:
    """Other commands take -o for a snapshot, and that slip must not cost anyone a model."""
    check_output(path, inputs)
    if path.suffix == ".msgpack" or snapshot.is_snapshot(path):
        raise InputError(
            f"cannot write text to {path}, which names a snapshot: "
            "keep a state with --state, and `streamseg export` saves it"
        )


def typed_text(argument: str) -> str:
    """An argument as text. Under an ASCII locale, Python leaves its UTF-8 bytes undecoded."""
    try:
        return argument.encode(errors="surrogateescape").decode()
    except UnicodeError:
        raise InputError(f"the argument {argument!r} is not valid UTF-8") from None
