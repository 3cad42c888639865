"""Notes on the file jobs that a state has run, so that an interrupted one can go on.

A job's progress is its state's position less the position at its start. That holds until
something else changes the state, which therefore first marks the note as overtaken.
"""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from streamseg import snapshot
from streamseg.snapshot import field
from streamseg.store import disk

_CURRENT, _OVERTAKEN = ".job", ".overtaken"


class Job(NamedTuple):
    inputs: str  # a digest of their contents
    settings: str
    start: int
    output_size: int = -1  # once it has finished


def key_of(output: Path) -> str:
    return hashlib.sha256(os.fsencode(output.resolve())).hexdigest()[:16]


def write(folder: Path, key: str, job: Job) -> None:
    with disk.reporting(f"note the job in {folder}"):
        disk.replace(folder / (key + _CURRENT), snapshot.encode(job._asdict()))


def read(folder: Path, key: str) -> tuple[Job | None, bool]:
    """The note, if there is one, and whether it has been overtaken."""
    for suffix in (_CURRENT, _OVERTAKEN):
        path = folder / (key + suffix)
        if path.exists():
            document = snapshot.read(path)
            with snapshot.validating(str(path)):
                values = [field(document, *pair) for pair in Job.__annotations__.items()]
            return Job(*values), suffix == _OVERTAKEN
    return None, False


def overtake(folder: Path, running: str | None) -> None:
    notes = [path for path in folder.glob(f"*{_CURRENT}") if path.stem != running]
    for path in notes:
        disk.rename(path, path.with_suffix(_OVERTAKEN))
    if notes:
        disk.sync(folder)
