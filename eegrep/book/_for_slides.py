"""Lay a figure out again for a room: smaller, so that its type comes out large, and split if crowded."""

import math
import warnings
from itertools import combinations, product
from typing import Any

import cloudpickle
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator

from eegrep.book import layouts
from eegrep.book.layouts import _panels

# On a screen of 1,024 by 768 the figure is 960 pixels wide, so this type has 24.
WIDTH, HEIGHT, TALLEST, POINTS = 6.0, 3.2, 3.6, 11
LETTERS_AN_INCH = 13.5
SMALLEST = {True: (0.95, 0.42), False: (0.95, 0.95)}  # inches of a panel, by whether it may be stretched


def parts(figure: Figure) -> list[Figure]:
    """Return as few figures as will hold its panels with no words upon each other."""
    packed = cloudpickle.dumps(figure)  # a deep copy would share its list of legends
    if figure.get_figheight() < 1:  # a chain of boxes, which takes two lines
        layouts.PHONE_COLUMNS[chain := cloudpickle.loads(packed)] = layouts.PHONE_COLUMNS.get(figure, 3)
        layouts._restack(chain, _panels(chain))
        chain.get_layout_engine().set(w_pad=0.15)
        packed = cloudpickle.dumps(figure := chain)
    rows, columns = _panels(figure)[0].get_gridspec().get_geometry()
    ways = sorted(
        product(_cuts(rows), _cuts(columns)), key=lambda way: (len(way[0]) * len(way[1]), len(way[0]))
    )
    tried = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of a layout with no room, which is then passed over
        for down, across in ways:
            made = [
                part for cells in product(down, across) if (part := _part(cloudpickle.loads(packed), *cells))
            ]
            tried.append((sum(map(crowding, made)), made))
            if not tried[-1][0]:
                break
    return min(tried, key=lambda each: each[0])[1]


def crowding(figure: Figure) -> int:
    """Count the words that overlap or stick out, and the panels that are too small."""
    FigureCanvasAgg(figure).draw()
    boxes = [text.get_window_extent().padded(0.5, -1.5) for text in _shown(figure)]
    outside = [
        box
        for box in boxes
        if min(box.min) < -1 or box.x1 > figure.bbox.x1 + 1 or box.y1 > figure.bbox.y1 + 1
    ]
    small = [
        axes
        for axes in _panels(figure)
        if (
            axes.get_position(original=True).size * figure.get_size_inches()
            < SMALLEST[axes.get_aspect() == "auto"]
        ).any()
    ]
    return sum(one.overlaps(other) for one, other in combinations(boxes, 2)) + len(outside) + len(small)


def _cuts(count: int) -> list[list[range]]:
    sizes = sorted({math.ceil(count / pieces) for pieces in range(1, count + 1)}, reverse=True)
    return [[range(at, min(at + size, count)) for at in range(0, count, size)] for size in sizes]


def _shown(figure: Figure) -> list[Text]:
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.texts)]
    every: list[Any] = figure.axes
    for axes in (each for each in every if each.get_visible()):
        texts += [
            axes.title,
            axes._left_title,
            *axes.texts,
            *(axes.get_legend().texts if axes.get_legend() else []),
        ]
        for axis in (axis for axis in (axes.xaxis, axes.yaxis) if axes.axison and axis.get_visible()):
            texts += [
                axis.label,
                *(label for tick in axis._update_ticks() for label in (tick.label1, tick.label2)),
            ]
    return [text for text in texts if text.get_visible() and text.get_text().strip()]


def _part(figure: Any, rows: range, columns: range) -> Figure | None:
    """Keep the panels in these rows and columns, and fit them to a slide."""
    panels = _panels(figure)
    legends = [*figure.legends, *filter(None, (each.get_legend() for each in panels))]
    kept = [
        each
        for each in panels
        if each.get_subplotspec().rowspan[0] in rows and each.get_subplotspec().colspan[0] in columns
    ]
    if not any(each.has_data() or each.texts for each in kept):
        return None
    if len(kept) < len(panels):
        _keep_only(figure, kept, rows, columns)
    has_list = any(
        isinstance(each.yaxis.get_major_locator(), FixedLocator) and len(each.get_yticks()) > 7
        for each in kept
    )
    figure.set_size_inches(WIDTH, TALLEST if has_list or len(rows) > 2 else HEIGHT)
    for text in figure.findobj(Text):
        text.set_fontsize(max(text.get_fontsize(), POINTS))
    for axes in figure.axes:
        axes.tick_params(labelsize=POINTS)
    _place_legends(figure, kept, legends)
    FigureCanvasAgg(figure).draw()
    for axes in kept:
        inches = axes.get_position(original=True).size * figure.get_size_inches()
        across, up = (max(round(LETTERS_AN_INCH * (each + 0.25)), 11) for each in inches)
        for text, letters in (
            (axes.title, across),
            (axes._left_title, across),
            (axes.xaxis.label, across),
            (axes.yaxis.label, up),
        ):
            if text.get_rotation() or text is not axes.yaxis.label:
                text.set_text(layouts._wrapped(text.get_text(), letters))
    return figure


def _keep_only(figure: Any, kept: list[Any], rows: range, columns: range) -> None:
    old = kept[0].get_gridspec()
    ratios: dict[str, Any] = {
        "height_ratios": [old.get_height_ratios()[at] for at in rows],
        "width_ratios": [old.get_width_ratios()[at] for at in columns],
    }
    grid = GridSpec(len(rows), len(columns), figure=figure, **ratios)
    for axes in kept:
        row, column = (
            axes.get_subplotspec().rowspan[0] - rows[0],
            axes.get_subplotspec().colspan[0] - columns[0],
        )
        axes.set_subplotspec(grid[row, column])
        layouts._label_like_siblings(axes, first_in_row=not column, last_in_column=row == len(rows) - 1)
    for axes in [each for each in figure.axes if each not in kept]:
        bar = getattr(axes, "_colorbar_info", {})
        if bar and (parents := [each for each in bar["parents"] if each in kept]):
            bar["parents"] = parents
        else:
            figure.delaxes(axes)


def _place_legends(figure: Figure, kept: list[Any], legends: list[Any]) -> None:
    """Set one legend below the panels, since in larger type it would hide their lines."""
    own = [each for each in legends if each.axes in kept or not each.axes] or legends[-1:] * (
        len(legends) == 1
    )
    entries: dict[str, Any] = {}
    for legend in own:
        entries |= {
            text.get_text().replace("\n", " "): handle
            for text, handle in zip(legend.texts, legend.legend_handles, strict=True)
        }
    if not entries or len(own) > 1 and len(entries) > 6:
        return
    title = own[0].get_title().get_text()
    for legend in own:
        legend.remove()
    widths = [len(label) + 6 for label in entries]
    room = LETTERS_AN_INCH * WIDTH * 1.1
    columns = len(widths) if sum(widths) < room else max(int(room // max(widths)), 1)
    figure.legend(
        list(entries.values()), list(entries), loc="outside lower center", ncols=columns, title=title or None,
        fontsize=POINTS, handlelength=1.4, handletextpad=0.4, columnspacing=1, borderpad=0.2,
        labelspacing=0.2,
    )  # fmt: skip
