"""Empirical mode decomposition, the Hilbert spectrum and DSF (Behnam and Pourghassem, eq. 10 to 19)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.signal import hilbert

from eegrep.checks import FloatArray, as_signal, check_whole
from eegrep.features import _modes, kaiser


def decompose(signal: ArrayLike, imfs: int = 10) -> tuple[FloatArray, FloatArray]:
    """Return up to `imfs` intrinsic mode functions, one a row, and the residue. They sum to the signal."""
    samples = as_signal(signal)
    check_whole("imfs", imfs)
    scale = samples.std()
    if np.ptp(samples) == 0:
        return np.empty((0, len(samples))), samples
    # Sifting stops at absolute thresholds, so without scaling the result would depend on the unit.
    modes = _modes.sift(samples / scale, imfs) * scale
    return modes, samples - modes.sum(axis=0)


def hilbert_spectrum(modes: FloatArray) -> FloatArray:
    """Return the squared magnitude of each mode's analytic signal."""
    return np.abs(hilbert(modes)) ** 2 if len(modes) else modes


def extremes_apart(spectrum: FloatArray) -> tuple[float, float, float]:
    """Return how far the global maximum lies from the minimum: in modes, in samples and in height.

    >>> extremes_apart(np.array([[0.0, 1, 1], [1, 1, 5]]))
    (1.0, 2.0, 5.0)
    """
    if not spectrum.size:
        return 0.0, 0.0, 0.0
    top, bottom = (
        np.array(np.unravel_index(at, spectrum.shape)) for at in (spectrum.argmax(), spectrum.argmin())
    )
    modes, samples = np.abs(top - bottom)
    return float(modes), float(samples), float(np.ptp(spectrum))


def hilbert_huang_features(
    signals: ArrayLike,
    fs: float,
    band: Sequence[float] | None = kaiser.BAND,
    transition: float = kaiser.TRANSITION,
    ripple: float = kaiser.RIPPLE,
    imfs: int = 10,
    slope_to: float | None = None,
) -> pd.DataFrame:
    """Return DSF (eq. 19) of each filtered segment, its three legs, and the number of modes found.

    A flat segment has no mode, and gives zeros.

    >>> hilbert_huang_features(np.ones(512), fs=256).columns.tolist()
    ['DSF', 'modes apart', 'samples apart', 'height', 'modes']
    """
    rows = []
    for signal in kaiser.kaiser_filter(signals, fs, band, transition, ripple, slope_to):
        modes, _ = decompose(signal, imfs)
        legs = extremes_apart(hilbert_spectrum(modes))
        rows.append([np.linalg.norm(legs), *legs, len(modes)])
    return pd.DataFrame(rows, columns=["DSF", "modes apart", "samples apart", "height", "modes"])
