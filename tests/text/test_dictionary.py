import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg import InputError
from streamseg.text.dictionary import read_dictionary
from streamseg.text.entries import Entry


def read(text, **options):
    return read_dictionary(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "line",
    [
        "甲乙 5 nz",
        " 甲乙  5\u3000nz ",
        "甲乙 nz 5",
        "甲乙\t5\tnz",
        "甲乙\tnz\t5\t备注",
        "甲乙,5,nz,,",
        "甲乙, 5, nz",
        "甲乙;5;nz",
        "甲乙，5，nz",
        '"甲乙","5","nz"',
        '"甲乙" 5 nz',
        "甲乙,5.0,nz",
        "\ufeff甲乙 5 nz\r\n\r\n",
        "# my words\n甲乙 5 nz",
        "word,freq,tag\n甲乙,5,nz\n,,\nword,freq,tag",
        "词语 词频 词性\n甲乙 5 nz",
        "My words\n\nid\tPOS\tWord\tCount\n1\tnz\t甲乙\t5",
        "名称,词频,词性\n甲乙,5,nz",
    ],
)
def test_one_entry_however_it_is_written(line):
    assert read(line) == [Entry("甲乙", 5, "nz")]


@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("甲乙 nz", ("甲乙", None, "nz")),
        ("甲乙 5 NZ", ("甲乙", 5, "NZ")),
        ("甲乙 5 n1", ("甲乙", 5, "n1")),
        ("甲乙 1,000", ("甲乙", 1000, None)),
        ("甲乙\t0.2", ("甲乙", 1, None)),
        ("Blue Heron 2000", ("Blue Heron", 2000, None)),
        ("Model 7 9", ("Model 7", 9, None)),
        ("Model 7\t9", ("Model 7", 9, None)),
        ('"Model 7"', ("Model 7", None, None)),
        ('"Hello, world"', ("Hello, world", None, None)),
        ("easy_install 3 eng", ("easy_install", 3, "eng")),
        ("C++ 3", ("C++", 3, None)),
        ("12306 3", ("12306", 3, None)),
        ("word\n甲乙", ("甲乙", None, None)),
        ("词语,n", ("词语", None, "n")),
    ],
)
def test_optional_columns(line, entry):
    assert read(line) == [entry]


@pytest.mark.parametrize(
    "word",
    [
        "Blue Heron",
        "machine learning",
        "iPhone 15 Pro",
        "维生素 C",
        "早安，灯塔",
        "#话题#",
        "词语",
        "996",
    ],
)
def test_a_line_that_is_all_word(word):
    assert read(word) == [Entry(word)]


@pytest.mark.parametrize(
    "line",
    [
        "blue fox",
        "Model 7",
        "iPhone 15 pro",
        "甲乙 1.5",
        "甲乙 5 名词",
        "甲乙,丙丁",
        "甲乙\t丙丁",
        "1,000",
        "1\t甲乙\t5",
        ",5,nz",
        "甲乙 0",
        '"甲',
        "长" * 257,
    ],
)
def test_a_doubtful_line_is_reported_by_number(line):
    with pytest.raises(InputError, match="line 3: "):
        read(f"丙丁\n\n{line}\n")


def test_the_other_lines_can_settle_a_doubt():
    assert read("甲乙 5\n卡拉OK 7")[1] == Entry("卡拉OK", 7)
    assert read("甲乙 org\nAcme org")[1] == Entry("Acme", None, "org")


def test_many_faults_are_summed_up():
    with pytest.raises(InputError, match=r"line 5: .*\nand 95 more"):
        read("Model 7\n" * 100)


def test_jiebas_reading_on_request():
    entries = read("丙丁\nModel 7\n甲乙 0", keep_zero=True, like_jieba=True)
    assert entries[1:] == [Entry("Model", 7), Entry("甲乙", 0)]


@pytest.mark.parametrize("encoding", ["utf-16", "gb18030", "big5"])
def test_an_evident_encoding_needs_no_name(tmp_path, encoding):
    words = ["人工智能", "星砂糖", "月芽", "云海日出", "自然生活"]
    path = tmp_path / "words.txt"
    path.write_bytes("\r\n".join(words).encode(encoding))
    assert [entry.word for entry in read_dictionary(path)] == words


def test_an_unclear_encoding_is_not_guessed():
    data = "北京".encode("gb18030")
    with pytest.raises(InputError, match="--encoding"):
        read_dictionary(io.BytesIO(data))
    assert read_dictionary(io.BytesIO(data), "gbk") == [Entry("北京")]


@given(st.lists(st.sampled_from([*'甲an05.,;，"\t \n#', "word", "freq"])).map("".join))
def test_any_text_gives_words_or_an_input_error(text):
    try:
        entries = read(text)
    except InputError as error:
        assert "line" in str(error)
    else:
        assert all(entry.word.strip() for entry in entries)


@pytest.mark.parametrize("line", ["900 雾岚茶", "  1. 雾岚茶"])
def test_a_leading_number_is_in_doubt(line):
    with pytest.raises(InputError, match=r"line 1: .* may be a count"):
        read(line)


def test_what_pasting_leaves_behind_is_dropped():
    assert read("```text\n雾岚茶\u200b\n```\n") == [Entry("雾岚茶")]
