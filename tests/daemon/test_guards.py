import pytest

from streamseg import InputError
from streamseg.daemon import guards
from streamseg.daemon.addresses import parse_address, parse_listener


def test_loopback_and_unix_sockets_need_nothing():
    listeners = [parse_listener("tcp://:1"), parse_listener("unix://a.sock")]
    assert guards.check_exposure(listeners, parse_address(":2"), None) is None


@pytest.mark.parametrize("host", ["0.0.0.0", "[::]", "192.0.2.1", "seg.example"])
def test_a_token_opens_other_addresses_for_http_alone(host):
    with pytest.raises(InputError, match="--token-file"):
        guards.check_exposure([], parse_address(f"{host}:1"), None)
    guards.check_exposure([], parse_address(f"{host}:1"), "secret")
    with pytest.raises(InputError, match="--no-auth"):
        guards.check_exposure([parse_listener(f"tcp://{host}:1")], None, "secret")


@pytest.mark.parametrize(
    ("opening", "verdict"),
    [
        (b"POST / HTTP/1.1\r\nHost: a\r\n", True),
        (b"GET /a?b HTTP/1.0\r", True),
        (b"PRI * HTTP/2.0\r\n", True),
        (b"POST /" + b"a" * 5000, True),
        (b"POST /" + b"a" * (guards.OPENING_LIMIT - 10) + b" HTTP/1.1\r\n", True),
        (b"\x16\x03\x01\x02\x00", True),
        (b"POST / HT", None),
        ("我们".encode(), None),
        (b"GET /home NOW\n", False),
        ("GET 请求用 HTTP/1.1 发送\n".encode(), False),
        (b"\nGET / HTTP/1.1\r\n", False),
        (b"a" * 5000, False),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_openings(opening, verdict):
    assert guards.opens_like_a_browser(opening) is verdict


def test_hosts():
    for host in ["localhost", "LOCALHOST:80", "127.0.0.1:8080", "[::1]:8080", "seg.example:443"]:
        assert guards.is_own_host(host, {"seg.example"})
    for host in ["", "other.example", "localhost.example", "127.0.0.1.example:80", "a@localhost"]:
        assert not guards.is_own_host(host, {"seg.example"})


def test_origins():
    assert guards.is_own_origin("http://localhost:8080", "localhost:8080")
    assert guards.is_own_origin("https://seg.example", "seg.example")
    for origin in ["null", "", "http://localhost:8081", "http://localhost:8080.example"]:
        assert not guards.is_own_origin(origin, "localhost:8080")


def test_tokens():
    assert guards.clean_token(" secret\r\n", "a file") == "secret"
    assert guards.carries_token("bearer  secret", "secret")
    for header in ["", "secret", "Basic secret", "Bearer secre", "Bearer sécret", "Bearer "]:
        assert not guards.carries_token(header, "secret")
    for text in ["", "\n", "two words", "密码"]:
        with pytest.raises(InputError, match="a file must hold one token"):
            guards.clean_token(text, "a file")


def test_a_dictionary_key_covers_one_state_at_every_position():
    key = guards.dictionary_key("secret", "news")
    assert key == guards.dictionary_key("secret", "news@12")
    assert key not in (guards.dictionary_key("secret", "law"), guards.dictionary_key("x", "news"))
