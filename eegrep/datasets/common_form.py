"""Give recordings from different places one band of frequencies and one sampling rate."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import signal

from eegrep.checks import FloatArray
from eegrep.datasets.segments import Segments

ORDER = 4
EPOCHS_AT_ONCE = 500  # the filters make several copies
_design = lru_cache(signal.butter)


def in_common_form(data: Segments, low: float, high: float, rate: float) -> Segments:
    """Return the segments band-passed from `low` to `high` Hz and resampled to `rate`, each on its own.

    The filter is a Butterworth of order 4, run forwards and backwards.

    >>> import eegrep
    >>> in_common_form(eegrep.load("simulated", max_segments=1, epoch_seconds=10), 0.5, 30, 128).signals.shape
    (3, 1280)
    """
    if not 0 < low < high < min(rate, data.fs) / 2:
        raise ValueError(
            f"the band from {low:g} to {high:g} Hz must lie between 0 and {min(rate, data.fs) / 2:g} Hz, "
            "half the lower sampling rate; narrow the band or raise the rate"
        )
    return replace(data, signals=_formed(data.signals, data.fs, low, high, rate), fs=rate)


def _formed(signals: FloatArray, fs: float, low: float, high: float, rate: float) -> FloatArray:
    band_pass = _design(ORDER, (low, high), "bandpass", fs=fs, output="sos")
    ratio = Fraction(rate / fs).limit_denominator(1000)
    samples, parts = signals.shape[-1], []
    for first in range(0, len(signals), EPOCHS_AT_ONCE):
        # Mirroring the whole epoch gives the slow edge of the filter time to settle.
        rows = signals[first : first + EPOCHS_AT_ONCE]
        rows = signal.sosfiltfilt(band_pass, rows, padtype="even", padlen=samples - 1)
        parts.append(signal.resample_poly(rows, *ratio.as_integer_ratio(), axis=-1, padtype="line"))
    return np.concatenate(parts)[..., : round(samples * ratio)]
