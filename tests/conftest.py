import fcntl
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from streamseg import Segmenter
from streamseg.text.corpus import read_corpus

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

# A shell's background job ignores Ctrl-C, and so would every command that a test interrupts.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_configure(config):
    """Under -n, a file stays with one worker, which then trains its models once."""
    if getattr(config.option, "dist", None) == "load":
        config.option.dist, config.option.loadscopereorder = "loadfile", False


@pytest.fixture(scope="session")
def corpora():
    folder = os.environ.get("STREAMSEG_CORPORA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set STREAMSEG_CORPORA to the folder of corpora")
    return Path(folder).resolve()


@pytest.fixture(autouse=True)
def private_store(tmp_path, monkeypatch):
    """No test may touch the user's own store."""
    monkeypatch.setenv("STREAMSEG_STORE", str(tmp_path / "default-store"))


@pytest.fixture(scope="session")
def news_only(corpora, tmp_path_factory):
    """`adaptive`, trained on zh-news alone. Fork it before changing it."""
    folder = tmp_path_factory.getbasetemp()
    path = (folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "news.msgpack"
    with path.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # the first worker trains it for all
        if not path.exists():
            Segmenter.train(read_corpus(corpora / "zh-news" / "train.txt").sentences).save(path)
    return Segmenter.load(path)
