"""Three detectors that are nobody's paper, for the papers to be measured against."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import eegrep
from eegrep.checks import FloatArray
from eegrep.evaluation import Threshold
from eegrep.features.bands import RHYTHMS
from eegrep.papers.base import Detector


class BandPowers(Detector):
    """The logarithm of the power in five rhythms, and logistic regression. Nothing is tuned."""

    title = "Band powers"

    def features(self, signals: FloatArray) -> pd.DataFrame:
        return eegrep.log_band_powers(signals, self.fs)

    def model(self) -> Any:
        return make_pipeline(StandardScaler(), LogisticRegression(solver="newton-cholesky", tol=1e-8))

    def length_notes(self, samples: int) -> list[str]:
        if samples >= round(2 * self.fs):
            return []
        freqs = np.fft.rfftfreq(samples, 1 / self.fs)
        empty = [
            name
            for name, (low, high) in RHYTHMS.items()
            if low < self.fs / 2 and not np.any((low <= freqs) & (freqs < high))
        ]
        return [
            f"The segments are under 2 s, so the band powers come from one spectrum in steps of "
            f"{self.fs / samples:.3g} Hz, not 0.5" + f"; no step falls in {' or '.join(empty)}" * bool(empty)
        ]


class Amplitude(Detector):
    """One threshold on the standard deviation."""

    title = "Amplitude threshold"

    def features(self, signals: FloatArray) -> pd.DataFrame:
        return pd.DataFrame({"deviation": np.std(signals, axis=1)})

    def model(self) -> Any:
        return Threshold()


class LineLength(Amplitude):
    """One threshold on the mean absolute step from a sample to the next."""

    title = "Line length"

    def features(self, signals: FloatArray) -> pd.DataFrame:
        return pd.DataFrame({"line length": np.abs(np.diff(signals, axis=1)).mean(axis=1)})


DETECTORS = {"band_powers": BandPowers, "line_length": LineLength, "amplitude": Amplitude}
