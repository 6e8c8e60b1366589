"""The built site, in a browser."""

import csv
import json
import re
import tomllib
import zipfile
from itertools import groupby
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from helpers import PAGES, all_loaded, opened
from playwright.sync_api import expect

from eegrep.book import _toc, chapters, verdicts

PROSE_OF = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll('pre, code, .math, .sig, script, style').forEach(each => each.remove());
    return copy.textContent;
}"""
CLAIMS = chapters.ROOT / "book/generated/claims.csv"
pytestmark = pytest.mark.xdist_group("site")
expect.set_options(timeout=30_000)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_clean_and_fits_a_phone(browser, site, name):
    with opened(browser, site / f"{name}.html", width=375) as page:
        expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)
        assert page.locator("mjx-merror, .stderr, .problematic").count() == 0
        assert page.locator("article mjx-container").count() > 0 or not re.match("notebooks/(?!audits)", name)
        for width, alt in all_loaded(page).eval_on_selector_all(
            "article img", "all => all.map(i => [i.naturalWidth, i.alt])"
        ):
            assert width > 0 and len(alt) > 20 and "_images" not in alt
        prose = page.eval_on_selector(
            "article",
            PROSE_OF,
        )
        assert not re.findall(
            r"\*\*|```|\$|\]\(|\{\w+\}`|:param|:math:|\\[a-z]{3}|\wWarning|\bnan\b|np\.\w+\(", prose
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        for link in map(urlsplit, set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)"))):
            if link.scheme == "file":
                content = Path(url2pathname(link.path)).read_text("utf-8")
                assert not link.fragment or f'id="{unquote(link.fragment)}"' in content, link


@pytest.mark.parametrize(
    "name", [name for name in _toc.PAGES if "explorer(" in chapters.path(name, ".py").read_text("utf-8")]
)
def test_the_slider_moves_by_keyboard_and_solutions_unfold(browser, site, name):
    with opened(browser, site / f"notebooks/{name}.html") as page:
        explorer = page.locator(".explorer").first
        frame = explorer.locator("img:visible")
        before = frame.get_attribute("src")
        slider = explorer.locator("input")
        slider.press("ArrowLeft" if slider.input_value() == slider.get_attribute("max") else "ArrowRight")
        assert frame.get_attribute("src") != before and page.url.endswith(f"{name}.html")
        expect(explorer.locator("output")).to_have_text(frame.get_attribute("data-value"))
        solution = page.locator(".tag_solution").first
        expect(solution.locator("pre")).to_be_hidden()
        solution.locator("summary").click()
        expect(solution.locator("pre")).to_be_visible()


def listed_claims():
    return list(csv.DictReader(CLAIMS.read_text("utf-8").splitlines()))


def address(claim):
    return claim["shown_at"].partition("#")[0]


@pytest.mark.parametrize("width", [375, 1280])
def test_the_scorecard_opens_with_a_row_a_paper_and_then_has_the_main_claims(browser, site, width):
    main = [verdicts.marked(each["answer"]) for each in listed_claims() if each["main"] == "True"]
    with opened(browser, site / "book/scorecard.html", width=width) as page:
        rows = page.locator("article table").first.locator("tbody tr")
        expect(rows).to_have_count(len({each["chapter"] for each in listed_claims()}))
        expect(rows.first).to_be_in_viewport()
        assert [page.locator(a.get_attribute("href")).count() for a in rows.locator("strong a").all()] == [
            1
        ] * 4
        expect(page.locator(".verdict:visible")).to_have_text(main)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        download = site / "book" / page.locator("article a.download").get_attribute("href")
        assert download.read_bytes() == CLAIMS.read_bytes()


def test_every_claims_link_lands_on_its_number(browser, site):
    by_page = groupby(sorted(listed_claims(), key=lambda each: each["shown_at"]), address)
    for name, group in by_page:
        first, *others = group
        with opened(browser, site / name, f"#claim-{first['id']}") as page:
            page.add_style_tag(content="html { scroll-behavior: auto !important }")
            for claim in [first, *others]:
                page.evaluate("hash => location.hash = hash", claim["shown_at"].partition("#")[2])
                expect(page.locator("tr:target")).to_be_in_viewport()
                expect(page.locator("tr:target")).to_contain_text(claim["result"])


def test_the_reader_meets_only_the_words_of_an_answer(site):
    older = re.compile(
        r"depends on the reading|(?:replicated|holds|undecided|lower) under (?:all|\d)"
        r"|[✓○]\W+(?:replicated|holds|not tested)"
    )
    pages = [page for page in site.rglob("*.html") if page.name != "rerunning.html"]  # it documents `verdict`
    assert [page.name for page in pages if older.search(page.read_text("utf-8").replace("&nbsp;", " "))] == []


def test_every_released_address_still_leads_somewhere(site):
    records = map(zipfile.ZipFile, (chapters.ROOT / "tests/released").glob("*.zip"))
    listed = [
        json.loads(each.read("addresses.json")) for each in records if "addresses.json" in each.NameToInfo
    ]
    assert listed
    for page, anchors in (item for addresses in listed for item in addresses.items()):
        content = (site / page).read_text("utf-8")
        assert [each for each in anchors if f'id="{each}"' not in content] == [], page


@pytest.mark.parametrize("file", sorted(chapters.ROOT.glob("book/moved/*.toml")), ids=lambda file: file.stem)
def test_a_released_anchor_takes_its_visitor_to_the_text(browser, site, file):
    moved, content = (
        tomllib.loads(file.read_text("utf-8")),
        (site / f"notebooks/{file.stem}.html").read_text("utf-8"),
    )
    assert [anchor for anchor in moved if content.count(f' id="{anchor}"') != 1] == []
    anchor, target = next(each for each in moved.items() if "/" in each[1])
    with opened(
        browser, site / f"notebooks/{file.stem}.html", f"#{anchor}", java_script_enabled=False
    ) as page:
        expect(page.locator(".moved:visible a")).to_have_count(1)
    page = browser.new_page()
    page.goto(f"{(site / f'notebooks/{file.stem}.html').as_uri()}#{anchor}", wait_until="commit")
    page.wait_for_url(f"**/{target.replace('#', '.html#')}")
    page.close()


def test_the_menu_has_each_papers_lessons_and_then_its_chapter(browser, site):
    with opened(browser, site / "book/intro.html") as page:
        menu = [each.strip().partition(":")[0] for each in page.locator(".toctree-l1 > a").all_inner_texts()]
        cards = page.eval_on_selector_all(".chapter-cards .lessons a", "all => all.map(a => a.pathname)")
    expected = []
    for number, chapter in enumerate(chapters.NAMES, 1):
        expected += [*(f"Lesson {at + 1}" for at in range(len(_toc.lessons(chapter)))), f"Chapter {number}"]
    assert menu[menu.index("Chapter 1") :][: len(expected)] == expected
    assert [each.partition("notebooks/")[2] for each in cards] == [f"{name}.html" for name in _toc.LESSONS]


def test_the_menu_opens_on_a_phone(browser, site):
    with opened(browser, site / "book/intro.html", width=375) as page:
        link = page.locator(".bd-docs-nav a[href*=eeg_data]:not([href*=classes])")
        expect(link).not_to_be_in_viewport()
        page.locator(".primary-toggle:visible").click()
        expect(link).to_be_in_viewport()
