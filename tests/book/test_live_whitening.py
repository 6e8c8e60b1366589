"""The live whitening gives the distances of the library's RCA."""

import numpy as np
import pytest
from helpers import drag, held_still, opened

import eegrep

PAGE = "notebooks/lessons/ais_rca_distance.html"
pytestmark = pytest.mark.xdist_group("site")
START = np.array([[0.0, 0], [8, 1], [4, 4], [12, 3], [4, 1]])


def assert_as_in_python(figure, places):
    whitened = eegrep.RCA(2).fit(places[:4], [0, 0, 1, 1]).transform(places)
    expected = np.transpose([np.linalg.norm(each[:4] - each[4], axis=1) for each in (places, whitened)])
    cells = figure.locator("td").evaluate_all("all => all.map(td => [+td.dataset.distance, !!td.className])")
    shown, marked = np.reshape(cells, (4, 2, 2)).transpose(2, 0, 1)
    assert shown == pytest.approx(expected, rel=1e-6, abs=1e-6)
    assert expected.T[marked.T == 1] == pytest.approx(expected.min(axis=0), rel=1e-6, abs=1e-6)


def test_any_points_by_keyboard(browser, site):
    rng = np.random.default_rng(0)
    parallel = [[0, 0], [4, 2], [1, 3], [5, 5], [2, 2]]
    collapsed = [[0, 0], [0, 0], [3, 1], [3, 1], [2, 2]]
    with opened(browser, site / PAGE) as page:
        figure = page.locator(".live")
        figure.get_by_role("slider", name="Feature 2").press("ArrowUp")
        assert_as_in_python(figure, np.vstack([START[:4], [4, 1.25]]))
        for places in np.array([*rng.integers(0, 36, (2, 5, 2)) / 4, parallel, collapsed]):
            for at, place in enumerate(places):
                figure.locator("select").select_option(label=figure.locator("option").nth(at).text_content())
                for axis, value in enumerate(place):
                    figure.locator("input").nth(axis).fill(f"{value:g}")
            assert_as_in_python(figure, places)
        figure.get_by_role("button").press("Enter")
        assert_as_in_python(figure, START)


@pytest.mark.slow
@pytest.mark.parametrize("by", ["mouse", "touch"])
def test_dragging_a_chunklet_changes_the_nearest_neighbour(browser, site, by):
    with opened(browser, site / PAGE, width=375, has_touch=by == "touch") as page:
        figure = page.locator(".live")
        winners = figure.locator("tr:has(td:last-child.right) th")
        held_still(page, figure.locator(".movable"))
        boxes = [
            figure.locator(f".movable [data-point={name}]").bounding_box() for name in ("B2", "New", "B1")
        ]
        grip, new, b1 = np.array(
            [[box["x"] + box["width"] / 2, box["y"] + box["height"] / 2] for box in boxes]
        )
        assert winners.inner_text() == "A2"
        drag(page, np.linspace(grip, new + 2 * (new - b1), 5), by)
        assert_as_in_python(figure, np.vstack([START[:3], [4, -5], START[4]]))
        assert winners.inner_text() == "B1"
