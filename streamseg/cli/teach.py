"""`streamseg teach`: learn from corrected sentences."""

from pathlib import Path

import click

from streamseg.cli.files import INPUT, output_option, read_corpora
from streamseg.cli.report import counted, remark
from streamseg.cli.state_options import StateOptions, decoding_options, state_options


@click.command()
@click.argument("corpora", metavar="CORPUS...", nargs=-1, required=True, type=INPUT)
@output_option
@state_options
@decoding_options
def teach(
    corpora: tuple[str, ...],
    output: Path | None,
    origin: StateOptions,
    encoding: str | None,
    errors: str,
) -> None:
    """Learn from correctly segmented sentences.

    Each then comes out as taught, and similar ones improve. Needs --state or -o.

    \b
    Example:
      echo "南京市 长江 大桥" | streamseg teach - --state notes
    """
    sentences = read_corpora(corpora, encoding, errors).sentences
    with origin.edit(output) as state:
        state.teach(sentences)
    remark(f"Taught {counted(len(sentences), 'sentence')}; position {state.position}.")
