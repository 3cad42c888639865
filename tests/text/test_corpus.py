import pytest

from streamseg import InputError
from streamseg.text.corpus import Corpus, check_segmented, join_corpora, parse_corpus, read_corpus


def parse(text):
    return parse_corpus(text + "\n", "corpus.txt")


def conllu(*rows):
    return "\n".join("\t".join([*row, *"_" * (10 - len(row))]) for row in rows)


def test_any_run_of_whitespace_parts_words(tmp_path):
    path = tmp_path / "corpus.txt"
    path.write_bytes(" 我们  去\t北京\u3000\u3000了 \r\n\r\n好".encode("utf-16"))
    assert read_corpus(path) == ([["我们", "去", "北京", "了"], ["好"]], None)


@pytest.mark.parametrize(
    "line", ["1/2 3/4", "时速 80 km/h", "TCP/IP 协议", "/ / /", "[ 注 ] 见 http://a.cn/b", "1 个 _"]
)
def test_slashes_do_not_make_a_corpus_tagged(line):
    assert parse(line) == ([line.split()], None)


def test_peoples_daily():
    corpus = parse(
        "19980101-01-001-001/m  [中央/n  电台/n]nt  1/2/m  //w  [/w  地{de5}/u  ]/w\n"
        "19980101-01-001-002/m\n"
        "[[北京/ns 大学/n]/nt 医院/n]/nt km/h/q 漏"
    )
    assert corpus.sentences == [
        ["中央", "电台", "1/2", "/", "[", "地", "]"],
        ["北京", "大学", "医院", "km/h", "漏"],
    ]
    assert corpus.tags == [["n", "n", "m", "w", "w", "u", "w"], ["ns", "n", "n", "q", ""]]


def test_a_tagged_line_among_plain_ones():
    corpus = parse("我 去 了\n他 来 了\n你/r 好/a 吗/y")
    assert corpus.sentences[2] == ["你", "好", "吗"]
    assert corpus.tags == [[""] * 3, [""] * 3, ["r", "a", "y"]]


def test_conllu():
    first = conllu(("1-2", "我们去"), ("1", "我们", "_", "PRON"), ("2", "去"), ("2.1", "到"))
    second = conllu(("1", "#"), ("2", "New York", "_", "PROPN"))
    assert parse(f"# text = 我们去\n{first}\n\n# sent_id = 2\n{second}") == (
        [["我们", "去"], ["#", "New", "York"]],
        [["PRON", ""], ["", "PROPN", "PROPN"]],
    )


def test_a_broken_conllu_row_is_named():
    with pytest.raises(InputError, match=r"corpus\.txt, line 2"):
        parse(conllu(("1", "我们")) + "\n2\t去")


def test_an_empty_corpus_is_refused():
    with pytest.raises(InputError, match="no sentences"):
        parse(" \n")


def test_joining_pads_the_missing_tags():
    joined = join_corpora([Corpus([["a"]], None), Corpus([["b"]], [["n"]])])
    assert joined == ([["a"], ["b"]], [[""], ["n"]])


def test_the_tagged_news_holds_the_words_of_the_plain_one(corpora):
    tagged = read_corpus(corpora / "zh-news/train.tagged.txt")
    assert tagged.sentences == read_corpus(corpora / "zh-news/train.txt").sentences


@pytest.mark.parametrize(
    "text",
    ["我们/明天/去", "我们 / 明天 / 去 / 北京", "ฉัน|ไป|ตลาด", "我们_PN 去_VV", "我\tB\n们\tE"],
)
def test_another_layout_is_refused(text):
    with pytest.raises(InputError, match="it needs words between spaces"):
        check_segmented(parse(text), "corpus.txt")


@pytest.mark.parametrize("text", ["TCP/IP", "他/她/它 来 了", "2020/1/1 是 元旦", "阿司匹林"])
def test_a_few_slashes_or_one_word_are_plain_text(text):
    check_segmented(parse(text), "corpus.txt")
    assert parse(text) == ([text.split()], None)
