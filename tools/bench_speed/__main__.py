"""Print the tables of docs/speed.md: `python -m tools.bench_speed CORPORA`."""

from pathlib import Path

import click

from tools.bench_speed import growth, peers, processes
from tools.timing import corpora_argument

BENCHMARKS = {
    "chinese": peers.chinese,
    "start": processes.start_and_memory,
    "cores": processes.two_cores,
    "languages": peers.other_languages,
    "growth": growth.report,
    "training": processes.training,
}


@click.command()
@corpora_argument
@click.option("--only", type=click.Choice(list(BENCHMARKS)), multiple=True)
@click.option("--rounds", default=9, show_default=True, help="Each figure is the best of these.")
def main(corpora: Path, only: tuple[str, ...], rounds: int) -> None:
    """Measure streamseg beside its peers, on the same text and in the same run."""
    for name in only or BENCHMARKS:
        BENCHMARKS[name](corpora, rounds)


if __name__ == "__main__":
    main()
