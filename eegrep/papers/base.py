"""What every detector shares: features of each segment alone, then a model that learns from them."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple, Self, dataclass_transform

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted

from eegrep import evaluation
from eegrep.cache import extract
from eegrep.checks import AnyArray, FloatArray, as_signals, check_positive
from eegrep.datasets import Segments, _scale

_UNLIKE = 10  # times smaller or larger than every training segment


class Least(NamedTuple):
    """The fewest samples that a method needs in a segment, why, and the choice that would lower that."""

    samples: int
    reason: str
    remedy: str = ""


@dataclass_transform(eq_default=False)
class _WithChoices(BaseEstimator):
    """Turns a subclass's annotated attributes into the parameters of a scikit-learn estimator."""

    def __init_subclass__(cls, **options: Any) -> None:
        # A subclass may give an inherited choice a new default without repeating its annotation.
        inherited = {name: each.type for name, each in getattr(cls, "__dataclass_fields__", {}).items()}
        cls.__annotations__ = {
            name: inherited[name] for name in vars(cls) if name in inherited
        } | inspect.get_annotations(cls)
        dataclass(cls, init="__init__" not in vars(cls), eq=False, repr=False)
        super().__init_subclass__(**options)


class Detector(ClassifierMixin, _WithChoices):
    """A scikit-learn classifier of raw segments, (segments, samples), taken at `fs` Hz.

    It also takes (segments, channels, samples). A named detector then measures each channel alone, and learns
    from the greatest, median and least of each feature. A `features` of your own gets the array as it is.

    A subclass lists its choices as annotated attributes with defaults, and defines `features` and `model`.
    After `fit`: `model_`, `classes_`, and `notes_` on what short segments cost the method, and on a
    doubtful unit or offset. It warns of such a doubt, and of segments to predict that are on another scale.

    :param random_state: Seeds the model.
    :param n_jobs: Processes for the features; -1 is one a core.
    """

    fs: float
    random_state: Any = 0
    n_jobs: int = 1
    title: ClassVar[str] = ""  # for tables and figures
    __metadata_request__fit: ClassVar[dict[str, bool]] = {"groups": True}

    def features(self, signals: FloatArray) -> ArrayLike:
        """Return a row for each segment, from that segment alone. Nothing may be learnt here."""
        raise NotImplementedError(f"{type(self).__name__} must define features(self, signals)")

    def model(self) -> Any:
        """Return the unfitted scikit-learn classifier of those rows. It holds all that is learnt."""
        raise NotImplementedError(f"{type(self).__name__} must define model(self)")

    def least_length(self) -> Least:
        """Return how short a segment may be."""
        return Least(1, "a segment cannot be empty")

    def length_notes(self, samples: int) -> list[str]:
        """Return a sentence for each way in which segments this short weaken the method."""
        return []

    def check_length(self, samples: int, remedy: str = "") -> None:
        """Refuse segments that are too short. A `remedy` replaces the advice on the method's own choices."""
        least = self.least_length()
        if samples < least.samples:
            remedies = [remedy or least.remedy, "use longer segments (epoch_seconds)"]
            raise ValueError(
                f"segments of {samples} samples are too short for {self.title}: at {self.fs:g} Hz it needs "
                f"{least.samples} ({least.samples / self.fs:.2g} s), since {least.reason}; "
                + ", or ".join(filter(None, remedies))
            )

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Learn from segments and their labels. A selection keeps each of the `groups` (people) whole."""
        signals, labels = _as_segments(X), np.asarray(y)
        people = None if groups is None else np.asarray(groups)
        for name, values in {"y": labels, "groups": people}.items():
            if values is not None and values.shape != (len(signals),):
                raise ValueError(
                    f"{name} needs an entry for each of {len(signals)} segments, not {values.shape}"
                )
        check_classification_targets(labels)
        if len(np.unique(labels)) < 2:
            raise ValueError("y has one class only; add segments of a second to tell it from")
        check_positive("fs", self.fs)
        model = evaluation.seeded(self.model(), self.random_state)
        self.model_ = evaluation.fit_with_groups(model, self.rows(signals), labels, people)
        self.classes_, self.n_features_in_ = np.unique(labels), signals.shape[-1]
        doubts, deviations = _scale.notes_on(signals), signals.std(axis=-1)
        self.notes_ = [*self.length_notes(signals.shape[-1]), *doubts.values()]
        self._learnt_from = deviations.min(), deviations.max(), np.abs(signals.mean(axis=-1)).max()
        self._channel_axis = signals.shape[1:-1]
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=2)
        return self

    def predict(self, X: ArrayLike) -> AnyArray:
        """Return the class of each segment."""
        rows = self._query(X)
        return self.model_.predict(rows)

    def decision_function(self, X: ArrayLike) -> FloatArray:
        """Return scores for a ROC curve: above 0 for `classes_[1]`; with more classes, a column each."""
        rows = self._query(X)
        if hasattr(self.model_, "decision_function"):
            return self.model_.decision_function(rows)
        shares = self.model_.predict_proba(rows)
        return shares[:, 1] - shares[:, 0] if len(self.classes_) == 2 else shares

    def rows(self, signals: FloatArray) -> AnyArray:
        """Return the `features` as the array that the model is given."""
        if signals.ndim == 3 and type(self).features.__module__.startswith("eegrep."):
            each = self.rows(signals.reshape(-1, signals.shape[2])).reshape(*signals.shape[:2], -1)
            pooled = each.max(axis=1), np.median(each, axis=1), each.min(axis=1)
            return np.hstack(pooled) if signals.shape[1] > 1 else pooled[0]
        rows = np.asarray(self.features(signals.copy()))  # a copy, in case they are computed in place
        if rows.ndim != 2 or len(rows) != len(signals):
            raise ValueError(
                f"features must return a row for each of {len(signals)} segments, not shape {rows.shape}"
            )
        return rows

    def but(self, **changes: Any) -> Self:
        """Return an unfitted copy with some choices changed."""
        return clone(self).set_params(**changes)

    def extract(
        self, features: Callable[..., Any], signals: ArrayLike, *values: Any, **named: Any
    ) -> pd.DataFrame:
        """Call `eegrep.extract` with this detector's `n_jobs`."""
        return extract(features, signals, *values, n_jobs=self.n_jobs, **named)

    @classmethod
    def for_chapter(cls, fs: float, parameters: Mapping[str, Any]) -> Self:
        """Return the detector whose choices are a chapter's parameters of the same names."""
        given = {**parameters, "fs": fs, "random_state": parameters.get("seed", 0)}
        return cls(**{each.name: given[each.name] for each in fields(cls) if each.name in given})  # type: ignore[arg-type]

    def _query(self, X: ArrayLike) -> AnyArray:
        check_is_fitted(self)
        signals = _as_segments(X)
        if signals.shape[1:-1] != (axis := getattr(self, "_channel_axis", signals.shape[1:-1])):
            raise ValueError(
                f"X has shape {signals.shape}, but the detector learnt from segments of shape "
                f"{(*axis, self.n_features_in_)}; give it the same channels"
            )
        if signals.shape[-1] != self.n_features_in_:
            raise ValueError(
                f"X has segments of {signals.shape[-1]} samples, but the detector learnt from "
                f"{self.n_features_in_}; cut them to that length, since features change with it"
            )
        if hasattr(self, "_learnt_from"):  # a subclass may have a `fit` of its own
            _warn_if_unlike(signals, *self._learnt_from)
        return self.rows(signals)


def _warn_if_unlike(signals: FloatArray, smallest: float, largest: float, offset: float) -> None:
    means, deviations = signals.mean(axis=-1), signals.std(axis=-1)
    if ((deviations * _UNLIKE < smallest) | (deviations > _UNLIKE * largest)).mean() >= 0.1:
        warnings.warn(
            f"X has segments far larger or smaller than those that the detector learnt from (deviations of "
            f"{smallest:.3g} to {largest:.3g}), so its answers may mean nothing; give them the same unit",
            stacklevel=4,
        )
    if _scale.OFFSET in _scale.doubts(means, deviations) and np.abs(means).max() > offset + largest:
        warnings.warn(_scale.OFFSET, stacklevel=4)


def _as_segments(X: ArrayLike) -> FloatArray:
    if isinstance(X, Segments):
        raise ValueError("X must be an array, not Segments; pass data.signals")
    if np.ndim(X) not in (2, 3):
        raise ValueError(
            f"X must have shape (segments, samples) or (segments, channels, samples), not {np.shape(X)}; "
            "pass data.signals, or [x] for one"
        )
    if np.ndim(X) == 2:
        return as_signals(X)
    return np.stack([as_signals(channel) for channel in np.asarray(X).swapaxes(0, 1)], axis=1)
