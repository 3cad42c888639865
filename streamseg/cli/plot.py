"""The picture that `eval --plot` draws. matplotlib is an extra."""

from pathlib import Path

from streamseg.errors import InputError
from streamseg.evaluation import Curve

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_plot(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"cannot draw {path}: its name must end in one of {', '.join(_FORMATS)}")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError("--plot needs matplotlib: pip install 'streamseg[plot]'") from None


def plot_curves(path: Path, curves: dict[str, Curve]) -> None:
    from matplotlib.figure import Figure  # not pyplot, which would look for a display

    figure = Figure(figsize=(7, 4), dpi=150, layout="constrained")
    axes = figure.subplots()
    for (label, curve), style in zip(curves.items(), (".-", ".--"), strict=True):
        axes.plot(curve.lines, curve.f1, style, markersize=2, label=label)
        axes.set_ylabel(f"word F1 on the last {curve.window:,} lines")
    axes.set_xlabel("lines read")
    axes.set_xlim(left=0)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path)
