"""Frozen segmentation of many files, as one Ray Data job with a row for each file."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from streamseg.errors import InputError
from streamseg.integrations.ray.cluster import Parcel, connected, require_ray
from streamseg.integrations.ray.files import AnyPath, list_files
from streamseg.models.training import Progress, quietly
from streamseg.segmenter import Segmenter
from streamseg.state.state import State
from streamseg.state.style import FORMATS, Style
from streamseg.text.batches import read_batches
from streamseg.text.decoding import LineDecoder

_BATCH = 1 << 15  # bytes: too few for `render` to start threads, since Ray gave this task one core
_MAX_BLOCKS = 4096  # tasks; past this, each takes several files
_NAMED_FAULTS = 20


def segment(
    files: Iterable[AnyPath] | AnyPath,
    output: AnyPath,
    segmenter: Segmenter,
    *,
    format: str = "text",
    delimiter: str = " ",
    search: bool = False,
    encoding: str | None = None,
    errors: str = "stop",
    resume: bool = False,
    address: str | None = None,
    workers: int | None = None,
    progress: Progress = quietly,
) -> list[Path]:
    """Write each file's words under the folder `output`, and return those paths. Learns nothing.

    An output file appears whole or not at all, and `resume` skips those that exist. Bad files
    raise an InputError that names them, once all the others are done.
    """
    require_ray()
    if format not in FORMATS:
        raise InputError(f"format is one of {', '.join(FORMATS)}, not {format!r}")
    LineDecoder("", encoding, errors)  # checks both, before any work starts
    targets = _plan(list_files(files), Path(output).resolve())
    rows = [
        {"source": os.fsencode(source), "target": os.fsencode(target)}  # a name may not be UTF-8
        for source, target in targets.items()
        if not (resume and target.exists())
    ]
    faults = []
    if rows:
        with connected(address, workers) as ray:
            style = Style(format, delimiter, search)
            settings = (Parcel.pack(ray, segmenter._state), style, encoding, errors)
            progress("Segmenting", 0, len(rows))
            for done, fault in enumerate(_run(rows, settings), 1):
                faults += [fault] if fault else []
                progress("Segmenting", done, len(rows))
    if faults:
        named = "\n  ".join(sorted(faults)[:_NAMED_FAULTS])
        raise InputError(
            f"{len(faults)} of {len(targets)} files failed; the rest are done:\n  {named}"
        )
    return list(targets.values())


def _plan(files: list[Path], output: Path) -> dict[Path, Path]:
    """Each file keeps its path below the folder that holds them all."""
    if output.exists() and not output.is_dir():
        raise InputError(f"the output {output} is not a folder")
    for file in files:
        if file.resolve().is_relative_to(output):
            raise InputError(f"the input {file} is inside the output folder: choose another folder")
    common = os.path.commonpath([file.parent for file in files])
    return {file: output / file.relative_to(common) for file in files}


def _run(rows: list[dict[str, bytes]], settings: tuple[Any, ...]) -> Iterator[str]:
    """For each file as it ends, what went wrong, or ""."""
    import ray.data

    context = ray.data.DataContext.get_current().copy()
    context.enable_progress_bars = context.print_on_execution_start = False
    logging.getLogger("ray.data").setLevel(logging.ERROR)
    with ray.data.DataContext.current(context):
        dataset = ray.data.from_items(rows, override_num_blocks=min(len(rows), _MAX_BLOCKS))
        for batch in dataset.map(_segment_row, fn_args=settings).iter_batches(batch_size=None):
            yield from map(str, batch["fault"])


def _segment_row(row: dict[str, bytes], parcel: Parcel, *settings: Any) -> dict[str, str]:
    source, target = os.fsdecode(row["source"]), Path(os.fsdecode(row["target"]))
    try:
        _segment_file(parcel.open(), source, target, *settings)
        fault = ""
    except InputError as error:
        fault = str(error)
    except OSError as error:
        fault = f"cannot write {target}: {error.strerror}"
    return {"fault": fault.encode(errors="backslashreplace").decode()}


def _segment_file(
    state: State, source: str, target: Path, style: Style, encoding: str | None, errors: str
) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("wb") as file:
            for text in read_batches([source], _BATCH, encoding, errors):
                file.write(state.render(text, style, False))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(FileNotFoundError):
            draft.unlink()
