"""On a real local Ray, which listens on loopback and reports no usage."""

import threading
from contextlib import suppress

import pytest

from streamseg import InputError, Store
from streamseg.integrations import ray as jobs
from streamseg.integrations.ray.cluster import connected
from streamseg.integrations.ray.learning import cut_shards
from tests.store.support import knowledge, run, text, trained

pytest.importorskip("ray.data", reason="needs the extra streamseg[ray]")
psutil = pytest.importorskip("psutil")  # Ray brings its own

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:ray")

PLAN = {"shards": 3, "shard_size": 2000}


@pytest.fixture(scope="module")
def cluster():
    with connected(workers=2) as ray:
        yield ray


@pytest.fixture
def files(tmp_path):
    (tmp_path / "in" / "deep").mkdir(parents=True)
    paths = [tmp_path / "in" / name for name in ("a.txt", "b.txt", "deep/a.txt", "z.txt")]
    for seed, path in enumerate(paths):
        path.write_text(text(400, seed), "utf-8")
    return paths


def learned_by_hand(paths, shards, shard_size):
    """The same rounds, from forks and merges in one process."""
    store = Store()
    store.fork(trained(), "by-hand")
    texts = list(cut_shards([path.read_text("utf-8") for path in paths], shard_size))
    for first in range(0, len(texts), shards):
        names = [f"shard{index}" for index in range(first, min(first + shards, len(texts)))]
        for name, shard in zip(names, texts[first:], strict=False):
            store.open(name, "by-hand").feed(shard)
        store.merge(names, "by-hand")
    return knowledge(store.load("by-hand"))


def test_shards_depend_on_the_text_and_not_on_how_it_was_read():
    whole = text(300)
    shards = list(cut_shards([whole], 100))
    assert "".join(shards) == whole
    assert all(100 <= len(shard) < 130 for shard in shards[:-1])
    assert list(cut_shards(whole.splitlines(keepends=True), 100)) == shards


def test_a_local_ray_listens_on_loopback_alone(cluster):
    sockets = [s for child in psutil.Process().children(True) for s in child.net_connections()]
    hosts = {s.laddr.ip for s in sockets if s.status == "LISTEN"}
    assert hosts and hosts <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}


def test_segmenting_gives_one_processes_words_and_a_bad_file_costs_no_other(cluster, files):
    seg, folder = trained(), files[0].parent
    seg.feed(text(100, 9))
    seg.add_word("山水")
    sound = files[1].read_bytes()
    files[1].write_bytes(sound + b"\xff\n")
    with pytest.raises(InputError, match=r"1 of 4 files failed(.|\n)*b\.txt, line 401"):
        jobs.segment([folder], folder.parent / "out", seg)
    stamps = {path: path.stat().st_ino for path in (folder.parent / "out").rglob("*.txt")}
    assert len(stamps) == 3

    files[1].write_bytes(sound)
    outputs = jobs.segment([folder], folder.parent / "out", seg, resume=True)
    assert all(path.stat().st_ino == inode for path, inode in stamps.items())
    for source, output in zip(files, outputs, strict=True):
        words = seg.cut_many(source.read_text("utf-8").splitlines())
        assert output.read_text("utf-8").splitlines() == list(map(" ".join, words))
    with pytest.raises(InputError, match="inside the output folder"):
        jobs.segment(files, folder, seg)


def test_learning_stops_at_a_bad_file_and_resumes_from_its_last_round(cluster, files):
    sound = files[3].read_bytes()
    files[3].write_bytes(b"\xff\n")
    with pytest.raises(InputError, match=r"z\.txt, line 1"):
        jobs.learn(files, "a", trained(), **PLAN)
    assert 0 < Store().load("a").position < 1200
    files[3].write_bytes(sound)
    assert jobs.learn(files, "a", **PLAN) == jobs.learn(files, "a", **PLAN) == 1600
    assert knowledge(Store().load("a")) == learned_by_hand(files, **PLAN)


def test_a_worker_killed_in_mid_round_changes_nothing(cluster, tmp_path):
    path, plan = tmp_path / "big.txt", {"shards": 2, "shard_size": 1_000_000}
    path.write_text(text(2000) * 80, "utf-8")
    killed, finished = [], threading.Event()

    def kill_one_worker():
        while not killed and not finished.wait(0.005):
            for child in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    if not killed and "ray::_learn_shard" in child.cmdline()[:1]:
                        child.kill()
                        killed.append(child.pid)

    threading.Thread(target=kill_one_worker, daemon=True).start()
    try:
        jobs.learn([path], "a", trained(), **plan)
    finally:
        finished.set()
    assert killed
    assert knowledge(Store().load("a")) == learned_by_hand([path], **plan)


def test_the_command_starts_its_own_ray_and_one_worker_learns_the_same(files):
    Store().fork(trained(), "a")
    run("ray", "learn", *files, "--state", "a", "--workers", 1, "--shards", 3, "--shard-size", 2000)
    assert knowledge(Store().load("a")) == learned_by_hand(files, **PLAN)


def test_the_command_joins_a_cluster(cluster, files, tmp_path):
    Store().fork(trained(), "a")
    options, address = (
        ["--from", "a", "--format", "jsonl"],
        cluster.get_runtime_context().gcs_address,
    )
    run("ray", "segment", files[0], "-o", tmp_path / "out", "--address", address, *options)
    assert (tmp_path / "out/a.txt").read_text("utf-8") == run(files[0], "--frozen", *options)
