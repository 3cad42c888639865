"""The commands that list, copy, compare, merge and rewind stored states."""

import time
from pathlib import Path
from typing import Any

import click

from streamseg.cli import state_options as options
from streamseg.cli.files import INPUT, OUTPUT
from streamseg.cli.report import json_option, print_json, print_table, remark
from streamseg.store.history import LogEntry
from streamseg.store.store import Store
from streamseg.text.batches import read_batches
from streamseg.text.decoding import split_lines

_BATCH = 1 << 20  # bytes


def _open(folder: Path | None) -> Store:
    options.show_warnings_plainly()
    return Store(folder)


@click.command()
@json_option
@options.store_option
def states(as_json: bool, store: Path | None) -> None:
    """List the stored states.

    \b
    Example:
      streamseg states
    """
    opened = _open(store)
    found = opened.states()
    if as_json:
        print_json(found)
    elif found:
        print_table([("NAME", "MODEL", "POSITION", "FROM"), *map(_state_row, found)])
    else:
        remark(f"There are no states in {opened.folder} yet: `streamseg --state NAME` makes one.")
    for state in found:
        if "error" in state:
            remark(f"Warning: {state['error']}")


def _state_row(state: dict[str, Any]) -> tuple[str, ...]:
    if "error" in state:
        return state["name"], "?", "?", "(damaged)"
    parent = state["parent"]
    at = f"@{parent['position']}" if parent["kind"] == "state" else ""
    return state["name"], state["model"], str(state["position"]), parent["source"] + at


@click.command()
@click.argument("source")
@click.argument("name")
@options.budget_option
@options.store_option
def fork(source: str, name: str, budget: int | None, store: Path | None) -> None:
    """Store an independent copy of SOURCE as NAME.

    SOURCE is a starter, a snapshot file, or a stored NAME or NAME@POSITION.

    \b
    Example:
      streamseg fork zh medicine
    """
    _open(store).fork(source, name, budget=budget)
    remark(f"Forked {source} as {name}.")


@click.command()
@click.argument("name")
@json_option
@options.store_option
def log(name: str, as_json: bool, store: Path | None) -> None:
    """List the positions of NAME that can be read, forked or rolled back to.

    \b
    Example:
      streamseg log medicine
    """
    entries = _open(store).log(name)
    if as_json:
        print_json([entry._asdict() for entry in entries])
    else:
        print_table([("POSITION", "TIME", "WHAT"), *map(_log_row, entries)])


def _log_row(entry: LogEntry) -> tuple[str, ...]:
    when = time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(entry.time))
    return str(entry.position), when, entry.event + (", pinned" if entry.pinned else "")


@click.command()
@click.argument("before", metavar="A")
@click.argument("after", metavar="B")
@click.argument("files", nargs=-1, metavar="[TEXT]...", type=INPUT)
@json_option
@options.decoding_options
@options.store_option
def diff(
    before: str,
    after: str,
    files: tuple[str, ...],
    as_json: bool,
    encoding: str | None,
    errors: str,
    store: Path | None,
) -> None:
    """Show the words that B has gained (+) and lost (-) against A.

    With TEXT files, also show each line that they cut differently.

    \b
    Example:
      streamseg diff medicine@1000 medicine notes.txt
    """
    batches = read_batches(files, _BATCH, encoding, errors)
    lines = (line for batch in batches for line in split_lines(batch))
    found = _open(store).diff(before, after, lines)
    if as_json:
        print_json(found._asdict() | {"lines": [line._asdict() for line in found.lines]})
        return
    marks = {"+": found.gained, "-": found.lost}
    marks |= {"blocked": found.blocked, "unblocked": found.unblocked}
    for mark, words in marks.items():
        click.echo("".join(f"{mark} {word}\n" for word in words), nl=False)
    for number, old, new in found.lines:
        click.echo(f"line {number}\n< {' '.join(old)}\n> {' '.join(new)}")


@click.command()
@click.argument("name")
@click.argument("position", type=click.IntRange(min=0))
@options.store_option
def rollback(name: str, position: int, store: Path | None) -> None:
    """Make NAME what it was at POSITION.

    This is one more change, so it can be rolled back in its turn.

    \b
    Example:
      streamseg rollback medicine 1000
    """
    now = _open(store).rollback(name, position)
    remark(f"{name} is as it was at position {position}, and now stands at {now}.")


@click.command()
@click.argument("name", metavar="NAME[@POSITION]")
@click.option("--pin", is_flag=True, help="Keep it until it is unpinned.")
@options.store_option
def snapshot(name: str, pin: bool, store: Path | None) -> None:
    """Take a snapshot of NAME, and print its NAME@POSITION.

    \b
    Example:
      streamseg snapshot medicine --pin
    """
    position = _open(store).snapshot(name, pin=pin)
    click.echo(f"{name.partition('@')[0]}@{position}")


@click.command()
@click.argument("reference", metavar="NAME@POSITION")
@options.store_option
def unpin(reference: str, store: Path | None) -> None:
    """Let a pinned snapshot be pruned like any other.

    \b
    Example:
      streamseg unpin medicine@1000
    """
    _open(store).unpin(reference)


@click.command()
@click.argument("sources", nargs=-1, required=True, metavar="SOURCE...")
@click.option("--into", required=True, metavar="NAME", help="A new state, or one to add to.")
@options.store_option
def merge(sources: tuple[str, ...], into: str, store: Path | None) -> None:
    """Combine what forks have learned since their common ancestor.

    Nothing counts twice, so the same forks can be merged again after they have read more.

    \b
    Example:
      streamseg merge monday tuesday --into week
    """
    position, conflicts = _open(store).merge(sources, into)
    for kind, subject, kept, dropped in conflicts:
        remark(f"Conflict ({kind} {subject}): kept {kept}; dropped {', '.join(dropped)}.")
    remark(f"{into} holds what its sources have learned, and stands at position {position}.")


@click.command()
@click.argument("source")
@click.option("-o", "--output", required=True, metavar="SNAPSHOT", type=OUTPUT)
@options.store_option
def export(source: str, output: Path, store: Path | None) -> None:
    """Write SOURCE as one self-contained snapshot file.

    \b
    Example:
      streamseg export medicine -o medicine.msgpack
    """
    _open(store).export(source, output)


@click.command()
@click.argument("name")
@options.store_option
def delete(name: str, store: Path | None) -> None:
    """Remove NAME, with its history and pins. Its forks are unharmed.

    \b
    Example:
      streamseg delete medicine
    """
    _open(store).delete(name)
    remark(f"Deleted {name}.")
