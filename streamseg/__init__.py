"""A word segmenter for text written without spaces, which learns while it runs.

The names in `__all__` and the modules of `streamseg.integrations` are public. Every other
module is internal, and may change in any release.
"""

from streamseg.errors import InputError, SnapshotError, StoreError, StreamsegError
from streamseg.results import Boundary, NewWord, Token, UserWord
from streamseg.segmenter import Segmenter

__version__ = "0.1.0"
__all__ = [
    "Boundary",
    "InputError",
    "NewWord",
    "Segmenter",
    "SnapshotError",
    "StoreError",
    "StreamsegError",
    "Token",
    "UserWord",
]
