"""`streamseg conform`: learn output rules for another standard."""

from pathlib import Path

import click

from streamseg.cli.files import INPUT, output_option, read_corpora
from streamseg.cli.progress import progress_bar
from streamseg.cli.report import counted, remark
from streamseg.cli.state_options import StateOptions, decoding_options, state_options
from streamseg.segmenter import Segmenter


@click.command()
@click.argument("corpora", metavar="[CORPUS]...", nargs=-1, type=INPUT)
@click.option("--list", "listing", is_flag=True, help="Print the rules, in order.")
@output_option
@state_options
@decoding_options
def conform(
    corpora: tuple[str, ...],
    listing: bool,
    output: Path | None,
    origin: StateOptions,
    encoding: str | None,
    errors: str,
) -> None:
    """Learn your own standard from a segmented sample.

    The split and merge rules replace any earlier ones. Learning them needs --state or -o.

    \b
    Examples:
      streamseg conform house-style.txt --state house
      streamseg conform --list --state house
    """
    if corpora:
        from streamseg.conform.learn import conform as learn_rules

        sentences = read_corpora(corpora, encoding, errors).sentences
        with origin.edit(output) as state, progress_bar() as progress:
            learn_rules(state, sentences, progress)
        learned = counted(state.describe()["rules"], "rule")
        remark(f"Learned {learned}; position {state.position}.")
    elif listing and not output:
        state = origin.read()
    else:
        raise click.UsageError("give a CORPUS to learn from, or --list alone to see the rules")
    if listing:
        for rule in Segmenter(state).rules():
            print(rule)
