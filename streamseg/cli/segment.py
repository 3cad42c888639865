"""`streamseg segment`: lines in, words out."""

import io
import os
import select
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from streamseg.cli import COMMANDS
from streamseg.cli import state_options as options
from streamseg.cli.files import INPUT, OUTPUT, check_text_output
from streamseg.cli.state_options import StateOptions
from streamseg.cli.stopping import Stopper
from streamseg.errors import InputError
from streamseg.state.state import State
from streamseg.state.style import Style
from streamseg.store.policy import Policy
from streamseg.store.sources import is_path
from streamseg.text.batches import STDIN, read_batches, split_after

_LEARNING_BATCH = 1 << 17  # bytes: one journal record, and a few milliseconds of work
_FROZEN_BATCH = 1 << 20  # enough for every thread to have several pieces


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...", type=INPUT)
@options.state_options
@options.frozen_option
@options.user_dict_option
@options.style_options
@options.decoding_options
@click.option("-o", "--output", metavar="FILE", type=OUTPUT, help="Write here, not to stdout.")
@click.option("--resume", is_flag=True, help="Go on where an interrupted run of this command was.")
@options.policy_options
def segment(
    files: tuple[str, ...],
    origin: StateOptions,
    frozen: bool,
    dictionaries: tuple[Path, ...],
    style: Style,
    encoding: str | None,
    errors: str,
    output: Path | None,
    resume: bool,
    policy: Policy,
) -> None:
    """Cut each line of the files, or of standard input, into words, and learn from it.

    What is learned lasts for the run, or with --state for good.

    \b
    Examples:
      echo 我们明天去北京 | streamseg segment
      streamseg segment notes.txt --state notes -o words.txt --resume
    """
    files = files or (STDIN,)
    output = None if output == Path("-") else output
    origin.check_dictionaries(not frozen, dictionaries)
    if resume and (frozen or origin.name is None or output is None or STDIN in files):
        raise click.UsageError("--resume needs input files, --state and -o, and no --frozen")
    _check_files(files, output, [*dictionaries, origin.source])
    batches = read_batches(files, _FROZEN_BATCH if frozen else _LEARNING_BATCH, encoding, errors)
    resumable = output is not None and _are_regular(files, output)
    if resume and not resumable:
        raise InputError("--resume needs regular files, which can be read a second time")

    with Stopper() as stopper:
        if output and resumable and origin.name is not None and not frozen:
            from streamseg.cli.resume import FileJob

            with (
                closing(origin.hold(policy)) as writer,
                closing(FileJob(writer, files, output, style, encoding)) as job,
            ):
                batches = job.begin(batches, resume)
                _pump(writer.state, _paced(batches, policy), style, True, job.write, stopper)
                job.finish()
            return
        with origin.open(not frozen, dictionaries, policy) as state, _sink(output) as write:
            paced = _paced(batches, policy) if state.journal else batches
            _pump(state, paced, style, not frozen, write, stopper)


def _pump(
    state: State,
    batches: Iterable[str],
    style: Style,
    learn: bool,
    write: Callable[[bytes], None],
    stopper: Stopper,
) -> None:
    for text in batches:
        stopper.defer()
        answer = state.render(text, style, learn)
        stopper.defer_briefly()
        write(answer)
        stopper.allow()


def _paced(batches: Iterable[str], policy: Policy) -> Iterator[str]:
    """End a batch wherever a snapshot is due, since one is taken only between batches."""
    room = policy.snapshot_every
    for rest in batches:
        while rest:
            text, rest = split_after(rest, room)
            room = room - text.count("\n") or policy.snapshot_every
            yield text


@contextmanager
def _sink(output: Path | None) -> Iterator[Callable[[bytes], None]]:
    """A function that writes at once, so that a live reader never waits on a buffer."""
    with io.FileIO(output, "w") if output else io.FileIO(1, "w", closefd=False) as file:

        def write(data: bytes) -> None:
            rest = memoryview(data)
            while rest:
                done = file.write(rest)
                if done is None:  # a full pipe in non-blocking mode
                    select.select([], [file], [])
                rest = rest[done or 0 :]

        yield write


def _check_files(files: Iterable[str], output: Path | None, also_read: list[Any]) -> None:
    """Refuse a missing input, or an output that is an input, before anything is changed."""
    inputs = {name: _stat_input(name) for name in files}
    for path in filter(lambda source: isinstance(source, str | Path), also_read):
        with suppress(OSError):
            if isinstance(path, Path) or is_path(path):
                inputs[str(path)] = Path(path).stat()
    with suppress(OSError):
        target = output.stat() if output else os.fstat(1)
        for name, source in inputs.items():
            if stat.S_ISREG(target.st_mode) and os.path.samestat(source, target):
                raise InputError(f"the output is also the input {name}: write to another file")
    if output is not None:
        check_text_output(output)


def _stat_input(name: str) -> os.stat_result:
    try:
        status = os.fstat(0) if name == STDIN else Path(name).stat()
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}{_hint(name)}") from None
    if stat.S_ISDIR(status.st_mode):
        raise InputError(f"cannot read {name}: it is a folder")
    return status


def _hint(missing: str) -> str:
    if missing in COMMANDS:
        return f". Options go after the command: streamseg {missing} ..."
    if not (missing.isascii() or "." in missing or "/" in missing):
        return ". To cut this text itself, pipe it in: echo TEXT | streamseg"
    return ""


def _are_regular(files: Iterable[str], output: Path) -> bool:
    inputs = all(name != STDIN and Path(name).is_file() for name in files)
    return inputs and (output.is_file() or not output.exists())
