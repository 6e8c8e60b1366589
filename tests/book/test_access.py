"""The site on a slow phone, on paper, and for a reader with no mouse or no sight."""

import gzip
import re
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from helpers import drag, held_still, opened, settled
from playwright.sync_api import expect

from eegrep.book import _toc, chapters

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]
LIVE = {
    name: next(
        page
        for page in _toc.PAGES
        if f'data-live=\\"{name}' in chapters.path(page, ".ipynb").read_text("utf-8")
    )
    for name in ("threshold", "sines", "whitening", "recurrence", "ink", "sifting")
}
VALUES = "figure => [...figure.querySelectorAll('input, select, .spoken')].map(e => e.value ?? e.textContent)"


@pytest.mark.parametrize("name", ["book/intro", *(f"notebooks/{each}" for each in chapters.NAMES)])
def test_a_first_visit_on_a_phone_is_under_a_megabyte_compressed(browser, site, served, name):
    page, asked = browser.new_page(viewport={"width": 375, "height": 800}, is_mobile=True), set()
    page.on("request", lambda request: asked.add(request.url))
    page.goto(f"{served}{name}.html", wait_until="networkidle")
    settled(page).close()
    files = [site / urlsplit(each).path[1:] for each in asked if each.startswith("http")]
    sizes = {file.name: len(gzip.compress(file.read_bytes(), 6)) for file in files}
    assert sum(sizes.values()) < 1e6, sizes


def test_the_page_is_dark_and_its_menu_works_while_the_formulas_are_on_their_way(browser, served):
    page = browser.new_page(viewport={"width": 375, "height": 800}, color_scheme="dark")
    held = []
    page.route(re.compile("mathjax|pydata-sphinx-theme.js"), held.append)
    page.goto(f"{served}notebooks/signals.html", wait_until="commit")
    expect(page.locator("body")).to_have_css("background-color", "rgb(20, 20, 20)")
    page.unroute(re.compile("mathjax|pydata-sphinx-theme.js"))
    page.route(re.compile("mathjax"), held.append)
    page.goto(f"{served}notebooks/classifiers.html", wait_until="domcontentloaded")
    page.locator(".primary-toggle:visible").click()
    expect(page.locator("dialog[open] .bd-docs-nav")).to_be_in_viewport()
    page.close()


def test_the_stored_notebooks_stay_light():
    assert sum(chapters.path(page, ".ipynb").stat().st_size for page in _toc.PAGES) < 22e6


@pytest.mark.parametrize("name", LIVE)
def test_a_swipe_scrolls_past_a_live_figure_and_a_change_is_put_into_words(browser, site, name):
    with opened(browser, site / f"notebooks/{LIVE[name]}.html", width=375, has_touch=True) as page:
        figure = settled(page).locator(f"[data-live={name}]").first
        before, described = figure.evaluate(VALUES), figure.locator(".spoken[role=status]").text_content()
        for part in [*figure.locator("svg").all(), figure.get_by_role("slider").first]:
            box, top = held_still(page, part), page.evaluate("scrollY")
            x, y = box["x"] + 0.93 * box["width"], box["y"] + box["height"] / 2
            drag(page, [(x + step / 10, y - step) for step in range(0, 100, 5)], "touch")
            page.wait_for_function("top => scrollY > top + 30", arg=top)
        assert figure.evaluate(VALUES) == before
        figure.get_by_role("slider").first.press("End")
        now = figure.locator(".spoken[role=status]").text_content()
        assert now != described and re.search(r"\d", now)
        assert figure.locator(f'svg[aria-label="{described}"]').count() == 0


def test_a_finger_can_set_the_frequency_that_the_text_asks_for(browser, site):
    with opened(browser, site / "notebooks/signals.html", width=320, has_touch=True) as page:
        free, window = settled(page).locator("[data-live=sines]").all()
        slider = window.get_by_role("slider", name="Frequency 1")
        box = held_still(page, slider)
        page.touchscreen.tap(box["x"] + 8 + (box["width"] - 16) / 4, box["y"] + box["height"] / 2)
        expect(slider).to_have_value("10")
        fine = free.locator(".slider").first
        start = float(fine.locator("input").input_value())
        fine.locator("[data-nudge=Raise]").tap()
        assert float(fine.locator("input").input_value()) == start + 0.5


def test_parallel_chunklets_are_explained(browser, site):
    with opened(browser, site / f"notebooks/{LIVE['whitening']}.html") as page:
        figure = page.locator("[data-live=whitening]")
        figure.get_by_label("Point", exact=True).select_option("3")
        for height in 5, 4.75:  # at 5, the second chunklet lies along the first
            figure.get_by_role("slider", name="Feature 2").fill(str(height))
            words = figure.locator(".why").inner_text()
            assert (
                ("parallel" in words)
                == ("over 1000" in figure.locator("table").inner_text())
                == (height == 5)
            )


def test_a_dark_page_prints_light_with_all_that_was_folded_and_comes_back(browser, site):
    with opened(browser, site / "notebooks/eeg_data.html", color_scheme="dark") as page:
        settled(page).emulate_media(media="print")
        for part in (
            ".appendix > p",
            ".tag_solution pre",
            ".box.exercise details > p",
            ".tag_answer .cell_output",
        ):
            expect(page.locator(part).first).to_be_visible()
        expect(page.locator(".tag_solution .cell_input").first).to_have_css("animation-name", "none")
        assert page.locator("article :not(.question) > details:not([open]) > summary:visible").count() == 0
        expect(page.locator("figure img").first).to_have_css("filter", "none")
        ink = page.locator("article p").first.evaluate("p => getComputedStyle(p).color")
        assert max(map(int, re.findall(r"\d+", ink))) < 80
        page.wait_for_function("[...document.images].every(each => each.naturalWidth)")
        assert page.locator(".live svg[viewBox]").count() == page.locator(".live svg").count() > 0
        page.emulate_media(media="screen")
        expect(page.locator("article details[open]")).to_have_count(0)
        expect(page.locator("html")).to_have_attribute("data-theme", "dark")


def test_folds_say_what_they_hold_and_the_focus_shows(browser, site):
    with opened(browser, site / "notebooks/eeg_data.html") as page:
        for tag, words in {"solution": "Solution", "check": "The check", "hide-input": "Parameters"}.items():
            expect(page.locator(f".tag_{tag} summary").first).to_have_accessible_name(re.compile(words))
        page.keyboard.press("Tab")
        for button in page.locator(".bd-header-article button:visible:not(.dropdown-item)").all():
            button.focus()
            expect(button).to_have_css("outline-style", "solid")


def test_every_answer_opens_on_its_words(site):
    answers = [
        part
        for page in Path(site).glob("notebooks/**/*.html")
        for part in re.split(r'<div class="cell [^"]*tag_answer', page.read_text("utf-8"))[1:]
    ]
    assert answers and {re.search(r"cell_(input|output)", each)[1] for each in answers} == {"output"}
