import socket
from urllib.parse import quote

import pytest

from tests.daemon.harness import read_all

FEED = ("POST", "main/feed", {"lines": ["我们"]})


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "other.example"},
        {"Host": "other.example", "Origin": "http://other.example"},
    ],
)
def test_other_sites_are_refused(shared, headers):
    assert shared.request(*FEED, **headers).refusal == (403, "forbidden")
    assert shared.request("GET", "/", **headers).status == 403
    assert shared.get("main", Origin=shared.places[0])["position"] == 0


def test_a_proxy_s_name_can_be_allowed(serve):
    daemon = serve("--http", ":0", "--allow-host", "Seg.example")
    assert daemon.get("default", Host="seg.example", Origin="https://seg.example")["position"] == 0


def test_no_name_is_taken_for_a_path(shared, seed):
    before = sorted(shared.folder.rglob("*"))
    for name in [str(seed), "../escaped", "seed.msgpack", ".hidden", "a\0b", "a" * 300, "main@x"]:
        replies = [
            shared.request("POST", f"{quote(name, safe='')}/cut", {"lines": []}),
            shared.request("POST", f"{quote(name, safe='')}/fork", {"name": "copy"}),
            shared.request("DELETE", quote(name, safe="")),
            shared.request("POST", "main/fork", {"name": name}),
            shared.request("POST", "main/diff", {"to": name}),
            shared.request("POST", "copy/merge", {"sources": ["main", name]}),
        ]
        assert {reply.refusal for reply in replies} == {(400, "bad_request")}
    assert shared.request("GET", "/workbench/..%2Fserver.py").status == 404
    assert sorted(shared.folder.rglob("*")) == before


@pytest.mark.parametrize("way", ["file", "environment"])
def test_a_token_guards_all_but_health_and_the_page(serve, tmp_path, way):
    (tmp_path / "token").write_bytes(b"\xef\xbb\xbfs3cret\r\n")
    if way == "file":
        daemon = serve("--http", ":0", "--token-file", "token")
    else:
        daemon = serve("--http", ":0", env={"STREAMSEG_TOKEN": "s3cret"})
    for path in ("/v1/states", "default", "default/dictionary", "/metrics", "/nowhere"):
        for headers in ({}, {"Authorization": "Bearer wrong"}):
            reply = daemon.request("GET", path, **headers)
            assert reply.refusal == (401, "unauthorized")
            assert reply.headers["WWW-Authenticate"] == "Bearer"
    for path in ("/healthz", "/", "/workbench/main.js"):
        assert daemon.request("GET", path).status == 200
    keyed = daemon.get("default", Authorization="Bearer s3cret")["dictionary"]
    assert daemon.request("HEAD", keyed).status == daemon.request("GET", keyed).status == 200
    assert daemon.request("GET", keyed.replace("/dictionary", "/words")).status == 401
    assert daemon.request("GET", keyed.replace("default", "other")).status == 401
    assert "s3cret" not in keyed + daemon.log


def test_body_size_and_waiting_are_limited(serve):
    daemon = serve("--state", "main", "--http", ":0", "--max-body", "50", "--idle-timeout", "0.5")
    assert daemon.request("POST", "main/feed", b" " * 51).refusal == (413, "too_large")
    assert daemon.request("POST", "main/feed", iter([b" " * 51])).refusal == (413, "too_large")
    head = b"POST /v1/states/main/feed HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n"
    with daemon.connect() as huge, daemon.connect() as no_body, daemon.connect() as no_head:
        huge.sendall(head % 10**12 + b"\r\n")
        no_body.sendall(head % 20 + b"\r\n")
        no_head.sendall(head % 20)
        assert b" 413 " in huge.recv(1000)
        assert b" 408 " in no_body.recv(1000)
        assert read_all(no_head) == b""
    with daemon.connect() as gone:
        gone.sendall(head % 20 + b"\r\n{")
        gone.shutdown(socket.SHUT_RDWR)
    assert daemon.request(*FEED).json["position"] == 1
