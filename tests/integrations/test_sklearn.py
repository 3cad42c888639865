import pickle

import pytest

pytest.importorskip("sklearn")

from sklearn.base import clone
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline

from streamseg.integrations.sklearn import Tokenizer

TEXTS = ["我来到北京", "中国的科学", "来到 北京", "科学学院"] * 2


def vectorizer(source):
    return CountVectorizer(tokenizer=Tokenizer(source), token_pattern=None)


def test_it_survives_cloning_and_pickling_without_its_file(snapshot):
    original = vectorizer(snapshot)
    snapshot.unlink()
    restored = pickle.loads(pickle.dumps(clone(original).fit(TEXTS)))
    assert sorted(restored.vocabulary_) == sorted(
        ["我", "来到", "北京", "中国", "的", "科学", "学院"]
    )
    assert (restored.transform(TEXTS) != original.fit_transform(TEXTS)).nnz == 0


def test_later_changes_to_its_source_do_not_reach_it(segmenter):
    tokenizer = Tokenizer(segmenter)
    segmenter.add_word("来到北京")
    assert tokenizer("来到北京") == ["来到", "北京"]


def test_a_parallel_grid_search(segmenter):
    pipeline = make_pipeline(vectorizer(segmenter), MultinomialNB())
    grid = {"countvectorizer__ngram_range": [(1, 1), (1, 2)]}
    search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2, error_score="raise")
    assert list(search.fit(TEXTS, [0, 1] * 4).predict(["北京", "科学"])) == [0, 1]
