"""What a reader sees on the site: figures, formulas, tables, boxes and terms."""

import io
import re

import numpy as np
import pytest
from helpers import PAGES, all_loaded, opened, settled
from PIL import Image
from playwright.sync_api import expect

from eegrep.book import _toc, chapters

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]
UNFOLD = """() => {
    document.querySelectorAll('.waiting').forEach(each => each.style.display = 'block');  // for a prediction
    document.querySelectorAll('article details').forEach(each => each.open = true);
}"""
# The formulas and tables that stick out of the column, or of any box that they stand in.
CUT_OFF = """() => [...document.querySelectorAll('article :is(mjx-math, table)')].filter(each => {
    if (each.closest('mjx-assistive-mml') || !each.getClientRects().length) return false;
    const own = each.getBoundingClientRect();
    if (each.matches('table') && each.scrollWidth > each.clientWidth + 1) return true;
    for (let box = each.parentElement; box.closest('article'); box = box.parentElement) {
        const room = box.getBoundingClientRect();
        const sticksOut = own.left < room.left - 1.5 || own.right > room.right + 1.5;
        if (sticksOut && getComputedStyle(box).display != 'inline') return true;
    }
}).map(each => (each.closest('mjx-container') ?? each).textContent.slice(0, 60))"""


def assert_a_whole_figure_is_on_the_first_screen(page):
    parts = settled(page).locator("article figure").first.locator(":is(img, svg, canvas):visible").all()
    box = max((part.bounding_box() for part in parts), key=lambda box: box["height"])
    assert box["height"] > 150 and box["y"] + box["height"] <= 800


def assert_figures_are_numbered_captioned_sharp_and_not_shrunk(page, chapter):
    all_loaded(page)
    lead = "" if chapter in _toc.LESSONS else f"{chapters.NAMES.index(chapter) + 1}."
    captions = page.locator("article figure figcaption").all_text_contents()
    for at, caption in enumerate(captions, 1):
        assert re.match(rf"Figure {lead}{at} .{{20}}", caption)
    assert (
        len(captions) >= (6 if lead else 2)
        and page.locator("article .cell_output img:not(figure img)").count() == 0
    )
    sizes = page.eval_on_selector_all("figure img:visible", "all => all.map(i => i.naturalWidth / i.width)")
    assert min(sizes) >= 2 and max(sizes) <= 2.6  # more would shrink 11-point type below 12 pixels


def assert_it_has_boxes_terms_quiet_folds_and_further_reading(page):
    assert page.locator(".box.goals").count() == 1 and page.locator(".box.exercise").count() >= 1
    terms = page.eval_on_selector_all("a.term", "all => all.map(a => a.hash)")
    assert len(set(terms)) == len(terms) >= 10
    assert page.locator("#further-reading li a[href^=http]").count() >= 3
    expect(page.locator(".tag_parameters pre")).to_be_hidden()
    assert "Show code cell" not in page.content()


def assert_it_cites_no_figure_or_equation_of_the_paper(page):
    shown = re.sub(r"Figure \d+\.\d+", "", page.inner_text("article"))
    assert not re.findall(r".{0,30}\b(?:Figs?\.|Figure|Tables?|[Ee]qs?\.|[Ee]quation) \d+", shown)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_looks_right_and_nothing_is_cut_off_at_any_width(browser, site, serious_findings, name):
    """All in one visit, since opening a page is the slow part."""
    chapter = name.removeprefix("notebooks/")
    is_taught = chapter in chapters.NAMES + _toc.LESSONS
    with opened(browser, site / f"{name}.html") as page:
        if is_taught or name == "book/intro":
            assert_a_whole_figure_is_on_the_first_screen(page)
        if chapter in chapters.NAMES:
            assert_it_has_boxes_terms_quiet_folds_and_further_reading(page)
            assert_it_cites_no_figure_or_equation_of_the_paper(page)
        page.evaluate(UNFOLD)
        assert serious_findings(settled(page)) == [] and page.complaints == []
        for width in (1280, 1000, 768, 480, 375, 320):
            page.set_viewport_size({"width": width, "height": 800})
            assert settled(page).evaluate(CUT_OFF) == [], width
            if is_taught and width in (1280, 375):
                assert_figures_are_numbered_captioned_sharp_and_not_shrunk(page, chapter)


@pytest.mark.parametrize(
    "name", ["notebooks/lessons/fuzzy_alm_ink", "book/scorecard", "book/intro", "search"]
)
def test_axe_finds_nothing_serious_on_a_dark_phone(browser, site, serious_findings, name):
    with opened(browser, site / f"{name}.html", "?q=fold", width=375, color_scheme="dark") as page:
        page.evaluate(UNFOLD)
        assert serious_findings(settled(page)) == [] and page.complaints == []


def test_no_line_starts_with_the_punctuation_after_a_formula(browser, site):
    with opened(browser, site / "notebooks/signals.html") as page:
        after = page.eval_on_selector_all(
            "article span.math",
            "all => all.map(m => [m.nextSibling?.textContent[0], getComputedStyle(m.parentNode).whiteSpace])",
        )
        assert {wrapping for mark, wrapping in after if mark in list(".,:;")} == {"nowrap"}


def test_a_formula_or_a_table_that_is_too_wide_would_be_caught(browser, site):
    with opened(browser, site / "notebooks/eeg_data.html") as page:
        settled(page).evaluate("""() => {
            document.querySelector('div.math mjx-math').style.fontSize = '9em';
            document.querySelector('table.results td').style.minWidth = '90em';
        }""")
        assert len(page.evaluate(CUT_OFF)) == 2


def test_a_figure_takes_the_colour_of_a_dark_page(browser, site):
    with opened(browser, site / "notebooks/eeg_data.html", color_scheme="dark") as page:
        shot = Image.open(io.BytesIO(page.locator("figure img").first.screenshot())).convert("L")
        assert np.median(shot) < 30 and np.max(shot) > 180


def test_the_front_page_is_in_plain_words_and_has_a_card_for_each_chapter(browser, site):
    with opened(browser, site / "book/intro.html") as page:
        links = page.eval_on_selector_all(".chapter-card:has(img)", "all => all.map(a => a.pathname)")
        assert [link.rpartition("/")[2] for link in links] == [f"{name}.html" for name in chapters.NAMES]
        capitals = set(re.findall(r"\b(?!A\b)[A-Z]+(?:-[A-Z]+)*\b", page.inner_text("article")))
        assert capitals <= {"EEG", "AUC", "ANFIS"}  # explained there, or a method's name
        assert page.locator("article code").count() == 0
