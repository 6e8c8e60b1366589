"""Kernels that draw recurrence plots as packed bits (see `bits`)."""

import numpy as np
from numba import njit

from eegrep.checks import FloatArray, IntArray
from eegrep.features.bits import ONE, Bits, bit, empty_rows

MAX, MANHATTAN, EUCLIDEAN = range(3)


@njit(cache=True, nogil=True)
def plot_by_shifting(
    signal: FloatArray, order: IntArray, dim: int, delay: int, threshold: float, every: bool
) -> Bits:
    """Draw a plot under the maximum distance (`every` coordinate is close) or the minimum (any is).

    No distance is computed. With close[i, j] = |x[i] - x[j]| < threshold, coordinate k of vectors i and j
    is close[i + k delay, j + k delay], so a row of the plot is the AND (or OR) of shifted rows of `close`.
    """
    size = len(signal) - (dim - 1) * delay
    close, plot = _close_samples(signal, order, threshold), empty_rows(size, size)
    words = (size + 63) // 64
    for i in range(size):
        row = plot[i]
        for w in range(words):
            row[w] = close[i, w]
        for shift in range(delay, dim * delay, delay):
            source, down = close[i + shift, shift // 64 :], np.uint64(shift % 64)
            for w in range(words):
                shifted = source[w] >> down | source[w + 1] << ONE << np.uint64(63) - down
                row[w] = row[w] & shifted if every else row[w] | shifted
        row[size // 64] &= bit(size) - ONE
    return plot


@njit(cache=True, nogil=True)
def _close_samples(signal: FloatArray, order: IntArray, threshold: float) -> Bits:
    """In sorted order the close samples are a sliding window, so each row is a small edit of the last."""
    close = empty_rows(len(signal), len(signal) + 64)
    window = np.zeros(close.shape[1], np.uint64)
    low = high = 0
    for i in order:
        while high < len(order) and signal[order[high]] - signal[i] < threshold:
            window[order[high] // 64] ^= bit(order[high])
            high += 1
        while low < high and signal[i] - signal[order[low]] >= threshold:
            window[order[low] // 64] ^= bit(order[low])
            low += 1
        for w in range(len(window)):
            close[i, w] = window[w]
    return close


@njit(cache=True, nogil=True)
def plots_by_distance(coordinates: FloatArray, metric: int, thresholds: FloatArray) -> Bits:
    """Draw a plot for each of the rising thresholds, in one pass over the distances."""
    size = coordinates.shape[1]
    plots = empty_rows(len(thresholds) * size, size).reshape(len(thresholds), size, -1)
    distances = np.full((size // 64 + 1, 64), np.inf)
    for i in range(size):
        _distances_from(coordinates, i, metric, distances.ravel()[:size])
        for w in range(len(distances)):
            for t in range(len(thresholds) - 1, -1, -1):
                word = np.uint64(0)
                for j in range(64):
                    word |= np.uint64(distances[w, j] < thresholds[t]) << np.uint64(j)
                if not word:
                    break  # and so for all the smaller thresholds
                plots[t, i, w] = word
    return plots


@njit(cache=True, nogil=True)
def _distances_from(coordinates: FloatArray, i: int, metric: int, out: FloatArray) -> None:
    """Fill `out` with the distances from vector i to the first len(out) vectors."""
    out[:] = 0
    for k in range(len(coordinates)):
        axis, here = coordinates[k], coordinates[k, i]
        for j in range(len(out)):
            gap = abs(axis[j] - here)
            if metric == MAX:
                out[j] = max(out[j], gap)
            else:
                out[j] += gap * gap if metric == EUCLIDEAN else gap
    if metric == EUCLIDEAN:
        for j in range(len(out)):
            out[j] = np.sqrt(out[j])


@njit(cache=True, nogil=True)
def ranked_distances(coordinates: FloatArray, gap: int, ranks: IntArray, shift: int) -> FloatArray:
    """Return the ranks-th smallest maximum distances (from 1) among vectors at least `gap` apart in time.

    The distances would not fit in memory. Positive floats sort as their bits do, so one pass counts them by
    their leading bits (all but `shift`), and a second tallies only those in the bins that matter.
    """
    size = coordinates.shape[1]
    distances, bins = np.empty(size), np.zeros((1 << 63 - shift) + 1, np.int64)
    keys = distances.view(np.int64)
    for i in range(gap, size):
        _distances_from(coordinates, i, MAX, distances[: i - gap + 1])
        for j in range(i - gap + 1):
            bins[(keys[j] >> shift) + 1] += 1
    before = np.cumsum(bins)
    homes = np.searchsorted(before, ranks) - 1
    wanted = np.zeros(len(bins), np.bool_)
    wanted[homes] = True
    tally = {np.int64(-1): 0}
    for i in range(gap, size):
        _distances_from(coordinates, i, MAX, distances[: i - gap + 1])
        for j in range(i - gap + 1):
            if wanted[keys[j] >> shift]:
                tally[keys[j]] = tally[keys[j]] + 1 if keys[j] in tally else 1
    found, ordered = np.empty(len(ranks), np.int64), np.sort(np.array(list(tally.keys())))
    for t in range(len(ranks)):
        seen, at = before[homes[t]], np.searchsorted(ordered, homes[t] << shift)
        while seen < ranks[t]:
            found[t], seen, at = ordered[at], seen + tally[ordered[at]], at + 1
    return found.view(np.float64)
