"""The `streamseg` command: finds the subcommand, and turns every failure into one line."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from streamseg import __version__
from streamseg.errors import StreamsegError

# Each is imported only when it runs, so that one command never pays for another's libraries.
COMMANDS = {
    "segment": "segment:segment",
    "serve": "serve:serve",
    "explain": "explain:explain",
    "train": "train:train",
    "induce": "induce:induce",
    "eval": "evaluate:evaluate",
    "teach": "teach:teach",
    "conform": "conform:conform",
    "words": "words:words",
    "states": "history:states",
    "fork": "history:fork",
    "log": "history:log",
    "diff": "history:diff",
    "rollback": "history:rollback",
    "snapshot": "history:snapshot",
    "unpin": "history:unpin",
    "merge": "history:merge",
    "export": "history:export",
    "delete": "history:delete",
    "ray": "ray:ray",
    "completion": "completion:completion",
}
_OWN_OPTIONS = ("-h", "--help", "-V", "--version")
_INTERRUPTED = 130  # what a shell reports for Ctrl-C


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, function = COMMANDS[cmd_name].split(":")
        return getattr(import_module(f"{__name__}.{module}"), function)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if len(args) > 2 and args[0] == "--store" and args[2] in COMMANDS:
            args = [*args[2:], *args[:2]]  # every command takes it, so it may come first
        return super().parse_args(ctx, ["segment", *args] if _means_segment(ctx, args) else args)

    def invoke(self, ctx: click.Context) -> Any:
        with reporting_errors():
            return super().invoke(ctx)


def _means_segment(ctx: click.Context, args: list[str]) -> bool:
    """Whether the arguments are those of `segment`, with its name left out."""
    if not args:
        return not ctx.resilient_parsing and not (sys.stdin and sys.stdin.isatty())
    first = args[0]
    if first in COMMANDS or first in _OWN_OPTIONS:
        return False
    is_bare_word = first.replace("-", "").isalpha() and first.isascii() and first[0] != "-"
    if is_bare_word and not ctx.resilient_parsing and not Path(first[:255]).exists():
        from difflib import get_close_matches

        close = get_close_matches(first.lower(), [*COMMANDS, "--help", "--version"], n=1)
        hint = f" Did you mean {close[0]!r}?" if close else ""
        raise click.UsageError(f"{first!r} is neither a command nor a file.{hint}", ctx)
    return True


@contextmanager
def reporting_errors() -> Iterator[None]:
    """End a command without a traceback, whatever its user did."""
    try:
        try:
            yield
        finally:
            _flush_output()
    except BrokenPipeError:
        raise click.exceptions.Exit(0) from None  # the reader has all it wants, as with `| head`
    except KeyboardInterrupt:
        raise click.exceptions.Exit(_INTERRUPTED) from None
    except StreamsegError as error:
        raise click.ClickException(str(error)) from None
    except OSError as error:
        place = "" if error.filename is None else f"{error.filename}: "
        raise click.ClickException(f"{place}{error.strerror or error}") from None
    except MemoryError:
        raise click.ClickException("there is not enough memory") from None


def _flush_output() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        # Python would try again as it exits, and print that failure too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def use_utf8() -> None:
    """Write UTF-8 with LF line ends, whatever the locale and the platform."""
    if sys.stdout is None:
        sys.stdout = Path(os.devnull).open("w")  # noqa: SIM115 - it was closed by the caller
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, "-V", "--version", message="streamseg %(version)s")
def command() -> None:
    """Cut Chinese, Japanese or Thai text into words, and learn from it on the way.

    With no command, `segment` is meant.

    \b
    Examples:
      echo 我们明天去北京 | streamseg
      streamseg notes.txt --state notes
      streamseg words new --state notes
    """


def main() -> None:
    use_utf8()
    command(prog_name="streamseg")
