import json
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("small")


def test_each_gap_has_a_cause(cli):
    Path("terms.txt").write_text("雾岚\n", encoding="utf-8")
    gaps = json.loads(cli("explain 雾岚北京。 --from small.msgpack -u terms.txt --json").stdout)
    assert [(gap["offset"], gap["cut"], gap["cause"]) for gap in gaps] == [
        (1, False, "user"),
        (2, True, "user"),
        (3, False, "model"),
        (4, True, "text"),
    ]


def test_the_table_sends_no_control_character_to_the_terminal(cli):
    table = cli(["explain", "北京\x1b", "--from", "small.msgpack"]).stdout
    assert table.splitlines()[3].split()[:3] == ["1", "北-京", "join"]
    assert "\x1b" not in table
