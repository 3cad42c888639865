import hashlib

import msgpack
import pytest

from streamseg import Segmenter, SnapshotError, snapshot


@pytest.fixture
def path(tmp_path):
    Segmenter.train([["我们", "去", "北京"]], "mbdp").save(tmp_path / "a.msgpack")
    return tmp_path / "a.msgpack"


def test_any_msgpack_reader_opens_it(path):
    data = path.read_bytes()
    document = msgpack.unpackb(data)
    assert (document["magic"], document["version"]) == ("streamseg snapshot", 1)
    assert (document["model"], document["position"], document["parent"]) == ("mbdp", 0, None)
    assert document["checksum"] == hashlib.sha256(data[:-32]).digest()


def altered(data):
    return data[:500] + bytes([data[500] ^ 1]) + data[501:]


def newer(data):
    return msgpack.packb(msgpack.unpackb(data) | {"version": snapshot.VERSION + 1})


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: data[:-10], "truncated"),
        (altered, "checksum"),
        (lambda data: msgpack.packb({"some": "map"}), "not a streamseg snapshot"),
        (newer, "newer"),
    ],
)
def test_a_bad_file_is_refused_by_name_and_never_overwritten(path, spoil, cause):
    spoiled = spoil(path.read_bytes())
    path.write_bytes(spoiled)
    with pytest.raises(SnapshotError, match=rf"a\.msgpack.*{cause}"):
        Segmenter.load(path)
    with pytest.raises(SnapshotError, match="not be overwritten"):
        Segmenter.blank("mbdp").save(path)
    assert path.read_bytes() == spoiled


def test_a_failed_write_leaves_the_old_file_and_no_litter(path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(SnapshotError, match="No space left"):
        Segmenter.blank("mbdp").save(path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_saving_keeps_a_files_permissions(path):
    path.chmod(0o600)
    Segmenter.blank("mbdp").save(path)
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("size", [0, 65_535, 65_536, 70_000])
def test_large_arrays_are_encoded_as_msgpack_would(size):
    document = {
        "learned": {"array": bytes(size), "deep": {"array": bytes(size)}},
        "top": bytes(size),
    }
    data = snapshot.encode(document)
    assert data == msgpack.packb(msgpack.unpackb(data))
    assert snapshot.decode(data, "it") == document
