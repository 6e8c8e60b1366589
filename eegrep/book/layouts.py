"""Rearrange a finished figure for a phone, or strip one of its panels to a thumbnail."""

import math
import textwrap
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec
from matplotlib.legend import Legend
from matplotlib.ticker import FixedLocator, LogLocator
from matplotlib.transforms import ScaledTranslation

PHONE_INCHES = 4.0
CARD_INCHES = (3.0, 1.6)
LETTERS_A_LINE, LETTERS_A_TICK = 48, 22
LINE_INCHES = 0.2
# How many panels stand side by side on a phone, for figures that asked for more than one.
PHONE_COLUMNS: WeakKeyDictionary[Any, int] = WeakKeyDictionary()


def for_phone(figure: Figure) -> None:
    """Make a figure half as wide with type of the same size: stack its panels and wrap its words."""
    panels = _panels(figure)
    columns, height = _restack(figure, panels)
    figure.set_size_inches(PHONE_INCHES, height)
    for axes in panels:
        height += _wrap_words(axes, LETTERS_A_LINE // columns)
        if legend := axes.get_legend():
            height += _move_below_if_wide(axes, legend)
    for legend in list(figure.legends):
        legend.remove()
        figure.legend(*_entries(legend), loc="outside lower center")
        height += LINE_INCHES * len(legend.texts)
    figure.set_size_inches(PHONE_INCHES, height)


def for_card(kept: Axes) -> None:
    """Fill a small figure with one panel, bare of all its words."""
    figure: Any = kept.figure
    figure.set_layout_engine("none")
    figure.set_size_inches(CARD_INCHES)
    others = [axes for axes in figure.axes if axes is not kept]
    for artist in [*others, *figure.texts, *figure.legends, *kept.texts, kept.get_legend()]:
        if artist:
            artist.set_visible(False)
    for side in ("left", "center", "right"):
        kept.set_title("", loc=side)
    kept.set_position((0.02, 0.04, 0.96, 0.92))
    kept.axis("off")


def _panels(figure: Figure) -> list[Any]:
    return [axes for axes in figure.axes if axes.get_subplotspec() and axes.get_label() != "<colorbar>"]


def _restack(figure: Figure, panels: list[Any]) -> tuple[int, float]:
    """Return the new number of columns, and the height in inches that the panels then need."""
    rows, old_columns = panels[0].get_gridspec().get_geometry()
    columns, height = min(PHONE_COLUMNS.get(figure, 1), old_columns), figure.get_figheight()
    if columns == old_columns:
        return columns, height
    cells = sorted({axes.get_subplotspec().num1 for axes in panels})  # twin axes share one
    grid = GridSpec(math.ceil(len(cells) / columns), columns, figure=figure)
    for axes in panels:
        at = cells.index(axes.get_subplotspec().num1)
        axes.set_subplotspec(grid[at])
        _label_like_siblings(axes, first_in_row=at % columns == 0)
    listed = any(isinstance(axes.yaxis.get_major_locator(), FixedLocator) for axes in panels)
    return columns, grid.nrows * min(height / rows, math.inf if listed else 2.7 if columns == 1 else 2.1)


def _label_like_siblings(axes: Axes, first_in_row: bool, last_in_column: bool = True) -> None:
    """Give a panel the labels that it had left to a neighbour with the same axis."""
    for name, side, wanted in (("x", "labelbottom", last_in_column), ("y", "labelleft", first_in_row)):
        siblings = getattr(axes, f"get_shared_{name}_axes")().get_siblings(axes)
        axis = getattr(axes, f"{name}axis")
        if wanted and len(siblings) > 1:
            axis.set_tick_params(**{side: True})
            labels = {getattr(each, f"{name}axis").get_label_text() for each in siblings} - {""}
            if len(labels) == 1 and not axis.get_label_text():
                axis.set_label_text(labels.pop())


def _wrap_words(axes: Any, letters: int) -> float:
    """Wrap a panel's title and labels, and return the inches that they grew by."""
    grown = 0.0
    names = [label.get_text() for label in axes.get_yticklabels()]
    is_list = isinstance(axes.yaxis.get_major_locator(), FixedLocator) and bool(names)
    if is_list:
        wrapped = [_wrapped(name, LETTERS_A_TICK) for name in names]
        if wrapped != names:
            axes.set_yticks(axes.get_yticks(), wrapped)
        lines = max(name.count("\n") + 1 for name in wrapped)
        grown += max(0, len(names) * (lines - 1.4)) if lines > 1 else 0
        letters -= min(max(map(len, names)), LETTERS_A_TICK) * 2 // 3 if letters == LETTERS_A_LINE else 0
    if axes.get_xscale() == "log" and isinstance(axes.xaxis.get_major_locator(), LogLocator):
        low, high = sorted(axes.get_xlim())
        if high > 50 * low:
            axes.xaxis.set_major_locator(LogLocator())
    for text in (axes.title, axes._left_title, axes.xaxis.label):
        before = text.get_text()
        text.set_text(_wrapped(before, letters))
        grown += text.get_text().count("\n") - before.count("\n")
    return LINE_INCHES * grown


def _move_below_if_wide(axes: Any, legend: Legend) -> float:
    """Move a legend that would hide the panel or stick out of it, and return the inches that it needs."""
    box = legend.get_window_extent()
    width, height = box.size / axes.figure.dpi
    outside = legend.get_bbox_to_anchor().bounds != axes.bbox.bounds
    if not outside and width < 0.45 * PHONE_INCHES and height < 0.9:
        return 0
    handles, labels = _entries(legend)
    columns = 2 if max(map(len, labels)) < 20 else 1
    under_the_label = axes.transAxes + ScaledTranslation(0, -0.45, axes.figure.dpi_scale_trans)
    axes.legend(
        handles, labels, loc="upper right", ncols=columns, bbox_to_anchor=(1, 0),
        bbox_transform=under_the_label, borderaxespad=0, title=legend.get_title().get_text() or None,
    )  # fmt: skip
    return LINE_INCHES * math.ceil(len(labels) / columns)


def _entries(legend: Legend) -> tuple[list[Any], list[str]]:
    return legend.legend_handles, [_wrapped(text.get_text(), LETTERS_A_LINE - 6) for text in legend.texts]


def _wrapped(text: str, letters: int) -> str:
    return "\n".join(textwrap.fill(line, letters, break_long_words=False) for line in text.split("\n"))
