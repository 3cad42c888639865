from pathlib import Path

import pytest

from streamseg import Segmenter, snapshot

pytestmark = pytest.mark.usefixtures("small")


def test_options_and_file_names_are_recorded(cli, tmp_path):
    Path("terms.txt").write_text("雾岚茶 9\n", encoding="utf-8")
    flags = "--model ppm --order 2 --raw --budget 99 --words terms.txt"
    assert cli(f"train {tmp_path}/gold.txt {flags} -o out.msgpack").stdout == ""
    document = snapshot.read(Path("out.msgpack"))
    assert (document["options"]["order"], document["raw"], document["budget"]) == (2, True, 99)
    assert document["provenance"] == {"corpora": "gold.txt", "words": "terms.txt"}


def test_a_corpus_and_a_list_in_different_encodings(cli):
    Path("tagged.txt").write_text("买/v 茶/n\n", encoding="gb18030")
    Path("terms.txt").write_text("雾岚茶\n", encoding="utf-8")
    cli("train tagged.txt --encoding gb18030 --words terms.txt --model mbdp -o out.msgpack")
    assert Segmenter.load("out.msgpack").cut("买雾岚茶") == ["买", "雾岚茶"]


@pytest.mark.parametrize("target", ["gold.txt", "nowhere/out.msgpack", "."])
def test_a_bad_target_is_refused_before_anything_is_read(cli, target):
    before = Path("gold.txt").read_bytes()
    assert "absent" not in cli(f"train absent.txt --model mbdp -o {target}", status=1).stderr
    assert Path("gold.txt").read_bytes() == before


@pytest.mark.parametrize(
    ("text", "reason"), [("\n", "no sentences"), ("我们明天去北京。\n", "not look segmented")]
)
def test_a_useless_corpus_is_refused(cli, text, reason):
    assert reason in cli("train - --model mbdp -o out.msgpack", stdin=text, status=1).stderr
    assert not Path("out.msgpack").exists()


def test_an_option_of_another_model_is_bad_usage(cli):
    assert "order" in cli("train gold.txt --model mbdp --order 3 -o out.msgpack", status=2).stderr
