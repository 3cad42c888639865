"""Throughput on one core, beside other segmenters."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from streamseg import Segmenter
from streamseg.text.corpus import read_corpus
from tools.bench_speed.processes import on_cores, time_pipe
from tools.timing import (
    STREAM,
    best_of,
    jieba_cut,
    line_timer,
    print_header,
    print_row,
    stream_lines,
)


def chinese(corpora: Path, rounds: int) -> None:
    import rjieba

    lines, zh = stream_lines(corpora), Segmenter.load("zh")
    stream = corpora / STREAM
    answers = [" ".join(words) for words in zh.cut_many(lines)]
    measures: dict[str, Callable[[], float]] = {
        "`str.split`, the limit": line_timer(lambda: str.split, answers),
        "`rjieba.cut`": line_timer(lambda: rjieba.cut, lines),
        "`jieba.lcut`": line_timer(jieba_cut, lines),
        "`cut`": line_timer(lambda: zh.cut, lines),
        "`feed`": line_timer(lambda: zh.fork().feed, lines),
        "`streamseg --frozen`": partial(time_pipe, stream, "--frozen"),
        "`streamseg --state S`": partial(time_pipe, stream, "--state", "S"),
    }
    with on_cores(1):
        best = best_of(measures, rounds)
    size, peers = sum(map(len, lines)), list(best.values())[:3]
    print_header("", "M characters/s", "Against rjieba", "Against jieba", "Share of the limit")
    for name, time in best.items():
        limit, rust, python = (peer / time for peer in peers)
        print_row(name, f"{size / time / 1e6:.1f}", f"{rust:.2f}", f"{python:.0f}", f"{limit:.0%}")


def _fugashi() -> Callable[[str], object]:
    import fugashi

    tagger = fugashi.Tagger("-Owakati")  # its fastest way to a list of words
    return lambda line: tagger.parse(line).split()


def _nlpo3() -> Callable[[str], object]:
    import nlpo3

    from tools.build_starters import THAI_WORDS, packaged_path

    nlpo3.load_dict(str(packaged_path("pythainlp", THAI_WORDS)), "th")
    return lambda line: nlpo3.segment(line, "th")


def other_languages(corpora: Path, rounds: int) -> None:
    print_header(
        "Starter", "Peer", "`cut`, M characters/s", "`cut` against it", "`feed` against it"
    )
    _beside("ja", corpora / "ja-wiki/train.txt", "fugashi", _fugashi(), rounds)
    _beside("th", corpora / "th-tud/train.txt", "nlpo3", _nlpo3(), rounds)


def _beside(
    starter: str, text: Path, name: str, peer: Callable[[str], object], rounds: int
) -> None:
    lines, ours = list(map("".join, read_corpus(text).sentences)), Segmenter.load(starter)
    measures = {
        "peer": line_timer(lambda: peer, lines),
        "cut": line_timer(lambda: ours.cut, lines),
        "feed": line_timer(lambda: ours.fork().feed, lines),
    }
    with on_cores(1):
        best = best_of(measures, rounds)
    speed = sum(map(len, lines)) / best["cut"] / 1e6
    ratios = (f"{best['peer'] / best[verb]:.1f}" for verb in ("cut", "feed"))
    print_row(f"`{starter}`", name, f"{speed:.1f}", *ratios)
