"""Rows of: what was run, the published figure, and ours."""

from collections.abc import Iterator
from itertools import islice

from streamseg import Segmenter
from streamseg.evaluation import Scores, score
from streamseg.induce import induce, mdl
from streamseg.induce.text import ngrams, read_lines, write_words
from streamseg.models.training import quietly
from streamseg.text.corpus import read_corpus
from tools.reproduce.corpora import Corpora, first_words, try_on, unspaced

Rows = Iterator[list[str]]


def teahan(corpora: Corpora) -> Rows:
    english = Segmenter.train(corpora["en-brown/train"], "ppm", raw=True, order=5)
    scores = try_on(corpora["en-brown/test"], english.cut)
    yield ["English, order 5: precision, recall", "0.995, 0.995", _both(scores)]

    train, test = corpora["zh-news/train"], corpora["zh-news/test"]
    published = {1: "many", 2: "more than order 3", 3: "the fewest", 5: "about 42"}
    for order, figure in published.items():
        scores = try_on(test, Segmenter.train(train, "ppm", order=order).cut)
        yield [f"Chinese, order {order}: errors in 1,000 words", figure, f"{_errors(scores):.0f}"]

    half, whole = (
        _errors(try_on(test, Segmenter.train(first_words(train, words), "ppm").cut))
        for words in (500_000, 1_000_000)
    )
    yield ["Errors saved by twice the training text", "about 25%", f"{1 - whole / half:.0%}"]


def zhikov(corpora: Corpora) -> Rows:
    gold = corpora["en-childes/test"]
    lines = unspaced(gold)
    text = read_lines(lines, True, quietly)
    *_, entropies = mdl.branching_entropies(list(islice(ngrams(text.symbols), 4)))
    first = mdl.initial_hypothesis(text, entropies, len(text.fixed))
    for name, guess, figure in [
        ("Algorithm 1, n_max = 3", first, "0.686, 347,633"),
        ("Algorithms 1 to 3", mdl.refine(text, first), "0.754, 290,592"),
    ]:
        f1 = score(gold, write_words(lines, text, guess.cuts)).f1
        yield [f"CHILDES, {name}: word F1, bits", figure, f"{f1:.3f}, {guess.bits:,.0f}"]

    scores = score(gold, induce(lines, "mdl", raw=True).sentences)
    ours = f"{scores.boundary_f1:.3f}, {scores.f1:.3f}, {scores.lexicon_f1:.3f}"
    yield ["CHILDES, `induce`: boundary, word and lexicon F1", "0.909, 0.754, 0.589", ours]
    for language, corpus, figure in [
        ("Japanese", "ja-wiki", "0.713"),
        ("Thai", "th-tud", "0.734 to 0.822"),
    ]:
        yield [
            f"{language}, `induce`: word F1",
            figure,
            f"{_induced(corpora, corpus, 'mdl').f1:.3f}",
        ]
    for corpus in ("zh-news", "zh-wiki"):
        yield [f"`{corpus}`, `induce`: word F1", "", f"{_induced(corpora, corpus, 'mdl').f1:.3f}"]


def ge(corpora: Corpora) -> Rows:
    scores = _induced(corpora, "zh-news", "em")
    yield ["Chinese news: precision, recall", "0.719, 0.657", _both(scores)]
    yield ["`zh-news`: word F1", "", f"{scores.f1:.3f}"]
    for corpus in ("zh-wiki", "ja-wiki", "th-tud"):
        yield [f"`{corpus}`: word F1", "", f"{_induced(corpora, corpus, 'em').f1:.3f}"]
    gold = corpora["en-childes/test"]
    scores = score(gold, induce(unspaced(gold), "em", raw=True).sentences)
    yield ["`en-childes`: word F1", "", f"{scores.f1:.3f}"]


def gao(corpora: Corpora) -> Rows:
    tagged = read_corpus(corpora.folder / "zh-news/train.tagged.txt")
    seg = Segmenter.train(tagged.sentences, "lattice", tags=tagged.tags)
    scores = try_on(corpora["zh-news/test"], seg.cut)
    yield ["Its own standard: precision, recall", "0.951, 0.955", _both(scores)]
    test = corpora["zh-msr/test"]
    yield ["Another standard, unadapted: word F1", "0.839", f"{try_on(test, seg.cut).f1:.3f}"]
    seg.conform(corpora["zh-msr/train"])
    yield ["The same, adapted: word F1", "0.955", f"{try_on(test, seg.cut).f1:.3f}"]


def _induced(corpora: Corpora, corpus: str, method: str) -> Scores:
    """From the training and test text without spaces, scored on the test text."""
    train, test = corpora[f"{corpus}/train"], corpora[f"{corpus}/test"]
    return score(test, induce(unspaced([*train, *test]), method).sentences[len(train) :])


def _both(scores: Scores) -> str:
    return f"{scores.precision:.3f}, {scores.recall:.3f}"


def _errors(scores: Scores) -> float:
    """Teahan et al.'s error rate: wrong words in the answer, for each 1,000 gold ones."""
    return 1000 * (scores.recall / scores.precision - scores.recall)
