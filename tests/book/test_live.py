"""The live figures give Python's numbers, by keyboard, mouse and touch."""

import json

import numpy as np
import pytest
from helpers import drag, held_still, invoke, opened, options, page_with, small
from playwright.sync_api import expect
from scipy.signal import get_window
from sklearn import metrics

import eegrep

pytestmark = pytest.mark.xdist_group("site")
LIVE_FIGURES = {"eeg_data": 1, "signals": 2} | {
    page_with(paper, "live.show("): 1 for paper in ("ais_rca", "rqa_ga", "fuzzy_alm", "wavelet_hht")
}


def level_of(figure):
    return float(figure.locator("output").inner_text())


def assert_as_in_python(figure, amplitudes, truth):
    alarm = amplitudes > level_of(figure)
    shown = figure.locator("[data-name]").evaluate_all(
        "all => Object.fromEntries(all.map(each => [each.dataset.name, parseFloat(each.textContent)]))"
    )
    counts = dict(zip(["TN", "FP", "FN", "TP"], metrics.confusion_matrix(truth, alarm).ravel(), strict=True))
    rates = {
        "Sensitivity": metrics.recall_score(truth, alarm),
        "Specificity": metrics.recall_score(~truth, ~alarm),
        "Accuracy": metrics.accuracy_score(truth, alarm),
        "Balanced accuracy": metrics.balanced_accuracy_score(truth, alarm),
    }
    assert shown == pytest.approx(counts | {name: 100 * rate for name, rate in rates.items()}, abs=0.051)


def test_the_threshold_on_the_real_amplitudes(browser, site, real_data):
    data = eegrep.load("bonn")
    amplitudes, truth = data.signals.std(axis=1), data.labels == "S"
    with opened(browser, site / "notebooks/eeg_data.html") as page:
        figure, levels = page.locator(".live"), []
        for key in ["ArrowRight", "ArrowLeft", "End", "Home", *["PageUp"] * 9]:
            figure.locator("input").press(key)
            assert_as_in_python(figure, amplitudes, truth)
            levels.append(level_of(figure))
        assert len(set(levels)) >= 12 and page.url.endswith("eeg_data.html")
        assert levels[3] < amplitudes.min() and levels[2] > amplitudes.max()
        given = json.loads(figure.get_attribute("data-given"))
        assert given["values"] == pytest.approx(amplitudes, rel=1e-5)  # a number for each segment, no sample
        assert len(json.dumps(given)) < 10_000


@pytest.mark.slow
def test_the_threshold_works_in_the_report_of_a_run(browser, tmp_path):
    assert invoke("run", "eeg_data", *options(small("eeg_data")), "-o", tmp_path).exit_code == 0
    data = eegrep.load("simulated", max_segments=10, epoch_seconds=3)
    with opened(browser, tmp_path / "eeg_data.html") as page:
        page.locator(".live input").press("PageDown")
        assert_as_in_python(page.locator(".live"), data.signals.std(axis=1), data.labels == "seizure")


@pytest.mark.slow
@pytest.mark.parametrize("by", ["mouse", "touch"])
def test_the_line_follows_a_drag(browser, site, by):
    with opened(browser, site / "notebooks/eeg_data.html", width=375, has_touch=by == "touch") as page:
        figure = page.locator(".live")
        box, before = held_still(page, figure.locator("svg")), level_of(figure)
        path = box["x"] + np.linspace(180, 300, 7)
        drag(page, [(x, box["y"] + 100) for x in path], by)
        handle = figure.locator(".threshold circle").bounding_box()
        assert handle["x"] + handle["width"] / 2 == pytest.approx(path[-1], abs=3)
        assert level_of(figure) > 2 * before


@pytest.mark.parametrize(("at", "count", "step", "window"), [(0, 3, 0.5, "boxcar"), (1, 2, 0.25, "hann")])
def test_the_spectrum_of_any_sines_is_numpys(browser, site, at, count, step, window):
    rng, times, weights = np.random.default_rng(0), np.arange(128) / 64, get_window(window, 128)
    with opened(browser, site / "notebooks/signals.html") as page:
        figure = page.locator(".live").nth(at)
        if window == "hann":
            figure.get_by_label("Hann").press("Space")
        for _ in range(5):
            low, high = (8, 16) if window == "hann" else (1, 48)  # some beyond Nyquist
            hertz = step * rng.integers(low / step, high / step, count)
            sizes = rng.integers(0, 101, count) / 100
            for number in range(count):
                figure.get_by_role("slider", name=f"Frequency {number + 1}").fill(f"{hertz[number]:g}")
                figure.get_by_role("slider", name=f"Amplitude {number + 1}").fill(f"{sizes[number]:g}")
            signal = sizes @ np.sin(2 * np.pi * np.outer(hertz, times))
            expected = np.abs(np.fft.rfft(signal * weights)) / weights.sum() * np.r_[1, [2] * 63, 1]
            stems = figure.locator(".stem").evaluate_all("all => all.map(each => +each.dataset.amplitude)")
            assert stems == pytest.approx(expected, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(("chapter", "count"), LIVE_FIGURES.items())
def test_without_scripts_a_still_picture_stays(browser, site, chapter, count):
    with opened(browser, site / f"notebooks/{chapter}.html", java_script_enabled=False) as page:
        expect(page.locator(".live img:visible")).to_have_count(count)
        expect(page.locator(".live input")).to_have_count(0)
