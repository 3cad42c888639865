import random
from pathlib import Path

import pytest

from streamseg import Segmenter

WORDS = ["我们", "北京", "大学生", "喜欢", "天气", "图书馆", "朋友", "学习"]


@pytest.mark.parametrize("method", ["mdl", "em"])
def test_it_prints_each_line_and_writes_a_state(cli, method):
    choose = random.Random(0).choices
    lines = ["", *("".join(choose(WORDS, k=5)) for _ in range(300))]
    printed = cli(f"induce - --method {method} -o out.msgpack", stdin="\n".join(lines)).stdout
    assert printed.replace(" ", "").splitlines() == lines
    assert Segmenter.load("out.msgpack").feed("朋友喜欢北京") == ["朋友", "喜欢", "北京"]


def test_empty_text_is_refused(cli):
    assert cli("induce - -o out.msgpack", stdin="\n", status=1).stdout == ""
    assert not Path("out.msgpack").exists()
