"""Every error that a user can cause."""


class StreamsegError(Exception):
    """The base of all of streamseg's errors."""


class InputError(StreamsegError, ValueError):
    """Text, a corpus, a word or an option cannot be used. Nothing was changed."""


class SnapshotError(StreamsegError):
    """A snapshot cannot be read or written."""


class StoreError(StreamsegError):
    """A store or one of its states cannot do what was asked."""
