"""Sifting by the rules of EMD-signal 1.10, compiled. The lesson on sifting states them."""

import numpy as np

from eegrep._compiled import compiled
from eegrep.checks import FloatArray, IntArray

MOST_STEPS = 999


def sift(signal: FloatArray, most: int) -> FloatArray:
    """Return up to `most` modes of a signal of deviation 1, one a row."""
    modes, total, rest = [], np.zeros(len(signal)), signal.copy()
    points, room = np.empty(len(signal) + 2, np.int64), np.empty((8, len(signal) + 8))
    while True:
        extrema, ran_out = _sift_one(rest, points, room)
        modes.append(rest)
        total += rest
        rest = signal - total
        if ran_out or len(modes) == most or np.ptp(rest) < 0.001 or np.abs(rest).sum() < 0.005:
            return np.array(modes)[: len(modes) - (extrema < 3)]


@compiled
def _sift_one(mode: FloatArray, points: IntArray, room: FloatArray) -> tuple[int, bool]:
    """Sift in place. Return the number of extrema, and whether they became too few before it was a mode."""
    extrema, envelopes, before = _turns(mode, points), room[0, : len(mode)], room[1, : len(mode)]
    for _ in range(MOST_STEPS):
        if extrema < 3:
            return extrema, True
        straddles = _envelopes(mode, points[: extrema + 2], envelopes, room[2:])
        for n in range(len(mode)):
            before[n] = mode[n]
            mode[n] -= 0.5 * envelopes[n]
        extrema = _turns(mode, points)
        if straddles and abs(extrema - _crossings(mode)) < 2 and _changed_little(before, mode):
            break
    return extrema, False


@compiled
def _turns(signal: FloatArray, points: IntArray) -> int:
    """List the first sample, the extrema and the last sample. Return the number of extrema."""
    points[0], count, start = 0, np.uint64(1), 0
    slope = signal[-1] - signal[-2] if signal[1] == signal[0] else 0.0  # as EMD-signal has it
    for n in range(len(signal) - 1):
        step = signal[n + 1] - signal[n]
        if step == 0:
            continue
        points[count] = n  # kept only if the count moves on
        if start < n:  # a plateau turns at its middle, unless it begins at the second sample
            points[count], slope = round((start + n) / 2), slope * (start != 1)
        count += np.uint64(slope * step < 0)
        slope, start = step, n + 1
    points[count] = len(signal) - 1
    return int(np.int64(count)) - 1


@compiled
def _crossings(signal: FloatArray) -> int:
    count = int(signal[0] == 0)
    for n in range(len(signal) - 1):
        count += (signal[n] * signal[n + 1] < 0) | ((signal[n + 1] == 0) & (signal[n] != 0))
    return count


@compiled(error_model="numpy", fastmath={"reassoc"})  # so that the sums can use vector instructions
def _changed_little(old: FloatArray, new: FloatArray) -> bool:
    change = was = left = relative = 0.0
    for n in range(len(old)):
        change, was, left = change + (new[n] - old[n]) ** 2, was + old[n] ** 2, left + new[n] ** 2
    if left < 1e-10 or change / was < 0.2:  # this nearly always decides
        return left >= 1e-10
    low = high = old[0]
    for n in range(len(old)):
        low, high, relative = min(low, old[n]), max(high, old[n]), relative + (1 - old[n] / new[n]) ** 2
    return change / (high - low) < 0.001 or relative < 0.2


@compiled
def _envelopes(signal: FloatArray, points: IntArray, total: FloatArray, room: FloatArray) -> bool:
    """Sum the two envelopes. Tell whether no knot of the upper is below zero, and none of the lower above."""
    last, x, y, straddles = len(points) - 1, room[0], room[1], True
    (left, left_mirror), (right, right_mirror) = _mirror(signal, points, 0), _mirror(signal, points, last)
    for n in range(len(total)):
        total[n] = 0
    for kind in range(2):  # maxima and minima alternate
        count, side = 0, 1 if (signal[points[1]] > signal[points[2]]) == kind else -1
        for start, stop, step, twice in (
            (min(left + 3, last - 1), left - 1, -1, 2 * left_mirror),
            (1, last, 1, 0),
            (last - right, max(last - right - 4, 0), -1, 2 * right_mirror),
        ):
            for at in range(start + step * ((start + kind) % 2), stop, 2 * step):
                x[count], y[count] = twice + step * points[at], signal[points[at]]
                straddles &= side * y[count] >= 0
                count += 1
        _add_spline(x[:count], y[:count], total, room[2:])
    return straddles


@compiled(inline="always")
def _mirror(signal: FloatArray, points: IntArray, end: int) -> tuple[int, int]:
    """Return the first of the four points with an image, counted from this end, and the mirror's place."""
    step = -1 if end else 1
    edge, first, second = points[end], points[end + step], points[end + 2 * step]
    if (signal[edge] - signal[second]) * (signal[first] - signal[second]) <= 0:
        return 0, edge
    nearer = points[end + step * min(4, len(points) - 3)]  # of the two kinds' farthest images
    return (2, first) if abs(nearer - first) >= abs(first - edge) else (1, edge)


@compiled(error_model="numpy")
def _add_spline(x: FloatArray, y: FloatArray, total: FloatArray, room: FloatArray) -> None:
    """Add the cubic spline through whole-numbered knots: not-a-knot, or through only three the natural."""
    last, h, rise, above, slopes = len(x) - 1, room[0], room[1], room[2], room[3]
    for k in range(last):
        h[k] = x[k + 1] - x[k]
        rise[k] = (y[k + 1] - y[k]) / h[k]
    # Each knot's slope is tied to its neighbours'. Eliminate from the left, then substitute from the right.
    span = h[0] + h[1]
    above[0] = span / h[1]
    slopes[0] = ((h[0] + 2 * span) * h[1] * rise[0] + h[0] ** 2 * rise[1]) / span / h[1]
    if last == 2:
        above[0], slopes[0] = 0.5, 1.5 * rise[0]
    ratio, slope = above[0], slopes[0]
    for k in range(last - 1):
        pivot = 2 * (h[k] + h[k + 1]) - h[k + 1] * ratio
        above[k + 1] = ratio = h[k] / pivot
        slopes[k + 1] = slope = (3 * (h[k + 1] * rise[k] + h[k] * rise[k + 1]) - h[k + 1] * slope) / pivot
    near, far = h[last - 1], h[last - 2]
    span = near + far
    right = ((near + 2 * span) * far * rise[last - 1] + near**2 * rise[last - 2]) / span
    slopes[last] = slope = (
        (right - span * slope) / (far - span * ratio) if last > 2 else (3 * rise[1] - slope) / (2 - ratio)
    )
    for k in range(last - 1, -1, -1):
        slopes[k] = slope = slopes[k] - above[k] * slope

    for k in range(last):
        bend = (slopes[k] + slopes[k + 1] - 2 * rise[k]) / h[k]
        square, cube = (rise[k] - slopes[k]) / h[k] - bend, bend / h[k]
        knot, value, slope = x[k], y[k], slopes[k]
        start = max(int(knot), 0)
        for n in range(min(int(x[k + 1]) + (k == last - 1), len(total)) - start):
            since = np.int32(start + n) - knot
            total[np.uint64(start + n)] += value + since * (slope + since * (square + since * cube))
