"""Torn tails are forgiven; any other damage is refused by name, and nothing is deleted."""

import re
import shutil

import pytest

import streamseg
from streamseg import Store, StoreError
from streamseg.store import journal
from tests.store.support import files_of, knowledge, lines, text, trained

RECORDS = [journal.encode(i + 1, ["feed", line]) for i, line in enumerate(lines(3))]
DATA = b"".join(RECORDS)


def count(data):
    return len(list(journal.records(data)))


def test_a_cut_at_any_byte_keeps_the_whole_records_before_it():
    ends = [len(b"".join(RECORDS[: i + 1])) for i in range(3)]
    for size in range(len(DATA) + 1):
        assert count(DATA[:size]) == sum(end <= size for end in ends)


@pytest.mark.parametrize("tail", [bytes(4096), b"garbage" * 20, RECORDS[0][:30] + bytes(500)])
def test_a_tail_of_zeros_or_rubbish_is_torn(tail):
    assert count(DATA + tail) == 3


def test_a_flipped_bit_anywhere_is_damage_even_in_the_last_record():
    for offset in range(len(DATA)):
        with pytest.raises(ValueError, match="checksum"):
            count(DATA[:offset] + bytes([DATA[offset] ^ 4]) + DATA[offset + 1 :])


@pytest.fixture
def killed(store, tmp_path):
    """A copy of a store as a kill would leave it: a snapshot at 5, and a journal up to 15."""
    store.open("main").feed(text(5))
    with store.open("main") as seg:
        for line in lines(10, 1):
            seg.feed(line)
        shutil.copytree(store.folder, tmp_path / "killed")
    return Store(tmp_path / "killed")


def flip(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)
    return bytes(data)


def test_recovery_goes_on_after_a_torn_tail(killed):
    (path,) = killed.folder.rglob("*.journal")
    path.write_bytes(path.read_bytes()[:-3])
    with killed.open("main") as seg:
        assert seg.position == 14
        seg.feed("山水")
        assert Store(killed.folder).load("main").position == 15


@pytest.mark.parametrize("pattern", ["*5.journal", "*5.msgpack"])
def test_damage_is_refused_with_the_command_that_gets_past_it(killed, pattern):
    (path,) = (killed.folder / "states").rglob(pattern)
    damaged = flip(path)
    before = files_of(killed.folder)
    for attempt in (killed.load, killed.open):
        with pytest.raises(StoreError, match=re.escape(str(path))) as refusal:
            attempt("main")
    assert files_of(killed.folder) == before
    assert killed.log("main")

    good = int(re.search(r"`streamseg rollback main (\d+) ", str(refusal.value))[1])
    assert 5 < good < 15 if "journal" in pattern else good == 0
    calm = trained()
    for line in (lines(5) + lines(10, 1))[:good]:
        calm.feed(line)
    assert killed.rollback("main", good) == 16
    with killed.open("main") as seg:
        assert knowledge(seg) == knowledge(calm)
        seg.feed("山水")
    assert damaged in files_of(killed.folder).values()


def test_a_missing_snapshot_is_noticed(killed):
    next((killed.folder / "states").rglob("*5.msgpack")).unlink()
    with pytest.raises(StoreError, match="does not follow position 0"):
        killed.open("main")


def test_no_new_state_is_rested_on_a_damaged_base(store, tmp_path):
    trained().save(tmp_path / "model.msgpack")
    (base,) = (store.folder / "bases").iterdir()
    flip(base)
    with pytest.raises(StoreError, match="move it away"):
        store.fork(tmp_path / "model.msgpack", "new")
    base.rename(tmp_path / "away")
    store.fork(tmp_path / "model.msgpack", "new")
    assert base.exists()


def test_one_damaged_state_does_not_hide_the_others(killed):
    killed.fork("main", "sound")
    flip(next(killed.folder.rglob("*.journal")))
    assert ["error" in state for state in killed.states()] == [True, False]
    killed.delete("main")
    assert killed.load("sound").position == 15


def test_another_releases_journal_gives_a_warning_and_a_fresh_snapshot(killed, monkeypatch):
    monkeypatch.setattr(streamseg, "__version__", "99.0")
    with pytest.warns(UserWarning, match="written by streamseg"), killed.open("main"):
        assert killed.log("main")[-1][::2] == (15, "snapshot")


def test_a_change_interrupted_between_journal_and_state_is_dropped(store):
    with store.open("main") as seg:
        seg.feed("山水")
        seg._state.journal(["feed", "天地"], 1)
        seg.feed("花草")
        assert knowledge(Store(store.folder).load("main")) == knowledge(seg)
