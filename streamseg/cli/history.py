"""The commands that list, copy, compare, merge and rewind stored states."""

import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from streamseg.cli import state_options as options
from streamseg.store.store import Store
from streamseg.text.batches import read_batches
from streamseg.text.decoding import split_lines

_BATCH = 1 << 20  # bytes

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def _open(folder: Path | None) -> Store:
    options.show_warnings_plainly()
    return Store(folder)


def _say(message: str) -> None:
    click.echo(message, err=True)


def _print_json(value: Any) -> None:
    click.echo(json.dumps(value, ensure_ascii=False))


def _print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    from rich.cells import cell_len, set_cell_size  # names may be twice as wide as they are long

    table = [list(map(str, row)) for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
    for row in table:
        click.echo("  ".join(map(set_cell_size, row, widths)).rstrip())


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
        _print_json(found)
    elif found:
        _print_table(("NAME", "MODEL", "POSITION", "FROM"), list(map(_state_row, found)))
    else:
        _say(f"There are no states in {opened.folder} yet: `streamseg --state NAME` makes one.")
    for state in found:
        if "error" in state:
            _say(f"Warning: {state['error']}")


def _state_row(state: dict[str, Any]) -> tuple[object, ...]:
    if "error" in state:
        return state["name"], "?", "?", "(damaged)"
    parent = state["parent"]
    at = f"@{parent['position']}" if parent["kind"] == "state" else ""
    return state["name"], state["model"], state["position"], parent["source"] + at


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
    _say(f"Forked {source} as {name}.")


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
        _print_json([entry._asdict() for entry in entries])
        return
    rows = [
        (
            position,
            time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(when)),
            event + pin * ", pinned",
        )
        for position, when, event, pin in entries
    ]
    _print_table(("POSITION", "TIME", "WHAT"), rows)


@click.command()
@click.argument("before", metavar="A")
@click.argument("after", metavar="B")
@click.argument("files", nargs=-1, metavar="[TEXT]...", type=click.Path(readable=False))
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
        _print_json(found._asdict() | {"lines": [line._asdict() for line in found.lines]})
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
    _say(f"{name} is as it was at position {position}, and now stands at {now}.")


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
        _say(f"Conflict ({kind} {subject}): kept {kept}; dropped {', '.join(dropped)}.")
    _say(f"{into} holds what its sources have learned, and stands at position {position}.")


@click.command()
@click.argument("source")
@click.option("-o", "--output", required=True, metavar="SNAPSHOT", type=click.Path(readable=False))
@options.store_option
def export(source: str, output: str, store: Path | None) -> None:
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
    _say(f"Deleted {name}.")
