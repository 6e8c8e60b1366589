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


# A figure for a slide has 200 pixels an inch, and no type under 11 points.
SMALL_TYPE = """() => [...document.images].filter(each =>
    11 / 72 * 200 * Math.min(each.width / each.naturalWidth, each.height / each.naturalHeight) < 23
).map(each => each.parentNode.firstChild.textContent)"""


@each_chapter
def test_the_slides_open_offline_and_can_be_read_from_the_back_of_a_room(chapter, browser, tmp_path):
    (tmp_path / "slides.html").write_text(text := slides.page(chapter), "utf-8")
    assert 'src="data:image/png' not in text, "a figure was not drawn for its slide: store its notebook again"
    with opened(browser, tmp_path / "slides.html", width=1422) as page:
        page.wait_for_function("!document.querySelector('.math:not(:has(svg))')")
        assert page.locator("section").count() >= 14 and page.locator("img").count() >= 8
        assert page.evaluate(OVERFULL) == [] and page.locator("[data-mjx-error]").count() == 0
        page.set_viewport_size({"width": 1024, "height": 768})
        assert page.evaluate(OVERFULL) == [] and page.evaluate(SMALL_TYPE) == []
        assert [each for each in page.locator("section p").all_inner_texts() if len(each.split()) > 40] == []


def test_the_usual_keys_turn_the_slides(browser, tmp_path):
    (tmp_path / "slides.html").write_text(slides.page("eeg_data"), "utf-8")
    with opened(browser, tmp_path / "slides.html", width=1422) as page:
        steps = dict.fromkeys(["ArrowRight", "ArrowDown", "PageDown", "Space", "Enter", "n"], 1)
        steps |= dict.fromkeys(["ArrowLeft", "ArrowUp", "PageUp", "Shift+Space", "Backspace", "p"], -1)
        at, last = 0, page.locator("section").count() - 1
        for key, step in [*steps.items(), ("End", last), ("Home", -last)]:
            page.keyboard.press(key)
            assert page.locator("section").nth(at := at + step).bounding_box()["y"] == 0, key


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


@pytest.mark.parametrize("line", ["@figure nothing-like-it", "@said", "@exercise 1", "{{scores #}}"])
def test_a_faulty_outline_is_refused_by_file_and_line(line, tmp_path, monkeypatch):
    (tmp_path / "eeg_data.md").write_text(f"# Slides\n\n## One\n\n{line}\n")
    monkeypatch.setattr(slides, "outline", lambda name: tmp_path / f"{name}.md")
    with pytest.raises(ValueError, match=re.escape(f"eeg_data.md, at '{line}'")):
        slides.page("eeg_data")
