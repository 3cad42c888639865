"""Released stores and snapshots (see tools.build_store_fixture) must keep working."""

import json
import zipfile
from pathlib import Path

import pytest

from streamseg import Segmenter, Store

FIXTURES = sorted(Path(__file__).with_name("fixtures").glob("store-*.zip"))


@pytest.mark.filterwarnings("ignore:.*was written by streamseg")
@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.stem)
def test_a_released_store_opens_cuts_the_same_and_merges(fixture, tmp_path):
    with zipfile.ZipFile(fixture) as archive:
        archive.extractall(tmp_path)
    expected = json.loads((tmp_path / "expected.json").read_text("utf-8"))
    store = Store(tmp_path)
    assert {state["name"]: state["position"] for state in store.states()} == expected["positions"]
    for pin, words in expected["answers"].items():
        name = pin.partition("@")[0]
        assert store.load(pin).cut(expected["probe"]) == words
        assert Segmenter.load(tmp_path / f"{name}.msgpack").cut(expected["probe"]) == words
        store.open(f"{name}-fork").add_word("金木火土")
        store.merge([f"{name}-fork"], name)
        modes = dict(store.load(name).user_words())
        assert modes == {"花草鸟": "hard", "日月星": "blocked", "金木火土": "hard"}
