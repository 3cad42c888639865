"""What a daemon is asked to do, and the bound on everything that a client can use up."""

from collections.abc import Sequence
from typing import NamedTuple

from streamseg.daemon.addresses import Address, Listener
from streamseg.state.style import Style


class Limits(NamedTuple):
    body: int = 8 << 20  # bytes; holds the longest line, even as JSON's six-byte escapes
    connections: int = 1024
    states: int = 10_000  # in the store; forks and merges past this are refused
    loaded: int = 256  # in memory; past this, the least recently used are unloaded
    idle: float = 900  # seconds, for connections and loaded states


class Settings(NamedTuple):
    listeners: Sequence[Listener] = ()
    http: Address | None = None
    stdin: bool = False
    style: Style = Style()
    encoding: str | None = None
    errors: str = "stop"
    token: str | None = None
    allowed_hosts: frozenset[str] = frozenset()
    limits: Limits = Limits()
