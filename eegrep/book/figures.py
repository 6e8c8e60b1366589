"""How a figure reaches the page: as a sharp PNG with a number and a caption, or as frames under a slider."""

import base64
import html
import io
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from PIL import Image

from eegrep.book import _for_slides, _glyphs, layouts
from eegrep.book.chapters import _FIGURES_VARIABLE, FOR_SITE_VARIABLE
from eegrep.book.output import code, say

PIXELS_AN_INCH, DENSITY = 100, 2


@dataclass
class _Chapter:
    stamp: str = ""
    numbers: dict[str, int] = field(default_factory=dict)  # by alt text, so that a re-run cell keeps its own
    card: tuple[Axes, dict[str, str]] | None = None
    undrawn: list[str] = field(default_factory=list)  # each is said once, under its first figure
    said: int = 0
    vectors: list[bytes] = field(default_factory=list)  # of the figure or frames that await their number


_chapter = _Chapter()


def restart(stamp: str = "") -> None:
    """Number the figures from 1 again, and print these words on each."""
    global _chapter
    _chapter = _Chapter(stamp)


def stamp(words: str) -> None:
    """Print these words on each figure from now on."""
    _chapter.stamp = words


def png() -> bytes:
    """Close the current figure and return it as a PNG of 256 colours, a third of the usual size."""
    figure = plt.gcf()
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if axis.get_scale() == "log":  # the default labels are maths
            low, high = sorted(axis.get_view_interval())
            if high < 300 * low:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_minor_formatter(NullFormatter())
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    if _chapter.stamp:
        figure.suptitle(_chapter.stamp, x=0.995, ha="right", fontsize=9, color="#777777")
    plt.close(figure)
    picture = _rendered(figure)
    _chapter.undrawn += [doubt for doubt in _glyphs.doubts(figure) if doubt not in _chapter.undrawn]
    return picture


def _undrawn() -> list[str]:
    return _chapter.undrawn


def card(axes: Axes, question: str, answer: str) -> None:
    """Make one panel of the current figure the chapter's card on the front page. Call it before `show`."""
    _chapter.card = axes, {"question": question, "answer": answer}


def take(_on_slides: bool = True) -> tuple[str, int, dict[str, Any]]:
    """Close the current figure. Return it in base64, its width on a page, and what only the site needs.

    That is the figure laid out for slides and for a phone, and the card if it has one. They take longer than
    the figure itself, so only the stored runs draw them.
    """
    figure, (face, _chapter.card) = plt.gcf(), (_chapter.card, None)
    width, picture = round(PIXELS_AN_INCH * figure.get_figwidth()), _encoded(png())
    if target := os.environ.get(_FIGURES_VARIABLE):
        with plt.rc_context({"pdf.fonttype": 42}):  # text stays text
            figure.savefig(drawn := io.BytesIO(), format=Path(target).suffix[1:], dpi=300)
        _chapter.vectors.append(drawn.getvalue())
    for_site: dict[str, Any] = {}
    if os.environ.get(FOR_SITE_VARIABLE):
        if _on_slides:
            for_site["slides"] = [_encoded(_rendered(part)) for part in _for_slides.parts(figure)]
        layouts.for_phone(figure)
        for_site["narrow"] = [_encoded(_rendered(figure))]
        if face:
            layouts.for_card(face[0])
            for_site["card"] = face[1] | {"picture": _encoded(_rendered(figure))}
    return picture, width, for_site


def show(alt: str, caption: str | None = None) -> None:
    """Show the current figure and number it.

    :param alt: What a screen reader says for it.
    :param caption: What every reader needs to know of it, in plain text; by default `alt`.
    """
    picture, width, for_site = take()
    about = {"image/png": {"alt": alt, "width": width}, "eegrep": for_site}
    display({"image/png": picture}, raw=True, metadata=about)
    number(alt, caption)


def explorer(
    name: str, values: Iterable[Any], draw: Callable[[Any], None], alt: str, start: int = 0,
    caption: str | None = None,
) -> None:  # fmt: skip
    """Show a slider over a figure drawn for each value. It needs no kernel, and the arrow keys move it."""
    frames: list[str] = []
    labels, narrow, slides = [], [], []
    for value in values:
        draw(value)
        picture, width, for_site = take(len(frames) == start)
        slides += for_site.get("slides", [])
        labels.append(html.escape(str(value)))
        narrow += for_site.get("narrow", [])
        more = f' data-value="{labels[-1]}"' + " hidden" * (len(frames) != start)
        frames.append(image(picture, width, f"{alt} {name}: {value}.", more))
    move = (
        "const box = this.closest('.explorer'), frames = box.querySelectorAll('img');"
        "frames.forEach((frame, at) => frame.hidden = at != this.value);"
        "this.ariaValueText = box.querySelector('output').value = frames[this.value].dataset.value"
    )
    span = f'min="0" max="{len(frames) - 1}" value="{start}"'
    slider = f'<input type="range" {span} autocomplete="off" oninput="{move}">'
    label = f"<label>{html.escape(name)} {slider} <output>{labels[start]}</output></label>"
    page = f'<div class="explorer">{label}<div>{"".join(frames)}</div></div>'
    display({"text/html": page}, raw=True, metadata={"eegrep": {"narrow": narrow, "slides": slides}})
    del _chapter.vectors[:start]
    number(alt, caption)


def image(picture: str, width: int, alt: str, more: str = "") -> str:
    """Return the HTML of a PNG in base64."""
    source = f'src="data:image/png;base64,{picture}"'
    return f'<img {source} alt="{html.escape(alt)}" width="{width}" style="max-width:100%"{more}>'


def number(alt: str, caption: str | None) -> None:
    """Show the caption of the figure that was just shown."""
    count = _chapter.numbers.setdefault(alt, len(_chapter.numbers) + 1)
    if _chapter.vectors:
        target = Path(os.environ[_FIGURES_VARIABLE])
        target.with_stem(f"{target.stem}-{count}").write_bytes(_chapter.vectors[0])
        _chapter.vectors.clear()
    doubts, _chapter.said = _chapter.undrawn[_chapter.said :], len(_chapter.undrawn)
    say("\n\n".join([f"**Figure {count}.** {caption or alt}", *map(code, doubts)]))


def _rendered(figure: Figure) -> bytes:
    # Not savefig, which draws everything twice.
    dpi, canvas, packed = figure.dpi, FigureCanvasAgg(figure), io.BytesIO()
    figure.set_dpi(PIXELS_AN_INCH * DENSITY)
    pixels, size = canvas.print_to_buffer()
    figure.set_dpi(dpi)
    Image.frombuffer("RGBA", size, pixels).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
        packed, "png"
    )
    return packed.getvalue()


def _encoded(picture: bytes) -> str:
    return base64.b64encode(picture).decode()
