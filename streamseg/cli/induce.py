"""`streamseg induce`: a segmenter from raw text alone."""

from pathlib import Path

import click

from streamseg import snapshot
from streamseg.cli.files import INPUT, OUTPUT, check_output, read_input
from streamseg.cli.progress import progress_bar
from streamseg.cli.state_options import decoding_options, store_option
from streamseg.state import origins
from streamseg.text.decoding import split_lines


@click.command()
@click.argument("texts", metavar="TEXT...", nargs=-1, required=True, type=INPUT)
@click.option("--method", type=click.Choice(["mdl", "em"]), default="mdl", show_default=True)
@click.option("--raw", is_flag=True, help="No folding, and no rules for letters or punctuation.")
@click.option("-o", "--output", type=OUTPUT, help="Also write what it learned as a snapshot.")
@decoding_options
@store_option
def induce(
    texts: tuple[str, ...],
    method: str,
    raw: bool,
    output: Path | None,
    encoding: str | None,
    errors: str,
    store: Path | None,
) -> None:
    """Find the words in raw text files, with no labels at all.

    Prints its segmentation of the text.

    \b
    Example:
      streamseg induce novel.txt --method mdl -o novel.msgpack > novel.words.txt
    """
    from streamseg.induce import induce as induce_words

    if output:
        check_output(output)
        snapshot.check_replaceable(output)
    lines = [line for path in texts for line in split_lines(read_input(path, encoding, errors))]
    with progress_bar() as progress:
        induced = induce_words(lines, method, raw=raw, progress=progress)
    if output:  # first, since the reader of a pipe may leave early
        snapshot.write(output, origins.to_document(induced.state()))
    for words in induced.sentences:
        print(" ".join(words))
