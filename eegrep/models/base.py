"""What the estimators share."""

from functools import cache
from typing import Any, Self, TypeGuard

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from eegrep.checks import AnyArray, BoolArray, FloatArray, IntArray

ROUNDING = 1e-12


class Supervised(BaseEstimator):
    """An estimator that learns from rows of floats and their labels."""

    classes_: AnyArray

    @classmethod
    @cache  # scikit-learn reads the signature anew for each copy, which takes longer than many a fit
    def _get_param_names(cls) -> list[str]:
        return super()._get_param_names()

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

    def _training_data(self, X: ArrayLike, y: ArrayLike) -> tuple[FloatArray, IntArray]:
        """Return the rows, and each label as its position in `classes_`."""
        if (
            self._is_ready(X)
            and isinstance(y, np.ndarray)
            and y.dtype.kind in "bi"
            and y.shape == X.shape[:1]
        ):
            rows, labels, self.n_features_in_ = np.ascontiguousarray(X), y, X.shape[1]
        else:
            rows, labels = validate_data(self, X, y, dtype=np.float64, order="C")
            check_classification_targets(labels)
        self.classes_, codes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError(f"{type(self).__name__} needs two classes or more; y has 1 class")
        return rows, codes

    def _query_data(self, X: ArrayLike) -> FloatArray:
        if self._is_ready(X) and X.shape[1] == getattr(self, "n_features_in_", None):
            return np.ascontiguousarray(X)
        check_is_fitted(self)
        return validate_data(self, X, dtype=np.float64, order="C", reset=False)

    def _is_ready(self, X: Any) -> TypeGuard[FloatArray]:
        """Tell whether scikit-learn's checks would pass X. They take longer than many a fit."""
        is_table = type(X) is np.ndarray and X.dtype == np.float64 and X.ndim == 2 and X.size > 0
        return is_table and not hasattr(self, "feature_names_in_") and bool(np.isfinite(X).all())


class Selector(SelectorMixin, Supervised):
    """A feature selector that stores its choice in `support_`."""

    support_: BoolArray

    def _get_support_mask(self) -> BoolArray:
        check_is_fitted(self)
        return self.support_


class FuzzySystem(Supervised):
    """Maps inputs, scaled to their training range, to one or more outputs."""

    def _learn(self, rows: FloatArray, targets: FloatArray) -> Self:
        self.low_, self.span_ = unit_range(rows)
        self._fit_scaled((rows - self.low_) / self.span_, targets)
        return self

    def _scaled(self, X: ArrayLike) -> FloatArray:
        return (self._query_data(X) - self.low_) / self.span_

    def _fit_scaled(self, inputs: FloatArray, targets: FloatArray) -> None:
        raise NotImplementedError

    def _outputs(self, inputs: FloatArray) -> FloatArray:
        raise NotImplementedError


class FuzzyRegressor(RegressorMixin, FuzzySystem):
    """A fuzzy system with one numeric output."""

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Learn from rows `X` and their targets `y`."""
        rows, target = validate_data(self, X, y, dtype=np.float64, order="C", y_numeric=True)
        return self._learn(rows, target.astype(float)[:, None])

    def predict(self, X: ArrayLike) -> FloatArray:
        """Return the output for each row."""
        return self._outputs(self._scaled(X))[:, 0]


class FuzzyClassifier(ClassifierMixin, FuzzySystem):
    """Regresses on 0 and 1: one output cut at 0.5 for two classes, else an output a class."""

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Learn from rows `X` and their labels `y`."""
        rows, codes = self._training_data(X, y)
        one_hot = np.eye(len(self.classes_))[codes]
        return self._learn(rows, one_hot[:, 1:] if len(self.classes_) == 2 else one_hot)

    def decision_function(self, X: ArrayLike) -> FloatArray:
        """Return the outputs less 0.5."""
        scores = np.round(self._outputs(self._scaled(X)) - 0.5, 10)  # so that rounding cannot decide a tie
        return scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: ArrayLike) -> AnyArray:
        """Return the class of each row."""
        scores = self.decision_function(X)
        return self.classes_[(scores > 0).astype(int) if scores.ndim == 1 else scores.argmax(axis=1)]


def varies(rows: FloatArray) -> BoolArray:
    """Tell which columns vary by more than rounding, which scaling would blow up into a feature."""
    return np.ptp(rows, axis=0) > ROUNDING * np.abs(rows).max(axis=0)


def unit_range(rows: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the offset and span that map each column to [0, 1]. A constant column maps to 0."""
    size = np.abs(rows).max(axis=0)
    return rows.min(axis=0), np.where(varies(rows), np.ptp(rows, axis=0), np.where(size > 0, size, 1))


def generator(random_state: Any) -> np.random.Generator:
    """Return a NumPy generator for any `random_state` that scikit-learn accepts."""
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31)
    return np.random.default_rng(random_state)
