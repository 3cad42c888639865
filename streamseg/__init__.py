"""A word segmenter for text written without spaces, which learns while it runs.

The names in `__all__` and the modules of `streamseg.integrations` are public. Every other
module is internal, and may change in any release.
"""

from typing import TYPE_CHECKING

from streamseg.errors import InputError, SnapshotError, StoreError, StreamsegError
from streamseg.results import Boundary, NewWord, Token, UserWord
from streamseg.segmenter import Segmenter

if TYPE_CHECKING:
    from streamseg.store.store import Store

__version__ = "0.1.0"
__all__ = [
    "Boundary",
    "InputError",
    "NewWord",
    "Segmenter",
    "SnapshotError",
    "Store",
    "StoreError",
    "StreamsegError",
    "Token",
    "UserWord",
]


def __getattr__(name: str) -> "type[Store]":
    """Store is imported on first use, so that those who only cut never pay for it."""
    if name != "Store":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from streamseg.store.store import Store

    return Store
