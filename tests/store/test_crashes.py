"""A crash or a full disk at the Nth step, for every N, of a life that uses every operation."""

import shutil
from contextlib import suppress

import pytest

from streamseg import Segmenter, Store, StoreError
from streamseg.store import disk
from streamseg.store.catalog import Catalog
from streamseg.store.policy import Policy
from tests.store.fake_disk import CRASHES, FakeDisk, write_image
from tests.store.support import knowledge, lines, text

BLANK = Segmenter.blank("mbdp", raw=True)


class Life:
    """Notes what each state has been, and the position that it has promised to keep."""

    def __init__(self, folder, fsync):
        self.store = Store(folder)
        self.settings = {"snapshot_every": 3, "fsync": fsync}
        self.been = {}
        self.answered = {}

    def note(self, name, seg=None):
        seg = seg or self.store.load(name)
        self.been[name, seg.position] = knowledge(seg)
        self.answered[name] = seg.position

    def live(self):
        store = self.store
        with store.open("a", BLANK, **self.settings) as seg:
            self.note("a", seg)
            for line in lines(4):
                seg.feed(line)
                self.note("a", seg)
            store.fork("a", "b")
            self.note("b")
            seg.add_word("山水")
            self.note("a", seg)
            store.snapshot("a", pin=True)
        with store.open("b", **self.settings) as seg:
            seg.feed(text(2, 1))
            self.note("b", seg)
        store.merge(["a", "b"], "c")
        self.note("c")
        store.rollback("a", 3)
        self.note("a")
        store.merge(["b"], "a")
        self.note("a")
        del self.answered["b"]
        store.delete("b")


def check_survivors(folder, been, answered):
    store = Store(folder)
    names = [state["name"] for state in store.states()]
    assert set(answered) <= set(names)
    for name in names:
        with store.open(name) as seg:
            assert seg.position >= answered.get(name, 0)
            assert knowledge(seg) == been[name, seg.position]
            seg.feed("天地")
    if names:
        store.merge(names, "all")  # whatever their lineages name is still there


@pytest.mark.parametrize("fsync", ["always", "never"])
def test_a_crash_at_any_step_keeps_what_was_promised(tmp_path, monkeypatch, fsync):
    life, crashes = Life(tmp_path / "store", fsync), {}

    def watch():
        for kind, survives in CRASHES.items():
            image = fake.top.image(*survives).get("store", {})
            promised = life.answered if kind == "kill" or fsync == "always" else {}
            crashes[repr((image, promised))] = image, dict(promised)

    with monkeypatch.context() as patched:
        fake = FakeDisk(tmp_path, patched, watch)
        life.live()
        watch()
    assert fake.steps > 100
    monkeypatch.setattr(disk, "sync", lambda path: None)  # for speed alone
    for image, promised in crashes.values():
        write_image(image, tmp_path / "crashed")
        check_survivors(tmp_path / "crashed", life.been, promised)
        shutil.rmtree(tmp_path / "crashed")


def test_a_full_disk_at_any_step_is_a_clear_error_and_loses_nothing(tmp_path, monkeypatch):
    calm = Life(tmp_path / "calm", "always")
    with monkeypatch.context() as patched:
        counting = FakeDisk(tmp_path, patched)
        calm.live()
    monkeypatch.setattr(disk, "sync", lambda path: None)
    for step in range(1, counting.steps + 1):
        life = Life(tmp_path / str(step), "always")
        with monkeypatch.context() as patched:
            FakeDisk(tmp_path, patched, fail_at=step)
            with pytest.raises(StoreError, match="No space left"):
                life.live()
        check_survivors(life.store.folder, calm.been, life.answered)


def test_a_change_that_cannot_be_journaled_is_not_applied_and_later_ones_are(tmp_path, monkeypatch):
    fake, calm = FakeDisk(tmp_path, monkeypatch), BLANK.fork()
    with Store(tmp_path / "store").open("a", BLANK) as seg:
        for index, line in enumerate(lines(9)):
            fake.fail_at = fake.steps + index % 3
            with suppress(StoreError):
                assert seg.feed(line) == calm.feed(line)
            assert seg.cut(line) == calm.cut(line)
            assert knowledge(Store(tmp_path / "store").load("a")) == knowledge(calm)
        assert seg.position == calm.position == 3


def test_after_a_sync_a_power_cut_loses_nothing_and_before_it_only_a_tail(tmp_path, monkeypatch):
    with monkeypatch.context() as patched:
        fake = FakeDisk(tmp_path, patched)
        writer = Catalog(tmp_path / "store").hold("a", BLANK._state, policy=Policy(fsync="second"))
        writer.state.feed(text(2))
        writer.sync()
        writer.state.feed(text(3))
        writer.capture()  # begins a second journal, which reaches the disk before the first
        writer.state.feed(text(4))
        fake.sync(writer.folder.file(5, "journal"))
        images = {2: fake.top.image(True, False)}
        writer.sync()
        images[9] = fake.top.image(False, False)
        writer.close()
    for position, image in images.items():
        write_image(image["store"], tmp_path / str(position))
        with Store(tmp_path / str(position)).open("a") as seg:
            assert seg.position == position
