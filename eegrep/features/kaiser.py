"""The Kaiser-window band-pass of Behnam and Pourghassem."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.signal import firwin, kaiserord

from eegrep.checks import AnyArray, FloatArray, as_signals, check_number, check_positive

BAND = (22.0, 30.0)
TRANSITION = 0.2  # the paper's stop edge lies 0.1 Hz from its cut-off
RIPPLE = 0.1
_design, _window = lru_cache(16)(firwin), lru_cache(4)(np.kaiser)  # every segment needs the same taps


def kaiser_taps(
    fs: float,
    band: Sequence[float] = BAND,
    transition: float = TRANSITION,
    ripple: float = RIPPLE,
    slope_to: float | None = None,
) -> FloatArray:
    """Return an odd number of FIR taps that pass `band` (Hz), with transitions `transition` Hz wide.

    :param slope_to: Below the band, let the gain fall in a straight line, to reach 0 at this frequency.
    """
    if not 0 < band[0] < band[1] < check_positive("fs", fs) / 2:
        raise ValueError(
            f"the band {band[0]:g}-{band[1]:g} Hz must rise and lie inside 0-{fs / 2:g} Hz (Nyquist)"
        )
    attenuation = -20 * np.log10(check_number("ripple", ripple, 1e-6, 0.3))
    count, beta = kaiserord(attenuation, check_number("transition", transition, 0.01) / (fs / 2))
    if slope_to is None:
        return _design(
            count | 1, tuple(band), window=("kaiser", beta), pass_zero=False, fs=float(fs), scale=False
        ).copy()
    if check_number("slope_to", slope_to, 0) >= band[0]:
        raise ValueError(f"slope_to={slope_to:g} must lie below the band, which begins at {band[0]:g} Hz")
    # A low-pass at the band's top, less one that fades over the slope: a step blurred by a box.
    times, twice_middle = (np.arange(count | 1) - count // 2) / fs, slope_to + band[0]
    below = twice_middle * np.sinc(twice_middle * times) * np.sinc((band[0] - slope_to) * times)
    return (2 * band[1] * np.sinc(2 * band[1] * times) - below) / fs * _window(count | 1, beta)


def kaiser_filter(
    signals: ArrayLike,
    fs: float,
    band: Sequence[float] | None = BAND,
    transition: float = TRANSITION,
    ripple: float = RIPPLE,
    slope_to: float | None = None,
) -> FloatArray:
    """Remove each signal's mean and band-pass it with no delay. With `band=None`, only remove the mean."""
    rows = as_signals(signals)
    centred = np.where(np.ptp(rows, axis=1, keepdims=True) > 0, rows - rows.mean(axis=1, keepdims=True), 0)
    if band is None:
        return centred
    taps, samples = kaiser_taps(fs, band, transition, ripple, slope_to), rows.shape[1]
    size = fft.next_fast_len(samples + len(taps) - 1, real=True)  # so that nothing wraps around
    filtered = fft.irfft(fft.rfft(centred, size) * _spectrum(taps.tobytes(), size), size)
    return filtered[:, len(taps) // 2 :][:, :samples].copy()


@lru_cache(4)
def _spectrum(taps: bytes, size: int) -> AnyArray:
    return fft.rfft(np.frombuffer(taps), size)
