"""Rebuild the starters in snapshots/ from the corpora and the word lists' own packages.

Needs the `tools` extra and, for `ja`, Debian's mecab-jumandic-utf8. The same inputs give the
same bytes.
"""

import csv
from collections.abc import Callable
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple

import click

from streamseg import snapshot
from streamseg.cli.progress import progress_bar
from streamseg.state import origins
from streamseg.text.corpus import read_corpus
from streamseg.text.entries import Entry
from tools.timing import corpora_argument

TARGET = Path(__file__).parent.parent / "snapshots"
JUMAN = Path("/usr/share/mecab/dic/juman")
THAI_WORDS = "pythainlp/corpus/words_th.txt"
FOLDING = "OpenCC's traditional-to-simplified character table (Apache-2.0)"


def packaged_path(package: str, path: str) -> Path:
    return Path(str(distribution(package).locate_file(path)))


def packaged(package: str, path: str) -> list[str]:
    return packaged_path(package, path).read_text("utf-8-sig").splitlines()


def jieba_words() -> list[Entry]:
    rows = map(str.split, packaged("jieba", "jieba/dict.txt"))
    return [Entry(word, int(frequency), tag) for word, frequency, tag in rows]


def thai_words() -> list[Entry]:
    return [Entry(word.strip()) for word in packaged("pythainlp", THAI_WORDS)]


def juman_words() -> list[Entry]:
    """The lists that were gathered automatically follow another standard, and are left out."""
    paths = [p for p in sorted(JUMAN.glob("*.csv")) if p.stem not in ("Auto", "Rengo", "Wikipedia")]
    if not paths:
        raise click.ClickException(
            f"there is no dictionary in {JUMAN}: install mecab-jumandic-utf8"
        )
    return [
        Entry(row[0], tag=row[4] + row[5])
        for path in paths
        for row in csv.reader(path.read_text("utf-8", "replace").splitlines())
    ]


class Recipe(NamedTuple):
    corpora: list[str]
    words: Callable[[], list[Entry]]
    provenance: dict[str, str]


RECIPES = {
    "zh": Recipe(
        ["zh-news/train.txt"],
        jieba_words,
        {
            "corpus": "People's Daily, January 1998, labelled by Peking University's ICL",
            "words": "jieba 0.42.1 (MIT)",
            "terms": "research use only",
        },
    ),
    "zh-ud": Recipe(
        ["zh-wiki/train.txt", "zh-wiki/dev.txt"],
        jieba_words,
        {
            "corpus": "UD Chinese GSD, labelled by the Universal Dependencies contributors",
            "words": "jieba 0.42.1 (MIT)",
            "terms": "CC BY-SA 4.0",
        },
    ),
    "ja": Recipe(
        ["ja-wiki/train.txt", "ja-wiki/dev.txt"],
        juman_words,
        {
            "corpus": "Wikipedia Annotated Corpus, labelled by Kyoto University",
            "words": "the JUMAN dictionary, from mecab-jumandic (BSD-style)",
            "terms": "CC BY-SA 4.0",
        },
    ),
    "th": Recipe(
        ["th-tud/train.txt", "th-tud/dev.txt"],
        thai_words,
        {
            "corpus": "UD Thai TUD, labelled by its Universal Dependencies contributors",
            "words": "PyThaiNLP's words_th.txt (CC0)",
            "terms": "CC BY-SA 4.0",
        },
    ),
}


@click.command(help=__doc__)
@corpora_argument
@click.argument("names", nargs=-1, type=click.Choice(list(RECIPES)))
def main(corpora: Path, names: tuple[str, ...]) -> None:
    for name in names or RECIPES:
        recipe = RECIPES[name]
        sentences = [s for path in recipe.corpora for s in read_corpus(corpora / path).sentences]
        provenance = {"starter": name, **recipe.provenance, "folding": FOLDING}
        with progress_bar() as progress:
            state = origins.train(
                "adaptive",
                sentences,
                words=recipe.words(),
                provenance=provenance,
                progress=progress,
            )
        path = TARGET / f"{name}.msgpack"
        snapshot.write(path, origins.to_document(state))
        click.echo(f"{name}: {path.stat().st_size / 1e6:.1f} MB", err=True)


if __name__ == "__main__":
    main()
