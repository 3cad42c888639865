"""`streamseg explain`: why a text is cut as it is."""

from pathlib import Path

import click

from streamseg.cli.files import typed_text
from streamseg.cli.report import json_option, print_json, print_table
from streamseg.cli.state_options import (
    StateOptions,
    add_dictionaries,
    state_options,
    user_dict_option,
)
from streamseg.results import Boundary


@click.command()
@click.argument("text", type=typed_text)
@json_option
@user_dict_option
@state_options
def explain(text: str, as_json: bool, dictionaries: tuple[Path, ...], origin: StateOptions) -> None:
    """Show what decided each boundary of a text, and how surely.

    It learns nothing.

    \b
    Example:
      streamseg explain 南京市长江大桥 --state notes
    """
    state = origin.read()
    add_dictionaries(state, dictionaries)
    boundaries = state.explain(text)
    if as_json:
        print_json([boundary._asdict() for boundary in boundaries])
        return
    print_table([[" ".join(state.cut(text))]])
    if boundaries:
        header = ("offset", "gap", "decision", "confidence", "cause", "detail")
        print()
        print_table([header, *(_row(text, boundary) for boundary in boundaries)])


def _row(text: str, boundary: Boundary) -> tuple[str, ...]:
    offset, cut, confidence, cause, detail, evidence = boundary
    if evidence:
        detail += f" ({', '.join(f'{name} {value:g}' for name, value in evidence.items())})"
    gap = text[offset - 1] + ("|" if cut else "-") + text[offset]
    return str(offset), gap, "cut" if cut else "join", f"{confidence:.2f}", cause, detail
