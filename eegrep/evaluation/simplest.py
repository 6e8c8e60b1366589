"""The two baselines: the majority class, and a threshold on one feature."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.dummy import DummyClassifier
from sklearn.tree import DecisionTreeClassifier

from eegrep.checks import AnyArray, FloatArray
from eegrep.evaluation._inputs import column, numbered
from eegrep.evaluation.scores import Outcome
from eegrep.evaluation.splits import Split
from eegrep.evaluation.validation import cross_validate


def amplitude_threshold(classes: int = 2) -> DecisionTreeClassifier:
    """Return a classifier that cuts one feature into as many ranges as there are classes."""
    return DecisionTreeClassifier(max_leaf_nodes=classes, random_state=0)


class Threshold(ClassifierMixin, BaseEstimator):
    """`amplitude_threshold` for however many classes it meets, with scores that rank the rows.

    >>> Threshold().fit([[1], [3]], ["small", "tall"]).decision_function([[2], [6]]).tolist()
    [0.0, 0.5]
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self.tree_ = amplitude_threshold(max(len(np.unique(y)), 2)).fit(X, y)
        self.classes_ = self.tree_.classes_
        return self

    def predict(self, X: ArrayLike) -> AnyArray:
        return self.tree_.predict(X)

    def decision_function(self, X: ArrayLike) -> FloatArray:
        """Return how far each row lies beyond the cut; with more classes, their shares in its range."""
        if len(self.classes_) != 2:
            return self.tree_.predict_proba(X)
        cut, leads = self.tree_.tree_.threshold[0], self.tree_.tree_.value[:, 0] @ [-1, 1]
        rows = np.asarray(X, dtype=np.float32)  # rounded as the tree rounds them
        values = rows[:, max(self.tree_.tree_.feature[0], 0)].astype(float)
        if len(leads) == 1:  # the training rows could not be cut
            return np.full(len(values), leads[0])
        beyond = (values - cut) / np.maximum(np.abs(values) + abs(cut), np.finfo(float).tiny)
        # If one class leads on both sides, the cut still ranks the rows, but no score may change sign.
        return np.sign(leads[2] - leads[1]) * beyond + 2 * (int(leads[1] > 0) + int(leads[2] > 0) - 1)


def _majority(labels: AnyArray) -> DummyClassifier:
    """Return the classifier that gives the commonest of all these labels, in every split.

    A split's own commonest class can be the rarer one among its test rows, which scores below guessing.
    """
    kinds = numbered(labels)
    commonest = labels[kinds == np.bincount(kinds).argmax()][:1]
    return DummyClassifier(strategy="constant", constant=commonest.tolist())


def baselines(deviations: FloatArray, labels: AnyArray, splits: Sequence[Split]) -> dict[str, Outcome]:
    """Score the majority class, and one threshold between classes on each segment's standard deviation."""
    labels = column("labels", labels)
    deviations = column("deviations", deviations, len(labels))
    models = {"Majority class": _majority(labels), "Amplitude threshold": Threshold()}
    return {
        name: cross_validate(model, deviations[:, None], labels, splits) for name, model in models.items()
    }
