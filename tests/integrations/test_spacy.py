import pickle
import tomllib
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

spacy = pytest.importorskip("spacy")

from streamseg.integrations.spacy import Tokenizer  # noqa: E402

NAME = "streamseg.Tokenizer.v1"
TEXT = "我来到北京 Blue Heron"
WORDS = ["我", "来到北京", "Blue Heron"]


@pytest.fixture
def nlp(snapshot):
    config = {"nlp": {"tokenizer": {"@tokenizers": NAME, "source": str(snapshot)}}}
    pipeline = spacy.blank("zh", config=config)
    for word in WORDS[1:]:
        pipeline.tokenizer.segmenter.add_word(word)
    snapshot.unlink()  # a saved pipeline must not need it
    return pipeline


def words(doc):
    return [token.text for token in doc]


@given(st.text("北京a \t\r\n\u3000\xa0𠀾"))
def test_the_text_is_kept(nlp, text):
    assert nlp(text).text == text


def test_one_space_belongs_to_the_token_before_it(nlp):
    assert words(nlp(" 北京 大学  是\n")) == [" ", "北京", "大学", " ", "是", "\n"]


def test_it_saves_and_loads_with_its_pipeline(nlp, tmp_path):
    nlp.to_disk(tmp_path / "pipeline")
    assert words(spacy.load(tmp_path / "pipeline")(TEXT)) == WORDS
    fresh = spacy.blank("zh", config=nlp.config)
    assert words(fresh.from_bytes(nlp.to_bytes())(TEXT)) == WORDS
    assert words(pickle.loads(pickle.dumps(nlp))(TEXT)) == WORDS


def test_several_processes(nlp):
    docs = nlp.pipe([TEXT] * 6, n_process=2, batch_size=2)
    assert [words(doc) for doc in docs] == [WORDS] * 6


def test_it_takes_a_segmenter_and_teaches_it_nothing(segmenter):
    nlp = spacy.blank("xx")
    nlp.tokenizer = Tokenizer(nlp.vocab, segmenter)
    assert words(nlp("我来到北京")) == ["我", "来到", "北京"]
    assert segmenter.position == 0


def test_the_entry_point_names_the_registered_function():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    target = project["project"]["entry-points"]["spacy_tokenizers"][NAME]
    assert EntryPoint(NAME, target, "").load() is spacy.registry.tokenizers.get(NAME)
