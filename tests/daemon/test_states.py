import re
import resource
from concurrent.futures import ThreadPoolExecutor

import pytest

from streamseg import Segmenter, Store, StoreError
from tests.daemon.harness import eventually, run, stream

HTTP = ("--http", ":0")
LINE = "我们明天去北京"


def loaded(daemon):
    metrics = daemon.request("GET", "/metrics").body.decode()
    return set(re.findall(r'streamseg_position\{state="(.*)"\}', metrics))


def test_the_default_state_writes_nothing_until_it_is_forked(serve):
    daemon = serve(*HTTP)
    daemon.post("default/words/add", words=["明天去"])
    assert daemon.request("POST", "default/snapshot").refusal == (409, "not_stored")
    assert daemon.request("POST", "m/merge", {"sources": ["default"]}).refusal == (
        409,
        "not_stored",
    )
    assert daemon.request("DELETE", "default").refusal == (409, "in_use")
    assert daemon.request("POST", "default/fork", {"name": "default"}).refusal == (409, "exists")
    assert Store().states() == []
    assert daemon.post("default/fork", name="笔记") == {"state": "笔记", "position": 1}
    listed = daemon.get("/v1/states")["states"]
    assert [state["name"] for state in listed] == ["default", "笔记"]
    assert listed[1]["parent"]["source"] == "default"
    daemon.kill()
    assert "明天去" in Store().load("笔记").cut(LINE)


def test_pin_diff_rollback_and_delete(shared):
    name = shared.fork()
    shared.post(f"{name}/feed", lines=[LINE])
    assert shared.post(f"{name}/snapshot", pin=True)["position"] == 1
    before = shared.cut(name, LINE)
    shared.post(f"{name}/words/add", words=["明天去"])
    assert shared.cut(f"{name}@1", LINE) == before != shared.cut(name, LINE)
    assert shared.request("POST", f"{name}@1/feed", {"lines": [LINE]}).refusal == (409, "frozen")
    diff = shared.post(f"{name}@1/diff", to=name, lines=["今天", LINE])
    assert diff["gained"] == ["明天去"]
    assert diff["lines"] == [{"number": 2, "before": before, "after": ["我们", "明天去", "北京"]}]
    assert shared.post(f"{name}/rollback", position=1)["position"] == 3
    assert (shared.cut(name, LINE), shared.get(f"{name}/words")["total"]) == (before, 0)
    assert [e["position"] for e in shared.get(f"{name}/log")["log"] if e["pinned"]] == [1]
    shared.post(f"{name}/unpin", position=1)
    shared.post(f"{name}/snapshot", pin=True, position=2)
    assert shared.get(name)["pins"] == [2]
    child = shared.fork(f"{name}@2")
    assert shared.request("DELETE", name).status == 200
    assert shared.request("GET", name).status == shared.request("GET", f"{name}@1").status == 404
    assert "明天去" in shared.cut(child, LINE)


def test_merge(shared):
    first, second = shared.fork(), shared.fork()
    shared.post(f"{first}/feed", lines=["布洛芬"] * 2)
    shared.post(f"{second}/feed", lines=["布洛芬"] * 3)
    shared.post(f"{first}/words/add", words=["明天去"])
    shared.post(f"{second}/words/block", words=["明天去"])
    assert len(shared.post("merged/merge", sources=[first, second])["conflicts"]) == 1
    assert shared.get("merged/words/new")["words"][0]["count"] == 5
    with ThreadPoolExecutor(2) as pool:
        pairs = [(first, second), (second, first)]
        list(pool.map(lambda pair: shared.post(f"{pair[0]}/merge", sources=[pair[1]]), pairs))
    assert shared.get(f"{first}/words/new")["words"][0]["count"] == 5
    with Store(shared.folder / "store").open("stranger", source=Segmenter.blank("mbdp")):
        refused = shared.request("POST", "no/merge", {"sources": [first, "stranger"]})
    assert refused.refusal == (409, "unrelated")


def test_looking_takes_no_lock_and_follows_another_writer(shared):
    name = shared.fork()
    shared.cut(name, LINE)
    with Store(shared.folder / "store").open(name) as outside:
        outside.add_word("明天去")
        assert "明天去" in shared.cut(name, LINE)
        assert shared.request("POST", f"{name}/feed", {"lines": [LINE]}).refusal == (409, "held")
    assert shared.post(f"{name}/feed", lines=[LINE])["position"] == 2


def test_a_command_that_meets_the_daemon_is_told_what_to_do(shared):
    refused = run("--state", "main", "--store", shared.folder / "store", input=b"")
    assert refused.returncode == 1
    assert f"HTTP routes at {shared.places[0]}" in refused.stderr.decode()


def test_unloading_changes_no_answer(serve, seed):
    daemon = serve("--state", "main", *HTTP, "--max-loaded", "3", "--snapshot-every", "30")

    def client(number):
        name, twin = daemon.fork(), Segmenter.load(seed)
        for turn in range(4):
            lines = stream(20, f"{number} {turn}")
            results = daemon.post(f"{name}/feed", lines=lines)["results"]
            assert [result["words"] for result in results] == list(map(twin.feed, lines))

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(client, range(6)))
    assert len(loaded(daemon)) == 3
    assert "main" in loaded(daemon)


def test_an_idle_state_is_released(serve):
    daemon = serve("--state", "main", *HTTP, "--idle-timeout", "0.5")
    name = daemon.fork()
    daemon.post(f"{name}/feed", lines=[LINE])
    eventually(lambda: Store().log(name)[-1].event == "snapshot" and loaded(daemon) == {"main"})
    with pytest.raises(StoreError, match="daemon"):
        Store().open("main")
    assert daemon.post(f"{name}/feed", lines=[LINE])["position"] == 2


def test_the_number_of_states_is_limited(serve):
    daemon = serve("--state", "main", *HTTP, "--max-states", "2")
    assert daemon.request("POST", "nobody/fork", {"name": "a"}).status == 404
    name = daemon.fork()
    assert daemon.request("POST", "main/fork", {"name": name}).refusal == (409, "exists")
    assert daemon.request("POST", "main/fork", {"name": "a"}).refusal == (429, "too_many_states")
    assert daemon.request("POST", "a/merge", {"sources": [name]}).status == 429
    daemon.request("DELETE", name)
    assert daemon.request("POST", "main/fork", {"name": "a"}).status == 201


def test_a_frozen_daemon_changes_nothing_and_shuts_nobody_out(serve, seed, tmp_path):
    (tmp_path / "words.txt").write_text("明天去\n", encoding="utf-8")
    with Store().open("main", source=seed):
        daemon = serve("--state", "main", *HTTP, "--frozen", "-u", "words.txt")
        assert "明天去" in daemon.cut("main", LINE)
    for route, body in [("feed", {"lines": []}), ("fork", {"name": "a"}), ("snapshot", {})]:
        assert daemon.request("POST", f"main/{route}", body).refusal == (409, "frozen")


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux's prlimit")
def test_a_full_disk_refuses_changes_while_reads_go_on(serve):
    daemon = serve("--state", "main", *HTTP)
    room = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (2000, room[1]))
    assert daemon.request("POST", "main/feed", {"lines": stream(300)}).refusal == (507, "disk")
    assert daemon.post("main/cut", lines=[LINE])["position"] == 0
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, room)
    assert daemon.post("main/feed", lines=[LINE])["position"] == 1
    daemon.kill()
    assert Store().load("main").position == 1


def test_a_damaged_state_is_named_and_can_be_rolled_back(shared):
    name = shared.fork()
    with Store(shared.folder / "store").open(name) as outside:
        outside.feed(LINE)
    (snapshot,) = (shared.folder / "store" / "states" / name).glob("0*1.msgpack")
    snapshot.write_bytes(snapshot.read_bytes()[:-1])
    assert shared.request("GET", name).refusal == (500, "damaged")
    assert name in [state["name"] for state in shared.get("/v1/states")["states"]]
    shared.post(f"{name}/rollback", position=0)
    assert shared.get(name)["position"] == 2
