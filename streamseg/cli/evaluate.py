"""`streamseg eval`: scores against a gold segmentation."""

from pathlib import Path

import click
from click.core import ParameterSource

from streamseg.cli.files import INPUT, OUTPUT, check_text_output, name_of, read_corpora, read_input
from streamseg.cli.plot import check_plot, plot_curves
from streamseg.cli.progress import progress_bar
from streamseg.cli.report import json_option, print_json, print_table
from streamseg.cli.state_options import (
    StateOptions,
    add_dictionaries,
    decoding_options,
    frozen_option,
    state_options,
    user_dict_option,
)
from streamseg.evaluation import Scores, answer, f1_curve, mistakes, score
from streamseg.state.state import State
from streamseg.state.vocabulary import Vocabulary
from streamseg.text.corpus import parse_corpus

_Sentences = list[list[str]]
_NEEDING_A_STATE = {"--from", "--model", "--raw", "--order", "--budget", "--state", "-u", "--plot"}


@click.command("eval")
@click.argument("gold_path", metavar="GOLD", type=INPUT)
@click.option("--predicted", "predicted_path", type=INPUT, help="Score this file, not a state.")
@json_option
@click.option("--mistakes", "mistakes_path", type=OUTPUT, help="Write each mistake to this file.")
@click.option("--plot", type=OUTPUT, help="Draw F1 against lines read, learning beside frozen.")
@frozen_option
@user_dict_option
@state_options
@decoding_options
def evaluate(
    gold_path: str,
    predicted_path: str | None,
    as_json: bool,
    mistakes_path: Path | None,
    plot: Path | None,
    frozen: bool,
    dictionaries: tuple[Path, ...],
    origin: StateOptions,
    encoding: str | None,
    errors: str,
) -> None:
    """Score a state, or another tool's output, against gold text.

    A throw-away fork reads GOLD without its spaces, learning as it goes unless --frozen.

    \b
    Examples:
      streamseg eval gold.txt --state notes --frozen
      streamseg eval gold.txt --predicted theirs.txt --json
    """
    if predicted_path:
        _refuse_state_options(click.get_current_context())
    for output in filter(None, (mistakes_path, plot)):
        check_text_output(output, [gold_path, predicted_path or gold_path, *map(str, dictionaries)])
    if plot:
        check_plot(plot)
    gold = read_corpora([gold_path], encoding, errors).sentences
    if predicted_path:
        text = read_input(predicted_path, encoding, errors)
        predicted, vocabulary = parse_corpus(text, name_of(predicted_path)).sentences, None
    else:
        state = origin.read()
        add_dictionaries(state, dictionaries)
        predicted, vocabulary = _run(state, gold, frozen, plot), Vocabulary(state)
    scores = score(gold, predicted, vocabulary)
    if mistakes_path:
        _write_mistakes(mistakes_path, gold, predicted)
    _print(scores, as_json)


def _refuse_state_options(context: click.Context) -> None:
    for option in context.command.params:
        given = context.get_parameter_source(option.name or "") is ParameterSource.COMMANDLINE
        if given and _NEEDING_A_STATE.intersection(option.opts):
            raise click.UsageError(f"--predicted scores a file, so it takes no {option.opts[0]}")


def _run(state: State, gold: _Sentences, frozen: bool, plot: Path | None) -> _Sentences:
    """The answers to score. A plot needs both kinds."""
    wanted = "frozen" if frozen else "learning"
    with progress_bar() as progress:
        answers = {
            mode: answer(state, gold, mode == "learning", progress)
            for mode in (("learning", "frozen") if plot else (wanted,))
        }
    if plot:
        plot_curves(plot, {mode: f1_curve(gold, words) for mode, words in answers.items()})
    return answers[wanted]


def _write_mistakes(path: Path, gold: _Sentences, predicted: _Sentences) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("sentence\tgold\tpredicted\n")
        for number, expected, given in mistakes(gold, predicted):
            file.write(f"{number}\t{' '.join(expected)}\t{' '.join(given)}\n")


def _print(scores: Scores, as_json: bool) -> None:
    fields = scores._asdict()
    if as_json:
        print_json(fields)
    else:
        print_table([(name, f"{x:.4f}") for name, x in fields.items() if x is not None])
