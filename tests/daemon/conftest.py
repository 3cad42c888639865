import pytest

from streamseg import Segmenter
from tests.daemon.harness import SENTENCES, Daemon


@pytest.fixture(scope="session")
def seed(tmp_path_factory):
    """A small trained snapshot, which loads in no time."""
    path = tmp_path_factory.mktemp("seed") / "seed.msgpack"
    Segmenter.train([line.split() for line in SENTENCES * 3], "mbdp").save(path)
    return path


@pytest.fixture
def serve(seed, tmp_path):
    """Starts daemons in this test's folder, from the seed. None of them may print a traceback."""
    daemons = []

    def start(*args, source=seed, **options):
        daemons.append(
            Daemon([*(["--from", source] if source else []), *args], tmp_path, **options)
        )
        return daemons[-1].ready()

    yield start
    for daemon in daemons:
        daemon.kill()
        assert "Traceback" not in daemon.log


@pytest.fixture(scope="module")
def shared(seed, tmp_path_factory):
    """One HTTP daemon for a module, whose tests each work on a fork."""
    folder = tmp_path_factory.mktemp("shared")
    args = ["--from", seed, "--state", "main", "--store", folder / "store", "--http", ":0"]
    daemon = Daemon(args, folder).ready()
    yield daemon
    assert daemon.stop() == 0
    assert "Traceback" not in daemon.log
