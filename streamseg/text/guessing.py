"""What to tell someone whose text does not decode.

The sample is often one short line, on which general detectors confuse the East Asian encodings.
So these are told apart here, by how much of each reading is everyday text in its own language.
"""

import codecs
import re
from collections.abc import Callable
from functools import partial

_CONVINCING = 0.75  # the share of everyday characters that a reading needs
_LEAD = 0.1  # over every other language's reading, before a guess is acted on
_MARKS = re.compile("[\udc00-\udcff]+")
_THAI_SYLLABLE = re.compile("[เ-ไ]?[กขคง-ฮ][ัิ-ู็]?[่-์]?[ะาำ]?")


def advise(marked: str, encoding: str) -> str:
    """`marked` was decoded as `encoding`, with a lone surrogate for each byte that failed."""
    failed = sum(map(len, _MARKS.findall(marked)))
    mostly_sound = encoding.startswith("utf") and failed * 3 <= len(_beyond_ascii(marked))
    likely = None if mostly_sound else likely_encoding(_bytes_of(marked, encoding))
    if likely in (None, encoding):
        return "it seems damaged: mend it, or name its encoding with --encoding"
    return f"it looks like {likely}: try --encoding {likely}"


def likely_encoding(sample: bytes) -> str | None:
    shares = {name: _everyday_share(sample, name) for name in _COUNT_EVERYDAY}
    best = max(shares, key=shares.__getitem__)
    if shares[best] >= _CONVINCING:
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(sample).best()
    return match.encoding if match else None


def evident_encoding(sample: bytes) -> str | None:
    """The likely encoding, but only if no different reading comes near it."""
    shares = {name: _everyday_share(sample, name) for name in _COUNT_EVERYDAY}
    best = max(shares, key=shares.__getitem__)
    rivals = [n for n in shares if _COUNT_EVERYDAY[n] is not _COUNT_EVERYDAY[best]]
    clear = shares[best] >= _CONVINCING and all(shares[n] + _LEAD < shares[best] for n in rivals)
    return best if clear else None


def _bytes_of(marked: str, encoding: str) -> bytes:
    return b"".join(
        bytes([ord(c) - 0xDC00]) if _MARKS.match(c) else c.encode(encoding, "ignore")
        for c in marked
    )


def _beyond_ascii(text: str) -> str:
    return "".join(c for c in text if not c.isascii())


def _everyday_share(sample: bytes, encoding: str) -> float:
    if encoding.startswith("utf-16") and sample.endswith(b"\n") and b"\0" not in sample:
        return 0  # its line breaks would have two bytes
    try:  # incrementally, since a sample may end in mid-character
        text = _beyond_ascii(codecs.getincrementaldecoder(encoding)().decode(sample))
    except UnicodeError:
        return 0
    return _COUNT_EVERYDAY[encoding](text) / len(text) if text else 0


def _count_coded(encoding: str, ranges: list[tuple[int, int]], text: str) -> int:
    codes = (int.from_bytes(c.encode(encoding, "ignore")) for c in text)
    return sum(any(low <= code <= high for low, high in ranges) for code in codes)


# Each national standard lists its punctuation first, and its common characters as "level 1".
_simplified = partial(_count_coded, "gb2312", [(0xA1A1, 0xA3FE), (0xB0A1, 0xD7FE)])
_traditional = partial(_count_coded, "big5", [(0xA140, 0xA2FE), (0xA440, 0xC67E)])
_japanese = partial(_count_coded, "euc_jp", [(0xA1A1, 0xA5FE), (0xB0A1, 0xCFFE)])


def _thai(text: str) -> int:
    return sum(map(len, _THAI_SYLLABLE.findall(text)))


def _any_language(text: str) -> int:
    return max(count(text) for count in (_simplified, _traditional, _japanese, _thai))


# The earlier one wins a tie, which a few characters of Thai or of kanji can come to.
_COUNT_EVERYDAY: dict[str, Callable[[str], int]] = {
    "utf-8": len,
    "gb18030": _simplified,
    "shift_jis": _japanese,
    "cp932": _japanese,
    "tis-620": _thai,
    "cp874": _thai,
    "euc-jp": _japanese,
    "big5": _traditional,
    "big5hkscs": _traditional,
    "utf-16-le": _any_language,
    "utf-16-be": _any_language,
}
