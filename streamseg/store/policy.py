"""When a writer takes snapshots, and when it waits for the disk."""

from typing import NamedTuple

from streamseg.errors import InputError

FSYNC_MODES = ("always", "second", "never")


class Policy(NamedTuple):
    snapshot_every: int = 100_000  # lines
    snapshot_interval: float = 300.0  # seconds
    fsync: str = "second"

    def check(self) -> None:
        if type(self.snapshot_every) is not int or self.snapshot_every < 1:
            raise InputError("snapshot_every must be a whole number of lines, at least 1")
        if not isinstance(self.snapshot_interval, int | float) or not self.snapshot_interval > 0:
            raise InputError("snapshot_interval must be a number of seconds above 0")
        if self.fsync not in FSYNC_MODES:
            raise InputError(f"fsync is one of {', '.join(FSYNC_MODES)}, not {self.fsync!r}")


DEFAULT_POLICY = Policy()
