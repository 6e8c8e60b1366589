"""The Gaussian Bayes classifier (Lashkari and Azarnoosh, eq. 6), and its accuracy on many feature subsets."""

from functools import cache
from itertools import combinations
from typing import Self

import numpy as np
from numba import njit
from numpy.typing import ArrayLike
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from eegrep.checks import AnyArray, BoolArray, FloatArray, IntArray, check_number, check_whole
from eegrep.models.base import Supervised

MAX_EXHAUSTIVE = 16


class GaussianBayes(ClassifierMixin, Supervised):
    """A Gaussian with a full covariance for each class: quadratic discriminant analysis.

    Features are standardised, and each covariance S becomes (1 - ridge) S + ridge I, so that constant or
    collinear features do no harm.

    >>> GaussianBayes().fit([[0, 1], [1, 1], [5, 1], [6, 1]], list("aabb")).predict([[4, 1]]).tolist()
    ['b']
    """

    def __init__(self, ridge: float = 1e-6) -> None:
        self.ridge = ridge

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Estimate each class's prior, mean and covariance."""
        rows, codes = self._training_data(X, y)
        ridge = check_number("ridge", self.ridge, 1e-12, 1)
        self.scale_ = np.where(np.ptp(rows, axis=0) > 0, rows.std(axis=0), np.inf)
        members = [rows[codes == code] / self.scale_ for code in range(len(self.classes_))]
        self.log_priors_ = np.log(np.bincount(codes) / len(codes))
        self.means_ = np.array([each.mean(axis=0) for each in members])
        covariances = np.array([np.atleast_2d(np.cov(each.T, bias=True)) for each in members])
        self.covariances_ = (1 - ridge) * covariances + ridge * np.eye(rows.shape[1])
        return self

    def predict(self, X: ArrayLike) -> AnyArray:
        """Return the most probable class of each row."""
        check_is_fitted(self)
        return self.predict_subsets(X, np.ones((1, self.n_features_in_), dtype=bool))[0]

    def predict_subsets(self, X: ArrayLike, subsets: BoolArray) -> AnyArray:
        """Return, for each subset of the features, the classes that a fit to it alone would predict."""
        return self.classes_[self._decide(self._query_data(X), subsets)]

    def subset_accuracies(self, X: ArrayLike, y: ArrayLike, subsets: BoolArray) -> FloatArray:
        """Return the accuracy on (X, y) of each subset of the features."""
        return np.count_nonzero(self.predict_subsets(X, subsets) == np.asarray(y), axis=1) / np.size(y)

    def _decide(self, rows: FloatArray, subsets: BoolArray) -> IntArray:
        if subsets.ndim != 2 or subsets.shape[1] != rows.shape[1]:
            raise ValueError(f"subsets needs a row of {rows.shape[1]} flags each, not shape {subsets.shape}")
        offsets = np.ascontiguousarray((rows / self.scale_).T - self.means_[:, :, None])
        return _decide(offsets, self.covariances_, self.log_priors_, subsets)


@cache
def all_subsets(features: int) -> BoolArray:
    """Return every non-empty subset as a row of flags, each as soon as possible after its own prefix.

    >>> all_subsets(2).astype(int).tolist()
    [[1, 0], [1, 1], [0, 1]]
    """
    check_whole("the number of features for an exhaustive search", features, 1, MAX_EXHAUSTIVE)
    chosen = sorted(each for size in range(1, features + 1) for each in combinations(range(features), size))
    flags = np.array([[feature in each for feature in range(features)] for each in chosen])
    flags.flags.writeable = False
    return flags


@njit(cache=True, nogil=True)
def _decide(
    offsets: FloatArray, covariances: FloatArray, log_priors: FloatArray, subsets: BoolArray
) -> IntArray:
    """Classify all rows under each subset; `offsets` is [class, feature, row], from the class's mean.

    Adding a feature adds one row to a Cholesky factor and one term to the score. So a subset that starts
    like the one before it reuses that work, and the exhaustive search pays for one feature a subset.
    """
    classes, features, rows = offsets.shape
    factor, whitened = np.zeros((classes, features, features)), np.zeros((classes, features, rows))
    scores = np.zeros((classes, features + 1, rows)) + log_priors.reshape(-1, 1, 1)
    chosen, decisions, known = np.zeros(features, np.int64), np.zeros((len(subsets), rows), np.int64), 0
    for s in range(len(subsets)):
        depth = 0
        for feature in range(features):
            if not subsets[s, feature]:
                continue
            if depth >= known or chosen[depth] != feature:
                chosen[depth], known = feature, depth + 1
                for c in range(classes):
                    _add_feature(offsets[c], covariances[c], chosen, depth, factor[c], whitened[c], scores[c])
            depth += 1
        for row in range(rows):
            best = 0
            for c in range(1, classes):
                best = c if scores[c, depth, row] > scores[best, depth, row] + 1e-7 else best
            decisions[s, row] = best
    return decisions


@njit(inline="always")
def _add_feature(
    offsets: FloatArray,
    covariance: FloatArray,
    chosen: IntArray,
    depth: int,
    factor: FloatArray,
    whitened: FloatArray,
    scores: FloatArray,
) -> None:
    rows = range(offsets.shape[1])
    for row in rows:
        whitened[depth, row] = offsets[chosen[depth], row]
    for j in range(depth + 1):
        left = covariance[chosen[depth], chosen[j]]
        for k in range(j):
            left -= factor[depth, k] * factor[j, k]
        factor[depth, j] = entry = np.sqrt(left) if j == depth else left / factor[j, j]
        if j < depth:
            earlier, latest = whitened[j], whitened[depth]
            for row in rows:
                latest[row] -= entry * earlier[row]
    log_deviation = np.log(entry)
    for row in rows:
        whitened[depth, row] /= entry
        scores[depth + 1, row] = scores[depth, row] - whitened[depth, row] ** 2 / 2 - log_deviation
