"""One style, one way to show a figure, and the plots that several chapters draw."""

import base64
import html
import io
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from PIL import Image

from eegrep.checks import AnyArray
from eegrep.datasets import Segments
from eegrep.evaluation import Difference, Estimate

# Okabe and Ito's colour-blind-safe set. Classes get these; everything else is INK, GREY or ACCENT.
POSITIVE = "#D55E00"
OTHER_CLASSES = ("#0072B2", "#56B4E9", "#009E73", "#CC79A7")
REST = OTHER_CLASSES[0]
INK, GREY, ACCENT, VIOLET = "#222222", "#8C8C8C", "#E69F00", "#6A3D9A"
WIDTH_INCHES = 8.0
STYLE = {
    "figure.dpi": 100,
    "figure.facecolor": "white",  # opaque, so that it stays legible on a dark page
    "figure.constrained_layout.use": True,
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": plt.cycler(color=[INK, ACCENT, VIOLET, GREY, "#117777"]),
    "lines.linewidth": 1.2,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "image.cmap": "cividis",
    "text.parse_math": False,  # a dollar sign in a user's class name is a dollar sign
}
_stamp = ""


def use_style(stamp: str = "") -> None:
    """Set the book's style, and the words to print on every figure."""
    global _stamp
    _stamp = stamp
    plt.rcParams.update(STYLE)  # type: ignore[arg-type]
    warnings.filterwarnings("ignore", "Glyph .* missing from")


def panels(rows: int = 1, columns: int = 1, height: float = 3, **options: Any) -> Any:
    """Start a figure as wide as the page, and return its axes."""
    return plt.subplots(rows, columns, figsize=(WIDTH_INCHES, height), **options)[1]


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
    if _stamp:
        figure.suptitle(_stamp, x=0.995, ha="right", fontsize=8, color=GREY)
    drawn, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(drawn, format="png", pil_kwargs={"compress_level": 0})
    plt.close(figure)
    Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(packed, "png")
    return packed.getvalue()


def show(alt: str) -> None:
    """Show the current figure, with the text that a screen reader says for it."""
    display({"image/png": base64.b64encode(png()).decode()}, raw=True, metadata={"image/png": {"alt": alt}})


def explorer(name: str, values: Iterable[Any], draw: Callable[[Any], None], alt: str, start: int = 0) -> None:
    """Show a slider over a figure drawn for each value. It needs no kernel, and the arrow keys move it."""
    frames: list[str] = []
    captions = []
    for value in values:
        draw(value)
        captions.append(html.escape(str(value)))
        picture, said = base64.b64encode(png()).decode(), html.escape(f"{alt} {name}: {value}.")
        frames.append(
            f'<img src="data:image/png;base64,{picture}" data-value="{captions[-1]}" alt="{said}" '
            f'style="max-width:100%"{" hidden" * (len(frames) != start)}>'
        )
    move = (
        "const box = this.closest('.explorer'), frames = box.querySelectorAll('img');"
        "frames.forEach((frame, at) => frame.hidden = at != this.value);"
        "this.ariaValueText = box.querySelector('output').value = frames[this.value].dataset.value"
    )
    span = f'min="0" max="{len(frames) - 1}" value="{start}"'
    slider = f'<input type="range" {span} autocomplete="off" oninput="{move}">'
    label = f"<label>{html.escape(name)} {slider} <output>{captions[start]}</output></label>"
    display({"text/html": f'<div class="explorer">{label}<div>{"".join(frames)}</div></div>'}, raw=True)


def flow(steps: Sequence[str]) -> None:
    """Draw the steps of a method as boxes joined by arrows."""
    axes = panels(height=1.05)
    box = {"boxstyle": "round,pad=0.45", "facecolor": "#F2F2F2", "edgecolor": GREY}
    for at, step in enumerate(steps):
        axes.text(at, 0, step, ha="center", va="center", bbox=box, fontsize=8.5)
        axes.text(at - 0.5, 0, "→" * bool(at), ha="center", va="center", fontsize=12)
    axes.set(xlim=(-0.5, len(steps) - 0.5), ylim=(-1, 1))
    axes.axis("off")


def intervals(
    axes: Axes, estimates: Mapping[str, Estimate | Difference], label: str = "Accuracy", colour: str = INK
) -> None:
    """Draw rates with their intervals, a row each."""
    value, low, high = 100 * np.array([(each.value, each.low, each.high) for each in estimates.values()]).T
    rows = np.arange(len(value))
    axes.hlines(rows, low, high, color=colour)
    axes.plot(value, rows, "o", color=colour)
    axes.set_yticks(rows, list(estimates))
    axes.set(xlabel=f"{label} (%)", ylim=(len(value) - 0.5, -0.5))
    axes.grid(axis="x", alpha=0.3)


def gains(axes: Axes, differences: Mapping[str, Difference], label: str) -> None:
    """Draw paired differences with their intervals, against zero."""
    intervals(axes, differences, colour=VIOLET)
    axes.axvline(0, color=GREY, linestyle="--")
    axes.set_xlabel(f"{label} (points)")


def first_segments(
    data: Segments, colours: Mapping[str, str], describe: Callable[[str], str], seconds: float = np.inf
) -> None:
    """Draw the first segment of each class, each on its own scale."""
    column, shown = panels(len(colours), height=0.6 + 0.9 * len(colours), sharex=True), data.times < seconds
    for axes, (label, colour) in zip(column, colours.items(), strict=True):
        axes.plot(
            data.times[shown], data.signals[data.labels == label][0, shown], color=colour, linewidth=0.7
        )
        axes.set_title(describe(label), loc="left", pad=2)
    axes.set_xlabel("Time (s)")
    axes.figure.supylabel(f"Amplitude ({data.unit})", fontsize=9.5)


def band(axes: Axes, x: Sequence[float], estimates: Iterable[Estimate], **style: Any) -> None:
    """Draw rates against `x`, with their intervals as a band."""
    value, low, high = 100 * np.array([(each.value, each.low, each.high) for each in estimates]).T
    (line,) = axes.plot(x, value, marker="o", **style)
    axes.fill_between(x, low, high, color=line.get_color(), alpha=0.13, linewidth=0)


def two_classes(
    axes: Axes, points: AnyArray, is_positive: AnyArray, names: Sequence[str], size: float = 10
) -> None:
    """Scatter points of the plane in the colours of the other class and the positive one."""
    for rows, colour, marker, name in zip(
        (~is_positive, is_positive), (REST, POSITIVE), "o^", names, strict=True
    ):
        axes.scatter(
            points[rows, 0],
            points[rows, 1],
            s=size,
            color=colour,
            marker=marker,
            alpha=0.7,
            linewidths=0,
            label=name,
        )


def regions(axes: Axes, classifier: Any) -> None:
    """Shade the part of the axes that a classifier of two features gives to each class."""
    limits = axes.get_xlim(), axes.get_ylim()
    x, y = np.meshgrid(*(np.linspace(*each, 200) for each in limits))
    positive = classifier.predict(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
    axes.contourf(
        x, y, positive.astype(float), [-0.5, 0.5, 1.5], colors=[REST, POSITIVE], alpha=0.13, zorder=0
    )


def boxes(
    axes: Axes, values: AnyArray, is_positive: AnyArray, ticks: Iterable[Any], names: Sequence[str]
) -> None:
    """Draw a pair of box plots for each column: the other class, then the positive one."""
    at = np.arange(values.shape[1])
    for rows, colour, shift, name in zip(
        (~is_positive, is_positive), (REST, POSITIVE), (-0.2, 0.2), names, strict=True
    ):
        style = {"facecolor": colour, "linewidth": 0}
        axes.boxplot(
            values[rows], positions=at + shift, widths=0.32, patch_artist=True, boxprops=style, label=name,
            medianprops={"color": "white"}, flierprops={"markersize": 2, "markeredgecolor": colour},
        )  # fmt: skip
    axes.set_xticks(at, [str(tick) for tick in ticks])
