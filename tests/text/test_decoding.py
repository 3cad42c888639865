import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg import InputError
from streamseg.text.decoding import BadLine, LineDecoder, decode, read_text
from streamseg.text.line import LINE_LIMIT

CLEAN = "我们去北京\n\n𠀾溪 a\n"


def drain(chunks, **options):
    """All that a decoder gives, with <N> in place of each refused line."""
    decoder, out = LineDecoder("input", **options), []
    for chunk in [*chunks, None]:
        while True:
            try:
                out.append(decoder.finish() if chunk is None else decoder.push(chunk))
                break
            except BadLine as bad:
                out.append(f"{bad.good}<{bad.line_number}>\n")
                chunk = None if chunk is None else b""
    return "".join(out)


def chunked(data, size):
    return [data[i : i + size] for i in range(0, len(data), size)]


@pytest.mark.parametrize("size", [1, 3, 1000])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_file_with_a_bom_reads_like_a_clean_one(encoding, newline, size):
    for text in (CLEAN, CLEAN[:-1]):
        data = ("\ufeff" + text.replace("\n", newline)).encode(encoding)
        assert drain(chunked(data, size)) == CLEAN


@pytest.mark.parametrize("encoding", ["GB18030", "big5", "Shift-JIS", "utf-16", "utf-8-sig"])
def test_a_named_encoding(encoding):
    assert drain(chunked("北京\n大人".encode(encoding), 1), encoding=encoding) == "北京\n大人\n"


def test_a_bom_overrules_the_named_encoding():
    assert decode(codecs.BOM_UTF8 + CLEAN.encode(), "input", "big5") == CLEAN


@pytest.mark.parametrize("name", ["klingon", "hex", "idna", "rot13", "a\0b"])
def test_an_unknown_encoding_is_refused(name):
    with pytest.raises(InputError, match="no text encoding"):
        LineDecoder("input", name)


def test_no_bytes_are_no_lines():
    assert decode(b"", "input") == decode(codecs.BOM_UTF8, "input") == ""


def test_a_line_is_given_as_soon_as_it_ends():
    decoder = LineDecoder("input")
    assert [decoder.push(part) for part in (b"\n", b"a\r", b"\nb", b"\n")] == [
        "\n",
        "a\n",
        "",
        "b\n",
    ]


@given(
    st.lists(st.sampled_from([b"a", "北".encode(), b"\n", b"\r", b"\xff", b"\xe5"])),
    st.integers(1, 9),
)
def test_any_chunks_give_what_decoding_each_line_gives(parts, size):
    data = b"a" + b"".join(parts)
    lines = [line.decode(errors="replace") for line in data.splitlines()]
    assert drain(chunked(data, size), errors="replace") == "".join(f"{line}\n" for line in lines)
    assert drain(chunked(data, size)) == "".join(
        f"<{number}>\n" if "\ufffd" in line else f"{line}\n" for number, line in enumerate(lines, 1)
    )


def test_a_broken_utf16_line_is_refused_alone():
    data = "\ufeff一\n二\ud800\n三\n".encode("utf-16-le", "surrogatepass") + b"x"
    assert drain([data]) == "一\n<2>\n三\n<4>\n"


@pytest.mark.parametrize("size", [50_000, 1 << 30])
def test_only_a_line_over_the_limit_is_refused(size):
    longest = "x" * LINE_LIMIT
    data = f"a\n{longest}\n{longest}y\nb\n{longest * 2}".encode()
    assert drain(chunked(data, size)).replace(longest, "X") == "a\nX\n<3>\nb\n<5>\n"


def test_an_endless_line_is_refused_before_it_ends():
    with pytest.raises(BadLine, match=r"input, line 1: .* limit"):
        LineDecoder("input").push(b"x" * (LINE_LIMIT + 1))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent\.txt"):
        read_text(tmp_path / "absent.txt")
