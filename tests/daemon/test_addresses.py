from pathlib import Path

import pytest

from streamseg import InputError
from streamseg.daemon.addresses import Address, Listener, is_loopback, parse_address, parse_listener


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("8080", ("127.0.0.1", 8080)),
        (":8080", ("127.0.0.1", 8080)),
        ("localhost:0", ("localhost", 0)),
        ("[::1]:65535", ("::1", 65535)),
    ],
)
def test_addresses(text, address):
    assert parse_address(text) == address
    assert parse_address(str(parse_address(text))) == address


@pytest.mark.parametrize(
    "text", ["", "localhost", "a:", ":65536", ":-1", "::1:80", ":８０", "a b:1"]
)
def test_bad_addresses(text):
    with pytest.raises(InputError, match="HOST:PORT"):
        parse_address(text)


@pytest.mark.parametrize(
    ("text", "listener"),
    [
        ("tcp://:7000", Listener(Address("127.0.0.1", 7000))),
        ("news@12=tcp://[::1]:7000", Listener(Address("::1", 7000), "news@12")),
        ("unix:///run/a=b.sock", Listener(Path("/run/a=b.sock"))),
        ("news=unix://here.sock", Listener(Path("here.sock"), "news")),
    ],
)
def test_listeners(text, listener):
    assert parse_listener(text) == listener


@pytest.mark.parametrize("text", ["7000", "udp://:7000", "unix://", "=tcp://:1", "../a=tcp://:1"])
def test_bad_listeners(text):
    with pytest.raises(InputError, match="tcp://HOST:PORT"):
        parse_listener(text)


def test_only_literal_addresses_and_localhost_are_loopback():
    assert all(map(is_loopback, ["127.0.0.1", "127.8.9.1", "::1", "LocalHost"]))
    assert not any(map(is_loopback, ["0.0.0.0", "::", "0", "", "127.0.0.1.example", "192.0.2.1"]))
