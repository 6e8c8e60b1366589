"""The Gaussian Bayes classifier (Lashkari and Azarnoosh, eq. 6), and its accuracy on many feature subsets."""

from functools import cache
from itertools import combinations
from typing import Self

import numpy as np
from numba import njit
from numpy.typing import ArrayLike
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from eegrep._compiled import compiled
from eegrep.checks import AnyArray, BoolArray, FloatArray, IntArray, check_number, check_whole
from eegrep.models.base import Supervised, varies

MAX_EXHAUSTIVE = 16
TIE = 1e-7  # scores this close go to the first class, so that rounding does not decide
_ROWS_TOGETHER = 16  # a vectorised loop is slow over a remainder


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
        self.scale_ = np.where(varies(rows), rows.std(axis=0), np.inf)
        members = [rows[codes == code] / self.scale_ for code in range(len(self.classes_))]
        self.log_priors_ = np.log(np.bincount(codes) / len(codes))
        self.means_ = np.array([each.mean(axis=0) for each in members])
        centred = [each - mean for each, mean in zip(members, self.means_, strict=True)]
        covariances = np.array([each.T @ each * (1 / len(each)) for each in centred])
        self.covariances_ = (1 - ridge) * covariances + ridge * np.eye(rows.shape[1])
        return self

    def predict(self, X: ArrayLike) -> AnyArray:
        """Return the most probable class of each row."""
        check_is_fitted(self)
        return self.predict_subsets(X, np.ones((1, self.n_features_in_), dtype=bool))[0]

    def decision_function(self, X: ArrayLike) -> FloatArray:
        """Return each class's log probability, up to a constant; with two classes, the second's log odds."""
        offsets = self._query_data(X) / self.scale_ - self.means_[:, None]
        squares = np.einsum("cnk,ckn->nc", offsets, np.linalg.solve(self.covariances_, offsets.mT))
        scores = self.log_priors_ - (squares + np.linalg.slogdet(self.covariances_)[1]) / 2
        return scores[:, 1] - scores[:, 0] - TIE if len(self.classes_) == 2 else scores

    def predict_subsets(self, X: ArrayLike, subsets: BoolArray) -> AnyArray:
        """Return, for each subset of the features, the classes that a fit to it alone would predict."""
        return self.classes_[self._decide(self._query_data(X), subsets)]

    def subset_accuracies(self, X: ArrayLike, y: ArrayLike, subsets: BoolArray) -> FloatArray:
        """Return the accuracy on (X, y) of each subset of the features."""
        is_class = np.asarray(y)[:, None] == self.classes_
        codes = np.where(is_class.any(axis=1), is_class.argmax(axis=1), -1)
        return (self._decide(self._query_data(X), subsets) == codes).sum(axis=1, dtype=np.int32) / len(codes)

    def _hits_of_all_subsets(self, rows: FloatArray, codes: IntArray) -> IntArray:
        """Count the rows that each of `all_subsets` classifies right."""
        spare = -len(rows) % _ROWS_TOGETHER
        offsets = np.zeros((*self.means_.shape, len(rows) + spare))
        offsets[:, :, : len(rows)] = (rows / self.scale_).T - self.means_[:, :, None]
        truth = np.concatenate([codes, np.full(spare, -1)]).astype(float)
        return _count_hits(offsets, self.covariances_, self.log_priors_, truth)

    def _decide(self, rows: FloatArray, subsets: BoolArray) -> IntArray:
        if subsets.ndim != 2 or subsets.shape[1] != rows.shape[1]:
            raise ValueError(f"subsets needs a row of {rows.shape[1]} flags each, not shape {subsets.shape}")
        offsets = np.ascontiguousarray((rows / self.scale_).T - self.means_[:, :, None])
        flags = subsets.astype(bool)  # a read-only array would compile the kernel a second time
        return _decide(offsets, self.covariances_, self.log_priors_, flags)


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


@compiled(error_model="numpy")
def _decide(
    offsets: FloatArray, covariances: FloatArray, log_priors: FloatArray, subsets: BoolArray
) -> IntArray:
    """Classify all rows under each subset; `offsets` is [class, feature, row], from the class's mean.

    Adding a feature adds one row to a Cholesky factor and one term to the score. So a subset that starts
    like the one before it reuses that work, and the exhaustive search pays for one feature a subset.
    """
    classes, features, rows = offsets.shape
    factor, whitened = np.zeros((classes, features, features)), np.zeros((classes, features, rows))
    scores = np.empty((classes, features + 1, rows))
    for c in range(classes):  # NumPy's broadcasting would take seconds to compile
        for row in range(rows):
            scores[c, 0, row] = log_priors[c]
    chosen, known, left = np.zeros(features, np.int64), 0, np.empty(rows)
    decisions, best = np.zeros((len(subsets), rows), np.int64), np.empty(rows)
    for s in range(len(subsets)):
        depth = 0
        for feature in range(features):
            if subsets[s, feature]:
                if depth >= known or chosen[depth] != feature:
                    chosen[depth], known = feature, depth + 1
                    for c in range(classes):
                        _add_feature(offsets, covariances, chosen, factor, whitened, scores, left, c, depth)
                depth += 1
        best[:] = -np.inf
        for c in range(classes):
            for row in range(rows):
                wins = scores[c, depth, row] > best[row] + TIE
                decisions[s, row] = c if wins else decisions[s, row]
                best[row] = scores[c, depth, row] if wins else best[row]
    return decisions


@njit(inline="always")
def _add_feature(
    offsets: FloatArray, covariances: FloatArray, chosen: IntArray, factor: FloatArray, whitened: FloatArray,
    scores: FloatArray, left: FloatArray, c: int, depth: int,
) -> None:  # fmt: skip
    """Extend class c's factor, whitened rows and scores by the feature `chosen[depth]`."""
    rows = len(left)
    for row in range(rows):
        left[row] = offsets[c, chosen[depth], row]
    for j in range(depth + 1):
        rest = covariances[c, chosen[depth], chosen[j]]
        for k in range(j):
            rest -= factor[c, depth, k] * factor[c, j, k]
        factor[c, depth, j] = entry = np.sqrt(rest) if j == depth else rest / factor[c, j, j]
        for row in range(rows if j < depth else 0):
            left[row] -= entry * whitened[c, j, row]
    log_deviation = np.log(entry)
    for row in range(rows):
        whitened[c, depth, row] = value = left[row] / entry
        scores[c, depth + 1, row] = scores[c, depth, row] - value * value / 2 - log_deviation


@compiled(error_model="numpy")
def _count_hits(
    offsets: FloatArray, covariances: FloatArray, log_priors: FloatArray, truth: FloatArray
) -> IntArray:
    """Make the decisions of `_decide`, to the last bit, for all the subsets in their order.

    Choosing a feature takes what it explains out of each later feature at once. Most subsets end on a late
    feature, so on average there is only one such.
    """
    classes, features, rows = offsets.shape
    left = np.empty((features + 1, classes, features, rows))  # by depth, what is still unexplained
    rest = np.empty((features + 1, classes, features, features))  # and its covariance
    scores = np.empty((features + 1, classes, rows))
    for c in range(classes):
        for f in range(features):
            for row in range(rows):
                left[0, c, f, row], scores[0, c, row] = offsets[c, f, row], log_priors[c]
            for g in range(features):
                rest[0, c, f, g] = covariances[c, f, g]
    hits, chosen = np.empty(2**features - 1, np.int64), np.zeros(features + 1, np.int64)
    whitened, column, best, said = np.empty(rows), np.empty(features), np.empty(rows), np.empty(rows)
    depth = 0
    for subset in range(len(hits)):
        f = chosen[depth]
        for c in range(classes):
            deviation = np.sqrt(rest[depth, c, f, f])
            cost = np.log(deviation)
            for row in range(rows):
                whitened[row] = value = left[depth, c, f, row] / deviation
                scores[depth + 1, c, row] = scores[depth, c, row] - value * value / 2 - cost
            for g in range(f + 1, features):
                column[g] = entry = rest[depth, c, g, f] / deviation
                for h in range(f + 1, g + 1):
                    rest[depth + 1, c, g, h] = rest[depth, c, g, h] - entry * column[h]
                for row in range(rows):
                    left[depth + 1, c, g, row] = left[depth, c, g, row] - entry * whitened[row]
        for row in range(rows):
            score = scores[depth + 1, 0, row]
            best[row], said[row] = score if score > -np.inf else -np.inf, 0
        for c in range(1, classes - 1):
            for row in range(rows):
                if scores[depth + 1, c, row] > best[row] + TIE:
                    best[row], said[row] = scores[depth + 1, c, row], c
        count = 0
        for row in range(rows):  # the last class is judged as the hits are counted, which spares the stores
            so_far, wins = said[row], scores[depth + 1, classes - 1, row] > best[row] + TIE
            count += (classes - 1.0 if wins else so_far) == truth[row]
        hits[subset] = count
        depth += 1 if f + 1 < features else -1  # add the next feature, or drop this one and move the last on
        chosen[depth] = f + 1 if f + 1 < features else chosen[depth] + 1
    return hits
