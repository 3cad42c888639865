"""Word lists as people have them: jieba's format, or a table with tabs or commas."""

import logging
import os
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from streamseg.errors import InputError
from streamseg.text.decoding import BadLine, decode, read_bytes, split_lines
from streamseg.text.entries import (
    Ambiguous,
    Entry,
    is_tag,
    parse_entry,
    parse_frequency,
    split_cells,
)
from streamseg.text.guessing import evident_encoding
from streamseg.text.line import WORD_LIMIT

Source = str | os.PathLike[str] | IO[str] | IO[bytes]

_log = logging.getLogger("streamseg")

_COLUMN_NAMES = {
    "word": "words?|terms?|tokens?|keywords?|phrases?|entry|surface|単語|表層形|見出し語?|คำ|คำศัพท์"
    "|[词詞][语語条條汇彙]?|[单單][词詞]|[关關][键鍵][词詞]|[术術][语語]",
    "frequency": "freq|frequency|counts?|weight|ความถี่"
    "|[词詞][频頻]|[频頻][率次度数數]|次[数數]|[权權]重",
    "tag": "tags?|pos|part.of.speech|nature|[词詞]性|品詞",
}
_INVISIBLE = "\ufeff\u200b\0"  # what joining files and pasting from pages leave at a line's ends
_HEADER_LINES = 5  # a header may stand below a title
_LISTED_PROBLEMS = 5
_USUAL = 0.9  # the share of lines from which a column counts as the file's habit
_SAMPLE_BYTES = 1 << 13

# Nearly every line is one of these, and needs no closer look.
_SIMPLE = re.compile(
    r'(?!```)([^\s,;，"\d][^\s,;，"]{0,255})'
    r"(?:(?<![A-Za-z\xc0-\u024f])[ \t,]([1-9][0-9]{0,14})(?:[ \t,]([a-z]+))?)?"
)


class _Header(NamedTuple):
    line: str
    delimiter: str
    columns: dict[str, int]


def read_dictionary(
    source: Source,
    encoding: str | None = None,
    *,
    keep_zero: bool = False,
    like_jieba: bool = False,
) -> list[Entry]:
    """Every entry of a file, or an InputError that lists the lines at fault.

    A frequency of 0 is jieba's way to delete a word, and is refused without `keep_zero`.
    `like_jieba` settles an ambiguous line as jieba does, with a warning.
    """
    name, text = _read(source, encoding)
    entries, doubts = _parse([line.strip(_INVISIBLE) for line in split_lines(text)])
    problems = _unsettled(doubts, entries)
    if problems and like_jieba:
        _log.warning("read as jieba would, but in doubt: %s", _report(name, problems))
        problems = {}
    for number, (word, frequency, _) in entries.items():
        if not word:
            problems[number] = "it has columns but no word"
        elif len(word) > WORD_LIMIT:
            problems[number] = f"its word is longer than {WORD_LIMIT} characters"
        elif frequency == 0 and not keep_zero:
            problems[number] = f"frequency 0 deletes {word!r} in jieba; here, block the word"
    if problems:
        raise InputError(_report(name, problems))
    return list(entries.values())


def _read(source: Source, encoding: str | None) -> tuple[str, str]:
    if isinstance(source, str | os.PathLike):
        name, data = os.fspath(source), read_bytes(source)
    else:
        name, content = str(getattr(source, "name", "the dictionary")), source.read()
        if isinstance(content, str):
            return name, decode(content.encode(errors="surrogatepass"), name)
        data = content
    try:
        return name, decode(data, name, encoding)
    except BadLine:
        evident = evident_encoding(data[:_SAMPLE_BYTES])
        if evident in (None, encoding or "utf-8"):
            raise
    _log.warning("reading %s as %s", name, evident)
    return name, decode(data, name, evident)


def _parse(lines: list[str]) -> tuple[dict[int, Entry], dict[int, Ambiguous]]:
    """The entries by line number, and the doubts about some of them."""
    header, skipped = _find_header(lines)
    entries, doubts = {}, {}
    for number, line in enumerate(lines[skipped:], skipped + 1):
        if not header and (simple := _SIMPLE.fullmatch(line)):
            word, frequency, tag = simple.groups()
            entries[number] = Entry(word, int(frequency) if frequency else None, tag)
        elif not _is_blank(line) and not (header and line == header.line):
            try:
                _check_quotes(line)
                entries[number] = _parse_row(line, header) if header else parse_entry(line.strip())
            except Ambiguous as doubt:
                entries[number] = doubt.by_jieba
                doubts[number] = Ambiguous(f"{line.strip()[:40]!r}: {doubt}", doubt.by_jieba)
    return entries, doubts


def _check_quotes(line: str) -> None:
    if line.startswith('"') and line.count('"') % 2:
        raise Ambiguous("its quote is never closed", Entry(line.strip()))


def _is_blank(line: str) -> bool:
    """Also a spreadsheet's empty row, a comment, and a Markdown fence."""
    return not line.strip().strip(',;"\t ') or line.startswith(("# ", "```"))


def _find_header(lines: list[str]) -> tuple[_Header | None, int]:
    """The header that names the columns, if any, and how many lines hold no entries."""
    filled = [(n, line) for n, line in enumerate(lines[:100], 1) if not _is_blank(line)]
    for rank, (number, line) in enumerate(filled[:_HEADER_LINES]):
        delimiter = next((d for d in "\t,;，" if d in line), " ")
        cells = split_cells(line, delimiter) if delimiter != " " else line.split()
        columns = dict(_named_columns(cells))
        if any(parse_frequency(cell) is not None for cell in cells):
            break
        named = len(columns) > 1 or (rank == 0 and columns and _may_be_header(line, delimiter))
        if named and delimiter == " ":
            return None, number
        if named:
            first_free = min(set(range(len(cells) + 1)) - set(columns.values()))
            return _Header(line, delimiter, {"word": first_free} | columns), number
    return None, 0


def _may_be_header(line: str, delimiter: str) -> bool:
    """With one known name: "word" alone is a header, but "词语" and "word cloud" are entries."""
    if delimiter == " ":
        return line.strip().lower() in ("word", "words", "term", "terms")
    return not any(is_tag(cell) for cell in split_cells(line, delimiter))


def _named_columns(cells: list[str]) -> Iterator[tuple[str, int]]:
    for role, names in _COLUMN_NAMES.items():
        for index, cell in enumerate(cells):
            if re.fullmatch(names, cell, re.IGNORECASE):
                yield role, index
                break


def _parse_row(line: str, header: _Header) -> Entry:
    cells = dict(enumerate(split_cells(line, header.delimiter)))
    word, frequency, tag = (cells.get(header.columns.get(role, -1), "") for role in _COLUMN_NAMES)
    entry = Entry(word, parse_frequency(frequency), tag or None)
    if any(cells[i] for i in range(header.line.count(header.delimiter) + 1, len(cells))):
        raise Ambiguous("it has more columns than the header", entry)
    return entry


def _unsettled(doubts: dict[int, Ambiguous], entries: dict[int, Entry]) -> dict[int, str]:
    """The doubts that the file's other lines do not settle in favour of columns."""
    if not doubts:
        return {}
    sure = [entry for number, entry in entries.items() if number not in doubts]
    counted = sum(entry.frequency is not None for entry in sure) > _USUAL * len(sure)
    tags = {entry.tag for entry in sure if entry.tag}
    return {
        number: f'{doubt}; mend it, or put the word in "quotes"'
        for number, doubt in doubts.items()
        if not (counted and doubt.by_jieba.frequency is not None) and doubt.by_jieba.tag not in tags
    }


def _report(name: str, problems: dict[int, str]) -> str:
    lines = [f"{name}, line {n}: {problems[n]}" for n in sorted(problems)[:_LISTED_PROBLEMS]]
    if len(problems) > _LISTED_PROBLEMS:
        lines.append(f"and {len(problems) - _LISTED_PROBLEMS:,} more such lines")
    return "\n".join(lines)
