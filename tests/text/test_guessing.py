import pytest

from streamseg import InputError
from streamseg.text.decoding import decode


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("我们明天去北京", "gb18030"),
        ("今天天氣很好，我們去公園", "big5"),
        ("今日はいい天気ですね", "shift_jis"),
        ("今日はいい天気ですね", "euc-jp"),
        ("วันนี้อากาศดี เราจะไปเที่ยวทะเล", "tis-620"),
    ],
)
def test_one_short_line_is_enough_to_name_the_encoding(text, encoding):
    with pytest.raises(InputError, match=f"notes.txt, line 2: .*--encoding {encoding}$"):
        decode(f"title\n{text}\n".encode(encoding), "notes.txt")


def test_utf8_read_as_something_else():
    with pytest.raises(InputError, match="looks like utf-8"):
        decode("我们明天去北京\n".encode(), "notes.txt", "big5")


def test_a_stray_byte_is_not_blamed_on_the_encoding():
    with pytest.raises(InputError, match="seems damaged"):
        decode("我们明天".encode() + b"\xff" + "去北京\n".encode(), "notes.txt")
