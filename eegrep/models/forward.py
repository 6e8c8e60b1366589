"""Greedy forward selection (Alavi et al., section 4)."""

from typing import Self

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from eegrep.checks import FloatArray, IntArray, check_whole
from eegrep.models.base import Selector, unit_range


class ForwardSelector(Selector):
    """Add, one at a time, the feature that most raises the leave-one-out accuracy of nearest neighbours.

    It chooses as scikit-learn's `SequentialFeatureSelector` does around a k-NN on features scaled to
    [0, 1], but without a fit for each row, so it is quick enough to repeat inside every fold. Of equally
    good features the first is taken. After `fit`: `order_`, the features as they were added, and
    `accuracies_`, the accuracy of every candidate at every step.

    >>> rows = np.random.default_rng(0).normal(size=(80, 5))
    >>> ForwardSelector(1).fit(rows, rows[:, 3] > 0).order_.tolist()
    [3]
    """

    def __init__(self, n_features: int = 4, n_neighbors: int = 3) -> None:
        self.n_features = n_features
        self.n_neighbors = n_neighbors

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Choose the features. Rows of one of the `groups` do not vote for each other."""
        rows, codes = self._training_data(X, y)
        low, span = unit_range(rows)
        columns = np.ascontiguousarray(((rows - low) / span).T)
        group_of = np.arange(len(rows)) if groups is None else np.unique(groups, return_inverse=True)[1]
        neighbours = check_whole("n_neighbors", self.n_neighbors)
        order: list[int] = []
        accuracies = []
        for _ in range(min(check_whole("n_features", self.n_features), len(columns))):
            step = _hits(columns, np.array(order, dtype=np.int64), codes, group_of, neighbours) / len(rows)
            step[order] = np.nan
            order.append(int(np.nanargmax(step)))
            accuracies.append(step)
        self.order_, self.accuracies_ = np.array(order), np.array(accuracies)
        self.support_ = np.isin(np.arange(len(columns)), order)
        return self


@njit(cache=True, nogil=True)
def _hits(columns: FloatArray, chosen: IntArray, codes: IntArray, groups: IntArray, k: int) -> IntArray:
    """Count, for each candidate joined to the chosen features, the rows whose k neighbours vote right."""
    hits, votes = np.zeros(len(columns), np.int64), np.zeros(codes.max() + 1, np.int64)
    nearest, voters = np.empty(k), np.zeros(k, np.int64)
    for row in range(len(codes)):
        so_far = np.where(groups == groups[row], np.inf, 0.0)
        for feature in chosen:
            so_far += (columns[feature] - columns[feature, row]) ** 2
        for candidate in range(len(columns)):
            column = columns[candidate]
            nearest[:] = np.inf
            for other in range(len(codes)):
                distance, at = so_far[other] + (column[other] - column[row]) ** 2, k - 1
                if distance < nearest[at]:
                    while at and distance < nearest[at - 1]:
                        nearest[at], voters[at], at = nearest[at - 1], voters[at - 1], at - 1
                    nearest[at], voters[at] = distance, codes[other]
            votes[:] = 0
            for at in range(k):
                votes[voters[at]] += nearest[at] < np.inf
            hits[candidate] += votes.argmax() == codes[row]
    return hits
