"""Delay embedding, with the delay from mutual information and the dimension from false neighbours."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from eegrep._compiled import compiled
from eegrep.checks import FloatArray, IntArray, as_signal, as_signals, check_choice, check_whole
from eegrep.features.moments import entropy

MAX_DELAY = 30
MAX_DIM = 10
BINS = 16
STRETCH_LIMIT = 10.0
SIZE_LIMIT = 2.0
FEW_FALSE = 0.01
FALSE_TESTS = ("ratio", "toolbox", "windowed", "size")


def embed(signal: ArrayLike, dim: int, delay: int) -> FloatArray:
    """Return the delay vectors of a signal, one a row.

    >>> embed(np.arange(6), dim=3, delay=2).tolist()
    [[0.0, 2.0, 4.0], [1.0, 3.0, 5.0]]
    """
    samples = as_signal(signal)
    reach = (check_whole("dim", dim) - 1) * check_whole("delay", delay)
    if len(samples) < reach + 2:
        raise ValueError(
            f"the signal is too short: dim={dim} and delay={delay} need {reach + 2} samples and it has "
            f"{len(samples)}; lower one of them"
        )
    return sliding_window_view(samples, reach + 1)[:, ::delay]


def varying(signal: ArrayLike) -> FloatArray:
    """Return a signal as floats, refusing a constant one."""
    samples = as_signal(signal)
    if np.ptp(samples) == 0:
        raise ValueError("the signal is constant, so it has no dynamics to embed; leave it out")
    return samples


def mutual_information(signal: ArrayLike, max_delay: int = MAX_DELAY, bins: int = BINS) -> FloatArray:
    """Return the information (nats) that a sample has on the one 0, 1, ... `max_delay` steps later."""
    samples = varying(signal)
    check_whole("max_delay", max_delay, 1, len(samples) - 1)
    check_whole("bins", bins, 2, 1024)
    # Whole-number samples often lie on an edge, and rounding must not drop them into the lower bin.
    places = (samples - samples.min()) / np.ptp(samples) * bins + 1e-9
    cells = np.minimum(places, bins - 1).astype(int)
    pairs = [cells[: len(cells) - delay] * bins + cells[delay:] for delay in range(max_delay + 1)]
    joint = np.array([np.bincount(each, minlength=bins**2) for each in pairs], dtype=float)
    grid = joint.reshape(-1, bins, bins)
    return entropy(grid.sum(axis=1)) + entropy(grid.sum(axis=2)) - entropy(joint)


def false_neighbours(signal: ArrayLike, max_dim: int, delay: int, false_test: str = "ratio") -> FloatArray:
    """Return, for dimensions 1 to `max_dim`, the share of nearest neighbours that one more pulls apart.

    Of equally near neighbours the earliest is taken.

    :param false_test: By "ratio", a neighbour is false if the new coordinate differs by over 10 times their
        Euclidean distance; "toolbox" is the same under the maximum distance. "size" also calls it false if
        the new coordinate takes the distance past twice the standard deviation, which on a noisy signal goes
        on happening in every dimension. "windowed" is "size" among states at least a delay apart in time.
    """
    samples = varying(signal).copy()
    check_choice("false_test", false_test, FALSE_TESTS)
    maximum_norm, by_size = false_test == "toolbox", false_test in ("size", "windowed")
    window = delay if false_test == "windowed" else 1
    embed(samples, check_whole("max_dim", max_dim) + 1, delay)  # refuses a signal that is too short
    neighbours = _nearest_neighbours(samples, max_dim, delay, window, maximum_norm)
    shares = []
    for dim, found in enumerate(neighbours, 1):
        longer = embed(samples, dim + 1, delay)
        gaps = np.abs(longer - longer[found[: len(longer)]])
        distance = np.linalg.norm(gaps[:, :-1], np.inf if maximum_norm else 2, axis=1)
        stretched = gaps[:, -1] > STRETCH_LIMIT * distance + 1e-9 * samples.std()
        far = np.hypot(distance, gaps[:, -1]) > SIZE_LIMIT * samples.std()
        shares.append(np.mean(stretched | (far & by_size)))
    return np.array(shares)


@compiled
def _nearest_neighbours(
    samples: FloatArray, max_dim: int, delay: int, window: int, maximum: bool
) -> IntArray:
    """Return each vector's nearest neighbour in each dimension, among those with a further coordinate.

    Each dimension adds one term to the last one's squared distances. On EEG that is several times faster
    than a k-d tree a dimension. Positive floats sort as their bits do, so with the neighbour's number
    written over the last bits, one minimum finds both.
    """
    found, squares = np.zeros((max_dim, len(samples)), np.int64), np.empty(len(samples))
    number_bits = 2 ** (int(np.log2(len(samples))) + 1) - 1
    for i in range(len(samples) - delay):
        squares[:] = 0
        squares[max(i - window + 1, 0) : i + window] = np.inf
        for k in range(min(max_dim, (len(samples) - 1 - i) // delay)):
            axis, here = samples[k * delay : len(samples) - delay], samples[i + k * delay]
            least = np.iinfo(np.int64).max
            for j in range(len(axis)):
                term = (axis[j] - here) ** 2
                # Adding 0 avoids a masked store, which is slow on AMD's processors.
                so_far = squares[j] + (0.0 if maximum else term)
                squares[j] = square = term if maximum and term > so_far else so_far
                least = min(least, np.float64(square).view(np.int64) & ~number_bits | j)
            found[k, i] = least & number_bits
    return found


def embedding_parameters(
    signals: ArrayLike,
    dim: int | None = None,
    delay: int | None = None,
    false_test: str = "ratio",
    bins: int = BINS,
) -> pd.DataFrame:
    """Return a `delay` and a `dim` for each segment, unless given, and whether each needed its fallback.

    The delay is the first minimum of the mutual information, from a histogram of `bins` a side. With none
    up to 30 samples (or a tenth of the segment), it is the first delay at which the information falls to 1/e
    of its value at delay 1, else the largest tried. The dimension is the first with under 1% of
    `false_neighbours` by the `false_test`. With none up to 10 (or vectors half the segment long), it is the
    one with the fewest.

    >>> embedding_parameters(np.sin(np.arange(2000) / 5))["dim"].tolist()
    [2]
    """
    rows = []
    for signal in as_signals(signals):
        lag, no_minimum = (
            _choose_delay(signal, bins) if delay is None else (check_whole("delay", delay), False)
        )
        size, never_few = _choose_dim(signal, lag, false_test) if dim is None else (dim, False)
        rows.append((lag, size, no_minimum, never_few))
    return pd.DataFrame(rows, columns=["delay", "dim", "delay fallback", "dim fallback"])


def _choose_delay(signal: FloatArray, bins: int) -> tuple[int, bool]:
    longest = min(MAX_DELAY, len(signal) // 10)
    if longest < 2:
        raise ValueError(f"the signal is too short to choose a delay: it has {len(signal)} samples, not 20")
    information = mutual_information(signal, longest + 1, bins)
    minima = np.flatnonzero(information[2:] > information[1:-1] + 1e-12) + 1
    fallen = np.flatnonzero(information[:-1] < information[1] / np.e)
    return int([*minima, *fallen, longest][0]), not len(minima)


def _choose_dim(signal: FloatArray, delay: int, false_test: str) -> tuple[int, bool]:
    most = int(np.clip(len(signal) // (2 * delay), 1, MAX_DIM))
    shares = false_neighbours(signal, most, delay, false_test)
    few = np.flatnonzero(shares < FEW_FALSE)
    return int([*few, shares.argmin()][0]) + 1, not len(few)
