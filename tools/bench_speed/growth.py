"""How time grows when the input is ten times as large."""

import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from streamseg import Segmenter
from tools.timing import best_of, line_timer, print_header, print_row, seconds, stream_lines

Case = tuple[Segmenter, list[str]]

_LONGEST = 1_000_000


def _write_words(text: str, count: int, path: Path) -> Path:
    """Distinct strings that start as the text's words do, so that look-ups go deep."""
    choose = random.Random(0).choice
    letters = [character for character in text if "一" <= character <= "鿿"]
    starts = range(len(letters) - 2)
    words: dict[str, None] = {}
    while len(words) < count:
        start = choose(starts)
        words["".join(letters[start : start + 2]) + choose(letters) + choose(letters)] = None
    path.write_text("\n".join(words), "utf-8")
    return path


def _with_words(segmenter: Segmenter, path: Path) -> Segmenter:
    fork = segmenter.fork()
    fork.load_words(path)
    return fork


def _cases(zh: Segmenter, lines: list[str], lists: list[Path]) -> Iterator[tuple[str, Case, Case]]:
    yield "The text", (zh, lines[::10]), (zh, lines)
    for name, line in (
        ("A line, to 1 M characters", "".join(lines)),
        ("A line of 哈 alone", "哈" * _LONGEST),
        ("A line of `1` alone", "1" * _LONGEST),
    ):
        yield name, (zh, [line[: _LONGEST // 10]]), (zh, [line[:_LONGEST]])
    small, large = (_with_words(zh, path) for path in lists)
    yield "User words, to 500,000; the same text", (small, lines), (large, lines)


def _time(case: Case, verb: str) -> float:
    segmenter, lines = case
    return line_timer(lambda: getattr(segmenter.fork(), verb), lines)()


def report(corpora: Path, rounds: int) -> None:
    lines, zh = stream_lines(corpora), Segmenter.load("zh")
    print_header("Ten times", "`cut` takes", "`feed` takes")
    with TemporaryDirectory() as folder:
        lists = [_write_words("".join(lines), n, Path(folder) / str(n)) for n in (50_000, 500_000)]
        for name, small, large in _cases(zh, lines, lists):
            ratios = []
            for verb in ("cut", "feed"):
                measures = {"1": partial(_time, small, verb), "10": partial(_time, large, verb)}
                best = best_of(measures, rounds)
                ratios.append(f"{best['10'] / best['1']:.1f} times")
            print_row(name, *ratios)
        loads = {p.name: partial(seconds, partial(_with_words, zh, p)) for p in lists}
        print_header("User words", "`load_words` takes")
        for name, time in best_of(loads, min(rounds, 3)).items():
            print_row(f"{int(name):,}", f"{time:.2f} s")
