import pytest

from streamseg import Store
from tests.store.support import trained


@pytest.fixture
def store(tmp_path):
    """A store with one state, "main", that has learned nothing yet."""
    store = Store(tmp_path / "store")
    store.fork(trained(), "main")
    return store
