"""Generate streamseg/text/characters.msgpack: character classes and the default folding.

The Unicode data comes from the pinned `regex` and `unicodedata2` packages, and the
traditional-to-simplified table from OpenCC (Apache-2.0).
"""

import sys
from array import array
from importlib.resources import files
from itertools import groupby
from pathlib import Path

import msgpack
import regex
import unicodedata2

TARGET = Path(__file__).parent.parent / "streamseg" / "text" / "characters.msgpack"
EVERYTHING = "".join(map(chr, range(sys.maxunicode + 1)))

# Numbers follow the enums in alphabet.pxd. A later pattern overrides an earlier one.
UNSPACED = r"\p{lb=SA}\p{Tibetan}\p{Yi}\p{Bopomofo}\p{Javanese}\p{Balinese}\p{Tangut}\p{Nushu}"
KINDS = [
    (9, r"(?s)."),
    (6, r"[\p{L}\p{M}]"),
    (5, rf"[[{UNSPACED}]&&[\p{{L}}\p{{M}}]]"),
    (1, r"[[\p{Han}&&[\p{L}\p{Nl}]]\p{Co}\u2f00-\u2fd5\U00020000-\U0003fffd〆○]"),
    (2, r"[〇○零一二三四五六七八九十百千万萬亿億两兩]"),
    (3, r"[\p{Hiragana}&&\p{L}]"),
    (4, r"[[\p{Katakana}&&\p{L}]ーｰﾞﾟ]"),
    (7, r"\p{Nd}"),
    (8, r"[\p{Pd}\p{Pc}.．·•‧・･…─%％‰/／∶+＋&＆'＇*＊~～#＃@＠°℃℉×−་]"),
    (0, r"[\s\x1c-\x1f]"),
]
GRAPHEME_CLASSES = [
    (1, r"[\p{GCB=Control}\r\n]"),
    (2, r"\p{GCB=Extend}"),
    (3, r"\p{GCB=ZWJ}"),
    (4, r"\p{InCB=Linker}"),
    (5, r"\p{GCB=SpacingMark}"),
    (6, r"\p{GCB=Prepend}"),
    (7, r"\p{GCB=Regional_Indicator}"),
    (8, r"\p{Extended_Pictographic}"),
    (9, r"\p{InCB=Consonant}"),
    (10, r"\p{GCB=L}"),
    (11, r"\p{GCB=V}"),
    (12, r"\p{GCB=T}"),
    (13, r"\p{GCB=LV}"),
    (14, r"\p{GCB=LVT}"),
]


def classify(patterns: list[tuple[int, str]]) -> bytearray:
    classes = bytearray(len(EVERYTHING))
    for number, pattern in patterns:
        for match in regex.finditer(pattern, EVERYTHING, flags=regex.V1):
            classes[match.start()] = number
    return classes


def folding() -> dict[int, int]:
    """Width and compatibility forms of one character, then traditional to simplified."""
    folds = {"○": "〇", "•": "·", "‧": "·"}
    for char in EVERYTHING:
        width = unicodedata2.decomposition(char).startswith(("<wide>", "<narrow>"))
        if width or regex.match(r"\p{Han}", char):
            plain = unicodedata2.normalize("NFKC", char)
            if len(plain) == 1 and plain != char and not char.isspace():
                folds[char] = plain
    table = files("opencc") / "dictionary" / "TSCharacters.txt"
    for row in table.read_text(encoding="utf-8").splitlines():
        traditional, simplified = row.split()[:2]
        if traditional != simplified:
            folds[traditional] = simplified

    def settle(char: str) -> str:
        return settle(folds[char]) if char in folds else char

    return {ord(char): ord(settle(char)) for char in sorted(folds)}


def main() -> None:
    pairs = zip(classify(KINDS), classify(GRAPHEME_CLASSES), strict=True)
    runs = [(len(list(run)), kind | grapheme << 4) for (kind, grapheme), run in groupby(pairs)]
    document = {
        "unicode": unicodedata2.unidata_version,
        "runs": array("I", [number for run in runs for number in run]).tobytes(),
        "folding": array("I", [code for pair in folding().items() for code in pair]).tobytes(),
    }
    TARGET.write_bytes(msgpack.packb(document))


if __name__ == "__main__":
    main()
