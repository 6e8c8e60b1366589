"""Finding a passage, and keeping one's place."""

import re

import pytest
from helpers import opened, settled
from playwright.sync_api import expect

from eegrep.book.chapters import ROOT
from eegrep_site.theme import glossary

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]
HERE = "#pst-page-toc-nav a[aria-current]"


def results(page, query):
    page.goto(f"{page.url.partition('?')[0]}?q={query}")
    return page.eval_on_selector_all("#search-results li > a", "all => all.map(a => a.pathname + a.hash)")


def test_search_gives_the_teaching_passage_and_then_the_glossary_in_either_spelling(browser, site):
    with opened(browser, site / "search.html") as page:
        for query, taught in {
            "balanced accuracy": "eeg_data.html#scoring-a-detector",
            "Nearest Neighbors": "classifiers.html#nearest-neighbours",
            "standardization": "classifiers.html#scaling",
            "band powers": "signals.html#from-a-spectrum-to-features",
            "genetic algorithm": "rqa_ga_genetic.html#genetic-algorithms",
        }.items():
            first, second, *_ = results(page, query)
            assert first.endswith(taught) and "glossary.html#term-" in second, query
        for american, british in [("artifacts", "artefact"), ("center", "centre"), ("color", "colours")]:
            assert results(page, american) == results(page, british) != []
        assert "alarms.html" in results(page, "not watched")[0] and results(page, "negentro")
        assert results(page, "<img src=x> zzzz") == []


@pytest.mark.parametrize("query", ["balanced accuracy", "preictal"])  # the second is in a folded appendix
def test_a_result_has_an_excerpt_and_opens_at_its_marked_words(browser, site, query):
    with opened(browser, site / "search.html", f"?q={query}") as page:
        first = page.locator("#search-results li").first
        assert query.split()[-1] in " ".join(first.locator("p mark").all_inner_texts()).lower()
        first.locator("a").click()
        expect(page.locator(":target mark").first).to_be_in_viewport()


def test_each_term_of_the_glossary_says_where_it_is_taught():
    rows = re.findall(
        r"(?m)^\| (?!Term).*\]\(\.\./notebooks/.*$", (ROOT / "book/glossary.md").read_text("utf-8")
    )
    assert len(rows) == len(glossary.terms())


def test_the_contents_follow_the_reader_down_up_and_through_a_reload(browser, site):
    with opened(browser, site / "notebooks/signals.html") as page:
        settled(page).add_style_tag(content="html { scroll-behavior: auto !important }")
        for name in "filters", "sampling":
            page.evaluate(
                "id => scrollBy(0, document.getElementById(id).getBoundingClientRect().top + 400)", name
            )
            expect(page.locator(HERE)).to_have_attribute("href", f"#{name}")
        page.reload()
        expect(settled(page).locator(HERE)).to_have_attribute("href", "#sampling")


def test_on_a_phone_a_tap_in_the_contents_closes_them(browser, site):
    with opened(browser, site / "notebooks/signals.html", width=375, has_touch=True) as page:
        settled(page).locator(".secondary-toggle:visible").tap()
        page.locator("dialog a[href='#filters']").tap()
        expect(page.locator("dialog[open]")).to_have_count(0)
        expect(page.locator("#filters h2")).to_be_in_viewport()


def test_back_finds_the_folds_as_they_were_left(browser, served):
    with opened(browser, f"{served}notebooks/signals.html") as page:
        fold = settled(page).locator(".tag_solution details").nth(1)
        fold.locator("summary").click()
        page.wait_for_function("history.state?.open.includes(true)")
        page.goto(f"{served}book/references.html")
        page.go_back()
        expect(fold.locator("pre")).to_be_in_viewport()
        expect(page.locator("article details[open]")).to_have_count(1)
