"""`streamseg train`: a snapshot from segmented text."""

from pathlib import Path

import click

from streamseg import snapshot
from streamseg.cli.files import INPUT, OUTPUT, check_output, read_corpora
from streamseg.cli.progress import progress_bar
from streamseg.cli.report import counted, remark
from streamseg.cli.state_options import budget_option, decoding_options, store_option
from streamseg.errors import InputError
from streamseg.models import DEFAULT_KIND, KINDS, settle_options
from streamseg.state import origins
from streamseg.text.decoding import BadLine
from streamseg.text.dictionary import read_dictionary
from streamseg.text.entries import Entry


@click.command()
@click.argument("corpora", metavar="CORPUS...", nargs=-1, required=True, type=INPUT)
@click.option("-o", "--output", required=True, type=OUTPUT, help="The snapshot to write.")
@click.option("--model", type=click.Choice(list(KINDS)), default=DEFAULT_KIND, show_default=True)
@click.option("--raw", is_flag=True, help="No folding, and no rules for letters or punctuation.")
@click.option("--order", type=int, metavar="N", help="The context length of the ppm model.")
@click.option("--words", "lists", multiple=True, type=INPUT, help="An outside word list.")
@budget_option
@decoding_options
@store_option
def train(
    corpora: tuple[str, ...],
    output: Path,
    model: str,
    raw: bool,
    order: int | None,
    lists: tuple[str, ...],
    budget: int | None,
    encoding: str | None,
    errors: str,
    store: Path | None,
) -> None:
    """Train a model on segmented text.

    A corpus has spaces between its words, or is word/TAG or CoNLL-U.

    \b
    Example:
      streamseg train gold.txt --words terms.txt -o mine.msgpack
    """
    try:
        options = settle_options(model, {} if order is None else {"order": order})
    except InputError as error:
        raise click.UsageError(str(error)) from None
    check_output(output)
    snapshot.check_replaceable(output)
    corpus = read_corpora(corpora, encoding, errors)
    words = [entry for path in lists for entry in _read_list(path, encoding)]
    sources = {"corpora": corpora, "words": lists}
    with progress_bar() as progress:
        state = origins.train(
            model,
            corpus.sentences,
            tags=corpus.tags,
            words=words,
            raw=raw,
            budget=budget,
            provenance={key: _file_names(paths) for key, paths in sources.items() if paths},
            progress=progress,
            options=options,
        )
    snapshot.write(output, origins.to_document(state))
    remark(f"Trained {model} on {counted(len(corpus.sentences), 'sentence')}; wrote {output}.")


def _read_list(path: str, encoding: str | None) -> list[Entry]:
    """`--encoding` is the corpus's, and a list often comes from elsewhere."""
    try:
        return read_dictionary(path)
    except BadLine:
        return read_dictionary(path, encoding)


def _file_names(paths: tuple[str, ...]) -> str:
    """Without folders: a snapshot is shared, and should be the same wherever it was built."""
    return ", ".join(Path(path).name for path in paths)
