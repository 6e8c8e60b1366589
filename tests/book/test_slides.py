"""Each class has a plan that fills its two hours, and slides that open with no network."""

import re

import pytest
from helpers import opened

from eegrep.book import chapters
from eegrep.book.run import excerpts, labs
from eegrep_site import slides

each_chapter = pytest.mark.parametrize("chapter", chapters.NAMES)
OVERFULL = """() => [...document.querySelectorAll('section')].filter(slide => {
    const picture = slide.querySelector('img'), words = slide.querySelector('div');
    return slide.scrollHeight > slide.clientHeight || words.scrollWidth > words.clientWidth + 1
        || picture && (!picture.naturalWidth || picture.clientHeight < 0.45 * slide.clientHeight);
}).map(slide => slide.firstChild.textContent)"""


@each_chapter
def test_the_slides_open_offline_fit_the_screen_and_turn(chapter, browser, tmp_path):
    (tmp_path / "slides.html").write_text(slides.page(chapter), "utf-8")
    with opened(browser, tmp_path / "slides.html", width=1422) as page:
        page.wait_for_function("!document.querySelector('.math:not(:has(svg))')")
        assert page.locator("section").count() >= 14 and page.locator("img").count() >= 8
        assert page.evaluate(OVERFULL) == [] and page.locator("[data-mjx-error]").count() == 0
        for key in ["ArrowLeft", "ArrowRight", " ", "PageDown", "ArrowLeft"]:
            page.keyboard.press(key)
        assert page.locator("section").nth(2).bounding_box()["y"] == 0


@each_chapter
def test_the_plan_fills_two_hours_with_what_exists(chapter):
    text = (chapters.ROOT / f"book/classes/{chapter}.md").read_text("utf-8")
    edges = [int(each) for span in re.findall(r"(?m)^\| (\d+)–(\d+) \|", text) for each in span]
    assert edges[0] == 0 and edges[-1] == 120 and edges[1:-1:2] == edges[2::2] and edges == sorted(edges)
    plan = text.partition("## Plan")[2].partition("\n## ")[0]
    named = re.findall(r"\d+", "".join(re.findall(r"Lab, exercises?( \d+(?:(?:,| and| to) \d+)*)", plan)))
    assert set(map(int, named)) <= excerpts.exercises(labs.notebook(chapter)).keys()
    discussion = text.partition("## Discussion")[2]
    assert "## Before the class" in text and len(re.findall(r"\?\*\*\s+\S[^*]{20}", discussion)) >= 3


@pytest.mark.parametrize("line", ["@figure nothing-like-it", "@said", "@exercise 1"])
def test_a_faulty_outline_is_refused_by_file_and_line(line, tmp_path, monkeypatch):
    (tmp_path / "eeg_data.md").write_text(f"# Slides\n\n## One\n\n{line}\n")
    monkeypatch.setattr(slides, "outline", lambda name: tmp_path / f"{name}.md")
    with pytest.raises(ValueError, match=f"eeg_data.md, at '{line}'"):
        slides.page("eeg_data")
