"""Brent and Tao's Figures 2 and 3: precision and recall against the amount of training text."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean, stdev

from matplotlib.figure import Figure

from streamseg import Segmenter
from streamseg.evaluation import Scores
from tools.reproduce.corpora import Corpora, Sentences, first_words, try_on

POWERS = range(2, 21, 2)
SAMPLES, SAMPLE_WORDS = 16, 1000
RAW = {"zh-news": False, "en-brown": True}
MODELS = {"mbdp": "MBDP-1", "ppm": "PPM, order 3"}

# By corpus and model: for each training size, each test sample's scores.
Curves = dict[tuple[str, str], list[list[Scores]]]


def measure(corpora: Corpora) -> Curves:
    curves: Curves = {}
    for corpus, raw in RAW.items():
        train, samples = corpora[f"{corpus}/train"], _samples(corpora[f"{corpus}/test"])
        for model in MODELS:
            curves[corpus, model] = []
            for power in POWERS:
                seg = Segmenter.train(first_words(train, 2**power), model, raw=raw)
                # As in the paper, only MBDP-1 learns from the text that it is tested on.
                segment = seg.feed if model == "mbdp" else seg.cut
                curves[corpus, model].append([try_on(sample, segment) for sample in samples])
    return curves


def _samples(sentences: Sentences) -> list[Sentences]:
    samples = []
    for _ in range(SAMPLES):
        samples.append(first_words(sentences, SAMPLE_WORDS))
        sentences = sentences[len(samples[-1]) :]
    return samples


def table(curves: Curves) -> Iterator[list[str]]:
    shown = [power for power in POWERS if power % 4 == 0]
    yield ["Word F1, by words of training", *(f"2^{power}" for power in shown)]
    for (corpus, model), sizes in curves.items():
        f1 = {p: mean(s.f1 for s in samples) for p, samples in zip(POWERS, sizes, strict=True)}
        yield [f"`{corpus}`, {MODELS[model]}", *(f"{f1[power]:.3f}" for power in shown)]


def draw(curves: Curves, path: Path) -> None:
    figure = Figure(figsize=(8, 6), dpi=110, layout="constrained")
    for corpus, row in zip(RAW, figure.subplots(2, 2, sharex=True, sharey=True), strict=True):
        for measure_name, axes in zip(("precision", "recall"), row, strict=True):
            for (model, label), marker in zip(MODELS.items(), "o^", strict=True):
                sizes = [[getattr(s, measure_name) for s in size] for size in curves[corpus, model]]
                errors = [stdev(size) / SAMPLES**0.5 for size in sizes]
                axes.errorbar(POWERS, list(map(mean, sizes)), errors, marker=marker, label=label)
            axes.set(title=f"{corpus}: {measure_name}", xticks=POWERS, ylim=(0, 1))
            axes.grid(alpha=0.3)
    figure.axes[0].legend(loc="lower right")
    figure.supxlabel("log2 of the words of training text")
    figure.savefig(path)
