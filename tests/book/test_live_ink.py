"""The plane of ink gives the library's paths and spreads, by keyboard, mouse and touch."""

import json

import numpy as np
import pytest
from helpers import drag, held_still, opened, page_with, settled
from playwright.sync_api import expect

import eegrep
from eegrep.book import chapters

pytestmark = pytest.mark.xdist_group("site")
LESSON, SIZE = page_with("fuzzy_alm", "live.show("), 40
PAGE = f"notebooks/{LESSON}.html"


def assert_as_in_python(figure, drops, radius=3, **choices):
    """The library scales a plane to its points, so the drops must reach all four edges."""
    drops = np.array(drops)
    model = eegrep.ALMRegressor(SIZE, radius / SIZE, **choices).fit(drops[:, :1], drops[:, 1])
    plane = model.plane(0)
    expected = np.column_stack([plane.x, plane.path, plane.spread])[~np.isnan(plane.path)]
    shown = figure.locator(".spread").evaluate_all(
        "all => all.map(({ dataset }) => [+dataset.column, +dataset.path, +dataset.spread])"
    )
    assert np.array(shown) == pytest.approx(expected, abs=1e-6)


def toy_of(figure):
    return json.loads(figure.get_attribute("data-given"))["drops"]


@pytest.fixture
def alone(tmp_path):
    """The stored figure on a page of its own, which opens far sooner than the chapter."""
    cell = next(cell for cell in chapters.stored(LESSON).cells if "live.show(" in cell.source)
    file = tmp_path / "ink.html"
    file.write_text(f'<!doctype html><meta charset="utf-8">{cell.outputs[0].data["text/html"]}', "utf-8")
    return file


def test_every_setting_and_the_keyboard(browser, alone):
    with opened(browser, alone) as page:
        figure = page.locator(".live")
        toy = toy_of(figure)
        for drop, path, radius, threshold in [
            ("cone", "mean", 8, 0),
            ("pyramid", "max", 1, 0),
            ("gaussian", "max", 5, 1.35),
            ("pyramid", "median", 2, 0.85),
            ("gaussian", "median", 3, 0),
        ]:
            figure.get_by_label("Shape", exact=True).select_option(drop)
            figure.get_by_label("Path", exact=True).select_option(path)
            figure.get_by_role("slider", name="Radius").fill(str(radius))
            figure.get_by_role("slider", name="Threshold").fill(str(threshold))
            assert_as_in_python(figure, toy, radius, drop=drop, path=path, threshold=threshold)

        figure.get_by_role("button", name="Clear").press("Enter")
        expect(figure.locator(".readout")).to_have_text("Drops: 0. Column 20: blank.")
        for across, up in [("Home", "Home"), ("End", "End"), ("ArrowLeft", "Home"), ("End", "ArrowRight")]:
            figure.get_by_role("slider", name="Input level").press(across)
            figure.get_by_role("slider", name="Output level").press(up)
            figure.get_by_role("button", name="Drop ink").press("Space")
        drops = [(0, 0), (39, 39), (38, 0), (39, 1)]
        assert_as_in_python(figure, drops)
        figure.get_by_role("button", name="Undo").press("Enter")
        assert_as_in_python(figure, drops[:-1])
        figure.get_by_role("slider", name="Radius").fill("7")
        figure.get_by_label("Shape", exact=True).select_option("cone")
        figure.get_by_role("button", name="Reset").press("Enter")
        assert_as_in_python(figure, toy)
        for button in "Clear", "Undo", "Undo":
            figure.get_by_role("button", name=button).press("Enter")
        assert_as_in_python(figure, drops[:-1], 7, drop="cone")


@pytest.mark.slow
def test_a_drag_on_a_phone_leaves_a_drop_in_each_cell_that_it_visits(browser, site):
    with opened(browser, site / PAGE, width=320, has_touch=True) as page:
        figure = settled(page).locator(".live")
        held_still(page, figure.locator(".sheet"))
        paper, drops = figure.locator(".paper").bounding_box(), toy_of(figure)
        cells, off_the_plane = [(5, 3), (12, 4), (11, 20), (30, 36)], (-3, 36)
        shares = (np.array([*cells, off_the_plane]) + 0.5) / SIZE
        path = [(paper["x"] + x * paper["width"], paper["y"] + (1 - y) * paper["height"]) for x, y in shares]
        for by in ("mouse", "touch"):
            drag(page, path, by)
            drops += cells
            expect(figure.locator(".readout")).to_contain_text(f"Drops: {len(drops)}. Column 30")
            assert_as_in_python(figure, drops)
        figure.get_by_role("button", name="Undo").click()
        assert_as_in_python(figure, drops[: -len(cells)])
