"""Kernels that draw recurrence plots as packed bits (see `bits`)."""

import math

import numpy as np

from eegrep._compiled import compiled
from eegrep.checks import BoolArray, FloatArray, IntArray
from eegrep.features.bits import ONE, Bits, _below, bit, empty_rows, mirror

MAX, MANHATTAN, EUCLIDEAN = range(3)


@compiled
def plot_by_shifting(
    signal: FloatArray, order: IntArray, dim: int, delay: int, threshold: float, every: bool
) -> Bits:
    """Draw a plot under the maximum distance (`every` coordinate is close) or the minimum (any is).

    No distance is computed. With close[i, j] = |x[i] - x[j]| < threshold, coordinate k of vectors i and j
    is close[i + k delay, j + k delay], so a row of the plot is the AND (or OR) of shifted rows of `close`.
    """
    size = len(signal) - (dim - 1) * delay
    close, words = _close_samples(signal, order, threshold), (size + 63) // 64
    row = np.empty(words, np.uint64)
    for i in range(size):  # a row of the plot replaces the row of `close` that is now done with
        for w in range(words):
            row[w] = close[i, w]
        for shift in range(delay, dim * delay, delay):
            across, down = np.uint64(shift // 64), np.uint64(shift % 64)
            for w in range(words):
                low, high = (
                    close[i + shift, across + np.uint64(w)],
                    close[i + shift, across + np.uint64(w + 1)],
                )
                shifted = low >> down | high << ONE << np.uint64(63) - down
                row[w] = row[w] & shifted if every else row[w] | shifted
        for w in range(words):
            close[i, w] = row[w]
        for w in range(words, close.shape[1]):
            close[i, w] = 0
        close[i, size // 64] &= bit(size) - ONE
    return close[:size]


@compiled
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


@compiled
def plots_by_distance(coordinates: FloatArray, metric: int, thresholds: FloatArray) -> Bits:
    """Draw a plot for each of the rising thresholds, in one pass over half of the distances."""
    size, limits = coordinates.shape[1], np.empty(len(thresholds))
    for t in range(len(thresholds)):
        limits[t] = _least_square(thresholds[t]) if metric == EUCLIDEAN else thresholds[t]
    plots = empty_rows(len(limits) * size, size).reshape(len(limits), size, -1)
    distances = np.empty((size // 64 + 1) * 64)
    for j in range(len(distances)):
        distances[j] = np.inf
    for i in range(size):
        _distances_from(coordinates, i, metric, distances[: min((i // 64 + 1) * 64, size)])
        for w in range(i // 64 + 1):
            for t in range(len(limits) - 1, -1, -1):
                word = _below(distances, 64 * w, limits[t])
                if not word:
                    break  # and so for all the smaller thresholds
                plots[t, i, w] = word
    for t in range(len(limits)):
        mirror(plots[t])
    return plots


@compiled
def _least_square(threshold: float) -> float:
    """Return the least float whose root reaches the threshold, so that no distance needs its root taken."""
    square = threshold * threshold
    while square > 0 and math.sqrt(square) >= threshold:
        square = np.nextafter(square, 0.0)
    while math.sqrt(square) < threshold:
        square = np.nextafter(square, np.inf)
    return square


@compiled
def _distances_from(coordinates: FloatArray, i: int, metric: int, out: FloatArray) -> None:
    """Fill `out` with the distances from vector i to the first len(out) vectors; squared if Euclidean."""
    for j in range(len(out)):
        out[j] = 0
    for k in range(len(coordinates) % 3):
        x, only = coordinates[k], coordinates[k, i]
        for j in range(len(out)):
            out[j] = _with_gap(out[j], x[j] - only, metric)
    for k in range(len(coordinates) % 3, len(coordinates), 3):  # three at a time, to spare the stores
        x, y, z = coordinates[k], coordinates[k + 1], coordinates[k + 2]
        here = x[i], y[i], z[i]
        for j in range(len(out)):
            so_far = _with_gap(_with_gap(out[j], x[j] - here[0], metric), y[j] - here[1], metric)
            out[j] = _with_gap(so_far, z[j] - here[2], metric)


@compiled
def _with_gap(distance: float, gap: float, metric: int) -> float:
    if metric == MAX:  # adding 0 avoids a masked store, which is slow on AMD's processors
        return abs(gap) if abs(gap) > distance else distance + 0.0
    return distance + (gap * gap if metric == EUCLIDEAN else abs(gap))


def ranked_distances(coordinates: FloatArray, gap: int, ranks: IntArray, shift: int) -> FloatArray:
    """Return the ranks-th smallest maximum distances (from 1) among vectors at least `gap` apart in time.

    The distances would not fit in memory. Positive floats sort as their bits do, so one pass counts them by
    their leading bits (all but `shift`), and a second tallies only those in the bins that matter.
    """
    bins = np.zeros(1 << 63 - shift, np.int64)
    wanted = np.zeros(len(bins), bool)
    _tally(coordinates, gap, shift, bins, wanted)
    wanted[np.searchsorted(bins.cumsum(), ranks)] = True
    passed_over = np.where(wanted, 0, bins).cumsum()
    keys, counts = _tally(coordinates, gap, shift, bins[:0], wanted)
    order = keys.argsort()
    reached = passed_over[keys[order] >> shift] + counts[order].cumsum()
    return keys[order][np.searchsorted(reached, ranks)].view(np.float64)


@compiled
def _tally(
    coordinates: FloatArray, gap: int, shift: int, bins: IntArray, wanted: BoolArray
) -> tuple[IntArray, IntArray]:
    """Count all the distances into `bins`; with no bins, return the wanted ones and how often each occurs."""
    distances, tally = np.empty(coordinates.shape[1]), {np.int64(0): 0}
    for i in range(gap, len(distances)):
        _distances_from(coordinates, i, np.int64(MAX), distances[: i - gap + 1])
        for j in range(i - gap + 1):
            key = np.float64(distances[j]).view(np.int64)
            if len(bins):
                bins[np.uint64(key >> shift)] += 1
            elif wanted[np.uint64(key >> shift)]:
                tally[key] = tally.get(key, 0) + 1
    keys, counts = np.empty(len(tally), np.int64), np.empty(len(tally), np.int64)
    for at, key in enumerate(tally):
        keys[at], counts[at] = key, tally[key]
    return keys, counts
