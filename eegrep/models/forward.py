"""Greedy forward selection (Alavi et al., section 4)."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from eegrep._compiled import compiled
from eegrep._remembered import remembered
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

    @remembered
    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Choose the features. Rows of one of the `groups` do not vote for each other."""
        rows, codes = self._training_data(X, y)
        low, span = unit_range(rows)
        scaled = (rows - low) / span
        group_of = np.arange(len(rows)) if groups is None else np.unique(groups, return_inverse=True)[1]
        neighbours = check_whole("n_neighbors", self.n_neighbors)
        order: list[int] = []
        accuracies = []
        for _ in range(min(check_whole("n_features", self.n_features), rows.shape[1])):
            step = _hits(scaled, np.array(order, dtype=np.int64), codes, group_of, neighbours) / len(rows)
            step[order] = np.nan
            order.append(int(np.nanargmax(step)))
            accuracies.append(step)
        self.order_, self.accuracies_ = np.array(order), np.array(accuracies)
        self.support_ = np.isin(np.arange(rows.shape[1]), order)
        return self


@compiled
def _hits(rows: FloatArray, chosen: IntArray, codes: IntArray, groups: IntArray, k: int) -> FloatArray:
    """Count, for each candidate joined to the chosen features, the rows whose k neighbours vote right.

    Most rows have a majority nearer than their nearest enemy. That is quick to see for all the candidates at
    once, so only the other rows have their neighbours ranked.
    """
    size, width = rows.shape
    hits, so_far, enemy, friends = np.zeros(width), np.empty(size), np.empty(width), np.empty(width)
    nearest, voters = np.empty(k), np.empty(k, np.int64)
    for row in range(size):
        for other in range(size):
            so_far[other] = np.inf if groups[other] == groups[row] else 0
            for feature in chosen:
                so_far[other] += (rows[other, feature] - rows[row, feature]) ** 2
        for at in range(width):
            enemy[at], friends[at] = np.inf, 0
        for other in range(size):
            if codes[other] != codes[row]:
                for at in range(width):
                    square = so_far[other] + (rows[other, at] - rows[row, at]) ** 2
                    enemy[at] = min(enemy[at] + 0.0, square)  # adding 0 avoids a masked store: slow on AMD
        for other in range(size):
            if codes[other] == codes[row]:
                for at in range(width):
                    friends[at] += so_far[other] + (rows[other, at] - rows[row, at]) ** 2 < enemy[at]
        for at in range(width):
            hits[at] += (
                friends[at] > k // 2 or _vote(rows, row, at, so_far, codes, nearest, voters) == codes[row]
            )
    return hits


@compiled
def _vote(
    rows: FloatArray, row: int, feature: int, so_far: FloatArray, codes: IntArray, nearest: FloatArray,
    voters: IntArray,
) -> int:  # fmt: skip
    """Return the commonest class among the nearest rows. Ties go to the first row and the first class."""
    k = len(nearest)
    for at in range(k):
        nearest[at], voters[at] = np.inf, -1
    for other in range(len(rows)):
        square, at = so_far[other] + (rows[other, feature] - rows[row, feature]) ** 2, k - 1
        if square < nearest[at]:
            while at and square < nearest[at - 1]:
                nearest[at], voters[at], at = nearest[at - 1], voters[at - 1], at - 1
            nearest[at], voters[at] = square, codes[other]
    winner = most = 0
    for code in voters:
        votes = 0
        for other in voters:
            votes += other == code and code >= 0
        if votes > most or (votes == most and 0 <= code < winner):
            winner, most = code, votes
    return winner
