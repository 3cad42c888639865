"""The word classes, sources and components, which classes.pxd numbers."""

from types import SimpleNamespace

import cython
from cython.cimports.streamseg.models.lattice.classes import (
    CLASSES,
    DATE,
    DERIVED,
    EDGE,
    GIVEN_NAME,
    LETTERS,
    LEXICAL,
    LONGEST_SPELLED,
    MAX_COST,
    MEASURE,
    MEMORY,
    NEW,
    ORGANISATION,
    PERSON,
    PLACE,
    SOURCES,
    SURNAME,
    TIME,
    TOKEN_BITS,
)
from cython.cimports.streamseg.text.line import MAX_LISTED, NAT

# The numbers that training needs, for code that is not compiled.
WordClass = SimpleNamespace(
    LEXICAL=LEXICAL,
    NEW=NEW,
    SURNAME=SURNAME,
    GIVEN_NAME=GIVEN_NAME,
    PERSON=PERSON,
    PLACE=PLACE,
    ORGANISATION=ORGANISATION,
    DERIVED=DERIVED,
    DATE=DATE,
    TIME=TIME,
    MEASURE=MEASURE,
)
Sizes = SimpleNamespace(
    EDGE=EDGE,
    CLASSES=CLASSES,
    LONGEST_SPELLED=LONGEST_SPELLED,
    MAX_LISTED=MAX_LISTED,
    TOKEN_BITS=TOKEN_BITS,
    MAX_COST=MAX_COST,
    NAT=NAT,
    SOURCES=SOURCES,
    TRAINED_SOURCES=MEMORY,
)

TAG_NAMES = (
    *("", "new", "person", "place", "organisation", "derived"),
    *("date", "time", "percentage", "money", "number", "measure", "phone"),
)
PART_NAMES = (
    *("", "stem", "prefix", "suffix", "copy", "particle", "infix", "surname", "given name"),
    *("figure", "mark", "unit", "year", "month", "day", "hour", "minute", "second"),
)


def tag_of(word_class: cython.int) -> cython.int:
    """An index into TAG_NAMES, where the three classes of a person's name are one."""
    if word_class in (SURNAME, GIVEN_NAME):
        word_class = PERSON
    if word_class == LETTERS:
        return 0
    return word_class - 2 if word_class >= PERSON else word_class
