"""How answers are written."""

from typing import NamedTuple

FORMATS = ("text", "jsonl")


class Style(NamedTuple):
    format: str = "text"
    delimiter: str = " "
    search: bool = False
