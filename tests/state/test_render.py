import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg import Segmenter
from streamseg.state.style import Style

SEGMENTER = Segmenter.load("zh")
LINES = st.lists(st.text('北京大学生 aé1."\\\0\u2028🥖', max_size=12), min_size=1, max_size=5)


@given(LINES, st.sampled_from([" ", "", " ／ "]), st.booleans())
def test_text_is_the_words_joined(lines, delimiter, search):
    text = "".join(line + "\n" for line in lines)
    expected = "".join(delimiter.join(SEGMENTER.cut(line, search=search)) + "\n" for line in lines)
    assert (
        SEGMENTER._state.render(text, Style("text", delimiter, search), False) == expected.encode()
    )


@given(LINES)
def test_jsonl_has_each_lines_words_offsets_and_position(lines):
    reference, expected = SEGMENTER.fork(), []
    for line in lines:
        offsets = [[token.start, token.end] for token in reference.tokenize(line)]
        words = reference.feed(line)
        expected.append({"words": words, "offsets": offsets, "position": reference.position})
    text = "".join(line + "\r\n" for line in lines)
    output = SEGMENTER.fork()._state.render(text, Style("jsonl"), True)
    assert [json.loads(row) for row in output.decode().splitlines()] == expected


@pytest.mark.parametrize("threads", [1, 3])
def test_threads_change_nothing(threads, monkeypatch):
    monkeypatch.setattr("streamseg.state.threads.thread_count", lambda: threads)
    lines = [f"第{number}个学生去了北京" for number in range(9000)]
    expected = [SEGMENTER.cut(line) for line in lines]
    assert SEGMENTER.cut_many(lines) == expected
    output = SEGMENTER._state.render("\n".join(lines), Style(), False)
    assert output.decode().splitlines() == [" ".join(words) for words in expected]
