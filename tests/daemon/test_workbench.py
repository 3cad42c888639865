"""The workbench, in a real Chromium."""

import re
import shutil

import pytest

from streamseg import Segmenter, Store
from tests.daemon.harness import stream

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
expect = playwright.expect

QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
LINE = "我们明天去北京"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("there is no chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=QUIET_FLAGS)


@pytest.fixture
def visit(browser):
    """Opens pages, which may neither throw, break the CSP nor ask another server for anything."""
    faults = []

    def open_page(daemon, state="", **options):
        page = browser.new_page(**options)
        page.set_default_timeout(15_000)
        expect.set_options(timeout=15_000)
        own = daemon.places[-1]
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(f"{own}/#state={state}")
        return page

    yield open_page
    for context in browser.contexts:
        context.close()
    assert faults == []


@pytest.fixture
def name(shared):
    return shared.fork()


@pytest.fixture
def page(visit, shared, name):
    page = visit(shared, name)
    expect(page.locator("#summary")).to_contain_text(name)
    return page


def write(page, text):
    page.get_by_label("Text", exact=True).fill(text)


def words(page):
    return page.locator("#lines .word:not(.blank)")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def test_typing_shows_marked_words_and_teaches_nothing(page, shared, name):
    shared.post(f"{name}/feed", lines=["布洛芬"] * 3)
    line = "𠀀医生说布洛芬很好陌生字"
    write(page, line)
    expect(words(page)).to_have_text(shared.cut(name, line))
    expect(page.locator("#lines .discovered")).to_have_text(["布洛芬"])
    gaps = shared.post(f"{name}/explain", lines=[line])["results"][0]["boundaries"]
    doubtful = sum(gap["confidence"] < 0.9 for gap in gaps)
    assert page.locator("#lines .doubtful").count() == doubtful > 0
    button(page, "Split between 布 and 洛").hover()
    expect(page.locator("#reason")).to_contain_text("Joined by the discovered word 布洛芬 (count 3")
    for tab in ("New words", "Compare", "History"):
        open_tab(page, tab)
    assert shared.get(name)["position"] == 3


def test_clicking_gaps_and_teaching(page, shared, name):
    write(page, LINE)
    button(page, "Split between 天 and 去").click()
    button(page, "Split between 我 and 们").click()
    taught = ["我", "们", "明天去", "北京"]
    expect(words(page)).to_have_text(taught)
    button(page, "Teach").click()
    expect(page.get_by_role("status")).to_contain_text("Taught")
    expect(button(page, "Teach")).to_have_count(0)
    assert shared.cut(name, LINE) == taught


def test_teaching_by_keyboard_alone(page, shared, name):
    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    press("Tab", "Tab")
    page.keyboard.insert_text(LINE)
    expect(words(page)).to_have_count(4)
    press("Tab", "Tab", "ArrowRight", "Space", "Tab", "Enter")
    expect(page.get_by_role("status")).to_contain_text("Taught")
    assert shared.cut(name, LINE) == ["我们明天", "去", "北京"]
    expect(page.locator(".gap:focus")).to_have_count(1)
    press("Shift+Tab", "Shift+Tab", "Shift+Tab", "End")
    expect(page.get_by_role("tabpanel", name="History")).to_be_visible()


def test_reviewing_new_words(page, shared, name):
    shared.post(f"{name}/feed", lines=["布洛芬"] * 3 + ["胰岛素"] * 2 + ["青霉素"])
    open_tab(page, "New words")
    expect(page.locator("#word-range")).to_have_text("1 to 3 of 3")
    for label in ("Accept 布洛芬", "Block 胰岛素", "Block 青霉素", "Undo 青霉素"):
        button(page, label).click()
    expect(button(page, "Accept 青霉素")).to_be_focused()
    listed = {entry["word"]: entry["mode"] for entry in shared.get(f"{name}/words")["words"]}
    assert listed == {"布洛芬": "hard", "胰岛素": "blocked"}


def test_forking_comparing_pinning_and_rolling_back(page, shared, name):
    page.get_by_label("Name of the fork").fill("分支")
    button(page, "Fork").click()
    child = page.locator(f"#tree [value='{name}'] + ul [value='分支']")
    expect(child).to_have_attribute("aria-current", "true")
    open_tab(page, "History")
    button(page, "Pin this position").click()
    expect(page.locator("#log-rows")).to_contain_text("pinned")
    shared.post("%E5%88%86%E6%94%AF/words/add", words=["明天去"])
    open_tab(page, "Compare")
    write(page, f"今天天气很好\n{LINE}")
    expect(page.locator("#verdict")).to_have_text("They disagree on 1 of 2 lines.")
    expect(page.locator("#differences .differs")).to_have_text(["明天去", "明天", "去"])
    open_tab(page, "History")
    page.once("dialog", lambda dialog: dialog.accept())
    button(page, "Roll back to 0").click()
    expect(page.locator("#summary")).to_contain_text("position 2")
    page.reload()
    expect(page.locator("#summary")).to_contain_text("分支")
    expect(words(page).last).to_have_text("北京")
    expect(page.locator("#lines .user")).to_have_count(0)


def test_live_figures(page, shared, name):
    shared.post(f"{name}/feed", lines=stream(300))
    expect(page.locator("#rate")).not_to_have_text("0")
    expect(page.locator("#learned")).to_have_text(str(shared.get(name)["new_words"]))


def test_text_stays_text(page, shared, name):
    shared.post(f"{name}/words/add", words=[MARKUP])
    write(page, MARKUP)
    expect(words(page)).to_have_text([MARKUP])
    page.locator(".gap").first.focus()
    expect(page.locator("#reason")).to_contain_text(MARKUP)
    open_tab(page, "Compare")
    expect(page.locator("#differences")).to_contain_text(MARKUP)
    page.get_by_label("Name of the fork").fill(MARKUP)
    button(page, "Fork").click()
    expect(page.get_by_role("alert")).to_contain_text(MARKUP)
    expect(page.get_by_label("Name of the fork")).to_have_value(MARKUP)
    assert page.locator("img").count() == 1  # the logo


def test_an_error_loses_neither_text_nor_edits(page, shared, name):
    write(page, LINE)
    button(page, "Split between 天 and 去").click()
    with Store(shared.folder / "store").open(name):
        button(page, "Teach").click()
        expect(page.get_by_role("alert")).to_contain_text("is in use")
    expect(page.get_by_label("Text", exact=True)).to_have_value(LINE)
    button(page, "Teach").click()
    expect(page.get_by_role("alert")).to_be_hidden()
    assert "明天去" in shared.cut(name, LINE)


def test_a_deleted_state_never_hands_its_lesson_to_another(page, shared, name):
    write(page, LINE)
    button(page, "Split between 天 and 去").click()
    Store(shared.folder / "store").delete(name)
    expect(page.get_by_role("alert")).to_contain_text(f"no state {name}")
    page.wait_for_event("response", lambda answer: answer.url.endswith("/v1/states"))
    with page.expect_request("**/teach") as sent:
        button(page, "Teach").click()
    assert sent.value.url.endswith(f"/{name}/teach")


def test_a_token_and_a_daemon_that_goes_away(visit, serve):
    daemon = serve("--http", ":0", env={"STREAMSEG_TOKEN": "s3cret"})
    page = visit(daemon)
    token = page.get_by_label("This daemon asks for its token")
    expect(token).to_be_focused()
    write(page, LINE)
    for wrong in ("口令", "wrong"):
        token.fill(wrong)
        token.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("That token is wrong")
        page.locator("#dismiss").click()
    token.fill("s3cret")
    token.press("Enter")
    expect(words(page)).to_have_count(4)
    daemon.stop()
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    expect(words(page)).to_have_count(4)


def test_a_phone_in_the_dark(visit, shared, name):
    shared.post(f"{name}/feed", lines=["布洛芬"] * 3)
    page = visit(shared, name, viewport={"width": 340, "height": 700}, color_scheme="dark")
    write(page, f"{LINE * 9}\nhttps://example.org/{'a' * 200}")
    expect(page.locator("body")).to_have_css("background-color", re.compile(r"rgb\(\d\d, \d\d,"))
    views = {"Segment": ".line", "New words": ".entry", "Compare": "#other", "History": "td"}
    for tab, content in views.items():
        open_tab(page, tab)
        expect(page.get_by_role("tabpanel").locator(content).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_long_text_and_100_000_words_are_shown_a_page_at_a_time(visit, serve, tmp_path):
    segmenter = Segmenter.blank("mbdp", raw=True, budget=200_000)
    segmenter.feed(
        "\n".join(chr(0x3400 + i // 400) + chr(0x3600 + i % 400) for i in range(100_000))
    )
    segmenter.save(tmp_path / "big.msgpack")
    page = visit(serve("--http", ":0", source="big.msgpack"))
    write(page, LINE * 10_000)
    expect(button(page, "Show more")).to_be_visible()
    assert page.locator(".gap").count() < 3000
    open_tab(page, "New words")
    button(page, "Next").click()
    expect(page.locator("#word-range")).to_have_text("26 to 50 of 100,000")
    assert page.locator("#word-rows tr").count() == 25
    page.get_by_role("button", name="Accept").first.click()
    expect(page.get_by_role("status")).to_contain_text("Accepted")
    button(page, "Next").click()
    expect(page.locator("#word-range")).to_have_text("50 to 74 of 99,999")
    page.get_by_label("Filter new words").fill("\u3400")
    expect(page.locator("#word-range")).to_have_text("1 to 25 of 399")
