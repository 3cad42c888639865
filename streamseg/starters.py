"""Where the trained snapshots that ship with the package are."""

from pathlib import Path

STARTERS = ("zh", "zh-ud", "ja", "th")
DEFAULT_STARTER = "zh"


def starter_path(name: str) -> Path:
    package = Path(__file__).parent
    installed = package / "snapshots"
    folder = installed if installed.is_dir() else package.parent / "snapshots"  # a checkout
    return folder / f"{name}.msgpack"
