"""Print the published figures beside ours: `python -m tools.reproduce CORPORA --plot FILE`."""

from pathlib import Path

import click

from tools.reproduce import curves, experiments
from tools.reproduce.corpora import Corpora

PAPERS = {
    "teahan": experiments.teahan,
    "zhikov": experiments.zhikov,
    "ge": experiments.ge,
    "gao": experiments.gao,
}


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--only", type=click.Choice(["brent", *PAPERS]), multiple=True)
@click.option("--plot", type=click.Path(path_type=Path), default="curves.png", show_default=True)
def main(folder: Path, only: tuple[str, ...], plot: Path) -> None:
    """Run the experiments on the corpora in FOLDER, and draw Brent and Tao's learning curves."""
    corpora = Corpora(folder)
    for paper in only or ["brent", *PAPERS]:
        if paper == "brent":
            measured = curves.measure(corpora)
            curves.draw(measured, plot)
            header, *rows = curves.table(measured)
        else:
            header, rows = ["Experiment", "Published", "Ours"], list(PAPERS[paper](corpora))
        click.echo(f"\n## {paper.title()}\n")
        for row in (header, ["---"] * len(header), *rows):
            click.echo(f"| {' | '.join(row)} |")


main()
