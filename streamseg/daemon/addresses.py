"""Where the daemon listens, as the user writes it."""

import ipaddress
import re
from pathlib import Path
from typing import NamedTuple

from streamseg.errors import InputError
from streamseg.starters import STARTERS
from streamseg.store.sources import parse_reference

LOOPBACK = "127.0.0.1"

_HOST_AND_PORT = re.compile(r"(?:(?:\[([^\]]+)\]|([\w.-]*)):)?([0-9]{1,5})/?", re.ASCII)
_LISTENER = re.compile(r"(?:([^=/:]+)=)?(tcp|unix)://(.+)")


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Listener(NamedTuple):
    """A text socket, and the state that it feeds if that is not the daemon's own."""

    place: Address | Path
    state: str | None = None

    def __str__(self) -> str:
        return f"{'unix' if isinstance(self.place, Path) else 'tcp'}://{self.place}"


def parse_address(text: str) -> Address:
    """`HOST:PORT`, or for loopback `:PORT` or `PORT`."""
    match = _HOST_AND_PORT.fullmatch(text)
    if not match or int(match[3]) > 0xFFFF:
        raise InputError(f"{text!r} is not HOST:PORT, with a port from 0 to 65535")
    return Address(match[1] or match[2] or LOOPBACK, int(match[3]))


def parse_listener(text: str) -> Listener:
    match = _LISTENER.fullmatch(text)
    if not match:
        raise InputError(f"{text!r} is neither [NAME=]tcp://HOST:PORT nor [NAME=]unix://PATH")
    state, scheme, place = match.groups()
    if state and state not in STARTERS:
        parse_reference(state)
    return Listener(parse_address(place) if scheme == "tcp" else Path(place), state)


def is_loopback(host: str) -> bool:
    """Judged without DNS, whose answers are not ours to trust."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
