from math import comb

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import binom, entropy


def states(x, m, tau):
    return np.lib.stride_tricks.sliding_window_view(x, (m - 1) * tau + 1)[:, ::tau]


def apart(x, m, tau, metric="chebyshev"):
    return cdist(states(x, m, tau), states(x, m, tau), metric)


def joint(x, tau, bins):
    return np.histogram2d(x[:-tau], x[tau:], bins, [(x.min(), x.max())] * 2)[0]


def shared(x, tau, bins):
    counts = joint(x, tau, bins)
    return entropy(counts.ravel(), np.outer(counts.sum(axis=1), counts.sum(axis=0)).ravel())


def false(longer, over=np.greater, metric="euclidean"):
    distances, following = cdist(longer[:, :-1], longer[:, :-1], metric), longer[:, -1]
    np.fill_diagonal(distances, np.inf)
    return np.mean(over(abs(following - following[distances.argmin(axis=1)]), 10 * distances.min(axis=1)))


def runs(cells):
    edges = np.flatnonzero(np.diff(np.r_[0, cells, 0]))
    return edges[1::2] - edges[::2]


def diagonal_runs(plot, first=1):
    return np.concatenate([runs(plot.diagonal(k)) for k in range(first, len(plot))])


def diagonal(plot, shortest=2, halves=2, counts=np.bincount):
    lengths = np.tile(diagonal_runs(plot), halves)
    lines = lengths[lengths >= shortest]
    if not len(lines):
        return [0, 0, 0, 0]
    return [lines.sum() / plot.sum(), lines.mean(), lines.max(), entropy(counts(lines))]


def vertical(plot, shortest=2, divisor=np.sum, mean=np.mean):
    lengths = np.concatenate([runs(column) for column in plot.T])
    lines = lengths[lengths >= shortest]
    return [lines.sum() / divisor(plot), mean(lines), lines.max()] if len(lines) else [0, 0, 0]


SLIPS = {
    "first_minimum": [
        lambda curve: np.argmin(curve) + 1,
        lambda curve: np.argmax(np.diff(np.r_[curve, np.inf]) > 0),
        lambda curve: np.argmax(np.diff(np.r_[curve, np.inf]) >= 0) + 1,
        lambda curve: np.argmax(np.diff(curve) > 0) + 1,
    ],
    "threshold_for": [
        lambda distances, rate: np.median(distances[~np.eye(len(distances), dtype=bool)]),
        lambda distances, rate: np.quantile(distances, rate),
        lambda distances, rate: np.quantile(distances[distances > 0], rate),
        lambda distances, rate: np.percentile(distances[~np.eye(len(distances), dtype=bool)], rate),
    ],
    "expected_rates": [
        lambda p, m: (1 - (1 - p) ** m, p**m),
        lambda p, m: (p**m, 1 - p**m),
        lambda p, m: (p**m, min(m * p, 1)),
    ],
    "longest_line": [
        lambda plot: diagonal_runs(plot).max(initial=0),
        lambda plot: (n := diagonal_runs(plot, first=2).max(initial=0)) * (n > 1),
        lambda plot: (n := max(plot.diagonal(k).sum() for k in range(1, len(plot)))) * (n > 1),
    ],
    "vertical_measures": [
        lambda plot: vertical(plot, shortest=1),
        lambda plot: vertical(plot, shortest=3),
        lambda plot: vertical(plot, divisor=np.size),
        lambda plot: vertical(plot, mean=np.median),
        lambda plot: vertical(plot.T.reshape(-1, 1)),  # a run goes on into the next column
        lambda plot: vertical(plot[:-1], divisor=lambda _: plot.sum()),  # the last row is missed
    ],
    "embed": [
        lambda x, m, tau: states(x, m, tau).T,
        lambda x, m, tau: states(x, m, tau)[:-1],
        lambda x, m, tau: states(x, m, tau)[::tau],
        lambda x, m, tau: states(x, m, tau)[:, ::-1],
    ],
    "information": [
        lambda x, tau, bins: shared(x, tau, bins) / np.log(2),
        lambda x, tau, bins: -shared(x, tau, bins),
        lambda x, tau, bins: (
            2 * entropy(np.histogram(x, bins)[0]) - entropy(joint(x, tau, bins).ravel())
        ),  # the totals of the whole signal
    ],
    "false_share": [
        lambda longer: 1 - false(longer),
        lambda longer: false(longer, over=np.greater_equal),
        lambda longer: false(longer, metric="chebyshev"),
    ],
    "recurrences": [
        lambda x, m, tau, epsilon: apart(x, m, tau) <= epsilon,
        lambda x, m, tau, epsilon: apart(x, m, tau, "euclidean") < epsilon,
        lambda x, m, tau, epsilon: (d := apart(x, m, tau)) * (d < epsilon) > 0,
    ],
    "diagonal_measures": [
        lambda plot: diagonal(plot, shortest=1),
        lambda plot: diagonal(plot, halves=1),
        lambda plot: diagonal(plot, counts=np.asarray),
    ],
    "spin": [
        lambda scores, number: np.searchsorted(np.cumsum(scores), number),
        lambda scores, number: np.argmax(scores),
        lambda scores, number: int(number * len(scores)),
    ],
    "make_child": [
        lambda m, f, cut, mutates, fresh: np.r_[m[:cut], f[cut:]],
        lambda m, f, cut, mutates, fresh: np.where(mutates, fresh, np.r_[f[:cut], m[cut:]]),
        lambda m, f, cut, mutates, fresh: np.where(mutates, fresh, np.r_[m[: cut + 1], f[cut + 1 :]]),
    ],
    "elite_of": [
        lambda genes, scores, count: genes[np.argsort(scores, kind="stable")[::-1][:count]],
        lambda genes, scores, count: genes[np.argsort(scores)[-count:]],
    ],
    "chance_of_a_lucky_winner": [
        lambda tries, segments, right: 1 - binom.cdf(right, segments, 0.5) ** tries,
        lambda tries, segments, right: min(tries * binom.sf(right - 1, segments, 0.5), 1),
        lambda tries, segments, right: 1 - (1 - binom.pmf(right, segments, 0.5)) ** tries,
        lambda tries, segments, right: binom.sf(right - 1, segments, 0.5) ** tries,
    ],
}
ALSO_RIGHT = {
    "first_minimum": [lambda curve: np.argmax(np.diff(np.r_[curve, np.inf]) > 0) + 1],
    "threshold_for": [
        lambda distances, rate: np.percentile(np.sort(distances, axis=None)[len(distances) :], 100 * rate)
    ],
    "chance_of_a_lucky_winner": [
        lambda tries, n, right: 1 - (sum(comb(n, k) for k in range(right)) / 2**n) ** tries
    ],
    "expected_rates": [lambda p, m: np.array([p**m, binom.sf(0, m, p)])],
    "longest_line": [lambda plot: (n := diagonal_runs(plot).max(initial=0)) * (n > 1)],
    "vertical_measures": [vertical, lambda plot: np.array(vertical(plot.T))],
    "embed": [states, lambda x, m, tau: states(x, m, tau).tolist()],
    "information": [shared],
    "false_share": [false],
    "recurrences": [lambda x, m, tau, epsilon: apart(x, m, tau) < epsilon],
    "diagonal_measures": [diagonal],
    "spin": [lambda scores, number: int(np.sum(np.cumsum(scores) <= number * sum(scores)))],
    "make_child": [
        lambda m, f, cut, mutates, fresh: [
            fresh[at] if mutates[at] else (m if at < cut else f)[at] for at in range(len(m))
        ]
    ],
    "elite_of": [
        lambda genes, scores, count: genes[sorted(range(len(genes)), key=scores.item, reverse=True)[:count]]
    ],
}
