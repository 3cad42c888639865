"""Who may talk to the daemon. Pure functions: the transports act on their verdicts."""

import hmac
import re
from collections.abc import Collection, Iterable

from streamseg.daemon.addresses import Address, Listener, is_loopback
from streamseg.errors import InputError

TOKEN_VARIABLE = "STREAMSEG_TOKEN"
OPENING_LIMIT = 4096  # bytes of a first line that are enough to judge it

_REQUEST_LINE = re.compile(rb"[A-Z-]+ \S+ HTTP/[0-9.]+[\r\n]")
_ENDLESS_REQUEST_LINE = re.compile(rb"[A-Z-]+ /\S*( [HTP/0-9.]*)?")
_TLS_HANDSHAKE = b"\x16\x03"
_HOST_HEADER = re.compile(r"(?:\[([^\]]+)\]|([^:]+))(?::[0-9]+)?")


def check_exposure(listeners: Iterable[Listener], http: Address | None, token: str | None) -> None:
    """Refuse an address that would let other machines in without a token."""
    for listener in listeners:
        if isinstance(listener.place, Address) and not is_loopback(listener.place.host):
            raise InputError(
                f"{listener} is open to other machines, and a text socket has no authentication: "
                "listen on loopback, or pass --no-auth if the network is trusted"
            )
    if http and not token and not is_loopback(http.host):
        raise InputError(
            f"http://{http} is open to other machines: give a bearer token with --token-file or "
            f"${TOKEN_VARIABLE}, or pass --no-auth if the network is trusted"
        )


def clean_token(text: str, origin: str) -> str:
    token = text.strip()
    if not re.fullmatch(r"[!-~]+", token):
        raise InputError(f"{origin} must hold one token of printable ASCII, with no spaces")
    return token


def opens_like_a_browser(opening: bytes) -> bool | None:
    """Whether a connection's first bytes are HTTP or TLS, or None while it is too soon to say.

    Any web page can make a browser post text to a local port, but only behind such an opening.
    """
    opening = opening[:OPENING_LIMIT]
    if opening.startswith(_TLS_HANDSHAKE):
        return True
    if b"\n" in opening or b"\r" in opening:
        return bool(_REQUEST_LINE.match(opening))
    if len(opening) == OPENING_LIMIT:
        return bool(_ENDLESS_REQUEST_LINE.fullmatch(opening))
    return None


def is_own_host(header: str, allowed: Collection[str]) -> bool:
    """Whether a Host header names this machine. A name rebound to loopback in DNS does not."""
    match = _HOST_HEADER.fullmatch(header.lower())
    if not match:
        return False
    name = match[1] or match[2]
    return is_loopback(name) or name in allowed


def is_own_origin(origin: str, host: str) -> bool:
    """Whether the page that sent a request came from the daemon. A proxy may have added TLS."""
    return origin.lower() in (f"http://{host.lower()}", f"https://{host.lower()}")


def carries_token(authorization: str, token: str) -> bool:
    scheme, _, given = authorization.partition(" ")
    return scheme.lower() == "bearer" and is_secret(given.strip(), token)


def dictionary_key(token: str, state: str) -> str:
    """A secret for URLs, which end up in logs: it opens one state's word list and nothing else."""
    name = state.partition("@")[0].encode(errors="replace")
    return hmac.new(token.encode(), b"dictionary " + name, "sha256").hexdigest()[:32]


def is_secret(given: str, secret: str) -> bool:
    return given.isascii() and hmac.compare_digest(given, secret)
