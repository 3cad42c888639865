"""Ending a run on SIGINT or SIGTERM, but not between learning a line and answering it."""

import signal
from types import FrameType
from typing import Self

_GRACE = 2  # seconds for which a stalled reader may hold up a stop


class Stopper:
    """A signal raises SystemExit, so that the state is closed, and so saved, on the way out."""

    def __init__(self) -> None:
        self._received = 0
        self._deferring = False
        self._briefly = False

    def __enter__(self) -> Self:
        stops = [
            s for s in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(s) != signal.SIG_IGN
        ]
        self._previous = {number: signal.signal(number, self._receive) for number in stops}
        self._previous[signal.SIGALRM] = signal.signal(signal.SIGALRM, lambda *_: self.allow())
        return self

    def __exit__(self, *_: object) -> None:
        signal.alarm(0)
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def defer(self) -> None:
        self._deferring, self._briefly = True, False

    def defer_briefly(self) -> None:
        self._briefly = True
        if self._received:
            signal.alarm(_GRACE)

    def allow(self) -> None:
        self._deferring = False
        if self._received:
            signal.alarm(0)
            self.defer()  # a second signal must not cut the last snapshot short
            raise SystemExit(128 + self._received)

    def _receive(self, number: int, frame: FrameType | None) -> None:
        self._received = number
        if not self._deferring:
            self.allow()
        elif self._briefly:
            signal.alarm(_GRACE)
