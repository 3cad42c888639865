"""`streamseg words`: the user's words, and those that the stream taught."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from streamseg.cli.files import INPUT, name_of, output_option, standard_input, typed_text
from streamseg.cli.report import counted, json_option, print_json, print_table, remark
from streamseg.cli.state_options import StateOptions, check_encoding_option, state_options
from streamseg.text.dictionary import read_dictionary

_TABLE_ROWS = 50
_DONE = {"hard": "Added", "soft": "Added", "blocked": "Blocked"}


@click.group()
def words() -> None:
    """Add, block and list words, or see those it has discovered.

    \b
    Examples:
      streamseg words add 雾岚茶 --state notes
      streamseg words new --state notes
    """


def _edit_options(command: Callable[..., None]) -> Callable[..., None]:
    decorators: tuple[Callable[..., Any], ...] = (
        state_options,
        output_option,
        click.option(
            "--encoding",
            metavar="NAME",
            callback=check_encoding_option,
            help="The encoding of the files.",
        ),
        click.option("-f", "--file", "files", multiple=True, type=INPUT, help="A dictionary file."),
        click.argument("typed", metavar="[WORD]...", nargs=-1, type=typed_text),
    )
    for decorate in decorators:
        command = decorate(command)
    return command


@words.command()
@_edit_options
@click.option("--soft", is_flag=True, help="Only add them to the model's lexicon.")
def add(soft: bool, **options: Any) -> None:
    """Always keep these words whole.

    \b
    Examples:
      streamseg words add 雾岚茶 "Blue Heron" --state notes
      streamseg words add --file terms.txt --soft --state notes
    """
    _edit("soft" if soft else "hard", **options)


@words.command()
@_edit_options
def block(**options: Any) -> None:
    """Never give these words whole.

    \b
    Example:
      streamseg words block 的话 --state notes
    """
    _edit("blocked", **options)


@words.command()
@_edit_options
def remove(**options: Any) -> None:
    """Undo an add or a block.

    \b
    Example:
      streamseg words remove 雾岚茶 --state notes
    """
    _edit(None, **options)


def _edit(
    mode: str | None,
    typed: tuple[str, ...],
    files: tuple[str, ...],
    encoding: str | None,
    output: Path | None,
    origin: StateOptions,
) -> None:
    _check_typed(typed, files)
    listed = list(typed)
    for path in files:
        source = standard_input() if path == "-" else path
        entries = read_dictionary(source, encoding, keep_zero=mode in (None, "blocked"))
        if not entries:
            raise click.ClickException(f"{name_of(path)} holds no words")
        listed += [entry.word for entry in entries]
    with origin.edit(output) as state:
        before = state.describe()["user_words"]
        state.edit_words(listed, mode)
    if mode:
        remark(f"{_DONE[mode]} {counted(len(set(listed)), 'word')}; position {state.position}.")
        return
    removed = before - state.describe()["user_words"]
    remark(f"Removed {counted(removed, 'word')}; position {state.position}.")
    if removed < len(set(listed)):
        remark("Only added and blocked words can be removed. To split another, block it.")


def _check_typed(typed: tuple[str, ...], files: tuple[str, ...]) -> None:
    if not typed and not files:
        raise click.UsageError("give some words, or a dictionary with --file")
    for word in typed:
        if word.endswith((".txt", ".csv", ".tsv", ".dic", ".dict")) and Path(word[:255]).is_file():
            raise click.UsageError(f"{word} is a file: read its words with --file")


@words.command("list")
@json_option
@state_options
def list_words(as_json: bool, origin: StateOptions) -> None:
    """List the added and blocked words.

    \b
    Example:
      streamseg words list --state notes
    """
    listed = origin.read().user_words()
    if as_json:
        print_json([word._asdict() for word in listed])
    elif listed:
        print_table(listed)
    else:
        remark("No words have been added or blocked.")


@words.command()
@click.option(
    "--limit",
    type=click.IntRange(0),
    metavar="N",
    help=f"The commonest N.  [default: {_TABLE_ROWS} in a table, else all]",
)
@json_option
@click.option("--jieba", is_flag=True, help="Print a dictionary file that jieba loads.")
@state_options
def new(limit: int | None, as_json: bool, jieba: bool, origin: StateOptions) -> None:
    """List the words that raw text has taught it, commonest first.

    \b
    Examples:
      streamseg words new --state notes
      streamseg words new --state notes --jieba > userdict.txt
    """
    if as_json and jieba:
        raise click.UsageError("choose one of --json and --jieba")
    found = origin.read().new_words(limit)
    if as_json:
        print_json([word._asdict() for word in found])
    elif jieba:
        for word, count, _ in found:
            print(word, max(count, 1))  # to jieba, 0 would mean "delete"
    elif found:
        shown = found[:_TABLE_ROWS] if limit is None else found
        rows = [(word, str(count), f"{score:.2f}") for word, count, score in shown]
        print_table([("word", "count", "score"), *rows])
        if len(shown) < len(found):
            remark(f"These are {len(shown)} of {len(found):,}; --limit shows more.")
    else:
        remark("It has discovered no words yet.")
