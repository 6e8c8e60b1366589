"""EMD-signal's sifting, with its three costliest steps done more quickly."""

import numpy as np
from PyEMD import EMD

from eegrep._compiled import compiled
from eegrep.checks import AnyArray, FloatArray, IntArray

Extrema = tuple[AnyArray, ...]  # times and values of the maxima, the same of the minima, and zero crossings


class Sifter(EMD):
    """EMD-signal with the same extrema, envelopes and stopping rule, each found with less work."""

    _last: tuple[bytes, Extrema] | None = None

    def find_extrema(self, T: FloatArray, S: FloatArray) -> Extrema:
        samples = S.tobytes()
        if not self._last or self._last[0] != samples:  # the library asks three times for each signal
            peaks, troughs, crossings, plain = _turns(S)
            found = T[peaks], S[peaks], T[troughs], S[troughs], crossings
            # Plateaus and exact zeros have rules of their own.
            self._last = samples, found if plain else super().find_extrema(T, S)
        return self._last[1]

    def check_imf(self, imf_new: FloatArray, imf_old: FloatArray, eMax: FloatArray, eMin: FloatArray) -> bool:
        if eMax[1].min() < 0 or eMin[1].max() > 0:
            return False
        change, energy = np.sum((imf_new - imf_old) ** 2), np.sum(imf_old**2)
        # Of the library's three ways to pass, this one nearly always decides.
        if change / energy < self.energy_ratio_thr and energy > 1e-8:
            return True
        return bool(super().check_imf(imf_new, imf_old, eMax, eMin))

    def spline_points(self, T: FloatArray, extrema: FloatArray) -> tuple[FloatArray, FloatArray]:
        if extrema.shape[1] < 4:
            return super().spline_points(T, extrema)
        x, y = np.ascontiguousarray(extrema)
        times = T[T.searchsorted(x[0]) : T.searchsorted(x[-1], "right")]
        return times, _spline(x, y, times)


@compiled
def _turns(signal: FloatArray) -> tuple[IntArray, IntArray, IntArray, bool]:
    """Return the maxima, the minima and the zero crossings, and whether there is no plateau or exact zero."""
    found, plain = np.empty((3, len(signal)), np.int64), signal[-1] != 0
    peaks = troughs = crossings = 0
    for n in range(len(signal) - 1):
        before, after = signal[n] - signal[max(n - 1, 0)], signal[n + 1] - signal[n]
        found[0, peaks] = found[1, troughs] = found[2, crossings] = n  # kept only if the count moves on
        peaks += (before > 0) & (after < 0)
        troughs += (before < 0) & (after > 0)
        crossings += signal[n] * signal[n + 1] < 0
        plain &= (after != 0) & (signal[n] != 0)
    return found[0, :peaks], found[1, :troughs], found[2, :crossings], plain


@compiled
def _spline(x: FloatArray, y: FloatArray, times: FloatArray) -> FloatArray:
    """Return the not-a-knot cubic spline through four or more points, at rising times among them."""
    last = len(x) - 1
    h, rise, above, slopes = np.empty(last), np.empty(last), np.empty(last), np.empty(last + 1)
    for k in range(last):
        h[k] = x[k + 1] - x[k]
        rise[k] = (y[k + 1] - y[k]) / h[k]
    # Each knot's slope is tied to its neighbours'. Eliminate from the left, then substitute from the right.
    span = h[0] + h[1]
    above[0] = span / h[1]
    slopes[0] = ((h[0] + 2 * span) * h[1] * rise[0] + h[0] ** 2 * rise[1]) / span / h[1]
    for k in range(1, last):
        pivot = 2 * (h[k - 1] + h[k]) - h[k] * above[k - 1]
        above[k] = h[k - 1] / pivot
        slopes[k] = (3 * (h[k] * rise[k - 1] + h[k - 1] * rise[k]) - h[k] * slopes[k - 1]) / pivot
    span = h[-1] + h[-2]
    right = ((h[-1] + 2 * span) * h[-2] * rise[-1] + h[-1] ** 2 * rise[-2]) / span
    slopes[last] = (right - span * slopes[last - 1]) / (h[-2] - span * above[last - 1])
    for k in range(last - 1, -1, -1):
        slopes[k] -= above[k] * slopes[k + 1]

    values, n = np.empty(len(times)), 0
    for k in range(last):
        bend = (slopes[k] + slopes[k + 1] - 2 * rise[k]) / h[k]
        square, cube = (rise[k] - slopes[k]) / h[k] - bend, bend / h[k]
        while n < len(times) and (times[n] < x[k + 1] or k == last - 1):
            since = times[n] - x[k]
            values[n] = y[k] + since * (slopes[k] + since * (square + since * cube))
            n += 1
    return values
