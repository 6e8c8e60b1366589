"""The live recurrence plot gives the library's dots and measures, by keyboard, mouse and touch."""

import json
import re

import numpy as np
import pytest
from helpers import drag, held_still, opened, page_with
from playwright.sync_api import expect

import eegrep

pytestmark = pytest.mark.xdist_group("site")
PAGE = f"notebooks/{page_with('rqa_ga', 'live.show(')}.html"
CASES = [  # signal, distance, dimension, delay, threshold
    ("Rössler (toy)", "euclidean", 4, 5, 0.8),
    ("Sine (toy)", "mahalanobis", 8, 1, 0.45),  # the covariance has no inverse
    ("Noise (toy)", "manhattan", 8, 20, 0.05),  # empty
    ("Sine (toy)", "min", 2, 9, 3),  # full
    ("Noise (toy)", "max", 1, 1, 0.3),
    ("Simulated background", "mahalanobis", 5, 3, 1.6),
    ("Simulated seizure", "min", 3, 11, 0.1),
    ("Simulated seizure", "manhattan", 6, 2, 1.25),
]


def slider(figure, name):
    return figure.get_by_role("slider", name=name)


def assert_as_in_python(figure, name, norm, dim, delay, threshold):
    signal = json.loads(figure.get_attribute("data-given"))["signals"][name]
    shown = figure.locator("[data-name]").evaluate_all(
        "all => all.map(each => [each.dataset.name, +each.dataset.value, +each.textContent])"
    )
    expected = eegrep.rqa(signal, dim, delay, [threshold], norm).iloc[0].drop("TREND").to_dict()
    assert {name: value for name, value, _ in shown} == pytest.approx(expected, abs=1e-9)
    assert {name: printed for name, _, printed in shown} == pytest.approx(expected, rel=0.0051)

    plot = eegrep.recurrence_plot(signal, dim, delay, threshold, norm)
    drawn = np.zeros_like(plot)
    for i, low, length in re.findall(r"M(\d+) (\S+?)v(\d+)", figure.locator(".dots").get_attribute("d")):
        j = round(float(low) + 0.5)
        drawn[int(i), j : j + int(length)] = True
    np.testing.assert_array_equal(drawn, plot)
    i, j = (int(slider(figure, f"State {each}").input_value()) for each in "ij")
    expect(figure.locator(".pair")).to_have_text(
        re.compile(f"States {i} and {j} .*: {'a' if plot[i, j] else 'no'} dot")
    )


def test_the_plot_and_its_measures_are_the_librarys(browser, site):
    with opened(browser, site / PAGE) as page:
        figure = page.locator(".live")
        assert_as_in_python(figure, "Rössler (toy)", "max", 3, 8, 0.5)
        for name in ("Dimension", "Delay", "Threshold"):
            slider(figure, name).press("ArrowRight")
        assert_as_in_python(figure, "Rössler (toy)", "max", 4, 9, 0.55)

        slider(figure, "State i").press("End")  # a state that longer embeddings do not have
        for name, norm, *numbers in CASES:
            figure.get_by_role("combobox", name="Signal").select_option(name)
            figure.get_by_role("combobox", name="Distance").select_option(norm)
            for label, number in zip(("Dimension", "Delay", "Threshold"), numbers, strict=True):
                slider(figure, label).fill(f"{number:g}")
            assert_as_in_python(figure, name, norm, *numbers)
        expect(slider(figure, "State i")).to_have_attribute("aria-valuetext", "99")


@pytest.mark.slow
@pytest.mark.parametrize("by", ["mouse", "touch"])
def test_a_drag_picks_two_states_on_a_small_phone(browser, site, by):
    with opened(browser, site / PAGE, width=320, has_touch=by == "touch") as page:
        figure = page.locator(".live")
        box = held_still(page, figure.locator(".pointable"))
        path = [(box["x"] + x, box["y"] + 60) for x in np.linspace(90, 200, 5)]
        drag(page, path, by)
        ring = figure.locator(".picked").bounding_box()
        centre = ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2
        assert centre == pytest.approx(path[-1], abs=2)
        assert_as_in_python(figure, "Rössler (toy)", "max", 3, 8, 0.5)
        assert figure.evaluate("each => each.scrollWidth <= each.clientWidth")
