"""The signal that the primers follow: one channel, from before a seizure into it."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from eegrep.book import plots
from eegrep.book.study import Study
from eegrep.checks import FloatArray
from eegrep.datasets import chbmit
from eegrep.datasets.download import DataUnavailable

RECORD, START, ONSET, END, CHANNEL = "chb01_03", 2986, 2996, 3036, "F4-C4"


@dataclass(frozen=True)
class Onset:
    """`times` are seconds from the onset. `about` says what the signal is, for a caption."""

    signal: FloatArray
    times: FloatArray
    fs: float
    unit: str
    about: str
    is_recorded: bool  # False for two segments that we joined

    def during(self, seconds: float) -> slice:
        """Return this many seconds of the seizure, or all of it: from a third of the way in, if they fit."""
        onset, end = int(np.searchsorted(self.times, 0)), len(self.times)
        count = min(round(seconds * self.fs), end - onset)
        first = min(onset + (end - onset) // 3, end - count)
        return slice(first, first + count)

    def draw(self, axes: Axes) -> None:
        for part, colour in [(self.times < 0, plots.REST), (self.times >= 0, plots.POSITIVE)]:
            axes.plot(self.times[part], self.signal[part], color=colour, linewidth=0.55)
        axes.set(ylabel=f"EEG ({self.unit})", xlim=self.times[[0, -1]])


def load(study: Study) -> Onset:
    """Return a recorded onset for a run on the Bonn sets, which hold none. Else join two of the segments."""
    why = ""
    if study.data.source == "bonn":
        try:
            names, signals = chbmit.read_window(RECORD, START, END)
        except DataUnavailable:
            why = " (for a recorded onset, run: eegrep fetch chbmit --excerpts)"
        else:
            times = np.arange(signals.shape[1]) / chbmit.FS - (ONSET - START)
            about = "a seizure recorded on a child's scalp at Children's Hospital Boston"
            return Onset(signals[names.index(CHANNEL)], times, chbmit.FS, "µV", about, True)
    before, after = (segment - segment.mean() for segment in study.examples.values())
    times = np.arange(-len(before), len(after)) / study.data.fs
    about = f"a negative and a positive segment, which we joined at time zero{why}"
    return Onset(np.concatenate([before, after]), times, study.data.fs, study.data.unit, about, False)
