import pytest

from streamseg import InputError
from streamseg.evaluation import Mistake, f1_curve, mistakes, score

GOLD = [["ab", "c", "de"], ["f"]]
PREDICTED = [["ab", "cd", "e"], ["f"]]


def test_a_worked_example():
    scores = score(GOLD, [["ab", "c", "d", "e"], ["f"]], vocabulary={"ab", "f"})
    assert scores._asdict() == pytest.approx(
        {
            "precision": 3 / 5,
            "recall": 3 / 4,
            "f1": 2 / 3,
            "boundary_f1": 4 / 5,
            "lexicon_f1": 2 / 3,
            "oov_recall": 1 / 2,
            "iv_recall": 1,
            "oov_rate": 1 / 2,
        }
    )


def test_the_same_word_in_another_place_is_wrong():
    scores = score([["a", "aa"]], [["aa", "a"]])
    assert (scores.f1, scores.lexicon_f1, scores.oov_recall) == (0, 1, None)


def test_a_perfect_answer_with_no_inner_boundary():
    assert score([["a"]], [["a"]])[:5] == (1, 1, 1, 1, 1)


def test_different_texts_are_refused():
    with pytest.raises(InputError, match=r"sentence 2: .*'f'.*'g'"):
        score(GOLD, [GOLD[0], ["g"]])
    with pytest.raises(InputError, match="2 lines"):
        score(GOLD, GOLD[:1])


def test_mistakes_are_the_shortest_differing_stretches():
    assert list(mistakes(GOLD, PREDICTED)) == [Mistake(1, ["c", "de"], ["cd", "e"])]


def test_a_curve_follows_the_latest_lines():
    curve = f1_curve([["a", "b"]] * 20, [["ab"]] * 10 + [["a", "b"]] * 10)
    assert (curve.window, curve.lines[0], curve.lines[-1]) == (2, 2, 20)
    assert (curve.f1[0], curve.f1[-1]) == (0, 1)
