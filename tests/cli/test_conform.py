import pytest

from streamseg import Store

pytestmark = pytest.mark.usefixtures("small")

SAMPLE = "".join(
    f"{who} 去 {where} 很 大\n{where} 很 大 {who} 去\n"
    for who in ("我们", "他们")
    for where in ("北京大学", "上海", "北京大学 上海", "上海 北京大学")
)


def test_rules_are_kept_and_listed(cli):
    cli("conform - --from small.msgpack --state s", stdin=SAMPLE * 10)
    seg = Store().load("s")
    assert seg.cut("去北京大学") == ["去", "北京大学"]
    assert cli("conform --list --state s").stdout.splitlines() == seg.rules()


def test_an_empty_sample_changes_nothing(cli):
    cli("conform - --from small.msgpack --state s", stdin="", status=1)
    assert Store().states() == []


def test_it_needs_a_sample_or_the_list_flag(cli):
    assert "--list" in cli("conform --state s", status=2).stderr
