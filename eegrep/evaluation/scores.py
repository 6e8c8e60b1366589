"""Rates with their intervals, from the predictions for the test rows."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from eegrep.checks import AnyArray, FloatArray, IntArray, check_choice, check_number
from eegrep.evaluation import resampling
from eegrep.evaluation._inputs import column, numbered, seizure_label
from eegrep.evaluation.splits import GroupedSplit, Split

Z_95 = float(stats.norm.ppf(0.975))


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval. It prints as a percentage."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        if np.isnan(self.value):
            return "not measured"
        if np.isnan(self.low):
            return f"{self.value:.1%}"
        return f"{self.value:.1%} ({100 * self.low:.1f} to {100 * self.high:.1f})"


def wilson(rate: float, count: int) -> Estimate:
    """Return a rate with Wilson's interval for `count` independent trials. With none, the rate is NaN.

    >>> print(wilson(0.9, 100))
    90.0% (82.6 to 94.5)
    """
    if not check_number("count", count):
        return Estimate(np.nan, 0.0, 1.0)
    rate = check_number("rate", rate, 0, 1)
    spread = Z_95**2 / count
    half = np.sqrt(spread * rate * (1 - rate) + spread**2 / 4)
    low, high = np.clip((rate + spread / 2 + np.array([-half, half])) / (1 + spread), 0, 1)
    return Estimate(float(rate), min(float(low), rate), max(float(high), rate))


def mean_interval(values: ArrayLike) -> Estimate:
    """Return the mean of independent runs with Student's interval. The bounds of a single run are NaN."""
    runs = column("values", values).astype(float)
    half = stats.t.ppf(0.975, len(runs) - 1) * stats.sem(runs) if len(runs) > 1 else np.nan
    return Estimate(float(runs.mean()), float(runs.mean() - half), float(runs.mean() + half))


@dataclass(frozen=True)
class Outcome:
    """The predictions for the test rows of each split.

    Intervals count each distinct test row once. Where rows come in groups, they resample whole groups, and
    are never narrower than for independent rows: a detector with no error yet is not known to be perfect.
    A rate is NaN if a class that it needs was never tested.

    >>> truth, alarms, rows = np.array([True, False]), np.array([True, True]), np.arange(2)
    >>> outcome = Outcome(truth, [(rows, rows)], [alarms])
    >>> outcome.accuracy.value, outcome.sensitivity.value, outcome.specificity.value
    (0.5, 1.0, 0.0)
    """

    labels: AnyArray
    splits: Sequence[Split]
    predictions: Sequence[AnyArray]
    models: Sequence[Any] = field(default=(), repr=False, compare=False)  # each split's, if they were kept
    groups: AnyArray | None = field(default=None, repr=False, compare=False)  # by default, the splits' own
    seed: int = field(default=0, repr=False)  # of the resampling

    def __post_init__(self) -> None:
        object.__setattr__(self, "labels", column("labels", self.labels))
        if self.groups is not None:
            object.__setattr__(self, "groups", column("groups", self.groups, len(self.labels)))
        if [np.shape(each) for each in self.predictions] != [(len(test),) for _, test in self.splits]:
            raise ValueError("predictions needs an array for each split, with a class for each test row")

    @cached_property
    def tested(self) -> IntArray:
        """The row of each prediction."""
        return np.concatenate([test for _, test in self.splits])

    @cached_property
    def right(self) -> AnyArray:
        """Whether each prediction was right."""
        predicted, known = np.concatenate(self.predictions), set(self.labels.tolist())
        strange = set(predicted.tolist()) - known - ({False, True} if known <= {False, True} else set())
        if strange:
            raise ValueError(
                f"predictions has {strange.pop()!r}, which is none of the labels; give classes, not scores"
            )
        return predicted == self.labels[self.tested]

    @cached_property
    def weights(self) -> FloatArray:
        """How much each prediction counts."""
        return np.ones(len(self.tested))

    @property
    def units(self) -> AnyArray | None:
        """The group of each row, or None if the rows are independent."""
        if self.groups is None and isinstance(self.splits[0], GroupedSplit):
            return self.splits[0].groups
        return self.groups

    @cached_property
    def draws(self) -> resampling.Draws:
        """Its counts when the groups are drawn with replacement."""
        classes = np.unique(self.labels[self.tested], return_inverse=True)[1]
        groups = self.tested if self.units is None else self.units[self.tested]
        order = np.argsort(self.tested, kind="stable")  # so that the order of the splits has no say
        return resampling.draw(
            groups[order], classes[order], self.right[order], self.weights[order], self.seed
        )

    @property
    def accuracy(self) -> Estimate:
        return self._widened(self._share_right(np.ones(len(self.tested), dtype=bool)), "Accuracy")

    @property
    def sensitivity(self) -> Estimate:
        """The share of the seizures (the rows labelled True, or 1) that were found."""
        return self._rate_among(self._is_seizure, "Sensitivity")

    @property
    def specificity(self) -> Estimate:
        """The share of the other rows that were left alone."""
        return self._rate_among(~self._is_seizure, "Specificity")

    @property
    def balanced_accuracy(self) -> Estimate:
        """The mean recall of the classes. The arms of their intervals add in quadrature."""
        recalls = [self._share_right(self.labels[self.tested] == each) for each in np.unique(self.labels)]
        if len(recalls) < 2 or any(np.isnan(each.value) for each in recalls):
            return wilson(0, 0)
        value, low, high = np.array([(each.value, each.low, each.high) for each in recalls]).T
        below, above = (float(np.linalg.norm(value - edge)) / len(value) for edge in (low, high))
        mean = float(value.mean())
        return self._widened(Estimate(mean, mean - below, mean + above), "Balanced accuracy")

    @property
    def scores(self) -> dict[str, Estimate]:
        """The four rates by name; only the first two, unless the classes are seizures and one other."""
        found = {"Accuracy": self.accuracy, "Balanced accuracy": self.balanced_accuracy}
        with suppress(ValueError):
            found |= {"Sensitivity": self.sensitivity, "Specificity": self.specificity}
        return found

    @property
    def error_rates(self) -> FloatArray:
        """How often each row was misclassified; 0 if it was never tested."""
        wrong = np.bincount(self.tested, ~self.right, len(self.labels))
        return wrong / np.maximum(np.bincount(self.tested, minlength=len(self.labels)), 1)

    def recall(self, label: Any) -> Estimate:
        """Return the share of one class that was classified right."""
        return self._rate_among(self._is(label), "Recall", label)

    def drawn(self, score: str, label: Any = None) -> FloatArray:
        """Return one of the `scores`, or the "Recall" of a label, in each of the `draws`."""
        if score == "Accuracy":
            return self.draws.accuracy
        if score == "Balanced accuracy":
            return self.draws.recalls.mean(axis=1)
        check_choice("score", score, ["Sensitivity", "Specificity", "Recall"])
        rows = self._is(label) if score == "Recall" else self._is_seizure == (score == "Sensitivity")
        return self.draws.recalls[:, np.isin(np.unique(self.labels[self.tested]), self.labels[rows])].ravel()

    def one_against_rest(self, label: Any) -> "Outcome":
        """Return the two-class outcome in which only this class is True."""
        predictions = [np.asarray(each) == label for each in self.predictions]
        return replace(self, labels=self._is(label), predictions=predictions, models=())

    def split_scores(self, balanced: bool = False) -> FloatArray:
        """Return each split's accuracy, or its part of the balanced accuracy, scaled to average to it.

        Errors are weighted by the size of their class over all splits, since one patient may lack a class.
        """
        split_of = np.repeat(np.arange(len(self.splits)), [len(test) for _, test in self.splits])
        if not balanced:
            return np.bincount(split_of, self.right * self.weights) / np.bincount(split_of, self.weights)
        class_of = numbered(self.labels[self.tested])
        sizes = np.bincount(class_of, self.weights)
        errors = np.bincount(split_of, ~self.right * self.weights / sizes[class_of])
        return 1 - len(self.splits) * errors / len(sizes)

    @cached_property
    def _is_seizure(self) -> AnyArray:
        classes = np.unique(self.labels).tolist()
        try:
            return self.labels == seizure_label(classes)
        except LookupError:
            raise ValueError(
                f"it is not clear which of the labels {classes[:5]} is the one to detect; say so with "
                "one_against_rest(label)"
            ) from None

    def _is(self, label: Any) -> AnyArray:
        rows = self.labels == label
        if not rows.any() and not (self.labels.dtype == bool and label in (False, True)):
            raise ValueError(f"label={label!r} is none of the labels {np.unique(self.labels).tolist()[:5]}")
        return rows

    def _rate_among(self, rows: AnyArray, score: str, label: Any = None) -> Estimate:
        return self._widened(self._share_right(rows[self.tested]), score, label)

    def _share_right(self, mine: AnyArray) -> Estimate:
        share = np.average(self.right[mine], weights=self.weights[mine]) if mine.any() else 0
        return wilson(float(share), len(set(self.tested[mine])))

    def _widened(self, plain: Estimate, score: str, label: Any = None) -> Estimate:
        if self.units is None or np.isnan(plain.value):
            return plain
        error, freedom = self.draws.standard_error(self.drawn(score, label))
        half = float(stats.t.ppf(0.975, freedom)) * error
        low, high = min(plain.low, plain.value - half), max(plain.high, plain.value + half)
        return Estimate(plain.value, max(low, 0.0), min(high, 1.0))


def pool(outcomes: Sequence[Outcome]) -> Outcome:
    """Join outcomes on the same labels into one, whose scores are their average."""
    if not outcomes or not all(np.array_equal(each.labels, outcomes[0].labels) for each in outcomes):
        raise ValueError("pool needs one or more outcomes, all on the same labels")
    splits = [split for outcome in outcomes for split in outcome.splits]
    predictions = [each for outcome in outcomes for each in outcome.predictions]
    return replace(outcomes[0], splits=splits, predictions=predictions, models=())
