import gzip
from concurrent.futures import ThreadPoolExecutor

import pytest
from prometheus_client.parser import text_string_to_metric_families

from streamseg import Segmenter
from streamseg.text.line import LINE_LIMIT
from tests.daemon.harness import eventually, read_all, stream

LINE = "我们明天去北京"
AWKWARD = ["", " ", '"引号", "position": 1}', "\\\x00\u2028", "𠀀😀 a", "\ud800孤"]


@pytest.fixture
def name(shared):
    return shared.fork()


def result(tokens):
    return {"words": [t.word for t in tokens], "offsets": [[t.start, t.end] for t in tokens]}


@pytest.mark.parametrize("search", [False, True])
@pytest.mark.parametrize("lines", [[], [""], AWKWARD, [*AWKWARD, "今天\n天气\r\n"], stream(300)])
def test_cut_answers_as_python_does(shared, seed, lines, search):
    segmenter = Segmenter.load(seed)
    results = [result(segmenter.tokenize(line, search=search)) for line in lines]
    answer = shared.post("main/cut", lines=lines, search=search)
    assert answer == {"state": "main", "position": 0, "results": results}


def test_feed_learns_as_python_does_and_only_in_its_own_state(shared, seed, name):
    segmenter = Segmenter.load(seed)
    for lines in (stream(300), [], ["今天\n布洛芬", ""], [LINE]):
        answer = shared.post(f"{name}/feed", lines=lines)
        assert [r["words"] for r in answer["results"]] == list(map(segmenter.feed, lines))
        assert answer["position"] == segmenter.position
    assert shared.get("main")["position"] == 0


def test_concurrent_requests_each_take_their_own_positions(shared, name):
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda i: shared.post(f"{name}/feed", lines=stream(100, i)), range(24))
        assert sorted(answer["position"] for answer in answers) == list(range(100, 2401, 100))


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("feed", b"", '"lines" must be'),
        ("feed", b"{", "not valid JSON"),
        ("feed", b'{"lines": ["\xff"]}', "not valid JSON"),
        ("feed", b"[]", "not a JSON object"),
        ("feed", b'{"lines": ' + b"[" * 100_000, "nested too deeply"),
        ("feed", {"lines": LINE}, "list of strings"),
        ("feed", {"lines": [LINE, 1]}, "list of strings"),
        ("feed", {"lines": [LINE], "search": "yes"}, "true or false"),
        ("feed", {"text": LINE}, 'no field "text"'),
        ("feed", {"lines": [LINE, "a" * (LINE_LIMIT + 1)]}, "longer than"),
        ("feed", {"lines": ["a\nb", "a" * (LINE_LIMIT + 1)]}, "longer than"),
        ("teach", {"sentences": ["我们"]}, "list of words"),
        ("teach", {"sentences": [["我们"], []]}, "nothing to teach"),
        ("words/add", {"words": ["我们", ""]}, "empty"),
        ("words/add", {"words": []}, "empty"),
        ("words/block", {"words": ["我们", "我"]}, "cannot block"),
        ("rollback", {"position": True}, "whole number"),
        ("rollback", {"position": -1}, "whole number"),
        ("merge", {"sources": []}, "nothing to merge"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_request_changes_nothing(shared, route, body, cause):
    reply = shared.request("POST", f"main/{route}", body)
    assert reply.refusal == (400, "bad_request")
    assert cause in reply.json["error"]["message"]
    assert shared.get("main")["position"] == 0


def test_unknown_routes_methods_and_states(shared):
    assert shared.request("GET", "/nowhere").refusal == (404, "not_found")
    assert shared.request("POST", "nobody/feed", {"lines": []}).refusal == (404, "not_found")
    assert shared.request("GET", "main@99").refusal == (404, "not_found")
    assert shared.request("GET", "main/words?limit=-1").refusal == (400, "bad_request")
    wrong = shared.request("GET", "main/feed")
    assert (wrong.refusal, wrong.headers["Allow"]) == ((405, "method_not_allowed"), "POST")


def test_broken_http_is_refused_without_a_traceback(shared):
    with shared.connect() as connection:
        connection.sendall(LINE.encode() + b"\r\n\r\n")
        assert b" 400 " in read_all(connection)
    broken = gzip.compress(b'{"lines": []}')[:10] + b"\xff" * 20
    assert shared.request("POST", "main/cut", broken, Content_Encoding="gzip").status == 400
    assert "Traceback" not in shared.log


def test_teaching_and_word_edits_take_effect_at_once(shared, name):
    assert shared.post(f"{name}/teach", sentences=[["今天天气", "很好"]])["position"] == 1
    assert shared.cut(name, "今天天气很好") == ["今天天气", "很好"]
    shared.post(f"{name}/words/add", words=["去北京"])
    shared.post(f"{name}/words/add", words=["青霉素"], soft=True)
    shared.post(f"{name}/words/block", words=["明天"])
    words = shared.cut(name, LINE)
    assert "去北京" in words
    assert "明天" not in words
    listed = {entry["word"]: entry["mode"] for entry in shared.get(f"{name}/words")["words"]}
    assert listed == {"去北京": "hard", "青霉素": "soft", "明天": "blocked"}
    shared.post(f"{name}/words/remove", words=list(listed))
    assert shared.get(f"{name}/words")["total"] == 0


def test_new_words_are_paged_and_filtered(shared, seed, name):
    segmenter, lines = Segmenter.load(seed), stream(300)
    segmenter.feed("\n".join([*lines, ""]))
    expected = [new.word for new in segmenter.new_words(None)]
    assert shared.get(f"{name}/words/new")["total"] == 0
    shared.post(f"{name}/feed", lines=lines)
    page = shared.get(f"{name}/words/new?offset=1&limit=2")
    assert [entry["word"] for entry in page["words"]] == expected[1:3]
    assert page["total"] == len(expected) == shared.get(name)["new_words"]
    assert page["words"][0]["evidence"]["count"] == page["words"][0]["count"]
    found = shared.get(f"{name}/words/new?contains=%E7%B4%A0")["words"]
    assert [entry["word"] for entry in found] == [word for word in expected if "素" in word]


def test_explain_answers_as_python_does(shared, seed):
    segmenter = Segmenter.load(seed)
    (answer,) = shared.post("main/explain", lines=[LINE])["results"]
    assert answer.pop("boundaries") == [gap._asdict() for gap in segmenter.explain(LINE)]
    assert answer == result(segmenter.tokenize(LINE))
    long = shared.request("POST", "main/explain", {"lines": [LINE * 20_000]})
    assert long.refusal == (413, "too_large")


def test_the_dictionary_as_ik_polls_it(shared, name):
    def poll(last):
        validators = {"If_None_Match": last["ETag"], "If_Modified_Since": last["Last-Modified"]}
        return shared.request("HEAD", f"{name}/dictionary", **validators).status

    shared.post(f"{name}/feed", lines=["布洛芬"] * 3 + ["胰岛素"] * 3)
    shared.post(f"{name}/words/add", words=["Blue Fox"])
    shared.post(f"{name}/words/block", words=["胰岛素"])
    pin = shared.post(f"{name}/snapshot", pin=True)["position"]
    first = shared.request("GET", f"{name}/dictionary")
    assert first.body.decode() == "Blue Fox\n布洛芬\n"
    assert first.headers["Content-Type"] == "text/plain; charset=utf-8"
    head = shared.request("HEAD", f"{name}/dictionary")
    assert (head.status, head.headers["Content-Length"]) == (200, str(len(first.body)))
    shared.post(f"{name}/feed", lines=[LINE])
    assert poll(first.headers) == 304
    shared.post(f"{name}/words/add", words=["青霉素"])
    assert poll(first.headers) == 200
    date = first.headers["Last-Modified"]
    second = shared.request("GET", f"{name}/dictionary", If_Modified_Since=date)
    assert "青霉素\n" in second.body.decode()
    assert poll(second.headers) == 304
    assert shared.request("GET", f"{name}@{pin}/dictionary").body == first.body


def test_metrics(shared, name):
    shared.post(f"{name}/feed", lines=[LINE, LINE])
    families = text_string_to_metric_families(shared.request("GET", "/metrics").body.decode())
    samples = [sample for family in families for sample in family.samples]
    own = {sample.name: sample.value for sample in samples if sample.labels.get("state") == name}
    assert own == {
        "streamseg_position": 2,
        "streamseg_lines_total": 2,
        "streamseg_characters_total": 2 * len(f"{LINE}\n"),
    }
    assert {"route": "/v1/states/{name}/feed", "status": "200"} in [s.labels for s in samples]


def test_a_request_that_is_half_sent_at_a_signal_is_finished(serve):
    daemon = serve("--http", ":0")
    body = b'{"lines": ["a"]}'
    with daemon.connect() as connection:
        connection.sendall(
            b"POST /v1/states/default/feed HTTP/1.1\r\nHost: localhost\r\n"
            b"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n" % len(body)
        )
        assert b"100 Continue" in connection.recv(100)
        daemon.process.terminate()
        eventually(lambda: "stopping" in daemon.log)
        connection.sendall(body)
        assert b'"position": 1' in read_all(connection)
    assert daemon.stop() == 0
