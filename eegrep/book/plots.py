"""One style, and the plots that several chapters draw."""

import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.font_manager import fontManager

from eegrep.book import _INLINE, figures, fonts, layouts
from eegrep.book.figures import card as card
from eegrep.book.figures import explorer as explorer
from eegrep.book.figures import png as png
from eegrep.book.figures import show as show
from eegrep.checks import AnyArray
from eegrep.datasets import Segments
from eegrep.evaluation import Difference, Estimate

# Okabe and Ito's colour-blind-safe set. Classes get these; everything else is INK, GREY or ACCENT.
POSITIVE = "#D55E00"
OTHER_CLASSES = ("#0072B2", "#56B4E9", "#009E73", "#CC79A7")
REST = OTHER_CLASSES[0]
INK, GREY, ACCENT, VIOLET = "#222222", "#8C8C8C", "#E69F00", "#6A3D9A"
TEAL, PALE = "#117777", "#E4E4E4"
# More ink is more, which stays true when a dark page turns a figure's lightness over.
SHADES = LinearSegmentedColormap.from_list("shades", ["white", "#9CCFD0", "#3F7FB0", "#3B2A78", "#120A2A"])
STRONG = {"weight": "semibold", "family": "Source Sans Pro"}  # it has no bold, and its fallback no semibold
WIDTH_INCHES = 8.0
STYLE = {
    "figure.dpi": 100,
    "figure.facecolor": "white",  # opaque, so that it stays legible in a dark notebook
    "figure.constrained_layout.use": True,
    "font.family": ["Source Sans Pro", "DejaVu Sans"],
    "font.size": 11,
    "axes.titlesize": 11.5,
    "axes.edgecolor": "#666666",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": plt.cycler(color=[INK, ACCENT, VIOLET, GREY, TEAL]),
    "lines.linewidth": 1.2,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "image.cmap": "cividis",
    "text.parse_math": False,  # a dollar sign in a user's class name is a dollar sign
}


def use_style(stamp: str = "") -> None:
    """Set the book's style in place of the user's, and the words to print on every figure."""
    _add_fonts()
    figures.restart(stamp)
    try:  # first, since a backend may bring settings of its own
        plt.switch_backend(plt.get_backend())
    except (ImportError, RuntimeError):
        plt.switch_backend(_INLINE if "ipykernel.zmqshell" in sys.modules else "agg")
    plt.rcdefaults()
    plt.rcParams.update(STYLE)  # type: ignore[arg-type]
    warnings.filterwarnings(
        "ignore", "Glyph .* missing from|Matplotlib currently does not support"
    )  # see _glyphs


@cache
def _add_fonts() -> None:
    for file in fonts.SANS:
        fontManager.addfont(file)


def panels(rows: int = 1, columns: int = 1, height: float = 3, on_phone: int = 1, **options: Any) -> Any:
    """Start a figure as wide as the page, and return its axes. A phone shows `on_phone` of them in a row."""
    figure, axes = plt.subplots(rows, columns, figsize=(WIDTH_INCHES, height), **options)
    layouts.PHONE_COLUMNS[figure] = on_phone
    return axes


def flow(steps: Sequence[str]) -> None:
    """Draw the steps of a method as boxes joined by arrows."""
    box = {"boxstyle": "round,pad=0.45", "facecolor": "#F2F2F2", "edgecolor": GREY}
    row = panels(1, len(steps), height=0.85, on_phone=3, squeeze=False)[0]
    for at, (axes, step) in enumerate(zip(row, steps, strict=True)):
        axes.text(0.56, 0.5, step, ha="center", va="center", bbox=box, fontsize=10, in_layout=False)
        axes.text(0, 0.5, "→" * bool(at), ha="center", va="center", fontsize=12, in_layout=False)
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
    axes.figure.supylabel(f"EEG ({data.unit})", fontsize=11)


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
