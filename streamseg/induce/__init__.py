"""A segmenter from raw text alone."""

from collections.abc import Iterable
from typing import NamedTuple

from streamseg.errors import InputError
from streamseg.induce import em, mdl
from streamseg.induce.text import Text, read_lines, write_words
from streamseg.models.training import Progress, quietly
from streamseg.state import origins
from streamseg.state.inputs import check_text
from streamseg.state.state import State

METHODS = {"mdl": mdl.find_cuts, "em": em.find_cuts}

_LEAST_GAPS = 100  # fewer cannot repeat enough to say anything
_MOST_CHARACTERS = 2**31 - 2  # positions are 32-bit


class Induction(NamedTuple):
    sentences: list[list[str]]  # the words of each line, empty lines included
    method: str
    raw: bool

    def state(self) -> State:
        """An ordinary state, trained on these sentences."""
        provenance = {"source": f"induced from raw text by {self.method}"}
        return origins.train("mbdp", self.sentences, raw=self.raw, provenance=provenance)


def induce(
    lines: Iterable[str], method: str, *, raw: bool = False, progress: Progress = quietly
) -> Induction:
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    if isinstance(lines, str | bytes):
        raise InputError("expected the lines of a text, not one string")
    checked = [check_text(line) for line in lines]
    if sum(map(len, checked)) > _MOST_CHARACTERS:
        raise InputError(f"the text is longer than the limit of {_MOST_CHARACTERS:,} characters")
    text = read_lines(checked, raw, progress)
    _check_usable(text, checked, raw)
    return Induction(write_words(checked, text, METHODS[method](text, progress)), method, raw)


def _check_usable(text: Text, lines: list[str], raw: bool) -> None:
    if not len(text.symbols):
        raise InputError("there is no text to learn from")
    gaps = int((~text.fixed).sum())
    if 2 * text.spaces > max(gaps, _LEAST_GAPS):
        raise InputError(
            "the text seems to be segmented already: train on it, or take out its spaces"
        )
    if gaps < _LEAST_GAPS:
        runs = not raw and sum(len("".join(line.split())) for line in lines) > 2 * len(text.symbols)
        advice = "; runs of letters stay whole unless the text is read raw (--raw)" if runs else ""
        raise InputError(
            f"the text is too small to learn from: it needs {_LEAST_GAPS} places where a word "
            f"may or may not end, and has {gaps}{advice}"
        )
