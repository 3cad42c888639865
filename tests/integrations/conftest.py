import pytest

from streamseg import Segmenter

SENTENCES = [
    "我 来到 北京 清华大学",
    "清华 是 大学 ， 华大 也 是 大学",
    "小明 毕业 于 中国科学院",
    "中国 的 科学院 有 科学 学院",
]


@pytest.fixture
def segmenter():
    return Segmenter.train([sentence.split() for sentence in SENTENCES], "mbdp")


@pytest.fixture
def snapshot(segmenter, tmp_path):
    segmenter.save(tmp_path / "small.msgpack")
    return tmp_path / "small.msgpack"
