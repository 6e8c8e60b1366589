from functools import reduce
from itertools import combinations, pairwise, permutations, product

import numpy as np
from scipy.signal import convolve2d
from scipy.stats import entropy

from eegrep.models.anfis import bell


def jaccard(pairs):
    return np.mean([len({*a} & {*b}) / len({*a} | {*b}) for a, b in pairs])


def shares(strengths):
    return np.ravel(strengths) / np.sum(strengths)


def rules(u, bells, lines):
    """Each rule's firing strength, and its proposal."""
    return bell(u, *bells.T), lines @ [u, 1]


def greedy(score, candidates, count, best=max, reuse=False):
    chosen = []
    for _ in range(count):
        unused = [k for k in range(candidates) if reuse or k not in chosen]
        chosen.append(best(unused, key=lambda k: score([*chosen, k])))
    return chosen


def fitted(shares, columns, targets):
    design = np.einsum("pr,pk->prk", shares, columns).reshape(len(shares), -1)
    return np.linalg.lstsq(design, targets)[0].reshape(shares.shape[1], -1)


def with_ones(inputs):
    return np.c_[inputs, np.ones(len(inputs))]


def inked(columns, rows, weights, blot, count, combine=np.add):
    points = np.zeros((len(weights), count, count))
    points[np.arange(len(weights)), rows, columns] = weights
    reach = len(blot) // 2
    return combine.reduce([convolve2d(each, blot)[:, reach : reach + count] for each in points])


def median(ink):
    """The mean of the medians from below and from above."""
    below, above = (np.searchsorted(np.cumsum(each), ink.sum() / 2) for each in (ink, ink[::-1]))
    return (below + len(ink) - 1 - above) / 2


def height(ink):
    return len(np.trim_zeros(ink))


SLIPS = {
    "sugeno": [
        lambda *given: np.dot(*rules(*given)),
        lambda *given: rules(*given)[1].mean(),
        lambda *given: rules(*given)[1][rules(*given)[0].argmax()],
        lambda u, bells, lines: np.average(lines @ [1, u], weights=bell(u, *bells.T)),
    ],
    "forward": [
        lambda score, candidates, count: sorted(range(candidates), key=lambda k: -score([k]))[:count],
        lambda *given: greedy(*given, reuse=True),
        lambda *given: greedy(*given, best=lambda unused, key: max(unused[::-1], key=key)),
        lambda *given: sorted(greedy(*given)),
    ],
    "best_consequents": [
        lambda shares, inputs, targets: fitted(shares, inputs, targets),
        lambda shares, inputs, targets: fitted(shares, with_ones(inputs)[:, ::-1], targets),
        lambda shares, inputs, targets: fitted(np.ones_like(shares), with_ones(inputs), targets),
    ],
    "drop_ink": [
        lambda columns, rows, *rest: inked(rows, columns, *rest),
        lambda columns, rows, weights, *rest: inked(columns, rows, np.ones(len(rows)), *rest),
        lambda *given: inked(*given, combine=np.maximum),
        lambda *given: inked(*given)[1:-1],
    ],
    "read_column": [
        lambda ink, reach: (median(ink), height(ink)),
        lambda ink, reach: (median(ink) - reach, np.count_nonzero(ink)),
        lambda ink, reach: (median(ink) - reach, height(ink) - 1),
        lambda ink, reach: (np.average(np.arange(len(ink)), weights=ink) - reach, height(ink)),
        lambda ink, reach: (np.argmax(np.cumsum(ink) >= ink.sum() / 2) - reach, height(ink)),
    ],
    "energy_entropy": [
        lambda x: entropy(np.abs(x)),
        lambda x: entropy(x**2, base=2),
        lambda x: np.nan if 0 in x else entropy(x**2),
    ],
    "stability": [
        lambda selections: jaccard(product(selections, repeat=2)),
        lambda selections: jaccard(pairwise(selections)),
        lambda selections: np.mean([len({*a} & {*b}) / len(a) for a, b in combinations(selections, 2)]),
    ],
    "normalised_strengths": [
        lambda grades: reduce(np.kron, grades),
        lambda grades: shares(reduce(np.kron, grades[::-1])),
        lambda grades: shares(reduce(np.kron, grades[:2])),
        lambda grades: shares(reduce(np.minimum.outer, grades)),
    ],
    "bell_slope": [
        lambda u, a, b, c: 2 * b * (mu := bell(u, a, b, c)) * (1 - mu) / (c - u),
        lambda u, a, b, c: 2 * b * (mu := bell(u, a, b, c)) * (1 - mu) / np.abs(u - c),
        lambda u, a, b, c: 4 * (mu := bell(u, a, b, c)) * (1 - mu) / (u - c),
    ],
    "combine": [
        lambda paths, spreads: np.sum(paths / spreads),
        lambda paths, spreads: np.sum(paths / spreads) / np.sum(spreads),
        lambda paths, spreads: np.mean(paths / spreads),
        lambda paths, spreads: np.average(paths, weights=1 - spreads / spreads.sum()),
        lambda paths, spreads: np.average(paths, weights=spreads**-2),
        lambda paths, spreads: paths[spreads.argmin()],
        lambda paths, spreads: paths[0] / spreads[0] / np.sum(1 / spreads),
    ],
    "three_parts": [
        lambda rank: [2.5 - 6 * rank, 2, 6 * rank - 3.5],
        lambda rank: [np.interp(rank, [0, 0.5, 1], corners) for corners in np.eye(3)],
    ],
}
ALSO_RIGHT = {
    "sugeno": [lambda *given: np.average(rules(*given)[1], weights=rules(*given)[0])],
    "forward": [greedy, lambda *given: np.array(greedy(*given))],
    "best_consequents": [lambda shares, inputs, targets: fitted(shares, with_ones(inputs), targets)],
    "drop_ink": [inked],
    "read_column": [lambda ink, reach: [median(ink) - reach, height(ink)]],
    "energy_entropy": [lambda x: -np.sum((p := x**2 / np.sum(x**2)) * np.log(p + 1e-12))],
    "stability": [lambda selections: jaccard(permutations(selections, 2))],
    "normalised_strengths": [lambda grades: list(reduce(np.kron, map(shares, grades)))],
    "bell_slope": [lambda u, a, b, c: (bell(u, a, b, c + 1e-7) - bell(u, a, b, c)) / 1e-7],
    "combine": [
        lambda paths, spreads: np.average(paths, weights=1 / spreads),
        lambda paths, spreads: sum(p * w for p, w in zip(paths, shares(1 / spreads), strict=True)),
    ],
    "three_parts": [
        lambda rank: [np.interp(12 * rank, [3, 5, 7, 9], each) for each in np.eye(3)[:, [0, 1, 1, 2]]]
    ],
}
