"""Segmented corpora: words between spaces, `word/TAG`, or CoNLL-U. The content tells which."""

import os
import re
import sys
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from streamseg.errors import InputError
from streamseg.text.decoding import read_text, split_lines

_Row = tuple[list[str], list[str] | None]  # a sentence's words and tags

# People's Daily brackets a compound as `[中央/n 电台/n]nt`, and may spell a reading as `地{de5}/u`.
_TAGGED = re.compile(
    r"""(?:\[(?!/[^/]*$))*  (?P<word>.+?)  (?:\{[a-z]+\d\})?
        /(?P<tag>[A-Za-z][\w$*+-]*|[.,:()$#'`-]+)  (?:\]/?[A-Za-z]*\d?)*""",
    re.VERBOSE | re.ASCII,
)
_LINE_ID = re.compile(r"\d{8}-\d\d-\d{3}-\d{3}/m")
_TAGGED_SHARE = 0.7  # far above what a plain text's "km/h" and "TCP/IP" come to
_SAMPLE_LINES = 1000

# A clause with its punctuation, or a run too long for any language's words.
_NO_WORD = re.compile(r"[^\W\d]{4}[，。！？；]|[^\0-\x7f]{25}|^[A-Za-z,.']{40}")
# Where no line has a space at all, less is enough.
_NO_LONE_WORD = re.compile(rf"[^\W\d][，。！？；]|[ぁ-ゖ一-鿿]{{7}}|{_NO_WORD.pattern}")
_UNDERSCORED = re.compile(r".+_[A-Za-z]{1,5}")
_LABELS = frozenset("BMESI")

_CONLLU_ID = re.compile(r"\d+([-.]\d+)?", re.ASCII)
_CONLLU_COLUMNS = 10


class Corpus(NamedTuple):
    sentences: list[list[str]]  # none is empty, and no word holds whitespace
    tags: list[list[str]] | None  # one for each word; "" where there is none


def read_corpus(path: str | os.PathLike[str], encoding: str | None = None) -> Corpus:
    return parse_corpus(read_text(path, encoding), os.fspath(path))


def parse_corpus(text: str, name: str) -> Corpus:
    """`text` is decoded lines. One with no words is refused."""
    lines = [line.lstrip("\ufeff") for line in split_lines(text)]  # files joined by `cat`
    rows = _conllu_rows(lines, name) if _is_conllu(lines) else _spaced_rows(lines)
    corpus = _gather([row for row in rows if row[0]])
    if not corpus.sentences:
        raise InputError(f"{name} holds no sentences")
    return corpus


def check_segmented(corpus: Corpus, name: str) -> None:
    """Refuse raw text and unknown layouts, from which wrong words would be learned."""
    sentences = corpus.sentences[:_SAMPLE_LINES]
    words = [word for sentence in sentences for word in sentence]
    if layout := _foreign_layout(sentences, words):
        raise InputError(f"{name} has {layout}: it needs words between spaces, word/TAG or CoNLL-U")
    suspect = _NO_WORD if len(words) > len(sentences) else _NO_LONE_WORD
    unsegmented = [word for word in words if suspect.search(word)]
    if 2 * sum(map(len, unsegmented)) > sum(map(len, words)):
        raise InputError(
            f"{name} does not look segmented: it needs spaces between its words, "
            f"but has {unsegmented[0][:30]!r}"
        )


def _foreign_layout(sentences: list[list[str]], words: list[str]) -> str | None:
    for mark in "/|":
        between = sum(word.count(mark) for word in words if word == mark or not word.isascii())
        if between >= max(2, _TAGGED_SHARE * (len(words) - words.count(mark))):
            return f"{mark} between its words"
    if sum(map(bool, map(_UNDERSCORED.fullmatch, words))) > max(1, _TAGGED_SHARE * len(words)):
        return "words written as word_TAG"
    labelled = sum(len(s) == 2 and len(s[0]) == 1 and s[1] in _LABELS for s in sentences)
    if labelled > max(1, _TAGGED_SHARE * len(sentences)):
        return "one character and its label on each line"
    return None


def join_corpora(corpora: list[Corpus]) -> Corpus:
    return _gather(
        [
            (words, corpus.tags[i] if corpus.tags else None)
            for corpus in corpora
            for i, words in enumerate(corpus.sentences)
        ]
    )


def _gather(rows: list[_Row]) -> Corpus:
    sentences = [words for words, _ in rows]
    if not any(tags for _, tags in rows):
        return Corpus(sentences, None)
    return Corpus(sentences, [tags or [""] * len(words) for words, tags in rows])


def _spaced_rows(lines: list[str]) -> Iterator[_Row]:
    sample = [token for line in lines[:: len(lines) // _SAMPLE_LINES + 1] for token in line.split()]
    tagged = sum(map(_has_tag, sample)) > _TAGGED_SHARE * len(sample)
    tagged &= len(sample) > 2 or not "".join(sample).isascii()  # "TCP/IP" alone is a word
    for line in lines:
        tokens = line.split()
        if tagged or _is_plainly_tagged(tokens):
            yield _untag(tokens)
        else:
            yield list(map(sys.intern, tokens)), None  # a corpus repeats few words many times


def _has_tag(token: str) -> bool:
    return "/" in token and _TAGGED.fullmatch(token) is not None


def _is_plainly_tagged(tokens: list[str]) -> bool:
    """A tagged line in a file of mostly plain ones."""
    return len(tokens) > 2 and all(map(_has_tag, tokens)) and not "".join(tokens).isascii()


def _untag(tokens: list[str]) -> _Row:
    if tokens and _LINE_ID.fullmatch(tokens[0]):
        del tokens[0]
    words, tags = [], []
    for token in tokens:
        match = _TAGGED.fullmatch(token)
        words.append(sys.intern(match["word"] if match else token))
        tags.append(sys.intern(match["tag"]) if match else "")
    return words, tags


def _is_conllu(lines: list[str]) -> bool:
    rows = (line.split() for line in lines if line.strip() and not line.startswith("#"))
    return any(
        len(row) >= _CONLLU_COLUMNS and _CONLLU_ID.fullmatch(row[0]) and "_" in row[2:]
        for row in islice(rows, 1)
    )


def _conllu_rows(lines: list[str], name: str) -> Iterator[_Row]:
    """Multiword ranges and empty nodes are left out. The tag is UPOS."""
    words: list[str] = []
    tags: list[str] = []
    for number, line in enumerate(lines, 1):
        if line.startswith("#") or not line.strip():
            continue
        row = [cell.strip() for cell in line.strip().split("\t" if "\t" in line else None)]
        if len(row) < _CONLLU_COLUMNS or not _CONLLU_ID.fullmatch(row[0]):
            raise InputError(
                f"{name}, line {number}: a CoNLL-U row has an id and {_CONLLU_COLUMNS} columns"
            )
        if row[0] == "1":
            yield words, tags
            words, tags = [], []
        if row[0].isdigit():
            pieces = row[1].split()
            words += pieces
            tags += [row[3].strip("_")] * len(pieces)
    yield words, tags
