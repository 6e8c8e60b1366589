"""Paired tests between methods that were scored on the same splits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from eegrep.checks import FloatArray, check_choice
from eegrep.evaluation._inputs import numbered
from eegrep.evaluation.scores import Outcome
from eegrep.evaluation.splits import Split

LEVEL = 0.05
_SCORES = ("Accuracy", "Balanced accuracy", "Sensitivity", "Specificity")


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
    Where rows come in groups, `resampled_test` is made too, and the one with the wider interval is returned.
    """
    first, second = _paired(first, second)
    score = "Balanced accuracy" if balanced else "Accuracy"
    if not any(len(train) for train, _ in first.splits):  # held-out scores do not say what they learnt from
        return resampled_test(first, second, score)
    tests = [corrected_test(first.split_scores(balanced) - second.split_scores(balanced), first.splits)]
    if first.units is not None:
        tests.append(resampled_test(first, second, score))
    return max(tests, key=lambda test: test.high - test.low)


def resampled_test(first: Outcome, second: Outcome, score: str = "Balanced accuracy") -> Difference:
    """Compare one of the `scores` of two outcomes with the same groups, drawing the same ones for both."""
    first, second = _paired(first, second)
    rate = check_choice("score", score, _SCORES).lower().replace(" ", "_")
    gap = round(getattr(first, rate).value - getattr(second, rate).value, 12)
    return t_test(gap, *first.draws.standard_error(first.drawn(score) - second.drawn(score)))


def _paired(first: Outcome, second: Outcome) -> tuple[Outcome, Outcome]:
    """Return both with the same groups and seed, so that their draws are the same."""
    if not np.array_equal(first.tested, second.tested):
        raise ValueError("a paired test needs both outcomes on the same splits")
    if not np.array_equal(numbered(first.labels), numbered(second.labels)):
        raise ValueError("a paired test needs both outcomes on the same labels")
    if not np.allclose(first.weights, second.weights):
        raise ValueError(
            "a paired test needs both outcomes from each_person_once on the same people, or none"
        )
    if first.units is None and second.units is not None:
        first = replace(first, groups=second.units)
    if second.units is first.units and second.seed == first.seed:
        return first, second
    return first, replace(second, groups=first.units, seed=first.seed)


def corrected_test(gaps: FloatArray, splits: Sequence[Split]) -> Difference:
    """Apply `paired_test` to any differences, one for each split."""
    mean = float(gaps.mean().round(12))
    if len(gaps) < 2:
        return Difference(mean, -1.0, 1.0, 1.0)
    overlap = sum(len(test) for _, test in splits) / sum(len(train) for train, _ in splits)
    return t_test(mean, float(np.sqrt((1 / len(gaps) + overlap) * gaps.var(ddof=1))), len(gaps) - 1)


def t_test(gap: float, error: float, freedom: int) -> Difference:
    """Return a difference with Student's interval and p-value, from its standard error."""
    if np.isnan(gap):
        return Difference(gap, -1.0, 1.0, 1.0)
    half = float(stats.t.ppf(0.975, freedom)) * error
    p = 2 * stats.t.sf(abs(gap) / error, freedom) if error else float(gap == 0)
    return Difference(gap, gap - half, gap + half, float(p))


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
    if raw.ndim != 1 or ((raw < 0) | (raw > 1)).any():
        raise ValueError("p_values must be a list of numbers from 0 to 1")
    order = np.argsort(raw)
    adjusted = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)).clip(max=1)
    return adjusted[np.argsort(order)]
