"""The input files of a job."""

import os
from collections.abc import Iterable
from pathlib import Path

from streamseg.errors import InputError

AnyPath = str | os.PathLike[str]


def list_files(paths: Iterable[AnyPath] | AnyPath) -> list[Path]:
    """Absolute paths, in the order given. A folder gives its visible files, sorted by name."""
    files = []
    for given in [paths] if isinstance(paths, str | os.PathLike) else paths:
        path = Path(os.path.abspath(given))  # noqa: PTH100  (links keep their own names)
        files += _walk(path) if path.is_dir() else [path]
    if not files:
        raise InputError("there are no input files")
    return list(dict.fromkeys(files))


def _walk(folder: Path) -> list[Path]:
    found = (path for path in folder.rglob("*") if not path.is_dir())
    return sorted(p for p in found if not any(s[0] == "." for s in p.relative_to(folder).parts))
