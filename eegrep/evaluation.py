"""Splits, scores with intervals, paired tests, and the two baselines."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold
from sklearn.pipeline import Pipeline
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils.validation import has_fit_parameter
from threadpoolctl import threadpool_limits

from eegrep import parallel
from eegrep.checks import AnyArray, FloatArray, IntArray, check_number, check_whole

Split = tuple[IntArray, IntArray]
Z_95 = float(stats.norm.ppf(0.975))
LEVEL = 0.05


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval. It prints as a percentage."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.1%} ({100 * self.low:.1f} to {100 * self.high:.1f})"


def wilson(rate: float, count: int) -> Estimate:
    """Return a rate with Wilson's interval for `count` independent trials.

    >>> print(wilson(0.9, 100))
    90.0% (82.6 to 94.5)
    """
    if not count:
        return Estimate(0.0, 0.0, 1.0)
    spread = Z_95**2 / count
    half = np.sqrt(spread * rate * (1 - rate) + spread**2 / 4)
    low, high = np.clip((rate + spread / 2 + np.array([-half, half])) / (1 + spread), 0, 1)
    return Estimate(float(rate), min(float(low), rate), max(float(high), rate))


def mean_interval(values: ArrayLike) -> Estimate:
    """Return the mean of independent runs with Student's interval."""
    runs = np.asarray(values, dtype=float)
    half = stats.t.ppf(0.975, len(runs) - 1) * stats.sem(runs) if len(runs) > 1 else 0
    return Estimate(float(runs.mean()), float(runs.mean() - half), float(runs.mean() + half))


def k_fold(
    labels: AnyArray, groups: AnyArray, folds: int = 10, repeats: int = 1, seed: int = 0
) -> list[Split]:
    """Return `repeats` rounds of stratified folds that keep each group whole.

    With no more groups than folds, each group is a fold, and there is nothing to repeat.
    """
    folds = min(check_whole("folds", folds, 2), len(set(groups)))
    names, counts = np.unique(labels, return_counts=True)
    if counts.min() < folds:
        raise ValueError(
            f"class {str(names[counts.argmin()])!r} has {counts.min()} segments, fewer than the {folds} "
            "folds; lower folds, raise max_segments, or add segments"
        )
    _check_groups(labels, groups)
    if folds == len(set(groups)):
        return leave_one_out(labels, groups)
    splits = []
    for state in np.random.SeedSequence(seed).generate_state(check_whole("repeats", repeats)):
        if len(set(groups)) == len(groups):
            splits += StratifiedKFold(folds, shuffle=True, random_state=state).split(labels, labels)
        else:
            splits += StratifiedGroupKFold(folds, shuffle=True, random_state=state).split(
                labels, labels, groups
            )
    if any(len(set(labels[train])) < len(names) for train, _ in splits):
        raise ValueError("a fold holds all the records of a class; raise folds or add records")
    return [(train, test) for train, test in splits if len(test)]


def first_round(splits: Sequence[Split]) -> Sequence[Split]:
    """Return the leading splits of `k_fold` that test each row once."""
    tested = np.cumsum([len(test) for _, test in splits])
    return splits[: int(np.searchsorted(tested, sum(map(len, splits[0])))) + 1]


def holdouts(
    labels: AnyArray, groups: AnyArray, test_share: float = 0.3, repeats: int = 1, seed: int = 0
) -> list[Split]:
    """Return random splits that keep each group whole and put every class on both sides."""
    check_number("test_share", test_share, 0.05, 0.95)
    _check_groups(labels, groups)
    group_of, class_of = (np.unique(each, return_inverse=True)[1] for each in (groups, labels))
    holds = np.zeros((group_of.max() + 1, class_of.max() + 1), dtype=bool)
    holds[group_of, class_of] = True
    kind_of = np.unique(holds, axis=0, return_inverse=True)[1].ravel()  # groups with the same classes
    rng, splits = np.random.default_rng(seed), []
    for _ in range(100 * check_whole("repeats", repeats)):
        tested = np.zeros(len(holds), dtype=bool)
        for kind in range(kind_of.max() + 1):
            members = rng.permutation(np.flatnonzero(kind_of == kind))
            count = (
                np.clip(round(test_share * len(members)), 1, len(members) - 1)
                if members[1:].size
                else rng.integers(2)
            )
            tested[members[:count]] = True
        if holds[tested].any(axis=0).all() and holds[~tested].any(axis=0).all():
            splits.append((np.flatnonzero(~tested[group_of]), np.flatnonzero(tested[group_of])))
        if len(splits) == repeats:
            return splits
    raise ValueError("no split puts every class on both sides; add records or patients")


def leave_one_out(labels: AnyArray, groups: AnyArray) -> list[Split]:
    """Return a split for each group, with that group as the test set."""
    _check_groups(labels, groups)
    return [(np.flatnonzero(groups != each), np.flatnonzero(groups == each)) for each in np.unique(groups)]


def _check_groups(labels: AnyArray, groups: AnyArray) -> None:
    for name in np.unique(labels):
        if len(set(groups[labels == name])) < 2:
            raise ValueError(
                f"class {str(name)!r} comes from one patient or record, so it cannot be on both sides of a "
                "split; add another"
            )


@dataclass(frozen=True)
class Outcome:
    """The predictions for the test rows of each split. Intervals count each distinct test row once.

    >>> truth, alarms, rows = np.array([True, False]), np.array([True, True]), np.arange(2)
    >>> outcome = Outcome(truth, [(rows, rows)], [alarms])
    >>> outcome.accuracy.value, outcome.sensitivity.value, outcome.specificity.value
    (0.5, 1.0, 0.0)
    """

    labels: AnyArray
    splits: Sequence[Split]
    predictions: Sequence[AnyArray]

    @cached_property
    def tested(self) -> IntArray:
        """The row of each prediction."""
        return np.concatenate([test for _, test in self.splits])

    @cached_property
    def right(self) -> AnyArray:
        """Whether each prediction was right."""
        return np.concatenate(self.predictions) == self.labels[self.tested]

    @property
    def accuracy(self) -> Estimate:
        return wilson(float(self.right.mean()), len(set(self.tested)))

    @property
    def sensitivity(self) -> Estimate:
        """The share of the rows labelled True that were found."""
        return self.recall(True)

    @property
    def specificity(self) -> Estimate:
        """The share of the rows labelled False that were left alone."""
        return self.recall(False)

    @property
    def balanced_accuracy(self) -> Estimate:
        """The mean recall of the classes. The arms of their intervals add in quadrature."""
        value, low, high = np.array(
            [list(vars(self.recall(each)).values()) for each in np.unique(self.labels)]
        ).T
        below, above = (float(np.linalg.norm(value - edge)) / len(value) for edge in (low, high))
        return Estimate(float(value.mean()), float(value.mean()) - below, float(value.mean()) + above)

    @property
    def scores(self) -> dict[str, Estimate]:
        """The four rates of a two-class outcome, by name."""
        names = ("accuracy", "balanced_accuracy", "sensitivity", "specificity")
        return {name.replace("_", " ").capitalize(): getattr(self, name) for name in names}

    @property
    def error_rates(self) -> FloatArray:
        """How often each row was misclassified; 0 if it was never tested."""
        wrong = np.bincount(self.tested, ~self.right, len(self.labels))
        return wrong / np.maximum(np.bincount(self.tested, minlength=len(self.labels)), 1)

    def recall(self, label: Any) -> Estimate:
        """Return the share of one class that was classified right."""
        mine = self.labels[self.tested] == label
        return wilson(float(self.right[mine].sum() / max(mine.sum(), 1)), len(set(self.tested[mine])))

    def one_against_rest(self, label: Any) -> "Outcome":
        """Return the two-class outcome in which only this class is True."""
        return Outcome(self.labels == label, self.splits, [each == label for each in self.predictions])

    def split_scores(self, balanced: bool = False) -> FloatArray:
        """Return each split's accuracy, or its part of the balanced accuracy, scaled to average to it.

        Errors are weighted by the size of their class over all splits, since one patient may lack a class.
        """
        split_of = np.repeat(np.arange(len(self.splits)), [len(test) for _, test in self.splits])
        if not balanced:
            return np.bincount(split_of, self.right) / np.bincount(split_of)
        _, class_of, sizes = np.unique(self.labels[self.tested], return_inverse=True, return_counts=True)
        return 1 - len(self.splits) * np.bincount(split_of, ~self.right / sizes[class_of]) / len(sizes)


def fit(model: Any, rows: AnyArray, labels: AnyArray, train: IntArray, groups: AnyArray | None = None) -> Any:
    """Fit a copy of a model to the `train` rows, passing their `groups` to each step that takes them.

    Seeded steps are reseeded from their seed and the split, so that splits do not share their luck.
    """
    fitted = clone(model)
    salt = int.from_bytes(hashlib.sha256(train.astype("<i8").tobytes()).digest()[:3])
    seeds = {name: seed for name, seed in fitted.get_params().items() if name.endswith("random_state")}
    fitted.set_params(**{name: seed ^ salt for name, seed in seeds.items() if isinstance(seed, int)})
    steps = (
        {f"{name}__": step for name, step in fitted.steps} if isinstance(fitted, Pipeline) else {"": fitted}
    )
    takers = [prefix for prefix, step in steps.items() if has_fit_parameter(step, "groups")]
    extra = {} if groups is None else {f"{prefix}groups": groups[train] for prefix in takers}
    return fitted.fit(rows[train], labels[train], **extra)


def over_splits(
    task: Callable[[IntArray, IntArray], Any], splits: Sequence[Split], n_jobs: int = 1
) -> list[Any]:
    """Return `task(train, test)` for each split, in parallel."""
    batches = [splits[at : at + 5] for at in range(0, len(splits), 5)]
    done = parallel.each(partial(_run_batch, task), batches, n_jobs if len(batches) > 1 else 1)
    return [result for batch in done for result in batch]


def _run_batch(task: Callable[[IntArray, IntArray], Any], splits: Sequence[Split]) -> list[Any]:
    with threadpool_limits(1):  # threaded sums round differently with the number of threads
        return [task(*split) for split in splits]


def cross_validate(
    model: Any,
    features: ArrayLike,
    labels: AnyArray,
    splits: Sequence[Split],
    groups: AnyArray | None = None,
    n_jobs: int = 1,
) -> Outcome:
    """Fit a fresh copy of the model on each split's training rows, and predict its test rows."""
    rows = np.asarray(features)

    def predict(train: IntArray, test: IntArray) -> AnyArray:
        return fit(model, rows, labels, train, groups).predict(rows[test])

    return Outcome(labels, splits, over_splits(predict, splits, n_jobs))


def cross_validate_many(
    predict: Callable[[IntArray, IntArray], Sequence[AnyArray]],
    labels: AnyArray,
    splits: Sequence[Split],
    n_jobs: int = 1,
) -> list[Outcome]:
    """Score variants that share costly work: `predict(train, test)` returns the predictions of each."""
    by_split = over_splits(predict, splits, n_jobs)
    return [Outcome(labels, splits, predictions) for predictions in zip(*by_split, strict=True)]


def pool(outcomes: Sequence[Outcome]) -> Outcome:
    """Join outcomes on the same labels into one, whose scores are their average."""
    splits = [split for outcome in outcomes for split in outcome.splits]
    return Outcome(outcomes[0].labels, splits, [each for outcome in outcomes for each in outcome.predictions])


def amplitude_threshold(classes: int = 2) -> DecisionTreeClassifier:
    """Return a classifier that cuts one feature into as many ranges as there are classes."""
    return DecisionTreeClassifier(max_leaf_nodes=classes, random_state=0)


def baselines(deviations: FloatArray, labels: AnyArray, splits: Sequence[Split]) -> dict[str, Outcome]:
    """Score the majority class, and one threshold between classes on each segment's standard deviation."""
    models = {
        "Majority class": DummyClassifier(),
        "Amplitude threshold": amplitude_threshold(len(set(labels))),
    }
    return {
        name: cross_validate(model, deviations[:, None], labels, splits) for name, model in models.items()
    }


@dataclass(frozen=True)
class Difference:
    """By how much one method beats another, with its 95% interval and two-sided p-value."""

    value: float
    low: float
    high: float
    p: float

    @property
    def is_gain(self) -> bool:
        return self.value > 0 and self.p < LEVEL

    def __str__(self) -> str:
        p = "p < 0.001" if self.p < 0.001 else f"p = {self.p:.3f}"
        value, low, high = (round(100 * each, 1) + 0 for each in (self.value, self.low, self.high))
        return f"{value:+.1f} points ({low:+.1f} to {high:+.1f}), {p}"


def paired_test(first: Outcome, second: Outcome, balanced: bool = False) -> Difference:
    """Compare two methods on the same splits with the corrected resampled t-test of Nadeau and Bengio.

    Training sets overlap, so the variance of the mean difference is (1/splits + test/train) times that of
    the differences, where the plain t-test has 1/splits. With one split there is no test, and p is 1.
    """
    if not np.array_equal(first.tested, second.tested):
        raise ValueError("a paired test needs both outcomes on the same splits")
    gaps = first.split_scores(balanced) - second.split_scores(balanced)
    mean = float(gaps.mean().round(12))
    if len(gaps) < 2:
        return Difference(mean, -1.0, 1.0, 1.0)
    overlap = len(first.tested) / sum(len(train) for train, _ in first.splits)
    error = float(np.sqrt((1 / len(gaps) + overlap) * gaps.var(ddof=1)))
    half = float(stats.t.ppf(0.975, len(gaps) - 1)) * error
    p = 2 * stats.t.sf(abs(mean) / error, len(gaps) - 1) if error else float(mean == 0)
    return Difference(mean, mean - half, mean + half, float(p))


def against_first(outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    """Tabulate each outcome's accuracy and sensitivity, and its paired difference from the first."""
    first = next(iter(outcomes.values()))
    rows = [(each.accuracy, each.sensitivity, paired_test(each, first)) for each in outcomes.values()]
    table = pd.DataFrame(rows, list(outcomes), ["Accuracy", "Sensitivity", "Change in accuracy"], object)
    table.iloc[0, -1] = ""
    return table


def holm(p_values: ArrayLike) -> FloatArray:
    """Return p-values adjusted for being tested together, by Holm's method.

    >>> holm([0.01, 0.04, 0.03]).tolist()
    [0.03, 0.06, 0.06]
    """
    raw = np.asarray(p_values, dtype=float)
    order = np.argsort(raw)
    adjusted = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)).clip(max=1)
    return adjusted[np.argsort(order)]
