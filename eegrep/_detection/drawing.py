"""The pictures on a recording's page."""

import base64
import html
import io
import math

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from PIL import Image, ImageDraw

from eegrep._detection.scoring import clock
from eegrep._detection.watching import Watched
from eegrep.book import plots
from eegrep.checks import FloatArray

ROW_HOURS, MOST_ROWS = (1, 2, 4, 6, 12, 24), 6
LEFT, WIDTH, TOP, BOTTOM = 80, 880, 22, 24  # of a picture of traces, in its own units
FINE = 3  # pixels to such a unit


def address(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _marks(watched: Watched) -> list[tuple[str, str, list[tuple[float, float]]]]:
    return [
        ("Alarm", plots.VIOLET, watched.alarms),
        ("Marked seizure", plots.POSITIVE, watched.seizures or []),
        ("Not watched", plots.GREY, watched.gaps),
    ]


def timeline(watched: Watched) -> bytes:
    """Return a PNG of the output over time. A long record takes several rows."""
    hours = next((each for each in ROW_HOURS if watched.seconds <= MOST_ROWS * each * 3600), ROW_HOURS[-1])
    row = watched.seconds if watched.seconds < 1.5 * 3600 else hours * 3600
    size, unit = (3600, "h") if row > 1.5 * 3600 else (60, "min") if row > 300 else (1, "s")
    count, edges = (
        math.ceil(watched.seconds / row - 1e-9),
        np.arange(len(watched.outputs) + 1) * watched.epoch / size,
    )
    plots._add_fonts()
    with matplotlib.style.context(["default", plots.STYLE]):
        figure = Figure((plots.WIDTH_INCHES, 2.6 if count == 1 else 0.9 + 1.15 * count))
        rows = figure.subplots(count, sharey=True, squeeze=False)[:, 0]
        finite = np.append(watched.outputs[np.isfinite(watched.outputs)], watched.threshold)
        low, high = finite.min(), finite.max()
        height = (high - low) or 1
        for at, axes in enumerate(rows):
            steps = np.repeat(edges, 2)[1:-1], np.repeat(watched.outputs.clip(low, high), 2)
            axes.plot(*steps, color=plots.INK, linewidth=0.8 if count == 1 else 0.5)
            axes.axhline(watched.threshold, color=plots.TEAL, linestyle="--", linewidth=1, label="Threshold")
            places = (0.86, 0.06), (0.94, 0.06), (0, 1)  # bottom and height, as shares of the row
            for (label, colour, spans), place in zip(_marks(watched), places, strict=True):
                if spans:
                    bars = [(start / size, (end - start) / size) for start, end in spans]
                    look = {"color": colour, "alpha": 0.35 if place[1] == 1 else 1, "linewidth": 0.6}
                    axes.broken_barh(bars, place, transform=axes.get_xaxis_transform(), label=label, **look)
            axes.set(
                xlim=(at * row / size, (at + 1) * row / size), ylim=(low - height / 20, high + height / 4)
            )
        rows[-1].set_xlabel(f"Time from the start ({unit})")
        figure.supylabel("Detector's output", fontsize=11)
        figure.legend(*rows[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
        figure.savefig(content := io.BytesIO(), format="png", dpi=200, metadata={"Software": None})
    return content.getvalue()


def traces(
    signals: FloatArray, names: list[str], unit: str, start: float, seconds: float, watched: Watched,
) -> str:  # fmt: skip
    """Return an SVG of a stretch of EEG. Its scale is the recording's, unless the stretch is much larger.

    The lines are drawn by Pillow: Matplotlib would take longer over a day's alarms than the detector does.
    """
    step = max(80 // len(names), 26)  # from one channel to the next
    spreads = [np.std(row[np.isfinite(row)]) for row in signals if np.isfinite(row).any()]
    size = max(8 * watched.amplitude, 6 * np.median(spreads or [0]))
    apart, height = float(f"{size:.1g}"), step * (len(names) + 1)  # that step, in the EEG's unit
    canvas = Image.new("1", (FINE * WIDTH, FINE * height), 1)
    pen, across = ImageDraw.Draw(canvas), np.linspace(0, FINE * WIDTH, signals.shape[1], endpoint=False)
    for at, signal in enumerate(signals, 1):
        down = FINE * (step * (at - signal / apart)).clip(-1, height + 1)
        for run in np.ma.clump_unmasked(np.ma.masked_invalid(down)):
            pen.line(np.column_stack([across[run], down[run]]).ravel().tolist(), width=2)
    canvas.save(content := io.BytesIO(), "png", transparency=1)

    def x(time: float) -> float:
        return round(LEFT + WIDTH * min(max((time - start) / seconds, 0), 1), 1)

    parts = []
    places = (TOP, height, 0.12), (TOP + height - 6, 6, 1), (TOP, height, 0.3)
    for at, ((label, colour, spans), (top, tall, opacity)) in enumerate(
        zip(_marks(watched), places, strict=True)
    ):
        if bars := [(x(first), x(last)) for first, last in spans if x(first) < x(last)]:
            look = f'fill="{colour}" opacity="{opacity}"'
            parts += [
                f'<rect x="{a}" y="{top}" width="{b - a:.1f}" height="{tall}" {look}/>' for a, b in bars
            ]
            parts.append(f'<rect x="{LEFT + 140 * at}" y="4" width="20" height="12" {look}/>')
            parts.append(f'<text x="{LEFT + 140 * at + 25}" y="15">{label}</text>')
    tick = 5 * math.ceil(seconds / 40)
    for time in range(tick * math.ceil(start / tick), math.ceil(start + seconds), tick):
        parts.append(f'<path d="M{x(time)} {TOP}v{height + 4}" stroke="#ccc"/>')
        parts.append(f'<text x="{x(time)}" y="{TOP + height + 18}" text-anchor="middle">{clock(time)}</text>')
    for at, name in enumerate(map(html.escape, names), 1):
        parts.append(f'<text x="{LEFT - 6}" y="{TOP + step * at + 4}" text-anchor="end">{name}</text>')
    lines = address(content.getvalue())
    bar = min(apart, float(f"{apart * 28 / step:.1g}"))
    return (
        f'<svg viewBox="0 0 {LEFT + WIDTH + 12} {TOP + height + BOTTOM}" role="img" '
        f'aria-label="The EEG from {clock(start)} to {clock(start + seconds)}">{"".join(parts)}'
        f'<image x="{LEFT}" y="{TOP}" width="{WIDTH}" height="{height}" href="{lines}"/>'
        f'<path d="M{LEFT + WIDTH + 6} 2v{step * bar / apart:.1f}" stroke="#222" stroke-width="2"/>'
        f'<text x="{LEFT + WIDTH}" y="15" text-anchor="end">{bar:g} {html.escape(unit)}</text></svg>'
    )
