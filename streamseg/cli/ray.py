"""`streamseg ray`: segment or learn from many files, on this machine's cores or on a cluster."""

import os
from pathlib import Path
from typing import Any

import click

from streamseg.cli import state_options as options
from streamseg.cli.files import INPUT
from streamseg.cli.progress import progress_bar
from streamseg.cli.report import counted, remark
from streamseg.cli.state_options import StateOptions
from streamseg.integrations import ray as jobs
from streamseg.integrations.ray.learning import SHARD_SIZE, SHARDS
from streamseg.segmenter import Segmenter
from streamseg.state.style import Style
from streamseg.store.store import Store

files_argument = click.argument(
    "files", nargs=-1, required=True, metavar="FILE|FOLDER...", type=INPUT
)
address_option = click.option(
    "--address", metavar="ADDRESS", help="Join this Ray cluster instead of starting a local one."
)
workers_option = click.option(
    "--workers",
    metavar="N",
    type=click.IntRange(min=1),
    help="The processes of a local Ray.  [default: one for each core]",
)


@click.group()
def ray() -> None:
    """Segment or learn from many files on Ray. Needs the extra streamseg[ray].

    \b
    Example:
      streamseg ray learn archive/ --state archive
    """
    # Otherwise Ray answers a plain SIGTERM with a C++ stack trace.
    os.environ.setdefault("RAY_DISABLE_FAILURE_SIGNAL_HANDLER", "1")


@ray.command()
@files_argument
@click.option("-o", "--output", required=True, metavar="FOLDER", help="Where the results go.")
@options.state_options
@options.user_dict_option
@options.style_options
@options.decoding_options
@click.option("--resume", is_flag=True, help="Skip each file whose result exists.")
@address_option
@workers_option
def segment(
    origin: StateOptions, dictionaries: tuple[Path, ...], style: Style, **settings: Any
) -> None:
    """Segment each file into one of the same name under FOLDER. Learns nothing.

    \b
    Example:
      streamseg ray segment archive/ -o words/ --from archive
    """
    with origin.open(False, dictionaries) as state, progress_bar() as progress:
        done = jobs.segment(
            segmenter=Segmenter(state), progress=progress, **style._asdict(), **settings
        )
    remark(f"Segmented {counted(len(done), 'file')} into {settings['output']}.")


@ray.command()
@files_argument
@options.state_options
@click.option(
    "--shards",
    metavar="N",
    type=click.IntRange(min=1),
    default=SHARDS,
    help=f"The forks in a round: the most workers that it can use.  [default: {SHARDS}]",
)
@click.option(
    "--shard-size",
    metavar="CHARACTERS",
    type=click.IntRange(min=1),
    default=SHARD_SIZE,
    help=f"How much each fork reads.  [default: {SHARD_SIZE}]",
)
@options.decoding_options
@address_option
@workers_option
def learn(origin: StateOptions, **settings: Any) -> None:
    """Learn from the files in rounds: fork for each shard, learn, merge.

    Each round is saved in --state. To resume an interrupted job, run it again.

    \b
    Example:
      streamseg ray learn archive/ --state archive --from zh
    """
    if origin.name is None:
        raise click.UsageError("say where to keep what is learned: --state NAME")
    source: Any = origin.source
    with progress_bar() as progress:
        settings |= {"store": Store(origin.store), "budget": origin.budget, "progress": progress}
        position = jobs.learn(name=origin.name, source=source, **settings)
    remark(f"{origin.name} stands at position {position}.")
