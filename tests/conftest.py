import os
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
def news_only(corpora):
    """`adaptive`, trained on zh-news alone. Fork it before changing it."""
    return Segmenter.train(read_corpus(corpora / "zh-news" / "train.txt").sentences)
