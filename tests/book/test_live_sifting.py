"""The live sifting gives the library's numbers, by keyboard, mouse and touch."""

import json
import re

import numpy as np
import pytest
from helpers import drag, held_still, opened, page_with
from playwright.sync_api import expect

from eegrep.features.hilbert_huang import decompose
from eegrep.features.sifting import Sifter

pytestmark = pytest.mark.xdist_group("site")
PAGE = f"notebooks/{page_with('wavelet_hht', 'live.show(')}.html"
SHOWN, TIMES = slice(384, 640), np.arange(1024) / 128
SLIDERS = ["Fast frequency", "Fast amplitude", "Slow frequency", "Slow amplitude", "Steps"]
# The settings that the text asks for, with whether the tones part; then the sliders' ends.
SETTINGS = [
    ((6, 1, 2.5, 1, 2), True),
    ((6, 1, 3.5, 1, 1), False),
    ((6, 1, 3.5, 1, 15), True),
    ((6, 1, 5, 1, 30), False),
    ((6, 1, 2, 1, 2), True),
    ((6, 1, 2, 4, 30), False),
    ((12, 4, 1, 0.2, 4), False),
    ((6, 0.2, 1, 4, 7), False),
    ((9.7, 2.3, 5.9, 3.1, 3), False),
]


def sifted(signal, steps):
    sifter = Sifter(FIXE=steps)
    sifter.emd(signal, max_imf=1)
    return sifter.imfs[0]


def curve(figure, kind):
    return np.array(json.loads(figure.locator(f"path.{kind}").get_attribute("data-values")))


def test_the_curves_the_error_and_the_stop_are_the_librarys(browser, site):
    with opened(browser, site / PAGE) as page:
        figure = page.locator(".live")
        for setting, parts in SETTINGS:
            for name, value in zip(SLIDERS, setting, strict=True):
                figure.locator(f"input[aria-label='{name}']").fill(f"{value:g}")
            fast_hertz, fast_size, slow_hertz, slow_size, steps = setting
            fast = fast_size * np.cos(2 * np.pi * fast_hertz * TIMES + 1)
            slow = slow_size * np.cos(2 * np.pi * slow_hertz * TIMES + 2)
            left, following = sifted(fast + slow, steps), sifted(fast + slow, steps + 1)
            assert curve(figure, "signal") == pytest.approx(left[SHOWN], abs=1e-8)
            assert curve(figure, "mean") == pytest.approx((left - following)[SHOWN], abs=1e-8)
            assert curve(figure, "taken") == pytest.approx((fast + slow - left)[SHOWN], abs=1e-8)

            status = figure.locator(".status").inner_text()
            error, stop = map(int, re.findall(r"\d+", status))
            assert error == round(100 * np.linalg.norm((left - fast)[SHOWN]) / np.linalg.norm(slow[SHOWN]))
            assert ("have parted" in status) == parts
            assert sifted(fast + slow, stop) == pytest.approx(decompose(fast + slow, 1)[0][0], abs=1e-8)


@pytest.mark.slow
def test_keyboard_mouse_and_touch_step_it_on_a_small_phone(browser, site):
    with opened(browser, site / PAGE, width=320, has_touch=True) as page:
        figure = page.locator(".live")
        steps, once = figure.locator("input[aria-label=Steps]"), figure.locator("button", has_text="Sift")
        expect(figure.locator(".status")).to_contain_text("Error 100%")
        held_still(page, once)
        once.click()
        once.tap()
        once.press("Enter")
        steps.press("ArrowRight")
        expect(steps).to_have_value("4")
        for by in ("mouse", "touch"):
            figure.locator("button", has_text="Start again").click()
            expect(steps).to_have_value("0")
            box = held_still(page, steps)
            drag(page, [(box["x"] + x, box["y"] + box["height"] / 2) for x in range(8, 120, 20)], by)
            expect(figure.locator(".status")).to_contain_text("have parted")
        assert page.evaluate("document.documentElement.scrollWidth") <= 320
