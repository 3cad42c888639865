"""A word's class and inner structure (section 4), which output rules can refer to."""

from __future__ import annotations

import cython
from cython.cimports.libc.string import memset
from cython.cimports.streamseg.models.lattice import factoids, morphology
from cython.cimports.streamseg.models.lattice.classes import (
    DATE,
    FAMILY,
    GIVEN_NAME,
    NEW,
    PERSON,
    PERSONAL,
    SURNAME,
    Word,
    tag_of,
)
from cython.cimports.streamseg.models.lattice.tables import Tables
from cython.cimports.streamseg.text.line import Line
from cython.cimports.streamseg.text.surnames import is_surname


def label(tables: Tables, line: Line, word: cython.pointer[cython.const[Word]]) -> cython.void:
    """Set `line.tags` and `line.parts` at every symbol of the word."""
    start: cython.int = word.start
    length: cython.int = word.end - start
    word_class: cython.int = word.word_class
    if word_class != NEW or length > 1:
        memset(line.tags + start, tag_of(word_class), length)
    if word_class >= DATE:
        factoids.mark_parts(line, start, word.end, word_class)
    elif word_class in (SURNAME, GIVEN_NAME):
        memset(line.parts + start, FAMILY if word_class == SURNAME else PERSONAL, length)
    elif word_class == PERSON:
        if length <= 3 and is_surname(line.symbols[start]):
            memset(line.parts + start, PERSONAL, length)
            line.parts[start] = FAMILY
    elif 2 <= length <= morphology.LONGEST_DERIVED:
        pattern: cython.int = tables.morphology.derive(line, start, word.end).pattern
        if pattern:
            morphology.mark_parts(line, start, word.end, pattern)
