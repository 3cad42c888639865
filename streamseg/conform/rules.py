"""An ordered, immutable list of split and merge rules. Only the empty list exists so far."""

from typing import Any

import cython
from cython.cimports.streamseg.text.line import Line


class Rules:
    size: cython.int

    def __init__(self, stored: list[Any]) -> None:
        if stored:
            raise ValueError("it holds rules")

    def apply(self, line: Line) -> cython.int:
        return 0

    def dump(self) -> list[Any]:
        return []

    def describe(self) -> list[str]:
        return []
