import copy
import os
import pickle
import shutil
import subprocess
import sys
import threading
import time

import pytest

from streamseg import InputError, Segmenter, SnapshotError, Store, StoreError
from streamseg.store.catalog import Catalog
from tests.store.support import files_of, knowledge, lines, text, trained


def edit(segmenter):
    segmenter.feed(text(20))
    segmenter.teach(["山水", "天", "地人"])
    segmenter.add_word("花草鸟")
    segmenter.block_word("东西")


def test_a_stored_segmenter_resumes_as_one_that_never_stopped(store):
    calm = trained()
    edit(calm)
    with store.open("main") as seg:
        assert isinstance(seg, Segmenter)
        edit(seg)
    with store.open("main") as seg:
        assert seg.position == calm.position == 23
        assert [seg.feed(line) for line in lines(30, 1)] == [calm.feed(x) for x in lines(30, 1)]


def test_a_reader_sees_every_answered_change_and_writes_nothing(store):
    with store.open("main") as seg:
        edit(seg)
        before = files_of(store.folder)
        other = Store(store.folder)
        assert knowledge(other.load("main")) == knowledge(seg)
        assert other.states()[0]["position"] == 23
        assert files_of(store.folder) == before


def test_readers_never_trip_over_a_writer_that_keeps_compacting(store):
    calm, expected = trained(), {}
    for line in ["", *lines(120)]:
        calm.feed(line)
        expected[calm.position] = knowledge(calm)
    with store.open("main", snapshot_every=2) as seg:
        seg.feed("")
        writing = threading.Thread(target=lambda: [seg.feed(line) for line in lines(120)])
        writing.start()
        seen = [Store(store.folder).load("main")]
        while writing.is_alive():
            seen.append(Store(store.folder).load("main"))
    assert all(knowledge(reader) == expected[reader.position] for reader in seen)
    assert [s.position for s in seen] == sorted(s.position for s in seen)


def test_a_second_writer_is_told_who_has_the_state(store):
    writer = Catalog(store.folder, holder="a daemon: use its HTTP routes").hold("main")
    for attempt in (store.open, store.delete, store.snapshot, lambda n: store.rollback(n, 0)):
        with pytest.raises(StoreError, match=f"process {os.getpid()}, a daemon: use its HTTP"):
            attempt("main")
    store.fork("main", "copy")
    writer.close()
    store.open("main").close()


def test_snapshots_come_by_lines_and_on_closing_and_take_the_text_with_them(store):
    with store.open("main", snapshot_every=10) as seg:
        for line in lines(25):
            seg.feed(line)
        assert any(line.encode() in data for data in files_of(store.folder).values())
    assert [entry.position for entry in store.log("main")] == [0, 10, 20, 25]
    assert not list(store.folder.rglob("*.journal"))


def test_an_idle_writer_takes_its_timed_snapshot(store):
    with store.open("main", snapshot_interval=0.02) as seg:
        seg.feed("山水")
        deadline = time.monotonic() + 20
        while store.log("main")[-1].event != "snapshot":
            assert time.monotonic() < deadline
            time.sleep(0.01)


def test_changes_made_during_a_split_snapshot_stay_in_the_journal(store):
    writer = Catalog(store.folder).hold("main")
    writer.state.feed(text(5))
    capture = writer.capture()
    writer.state.feed(text(3, 1))
    assert store.load("main").position == 8
    capture.draft.write_bytes(capture.encode())
    writer.commit(capture)
    assert [(e.position, e.event) for e in store.log("main")[1:]] == [
        (5, "snapshot"),
        (8, "journal"),
    ]
    assert knowledge(store.load("main")) == knowledge(Segmenter(writer.state))
    writer.close()


def test_a_closed_or_dropped_segmenter_lets_go(store):
    store.open("main").feed("山水")
    with store.open("main") as seg:
        assert seg.position == 1
    assert seg.cut("山")
    with pytest.raises(StoreError, match="closed"):
        seg.feed("山水")
    assert seg.position == 1


def test_copies_of_a_stored_segmenter_live_in_memory(store):
    with store.open("main") as seg:
        for twin in (seg.fork(), copy.deepcopy(seg), pickle.loads(pickle.dumps(seg))):
            twin.feed("山水")
    assert store.load("main").position == 0


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_process_cannot_write_its_parents_journal(store):
    with store.open("main") as seg:
        if (child := os.fork()) == 0:
            try:
                seg.feed("山水")
            except StoreError:
                seg.close()
                os._exit(0)
            os._exit(1)
        assert os.waitpid(child, 0)[1] == 0
        seg.feed("天地")
    assert store.load("main").position == 1


def test_forks_share_one_base_on_disk_and_in_memory(store):
    for name in "abc":
        store.fork("main", name)
    assert len(list((store.folder / "bases").iterdir())) == 1
    assert store.load("a")._state.base is Store(store.folder).load("b")._state.base


def test_a_store_is_private_and_can_be_moved(store, tmp_path):
    with store.open("main") as seg:
        edit(seg)
        assert all(p.stat().st_mode & 0o077 == 0 for p in [store.folder, *store.folder.rglob("*")])
    shutil.move(store.folder, tmp_path / "moved")
    assert knowledge(Store(tmp_path / "moved").load("main")) == knowledge(seg)


@pytest.mark.parametrize(
    "name", ["", ".", "..", "../x", "a/b", "/x", "a\\b", "a\0", "a\n", "-a", "a@1", "zh", "a" * 61]
)
def test_bad_names_are_refused_before_anything_is_made(tmp_path, name):
    with pytest.raises(StoreError, match="name"):
        Store(tmp_path / "store").open(name, trained())
    assert not list(tmp_path.iterdir())


def test_names_may_be_in_the_users_language(store):
    for name in ("医学", "ข่าวไทย", "v1.2_b-3"):
        store.fork("main", name)
        assert name in [state["name"] for state in store.states()]


def test_a_source_must_agree_with_an_existing_states_origin(store, tmp_path):
    path = tmp_path / "model.msgpack"
    trained().save(path)
    store.open("a", path).close()
    store.open("a", path).close()
    store.open("b", "a").close()
    store.open("b", "a@0").close()
    Segmenter.blank("mbdp").save(path)
    for name, source in [("a", path), ("a", "main"), ("b", "a@1"), ("b", Segmenter.blank("ppm"))]:
        with pytest.raises(StoreError, match="already exists"):
            store.open(name, source)
    with pytest.raises(StoreError, match="budget"):
        store.open("a", budget=99)
    path.unlink()  # the store has its own copy
    with store.open("a", path) as seg:
        assert knowledge(seg) == knowledge(trained())


def test_a_failed_creation_leaves_no_state(store, tmp_path):
    with pytest.raises(SnapshotError):
        store.open("new", tmp_path / "missing.msgpack")
    with pytest.raises(StoreError, match="no state absent"):
        store.open("new", "absent")
    with pytest.raises(InputError, match="fsync"):
        store.open("new", "main", fsync="sometimes")
    assert [state["name"] for state in store.states()] == ["main"]


def test_the_store_costs_nothing_to_import_until_it_is_used():
    check = "import sys, streamseg; assert 'streamseg.store' not in sys.modules; streamseg.Store"
    subprocess.run([sys.executable, "-c", check], check=True)


def test_a_closed_segmenter_stands_for_itself_once_its_name_is_reused(store):
    with store.open("a", "main") as first:
        first.add_word("山水")
    store.delete("a")
    assert store.load(first).user_words() == [("山水", "hard")]
    store.open("a", "main").add_word("天地")
    assert store.load(first).user_words() == [("山水", "hard")]
