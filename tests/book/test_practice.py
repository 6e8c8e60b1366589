"""Working in a page: nothing freezes, nothing is lost, and a failure is said."""

import json
import re
from unittest.mock import patch

import nbformat
import pytest
from helpers import bench, drag, held_still, opened, press, run_here
from playwright.sync_api import expect

from eegrep.book import chapters

pytestmark = pytest.mark.xdist_group("site")
NAME = "lessons/ais_rca_wigner_ville"
LESSON = f"notebooks/{NAME}.html"
FIRST, SECOND = (cell.source for cell in chapters.source(NAME).cells if "solution" in chapters.tags(cell))
BLOCKED = "Object.defineProperty(window, 'localStorage', { get() { throw new Error('denied') } })"
FULL = "Storage.prototype.setItem = () => { throw new Error('full') }"
# As this release stores it. Later books must open it.
STORED = {
    "exercise:lag_spectrum": {"code": "# draft", "passed": FIRST, "done": True},
    "exercise:spwvd_column": {"undo": {"code": "# before the reset"}},
    f"play:{NAME}:t": {"code": "t = 1"},
    "prediction:ais_rca:predict-three-tones": {"said": "at 12 Hz", "code": "# trial", "done": True},
    "exercise:since_removed": {"code": "def since_removed(): return '<b>$1$</b>'"},
}


@pytest.fixture(scope="module")
def running(browser, served):
    """One page for all the tests that only run code, since Python takes seconds to start."""
    with opened(browser, served + LESSON) as page:
        yield page


@pytest.fixture
def page(running):
    yield running
    running.evaluate("localStorage.clear(); dispatchEvent(new Event('storage'))")


@pytest.fixture
def first(page):
    return bench(page, "Your lag_spectrum")


def playing(page, name):
    for button in page.get_by_role("button", name="Edit and run").all()[::-1]:
        button.click()
    return bench(page, f"The cell with {name}")


def code_in(editor):
    return editor.get_by_role("textbox")


def store(page, records):
    texts = {
        f"eegrep:1:{name}": json.dumps(each | {"page": f"notebooks/{NAME}", "time": 1})
        for name, each in records.items()
    }
    page.evaluate("texts => Object.assign(localStorage, texts)", texts)
    page.reload()


def test_python_is_fetched_only_at_the_first_click_with_its_progress_shown(browser, served):
    with opened(browser, served + "book/intro.html") as page:
        asked = []
        page.context.on("request", lambda request: asked.append(request.url))
        page.goto(served + LESSON, wait_until="networkidle")
        assert not re.findall("pyodide|worker", str(asked)) and not page.workers
        first = bench(page, "Your lag_spectrum")
        first.get_by_role("button", name="Check").click()
        page.wait_for_function("document.querySelector('progress:not([hidden])')?.position > 0.95")
        expect(first.locator(".error")).to_be_visible(timeout=60_000)
        assert [each for each in asked if not each.startswith(served)] == [] and ".whl" in str(asked)


def test_an_endless_loop_is_stopped_and_the_page_goes_on(page, first):
    endless = "print('begun')\nwhile True: pass"
    code_in(first).fill(endless)
    first.get_by_role("button", name="Run").click()
    expect(first.get_by_role("log")).to_have_text("begun", timeout=60_000)
    second = bench(page, "Your spwvd_column")
    second.get_by_role("button", name="Run").click()  # it waits its turn
    first.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Stop")).to_have_count(0)
    expect(code_in(first)).to_have_value(endless)
    assert press(first, "Check", FIRST) == "The check passes."


@pytest.mark.slow
def test_python_comes_back_after_a_crash(first):
    press(first, "Run", "x = []\nfor _ in range(10**5): x = [x]\nprint(x)")
    expect(first.get_by_role("status")).not_to_be_empty()
    assert press(first, "Run", "1 + 1") == "2"


@pytest.mark.parametrize(
    "flood", ["for n in range(5000): print(n)", "print('x' * 10**7)", "raise ValueError('x' * 10**7)"]
)
def test_a_flood_of_text_is_cut(first, flood):
    shown = press(first, "Run", flood)
    assert 500 < len(shown) <= 10_000 and shown.count("\n") <= 200
    assert first.locator(".note").count() == ("print" in flood)


def test_a_flood_of_pictures_is_cut(first):
    press(first, "Run", "for n in range(50): show_line([1, n])")
    assert (first.locator("svg").count(), first.locator(".note").count()) == (6, 1)


def test_output_is_text_and_never_markup(first):
    markup = "<img src=x onerror=alert(1)> $a$"
    for code in (f"print({markup!r})", f"say({markup!r})", f"raise ValueError({markup!r})"):
        assert press(first, "Run", code).endswith(markup) and first.locator("img").count() == 0


@pytest.mark.parametrize(
    ("code", "lines", "words"),
    [
        ("def f(x):\n    return np.reshape(x, (5, 5))\nf([1])", [3, 2], "ValueError: cannot reshape"),
        ("x = 1\nlag_products(x, 9, 2)", [2], "TypeError"),
        ("x = 1\ndef f(:\n    pass", [2], "SyntaxError"),
        ("def f(): return f()\nf()", [2, 1], "RecursionError"),
        ("import scipy.signal", [1], "scipy is not here"),
        ("print(spwvd_column)", [1], "NameError"),  # it comes later in the page
        ("input()", [1], "cannot ask"),
        ("raise SystemExit", [1], "SystemExit"),
        ("show_line(tone)", [1], "z.real"),
        ("show_line([1, 2], [1, 2, 3])", [1], "an x for each y"),
        ("show_line([])", [1], "no finite"),
        ("show_image([1, 2])", [1], "rows and columns"),
    ],
)
def test_an_error_shows_only_the_readers_lines(first, code, lines, words):
    *places, message = re.split(r"\n(?! )", press(first, "Run", code))
    assert places == [f"Line {at} of your code:\n    {code.splitlines()[at - 1].strip()}" for at in lines]
    assert words in message


def test_a_check_needs_the_function_and_says_what_it_was_trying(first):
    assert "lag_spectrum" in press(first, "Check", "def renamed(): pass")
    assert re.search(
        r"(?s)ZeroDiv.*trying lag_spectrum\(", press(first, "Check", "def lag_spectrum(*_): 1 / 0")
    )
    expect(first.locator(".tick")).to_be_hidden()


def test_a_run_does_not_see_the_last_one(first):
    press(first, "Run", "mine = 1\ntone[:] = 0")
    assert (
        press(first, "Run", "print(tone[0])\nmine").startswith("(1+0j)") and first.locator(".error").count()
    )


def test_later_cells_use_the_readers_function_once_it_has_passed(page, first):
    second, asking = bench(page, "Your spwvd_column"), "print(lag_spectrum.__doc__, helper)"
    code_in(first).fill("helper = 7\ndef lag_spectrum(): 'Mine'")
    assert re.fullmatch("Return W.* 7", press(second, "Run", asking)) and second.locator(".note").count() == 1
    press(first, "Check", "helper = 8\n" + re.sub('""".*"""', "'Mine'", FIRST))
    assert press(second, "Run", asking) == "Mine 8" and second.locator(".note").count() == 0


def test_play_reaches_later_cells_but_cannot_fail_a_right_answer(page):
    second = bench(page, "Your spwvd_column")
    code_in(playing(page, "lag_products")).fill("def lag_products(z, n, lags):\n    return 1 / 0")
    assert "Line 2 of your cell with lag_products" in press(playing(page, "z"), "Run")
    assert press(second, "Check", SECOND) == "The check passes."
    code_in(playing(page, "lag_products")).fill("def lag_products(")
    assert "time window" in press(playing(page, "z"), "Run")


@pytest.mark.parametrize("made", ["np.arange(99)", "1j * np.arange(99)", "np.eye(9)", "np.ones(3)"])
def test_after_a_silent_run_the_line_that_is_offered_shows_something(first, made):
    press(first, "Run", f"mine = {made}")
    offered = first.get_by_role("status").inner_text().split()[-1]
    press(first, "Run", f"mine = {made}\n{offered}")
    assert "mine" in offered and first.locator(".result :is(svg, canvas, .text)").count() == 1


def test_pictures_show_the_numbers(first):
    press(first, "Run", "show_image([[0, 1, 2], [4, np.nan, 4]])\nshow_line([[1, 1, np.inf, 1], [1] * 4])")
    ink = first.locator("canvas").evaluate("c => [...c.getContext('2d').getImageData(0, 0, 3, 2).data]")
    assert ink[3::4] == [255, 0, 255, 0, 64, 128]
    paths = [each.get_attribute("d") for each in first.locator("path.signal").all()]
    assert [re.findall("[ML]|NaN", each) for each in paths] == [list("MLM"), list("MLLL")]


def test_the_keyboard_does_everything_and_tab_leaves(page, first):
    code_in(first).fill("")
    page.keyboard.type("for n in (1, 2):\nprint(n)")
    page.keyboard.press("ArrowLeft")  # the theme would go to the previous page
    page.keyboard.press("Shift+Enter")
    expect(first.get_by_role("log")).to_have_text("1 2", timeout=60_000)
    expect(code_in(first)).to_have_value("for n in (1, 2):\n    print(n)")
    expect(first.locator(".token.keyword").first).to_have_text("for")
    code_in(first).fill(FIRST)
    page.keyboard.press("Control+Enter")
    expect(first.locator(".tick")).to_be_visible()
    page.keyboard.press("Tab")
    expect(first.get_by_role("button", name="Run")).to_be_focused()


def test_work_is_there_after_a_reload_and_a_reset_can_be_undone(browser, served):
    with opened(browser, served + LESSON) as page:
        first, chirp = bench(page, "Your lag_spectrum"), bench(page, "The cell with t")
        stub = code_in(first).input_value()
        code_in(first).fill("# mine")
        code_in(playing(page, "t")).fill("t = 2")
        page.get_by_label("Your prediction", exact=True).fill("half a thought")
        page.locator(".question .wrong summary").first.click()
        page.wait_for_function("Object.keys(localStorage).some(key => key.includes('question'))")
        page.reload()
        expect(code_in(first)).to_have_value("# mine")
        expect(code_in(chirp)).to_have_value("t = 2")
        expect(page.get_by_label("Your prediction", exact=True)).to_have_value("half a thought")
        expect(page.locator(".tag_answer")).to_be_hidden()
        expect(page.locator(".question details[open]")).to_have_count(1)
        expect(page.locator(".progress-mark:visible")).to_have_count(0)
        first.get_by_role("button", name="Reset", exact=True).dblclick()
        page.reload()
        expect(code_in(first)).to_have_value(stub)
        code_in(first).fill("# a new start")
        for code in ("# mine", "# a new start"):
            first.get_by_role("button", name="Undo reset").click()
            expect(code_in(first)).to_have_value(code)


def test_an_empty_prediction_opens_nothing(page):
    page.get_by_role("button", name="Keep my prediction").click()
    expect(page.locator(".tag_answer")).to_be_hidden()


def test_stored_work_opens_whole_and_downloads_as_a_notebook_that_runs(browser, served):
    with opened(browser, served + LESSON) as page:
        store(page, STORED)
        expect(code_in(bench(page, "Your lag_spectrum"))).to_have_value("# draft")
        expect(code_in(bench(page, "The cell with t"))).to_have_value("t = 1")
        expect(code_in(bench(page, "Code to test your prediction"))).to_have_value("# trial")
        expect(page.locator(".left-over pre")).to_have_text(STORED["exercise:since_removed"]["code"])
        bench(page, "Your spwvd_column").get_by_role("button", name="Undo reset").click()
        expect(code_in(bench(page, "Your spwvd_column"))).to_have_value("# before the reset")

        bench(page, "The cell with t").get_by_role("button", name="Reset", exact=True).click()
        code_in(bench(page, "Your lag_spectrum")).fill(
            f"{FIRST}\nshow_line(tone.real)\nshow_image(np.eye(2))"
        )
        code_in(bench(page, "Your spwvd_column")).fill(SECOND)
        with page.expect_download() as download:
            page.get_by_role("button", name="Download", exact=True).first.click()
        notebook = nbformat.read(download.value.path(), 4)
    nbformat.validate(notebook)
    assert re.search(
        r"at 12 Hz\n# trial(?s:.*)since_removed", "\n".join(cell.source for cell in notebook.cells)
    )
    with patch("matplotlib.pyplot.show") as show:
        assert "spwvd_column" in run_here(NAME, {}, notebook.cells) and show.call_count == 2


def test_the_menu_and_the_front_page_say_what_is_done_and_where_to_go_on(browser, served):
    with opened(browser, served + "book/intro.html") as page:
        expect(page.locator(".go-on:visible, .progress-mark:visible")).to_have_count(0)
        store(page, STORED)
        expect(page.locator(".progress-mark:visible")).to_have_text(["2/6", "2/6"])
        page.locator("article .go-on a").click()
        page.wait_for_url(served + LESSON)
        for choice in page.locator(".question .right summary").all():
            choice.click()
        expect(page.locator(".progress-mark:visible")).to_have_text("5/6")
        store(page, {"exercise:spwvd_column": {"done": True}})
        assert page.locator(".go-on a").get_attribute("href").endswith("ais_rca_distance.html")


@pytest.mark.parametrize("fault", [BLOCKED, FULL])
def test_without_storage_the_page_says_so_and_locks_nothing(browser, served, fault):
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error.stack))  # the theme's own scripts fail too
    page.add_init_script(fault)
    page.goto(served + LESSON)
    first = bench(page, "Your lag_spectrum")
    expect(first.get_by_text("not saving")).to_be_visible()
    expect(page.locator(".tag_answer")).to_be_visible()
    code_in(first).fill("# mine")
    with page.expect_download() as download:
        first.get_by_role("button", name="Download").click()
    assert "# mine" in download.value.path().read_text("utf-8") and "practice.js" not in str(errors)
    page.close()


@pytest.mark.parametrize("lost", ["worker.js", "pyodide.mjs", ".wasm", ".zip", ".whl"])
def test_if_python_does_not_load_the_page_says_so_and_reads_on(browser, served, lost):
    page = browser.new_page()
    page.context.route(re.compile(f"{re.escape(lost)}|/editor-"), lambda route: route.fulfill(status=404))
    page.goto(served + LESSON)
    first = bench(page, "Your lag_spectrum")
    assert press(first, "Check", FIRST) == ""
    expect(first.get_by_role("status")).to_contain_text("could not be loaded")
    assert press(playing(page, "lag_products"), "Run") == "[-90.   0.  90.]"  # the book's own output
    page.locator(".tag_solution summary").first.click()
    expect(page.locator(".tag_solution pre").first).to_be_visible()
    if lost == ".whl":
        page.context.unroute_all()
        assert press(first, "Check") == "The check passes."
    page.close()


def test_from_a_file_the_buttons_name_the_command(browser, site):
    with opened(browser, site / LESSON) as page:
        first = bench(page, "Your lag_spectrum")
        assert press(first, "Check") == "" and not page.workers
        expect(first.get_by_role("status")).to_contain_text("eegrep serve")


def test_on_a_phone_in_the_dark_the_editor_fits_and_is_legible(browser, served):
    with opened(browser, served + LESSON, width=320, color_scheme="dark", has_touch=True) as page:
        editor = bench(page, "Your lag_spectrum").locator(".prism-code-editor")
        editor.tap()
        expect(editor.locator("textarea")).to_be_focused()
        assert editor.evaluate("e => e.scrollWidth <= e.clientWidth && document.body.scrollWidth <= 320")
        colours = editor.locator(".token").evaluate_all(
            "all => all.map(each => getComputedStyle(each).color)"
        )
        assert min(sum(map(int, re.findall(r"\d+", each))) for each in colours) > 3 * 150


@pytest.mark.parametrize("width", [375, 1280])
def test_the_front_page_has_a_line_to_drag_on_its_first_screen(browser, site, width):
    with opened(browser, site / "book/intro.html", width=width) as page:
        chart, said = page.locator(".live svg"), page.locator(".live output").last
        expect(chart).to_be_in_viewport(ratio=1)
        given, box = json.loads(page.locator(".live").get_attribute("data-given")), held_still(page, chart)
        drag(page, [(box["x"] + box["width"] * share, box["y"] + 50) for share in (0.5, 0.7)], "mouse")
        level = float(page.locator(".live .slider output").inner_text())
        rung = [
            truth for value, truth in zip(given["values"], given["positive"], strict=True) if value > level
        ]
        assert level > given["stops"][given["start"]] and not all(rung)
        counts = [sum(rung), sum(given["positive"]), rung.count(0), given["positive"].count(0)]
        assert re.findall(r"\d+", said.inner_text()) == list(map(str, counts))
