import pytest

from streamseg import Segmenter, Store

pytestmark = pytest.mark.usefixtures("small")


def test_sentences_come_out_as_taught(cli):
    cli("teach - --from small.msgpack --state s -o out.msgpack", stdin="我 们去 北京\n\n很大\n")
    for seg in (Store().load("s"), Segmenter.load("out.msgpack")):
        assert (seg.cut("我们去北京"), seg.position) == (["我", "们去", "北京"], 2)


def test_it_needs_somewhere_to_keep_them(cli):
    assert "--state" in cli("teach gold.txt", status=2).stderr


def test_one_bad_file_stops_it_before_any_change(cli):
    cli("teach gold.txt - --from small.msgpack --state s", stdin=b"\xff\n", status=1)
    assert Store().states() == []


@pytest.mark.parametrize("line", ["我们明天去北京", "你好，世界。", "南京/市长/江大桥"])
def test_a_short_line_without_spaces_is_refused(cli, line):
    assert "between" in cli("teach - --from small.msgpack --state s", stdin=line, status=1).stderr
