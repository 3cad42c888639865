"""One line of a dictionary file: which part is the word, and which are its columns."""

import csv
import re
from typing import NamedTuple

# The parts of speech of jieba and of People's Daily.
_TAGS = frozenset(
    """a ad ag an b bg c d df dg e eng f g h i j k l m mg mq n ng nr nrfg nrt ns nt nw nx nz o p
    q r rg rr rz s t tg u ud ug uj ul uv uz v vd vg vi vn vq w x y yg z zg""".split()  # noqa: SIM905
)
_NUMBER = re.compile(r"[-+]?(\d{1,15}|\d{1,3}(,\d{3}){1,4})(\.\d{1,20})?([eE][-+]?\d\d?)?")
_TAG_SHAPE = re.compile(r"[a-z][a-z_]*\d?|[A-Z][A-Z_]*\d?")
_DELIMITERS = "\t,;，"


class Entry(NamedTuple):
    """A word from a dictionary, with the columns that the dictionary had."""

    word: str
    frequency: int | None = None
    tag: str | None = None


class Ambiguous(Exception):
    """A line with two readings. `by_jieba` is the one that jieba would take."""

    def __init__(self, reason: str, by_jieba: Entry) -> None:
        super().__init__(reason)
        self.by_jieba = by_jieba


def parse_entry(line: str) -> Entry:
    """`line` is stripped, and not empty."""
    for delimiter in _DELIMITERS:
        if delimiter in line and (entry := _parse_delimited(line, delimiter)):
            return entry
    if quoted := re.fullmatch(r'"((?:[^"]|"")+)"(\s.*)?', line):
        return _with_columns(quoted[1].replace('""', '"'), (quoted[2] or "").split())
    return _parse_spaced(line.split())


def split_cells(line: str, delimiter: str) -> list[str]:
    try:
        quoted = '"' in line and next(
            csv.reader([line], delimiter=delimiter, skipinitialspace=True)
        )
    except csv.Error:
        quoted = False
    return [cell.strip() for cell in quoted or line.split(delimiter)]


def parse_frequency(cell: str) -> int | None:
    """A whole number. Any weight but 0 counts as at least 1, since 0 means "delete"."""
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", ""))
    return max(round(value), 1) if value else 0


def is_tag(cell: str) -> bool:
    return cell.lower() in _TAGS


def _parse_delimited(line: str, delimiter: str) -> Entry | None:
    """None if the delimiter is only a part of the word or of its frequency."""
    word, *rest = split_cells(line, delimiter)
    columns = [cell for cell in rest if cell]
    if not rest or (delimiter == "," and re.fullmatch(r"[^,]+\s\d{1,3}(,\d{3})+(\s\w+)?", line)):
        return None
    is_word = bool(word) and not _NUMBER.fullmatch(word)
    has_number = any(map(_NUMBER.fullmatch, columns))
    if delimiter == "\t":
        plain = all(map(_TAG_SHAPE.fullmatch, columns))
        if plain or all(_is_column(cell) for cell in columns) or (is_word and has_number):
            return _with_columns(word, columns)
    elif is_word and all(map(_is_column, columns[: 1 if has_number else None])):
        return _with_columns(word, columns) if columns or delimiter != "，" else None
    elif delimiter != ",":
        return None
    raise Ambiguous("it may be one word, several words, or columns", Entry(line))


def _is_column(cell: str) -> bool:
    return is_tag(cell) or _NUMBER.fullmatch(cell) is not None


def _with_columns(word: str, columns: list[str]) -> Entry:
    frequency = next((parse_frequency(c) for c in columns if _NUMBER.fullmatch(c)), None)
    return Entry(word, frequency, next(filter(_TAG_SHAPE.fullmatch, columns), None))


def _parse_spaced(parts: list[str]) -> Entry:
    """jieba's `word [frequency] [tag]`, where the word may hold spaces too."""
    if len(parts) > 2 and (entry := _parse_two_columns(parts)):
        return entry
    whole = Entry(" ".join(parts))
    if len(parts) == 1:
        return whole
    head, last = " ".join(parts[:-1]), parts[-1]
    if _NUMBER.fullmatch(last):
        entry = Entry(head, parse_frequency(last))
        # "iPhone 15" and "鸿蒙 4.2" are names, but "Blue Heron 2000" is hardly one.
        if "." in last or (_ends_in_latin(head) and not last.endswith("00")):
            raise Ambiguous(f"{last} may be a frequency or a part of the word", entry)
        return entry
    if re.fullmatch(r"\d+[.、)]?", parts[0]) and not _ends_in_latin(parts[1]):
        raise Ambiguous(f"{parts[0]} may be a count, a line's number or a part of the word", whole)
    if any(_NUMBER.fullmatch(part) for part in parts[1:]) and not _ends_in_latin(parts[0]):
        raise Ambiguous("it may be one word, or a word and columns", whole)
    if _is_lone_tag(last, head):
        return Entry(head, None, last)
    if re.fullmatch("[a-z]{1,3}", last):
        raise Ambiguous(f"{last!r} may be a tag or a part of the word", Entry(head, None, last))
    return whole


def _parse_two_columns(parts: list[str]) -> Entry | None:
    head, (first, second) = " ".join(parts[:-2]), parts[-2:]
    if first in _TAGS and _NUMBER.fullmatch(second):
        return _with_columns(head, [first, second])
    if not (_NUMBER.fullmatch(first) and _TAG_SHAPE.fullmatch(second)):
        return None
    entry = _with_columns(head, [first, second])
    if second in _TAGS or first.endswith("00") or not _ends_in_latin(head):
        return entry
    raise Ambiguous(f"'{first} {second}' may be columns or a part of the word", entry)


def _is_lone_tag(last: str, head: str) -> bool:
    """A lone letter after a word, as in "vitamin c" or "维生素 C", is seldom a tag."""
    if _ends_in_latin(head):
        return last in _TAGS and (len(last) > 1 or last in "nv")
    return bool(re.fullmatch("[a-z]+", last)) or (len(last) > 1 and is_tag(last))


def _ends_in_latin(text: str) -> bool:
    return text[-1].isalpha() and text[-1] < "\u0250"
