"""`python -m streamseg.integrations.jieba`, which takes the flags of `python -m jieba`."""

import sys
from pathlib import Path

import click

from streamseg import Segmenter, __version__
from streamseg.cli import reporting_errors, use_utf8
from streamseg.cli.files import INPUT
from streamseg.cli.state_options import StateOptions, decoding_options, state_options
from streamseg.integrations import jieba
from streamseg.text.batches import STDIN, read_batches
from streamseg.text.decoding import split_lines

_BATCH = 1 << 16  # bytes


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("filename", default=STDIN, type=INPUT)
@click.option(
    "-d",
    "--delimiter",
    metavar="[DELIM]",
    is_flag=False,
    flag_value=" ",
    default=" / ",
    help='What goes between words: " / ", or with a bare -d one space.',
)
@click.option("-p", "--pos", is_flag=False, flag_value="_", hidden=True)
@click.option("-D", "--dict", "dictionary", type=INPUT, help="Add this main dictionary.")
@click.option("-u", "--user-dict", type=INPUT, help="Keep this file's words whole.")
@click.option("-a", "--cut-all", is_flag=True, help="Give every word that is found.")
@click.option("-n", "--no-hmm", is_flag=True, help="Do not guess unknown words.")
@click.option("-q", "--quiet", is_flag=True, help="Print no warnings.")
@click.version_option(__version__, "-V", "--version", message="streamseg %(version)s")
@state_options
@decoding_options
def command(
    filename: str,
    delimiter: str,
    pos: str | None,
    dictionary: str | None,
    user_dict: str | None,
    cut_all: bool,
    no_hmm: bool,
    quiet: bool,
    origin: StateOptions,
    encoding: str | None,
    errors: str,
) -> None:
    """Cut a file, or standard input, in jieba's manner. It learns nothing.

    \b
    Example:
      python -m streamseg.integrations.jieba -d " " -u terms.txt notes.txt
    """
    if pos is not None:
        raise click.UsageError("-p is not offered: streamseg gives no parts of speech")
    if quiet:
        jieba.setLogLevel("ERROR")
    with reporting_errors():
        tokenizer = jieba.Tokenizer(dictionary, source=Segmenter(origin.read()))
        tokenizer.initialize()
        if user_dict:
            tokenizer.load_userdict(Path(user_dict))
        for text in read_batches([filename], _BATCH, encoding, errors):
            for line in split_lines(text):
                print(delimiter.join(tokenizer.lcut(line, cut_all, not no_hmm)))
            sys.stdout.flush()


def main() -> None:
    use_utf8()
    command(prog_name="python -m streamseg.integrations.jieba")
