"""Print the daemon's benchmark table: `python -m tools.bench_daemon TEXT`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from streamseg.text.decoding import read_text, split_lines
from tools.bench_daemon import clients, forks, throughput
from tools.bench_daemon.rig import Rig

BENCHMARKS = {
    "socket": throughput.socket_against_pipe,
    "forks": forks.cost,
    "crowd": clients.crowd,
    "latency": clients.latency,
}


@click.command()
@click.argument("text", type=click.Path(exists=True, dir_okay=False))
@click.option("--from", "source", default="zh", show_default=True, help="A starter or a snapshot.")
@click.option("--only", type=click.Choice(list(BENCHMARKS)), multiple=True)
@click.option("--scale", default=1.0, help="Shrink the long runs, for a quick look.")
def main(text: str, source: str, only: tuple[str, ...], scale: float) -> None:
    """Measure `streamseg serve` on TEXT, a file of raw lines, over loopback."""
    lines = [line for line in split_lines(read_text(text)) if line.strip()]
    click.echo("| Measure | Result | Floor |\n|---|---|---|")
    for name in only or BENCHMARKS:
        with TemporaryDirectory() as store:
            for row in BENCHMARKS[name](Rig(source, Path(store), lines, scale)):
                click.echo(f"| {' | '.join(row)} |")


main()
