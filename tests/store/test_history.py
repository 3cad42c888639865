import os

import pytest

from streamseg import Segmenter, Store, StoreError
from streamseg.store.folder import KEPT_SNAPSHOTS
from tests.store.support import files_of, knowledge, lines, text, trained


def positions(store, name="main"):
    return [entry.position for entry in store.log(name)]


def churn(store):
    with store.open("main", snapshot_every=1) as seg:
        for line in lines(KEPT_SNAPSHOTS + 2, 9):
            seg.feed(line)


def test_a_fork_inherits_its_position_and_never_touches_its_parent(store):
    store.open("main").feed(text(10))
    before = files_of(store.folder / "states" / "main")
    with store.open("child", "main", budget=50) as child:
        assert child.position == 10
        child.feed(text(10, 1))
    assert files_of(store.folder / "states" / "main") == before
    assert store.states()[0]["parent"] == {"kind": "state", "source": "main", "position": 10}
    assert store.load("child")._state.describe()["budget"] == 50
    with pytest.raises(StoreError, match="already exists"):
        store.fork("main", "child")


def test_pruning_spares_pins_and_what_forks_rest_on(store):
    with store.open("main") as seg:
        seg.feed(text(3))
        assert store.snapshot("main", pin=True) == 3
        pinned = knowledge(seg)
        seg.feed(text(2))
        store.fork(seg, "child")
        seg.feed(text(2))
    churn(store)
    assert positions(store) == [0, 3, 5, *range(10, 15)]
    assert knowledge(store.load("main@3")) == pinned
    assert knowledge(store.load("main@5")) == knowledge(store.load("child"))
    store.unpin("main@3")
    churn(store)
    with pytest.raises(StoreError, match="no snapshot at position 3; the nearest are at 0, 5"):
        store.load("main@3")
    with pytest.raises(StoreError, match="not pinned"):
        store.unpin("main@3")


def test_the_last_snapshot_of_each_recent_day_is_kept(store):
    for position in range(1, 21):
        store.open("main").feed("山水")
        (path,) = store.folder.rglob(f"*0{position}.msgpack")
        os.utime(path, (0, (position - 1) // 2 * 86_400))
    assert positions(store) == [0, 10, 12, 14, 16, 17, 18, 19, 20]


def test_any_position_in_the_journal_can_be_read_and_pinned(store):
    calm = trained()
    calm.feed(text(4))
    with store.open("main") as seg:
        seg.feed(text(10).replace("\n", "\r\n"))
        assert knowledge(Store(store.folder).load("main@4")) == knowledge(calm)
        store.snapshot("main@4", pin=True)
        with pytest.raises(StoreError, match="no snapshot at position 11"):
            store.load("main@11")
    churn(store)
    assert knowledge(store.load("main@4")) == knowledge(calm)


def test_a_rollback_is_one_more_change_and_can_be_undone(store):
    store.open("main").feed(text(5))
    with store.open("main") as seg:
        early = seg.fork()
        seg.feed(text(5, 1))
        seg.add_word("山水火")
        late = knowledge(seg)
        assert store.rollback("main", 5) == seg.position == 12
        assert [seg.feed(line) for line in lines(9, 2)] == [early.feed(x) for x in lines(9, 2)]
        assert knowledge(Store(store.folder).load("main")) == knowledge(early)
    assert store.rollback("main", 11) == 22
    assert knowledge(store.load("main")) == late
    assert store.log("main")[-1].event == "rolled back to 11"


def test_a_refused_rollback_changes_nothing(store):
    with pytest.raises(StoreError, match="no snapshot"):
        store.rollback("main", 7)
    assert positions(store) == [0]


def test_diff_gives_words_and_lines(store):
    store.fork("main", "other")
    store.open("main").add_word("春秋马")
    with store.open("other") as seg:
        seg.add_word("山水火木")
        seg.block_word("东西")
    found = store.diff("main", "other", ["山", "山水火木"])
    assert found[:4] == (["山水火木"], ["春秋马"], ["东西"], [])
    assert [(line.number, line.after) for line in found.lines] == [(2, ["山水火木"])]
    store.open("main").feed(text(200))
    learned = {new.word for new in store.load("main").new_words(None)}
    assert learned and set(store.diff("main@1", "main").gained) == learned


def test_an_export_stands_alone_and_outlives_the_store(store, tmp_path):
    store.open("main").feed(text(10))
    expected = knowledge(store.load("main"))
    store.export("main", tmp_path / "out.msgpack")
    store.delete("main")
    assert files_of(store.folder) == {}
    assert knowledge(Segmenter.load(tmp_path / "out.msgpack")) == expected


def test_forks_outlive_their_parent_and_can_still_merge(store):
    store.open("main").feed(text(10))
    for seed, name in enumerate("ab"):
        store.open(name, "main").feed(text(10, seed + 1))
    store.merge(["a", "b"], "early")
    store.delete("main")
    store.merge(["a", "b"], "late")
    assert knowledge(store.load("late")) == knowledge(store.load("early"))
    with pytest.raises(StoreError, match="no state main"):
        store.delete("main")
