"""Bytes to whole lines, the same way for files, pipes and sockets."""

import codecs
import os
import re
from pathlib import Path

from streamseg.errors import InputError
from streamseg.text.line import LINE_LIMIT

ERROR_MODES = ("stop", "replace")

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_WITHOUT_BOM = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
_ALIASES = {"windows-874": "cp874", "windows-31j": "cp932"}  # names that Python may not know

# An undecodable byte becomes a lone surrogate, which no sound text decodes to. That keeps the
# lines around it, and the byte itself for guessing the real encoding.
_MARKING = "streamseg.mark"
_MARK = re.compile("[\udc00-\udcff]")
_SAMPLE_CHARACTERS = 4096


def _mark(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return "".join(chr(0xDC00 + b) for b in error.object[error.start : error.end]), error.end


codecs.register_error(_MARKING, _mark)


class BadLine(InputError):
    """A line that cannot be read. `good` holds the whole lines that came before it."""

    def __init__(self, message: str, good: str = "", line_number: int = 0) -> None:
        super().__init__(message)
        self.good = good
        self.line_number = line_number


def check_encoding(name: str) -> str:
    """Python's name for a text encoding, or an InputError."""
    try:
        codec = codecs.lookup(_ALIASES.get(name.lower(), name)).name
        b"\xff".decode(codec, _MARKING)  # fails for codecs such as hex and idna
    except (LookupError, ValueError):
        raise InputError(
            f"there is no text encoding {name!r}; try utf-8, gb18030, big5, shift_jis or tis-620"
        ) from None
    return _WITHOUT_BOM.get(codec, codec)


class LineDecoder:
    """Takes bytes in chunks of any size, and gives whole lines, each ended by one LF.

    A byte order mark overrules `encoding`. After a BadLine, the next call, even with no
    bytes, goes on from the line after it. It does no I/O.
    """

    def __init__(self, name: str, encoding: str | None = None, errors: str = "stop") -> None:
        if errors not in ERROR_MODES:
            raise InputError(f"errors must be {' or '.join(ERROR_MODES)}, not {errors!r}")
        self.name = name
        self.lines_read = 0
        self._encoding = check_encoding(encoding or "utf-8")
        self._handler = "strict" if errors == "stop" else "replace"
        self._decoder: codecs.IncrementalDecoder | None = None
        self._head = b""  # the first bytes, until they show whether they are a BOM
        self._started = False
        self._after_cr = False
        self._marked = False  # whether any undecodable byte was met
        self._advice: str | None = None
        self._open: list[str] = []  # the pieces of the line that has not ended yet
        self._open_length = 0
        self._skipping = False  # the rest of an overlong line
        self._unread = ""  # what followed the last bad line

    def push(self, data: bytes) -> str:
        """The lines that `data` completes."""
        return self._take(self._decode(data, final=False))

    def finish(self) -> str:
        """The lines that are left at the end of the input, where the last needs no line break."""
        text = self._decode(b"", final=True)
        tail = text or self._unread
        if not tail.endswith("\n") and (tail or self._open_length):
            text += "\n"
        return self._take(text)

    def _decode(self, data: bytes, final: bool) -> str:
        if self._decoder is None:
            data = self._head = self._head + data
            if not final and any(bom.startswith(data) and bom != data for bom in _BOMS):
                return ""
            self._encoding = next((_BOMS[b] for b in _BOMS if data.startswith(b)), self._encoding)
            self._decoder = codecs.getincrementaldecoder(self._encoding)(self._handler)
            self._head = b""
        before = self._decoder.getstate()
        try:
            text = self._decoder.decode(data, final)
        except UnicodeError:
            self._marked = True
            self._decoder.setstate(before)
            self._decoder.errors = _MARKING
            text = self._decoder.decode(data, final)
        return self._unify_breaks(text) if text else ""

    def _unify_breaks(self, text: str) -> str:
        """A CR ends its line at once, so that a live peer never waits for a LF that may follow."""
        if not self._started:
            text, self._started = text.removeprefix("\ufeff"), True
        if self._after_cr:
            text = text.removeprefix("\n")
        self._after_cr = text.endswith("\r")
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def _take(self, text: str) -> str:
        text, self._unread = self._unread + text, ""
        if self._skipping:
            _, ended, text = text.partition("\n")
            self._skipping = not ended
        self._open.append(text)
        self._open_length += len(text)
        if "\n" not in text and self._open_length <= LINE_LIMIT:
            return ""
        text = "".join(self._open)
        self._open, self._open_length = [], 0
        end = text.rfind("\n") + 1
        self._check(text, end)
        if end < len(text):
            self._open, self._open_length = [text[end:]], len(text) - end
        self.lines_read += text.count("\n")
        return text[:end]

    def _check(self, text: str, end: int) -> None:
        """Refuse the first line that is too long or, if it has ended, undecodable."""
        overlong = _find_overlong(text)
        limit = end if overlong is None else overlong
        if self._marked and (mark := _MARK.search(text, 0, limit)):
            start = text.rfind("\n", 0, mark.start()) + 1
            raise self._refuse(text, start, self._diagnose(text, mark.start(), end))
        if overlong is not None:
            reason = f"it is longer than the limit of {LINE_LIMIT:,} characters"
            raise self._refuse(text, overlong, reason)

    def _refuse(self, text: str, start: int, reason: str) -> BadLine:
        end = text.find("\n", start) + 1
        self._unread, self._skipping = (text[end:], False) if end else ("", True)
        self.lines_read += text.count("\n", 0, start) + 1
        message = f"{self.name}, line {self.lines_read}: {reason}"
        return BadLine(message, text[:start], self.lines_read)

    def _diagnose(self, text: str, mark: int, end: int) -> str:
        if self._advice is None:  # guessing is slow, so it is done once
            from streamseg.text.guessing import advise

            start = max(text.rfind("\n", 0, mark) + 1, mark - _SAMPLE_CHARACTERS // 2)
            self._advice = advise(
                text[start : min(start + _SAMPLE_CHARACTERS, end)], self._encoding
            )
        return f"it is not valid {self._encoding.upper()}; {self._advice}"


def _find_overlong(text: str) -> int | None:
    """Where the first line over the limit starts. Strides a whole limit at a time."""
    start = 0
    while len(text) - start > LINE_LIMIT:
        last_break = text.rfind("\n", start, start + LINE_LIMIT + 1)
        if last_break < 0:
            return start
        start = last_break + 1
    return None


def decode(data: bytes, name: str, encoding: str | None = None, errors: str = "stop") -> str:
    """All of `data` as lines, each ended by one LF."""
    decoder = LineDecoder(name, encoding, errors)
    return decoder.push(data) + decoder.finish()


def read_text(
    path: str | os.PathLike[str], encoding: str | None = None, errors: str = "stop"
) -> str:
    """A whole file as lines, each ended by one LF."""
    return decode(read_bytes(path), os.fspath(path), encoding, errors)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror}") from None


def split_lines(text: str) -> list[str]:
    """The lines of decoded text. Unlike `str.splitlines`, it breaks at LF alone."""
    return text.split("\n")[:-1]
