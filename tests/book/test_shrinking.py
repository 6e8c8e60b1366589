import base64
import io

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import uniform_filter

from eegrep.book import _for_slides, figures, plots
from eegrep.book.run._shrinking import recoded


def pixels(picture):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(picture))).convert("RGB"), float)


@pytest.mark.parametrize("kind", ["png", "webp"])
def test_a_stored_figure_is_much_smaller_and_keeps_its_shades_and_faint_lines(kind):
    plots.use_style()
    lines, shades = plots.panels(1, 2)
    lines.plot(np.random.default_rng(0).normal(size=(300, 3)).cumsum(axis=0))
    lines.grid(alpha=0.3)
    shades.imshow(np.add.outer(np.arange(50), np.arange(50)), cmap=plots.SHADES)
    before = figures._encoded(figures.png())
    after = recoded(before, kind)
    error = pixels(after) - pixels(before)
    assert len(after) < 0.7 * len(before) and np.abs(error).max() <= 40
    assert np.abs(uniform_filter(error, (40, 1, 1))[40:500, -500:-100]).max() < 8  # the shades
    faint = (pixels(before).min(axis=2) > 225) & (pixels(before).max(axis=2) < 235)
    assert np.median(pixels(after)[faint]) < 240


def test_a_crowded_figure_is_split_for_slides_and_is_itself_left_alone():
    plots.use_style()
    for at, axes in enumerate(panels := plots.panels(7, height=9)):
        axes.plot([0, at], label="a line")
        axes.set_title(f"Panel {at}", fontsize=8)
    (figure := panels[0].figure).legend(*panels[0].get_legend_handles_labels())
    plots.plt.close(figure)
    parts = _for_slides.parts(figure)
    assert [axes.get_title() for part in parts for axes in part.axes] == [f"Panel {at}" for at in range(7)]
    assert 1 < len(parts) < 7 and min(axes.title.get_fontsize() for part in parts for axes in part.axes) == 11
    assert (len(figure.axes), len(figure.legends), figure.get_figwidth()) == (7, 1, 8)
