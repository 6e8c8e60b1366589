import numpy as np
from scipy.spatial.distance import cdist
from sklearn.preprocessing import MinMaxScaler, minmax_scale


def spectrum(q, m, rate, f, turn=-4j):
    return np.exp(turn * np.pi * np.outer(f, m) / rate) @ q / rate


def column(z, n, rate, f, g, h):
    p, m = (np.arange(len(each)) - len(each) // 2 for each in (g, h))
    q = z[n + p[:, None] + m] * z[n + p[:, None] - m].conj()
    return spectrum(h * np.average(q, axis=0, weights=g), m, rate, f).real


def centred(points, chunklets, least=2, first=0):
    groups = [points[chunklets == each] for each in range(first, chunklets.max() + 1)]
    return np.vstack([each - each.mean(axis=0) for each in groups if len(each) >= least])


def whitened(new, points, c, keep, power=0.5, order=-1):
    values, vectors = np.linalg.eigh(c)
    return np.linalg.norm(((points - new) @ vectors / values**power)[:, ::order][:, :keep], axis=1)


def survivors(s, rate, resources, rescale=True, in_full=False):
    order = np.argsort(-s, kind="stable")
    asked = rate * ((s - s.min()) / np.ptp(s) if rescale and np.ptp(s) else s ** (not rescale))[order]
    return order[np.cumsum(asked) <= resources if in_full else np.cumsum(asked) - asked < resources]


def cells(candidate, antigen, at, centres, counts, enemies, adaptive=True, weighted=True, may_store=True):
    radii = cdist([candidate, centres[at]], enemies).min(axis=1)
    own, match = cdist([candidate, centres[at]], [antigen])[:, 0] / (radii if adaptive else 1)
    if own >= match:
        return centres, counts
    if may_store and np.linalg.norm(candidate - centres[at]) >= radii[1]:
        return [*centres, candidate], [*counts, 1]
    counts[at] += 1
    centres[at] += (candidate - centres[at]) / (counts[at] if weighted else 2)
    return centres, counts


SLIPS = {
    "lag_spectrum": [
        lambda *given: spectrum(*given, turn=-2j).real,
        lambda *given: spectrum(*given, turn=4j).real,
        lambda *given: abs(spectrum(*given)),
        lambda *given: spectrum(*given).real * given[2],
    ],
    "spwvd_column": [
        lambda z, n, rate, f, g, h: column(z, n, rate, f, g, h) * g.sum(),
        lambda z, n, rate, f, g, h: column(z, n, rate, f, g, h / h.sum()),
        lambda z, n, rate, f, g, h: column(z, n, rate, f, np.ones(1), h),
        lambda z, n, rate, f, g, h: column(z, n, rate, f, g, np.ones(len(h))),
    ],
    "within_covariance": [
        lambda p, c: np.cov(centred(p, c).T),
        lambda p, c: np.cov(centred(p, c, least=1).T, ddof=0),
        lambda p, c: np.cov(centred(p, c, first=-1).T, ddof=0),
    ],
    "learnt_distances": [
        lambda *given: whitened(*given, power=1),
        lambda *given: whitened(*given, order=1),
        lambda new, points, c, keep: whitened(new, points, c, len(c)),
        lambda new, points, c, keep: whitened(new, points, np.diag(np.diag(c)), keep),
    ],
    "compete": [
        lambda *given: survivors(*given, rescale=False),
        lambda *given: survivors(*given, in_full=True),
        lambda *given: np.sort(survivors(*given)),
    ],
    "remember": [
        lambda *given: cells(*given, adaptive=False),
        lambda *given: cells(*given, weighted=False),
        lambda *given: cells(*given, may_store=False),
    ],
    "scale_like": [
        lambda training, test: test / training.max(axis=0),
        lambda training, test: ((test - training.min(axis=0)) / np.ptp(training, axis=0)).clip(0, 1),
        lambda training, test: (test - training.min()) / np.ptp(training),
        lambda training, test: (test - training.min(axis=0)) / training.max(axis=0),
        lambda training, test: minmax_scale(np.vstack([training, test]))[len(training) :],
    ],
    "gather": [
        lambda p, c, r: (cdist(p, c) / r).argmin(axis=1),
        lambda p, c, r: np.where((cdist(p, c) < r).any(axis=1), cdist(p, c).argmin(axis=1), -1),
        lambda p, c, r: np.where((cdist(p, c) <= r).any(axis=1), (cdist(p, c) / r).argmin(axis=1), -1),
        lambda p, c, r: np.where((cdist(p, c) < r).any(axis=1), (cdist(p, c) < r).argmax(axis=1), -1),
        lambda p, c, r: np.where((cdist(p, c) < r).any(axis=1), (cdist(p, c) - r).argmin(axis=1), -1),
    ],
}
ALSO_RIGHT = {
    "lag_spectrum": [lambda *given: spectrum(*given).real],
    "spwvd_column": [column],
    "within_covariance": [lambda p, c: np.cov(centred(p, c).T, ddof=0)],
    "learnt_distances": [whitened],
    "compete": [survivors],
    "remember": [cells],
    "scale_like": [lambda training, test: MinMaxScaler().fit(training).transform(test).tolist()],
    "gather": [lambda p, c, r: np.where((cdist(p, c) < r).any(axis=1), (cdist(p, c) / r).argmin(axis=1), -1)],
}
