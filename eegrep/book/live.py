"""Figures that compute in the page, with no kernel and no request. Without scripts a still picture stays.

To add one, write book/live/NAME.js with a function `build(kit, data)` that uses the parts in kit.js, and
NAME.css if it needs styles of its own. Then draw the still picture, and call `show`.
"""

import html
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from IPython.display import display

from eegrep.book import figures, plots
from eegrep.book._toc import ROOT
from eegrep.checks import BoolArray, FloatArray

_FOLDER = ROOT / "book/live"
SINE_RATE, SINE_SAMPLES = 64, 128
THRESHOLD_STEPS = 150


def show(name: str, data: dict[str, Any], alt: str, caption: str) -> None:
    """Show the current figure, and the script that replaces it. `data` is public: put no recording in it."""
    picture, width, for_site = figures.take()
    kit, own, style = ((_FOLDER / file).read_text("utf-8") for file in ("kit.js", f"{name}.js", "live.css"))
    if (own_style := _FOLDER / f"{name}.css").exists():
        style += own_style.read_text("utf-8")
    page = (
        f'<div class="live tex2jax_ignore mathjax_ignore" data-live="{name}" '
        f'data-given="{html.escape(json.dumps(data))}">{figures.image(picture, width, alt)}</div>'
        f'<style>{style}</style><script>(() => {{\n{kit}\n{own}\nmount("{name}", build);\n}})()</script>'
    )
    display({"text/html": page}, raw=True, metadata={"eegrep": for_site})
    figures.number(alt, caption)


def threshold(amplitudes: FloatArray, is_positive: BoolArray, start: float, unit: str, caption: str) -> None:
    """Let the reader drag a threshold through the amplitudes, and watch the counts and the rates."""
    values = np.maximum(amplitudes, 1e-6 * amplitudes.max())  # the axis is logarithmic
    spaced = np.geomspace(values.min() / 1.1, values.max() * 1.1, THRESHOLD_STEPS)
    levels = sorted({float(f"{level:.3g}") for level in [*spaced, start]})
    start = float(f"{start:.3g}")
    heights = np.arange(len(values)) * 0.618 % 1  # spreads the dots evenly, with no random numbers
    label = f"Amplitude ({unit})"

    axes = plots.panels(height=2.8)
    for row, (mine, colour) in enumerate([(~is_positive, plots.REST), (is_positive, plots.POSITIVE)]):
        axes.plot(values[mine], row + 0.5 * heights[mine] - 0.3, ".", color=colour, alpha=0.6)
        alarms = (values[mine] > start).sum()
        axes.text(start / 1.05, row + 0.3, f"{mine.sum() - alarms} with no alarm", ha="right")
        axes.text(start * 1.05, row + 0.3, f"{alarms} with an alarm")
    axes.axvline(start, color=plots.VIOLET)
    axes.set(xscale="log", xlabel=label, ylim=(-0.4, 1.5))
    axes.set_yticks([0, 1], ["Negative", "Positive"])

    data = {
        "values": [float(f"{value:.6g}") for value in values],
        "positive": is_positive.astype(int).tolist(),
        "stops": levels,
        "start": levels.index(start),
        "label": label,
    }
    show("threshold", data, "Every segment's amplitude as a dot, in two rows that a threshold cuts.", caption)


def sines(waves: Sequence[tuple[float, float]], caption: str, windows: bool = False) -> None:
    """Let the reader add up sines, given as (hertz, amplitude), and watch their amplitude spectrum.

    :param windows: Offer a Hann window, and frequencies between those of the spectrum.
    """
    times = np.arange(SINE_SAMPLES) / SINE_RATE
    signal = np.sum([size * np.sin(2 * np.pi * hertz * times) for hertz, size in waves], axis=0)
    spectrum = 2 * np.abs(np.fft.rfft(signal)) / SINE_SAMPLES
    top, bottom = plots.panels(2, height=3.6)
    top.plot(times, signal, ".-", color=plots.TEAL)
    top.set(xlabel="Time (s)", ylabel="Signal")
    bottom.vlines(np.fft.rfftfreq(SINE_SAMPLES, 1 / SINE_RATE), 0, spectrum, color=plots.VIOLET, linewidth=3)
    bottom.set(xlabel="Frequency (Hz)", ylabel="Amplitude", ylim=(0, 1.1))

    data = {"waves": waves, "rate": SINE_RATE, "samples": SINE_SAMPLES, "windows": windows}
    listed = " and ".join(f"{hertz:g}" for hertz, size in waves if size)
    show("sines", data, f"A sum of sines of {listed} hertz, above its amplitude spectrum.", caption)
