"""predictions.csv: a run's held-out outputs, from which its scores and paired tests can be computed again."""

import io
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from eegrep import evaluation
from eegrep.book.output import _for_spreadsheets
from eegrep.checks import AnyArray, FloatArray
from eegrep.evaluation import Difference, Outcome
from eegrep.evaluation.significance import t_test


def as_csv(outcome: Outcome, names: AnyArray, groups: AnyArray) -> str:
    """Return a line for each split and test segment. `names` and `groups` have an entry for each segment."""
    rows, sizes = outcome.tested, [len(test) for _, test in outcome.splits]
    groups = groups if outcome.units is None else outcome.units
    names, groups = (np.array([_for_spreadsheets(str(text)) for text in each]) for each in (names, groups))
    weights, kind = np.unique(outcome.weights, return_inverse=True)  # so that each is formatted once
    table = {
        "row": rows,
        "name": names[rows],
        "group": groups[rows],
        "truth": outcome.labels[rows].astype(int),
        "split": np.repeat(np.arange(len(sizes)), sizes),
        "output": np.concatenate(outcome.predictions).astype(int),
        "weight": np.array([f"{each:.12g}" for each in weights], object)[kind],
        "training_size": np.repeat([len(train) for train, _ in outcome.splits], sizes),
    }
    return pd.DataFrame(table).to_csv(index=False, lineterminator="\n")


@dataclass(frozen=True)
class _Weighted(Outcome):
    given: FloatArray = field(default_factory=lambda: np.empty(0), repr=False, compare=False)

    @cached_property
    def weights(self) -> FloatArray:
        return self.given


def from_csv(text: str) -> Outcome:
    """Return the outcome again. Of its training sets it knows only the sizes, which a test needs."""
    table = pd.read_csv(io.StringIO(text), dtype={"name": str, "group": str}, keep_default_na=False)
    table = table.sort_values("split", kind="stable")
    rows = table["row"].to_numpy(int)
    labels, groups = np.zeros(rows.max() + 1, bool), np.zeros(rows.max() + 1, int)
    labels[rows], groups[rows] = table["truth"].to_numpy(int), pd.factorize(table["group"])[0]
    starts = np.flatnonzero(np.diff(table["split"], prepend=-1))
    tests, outputs = (np.split(each, starts[1:]) for each in (rows, table["output"].to_numpy(int) == 1))
    splits = list(zip(map(np.arange, table["training_size"].to_numpy(int)[starts]), tests, strict=True))
    is_grouped = table["group"].nunique() < table["row"].nunique()
    weights = table["weight"].to_numpy(float)
    return _Weighted(labels, splits, outputs, groups=groups if is_grouped else None, given=weights)


def share_splits(first: Outcome, second: Outcome) -> bool:
    """Tell whether both were tested on the same splits, however many settings each averages over them."""
    ours, theirs = ([test.tolist() for _, test in each.splits[: _period(each)]] for each in (first, second))
    same_groups = np.array_equal(np.asarray(first.units), np.asarray(second.units))
    return ours == theirs and np.array_equal(first.labels, second.labels) and same_groups


def paired_test(first: Outcome, second: Outcome, score: str) -> Difference:
    """As `evaluation.paired_test`, but each split counts once, with its mean over the settings."""
    period, balanced = _period(first), score == "Balanced accuracy"
    gap = round(first.scores[score].value - second.scores[score].value, 12)
    tests = []
    if is_trained := any(len(train) for train, _ in first.splits):
        ours, theirs = (each.split_scores(balanced).reshape(-1, period).mean(0) for each in (first, second))
        tests.append(evaluation.corrected_test(ours - theirs, first.splits[:period]))
    if first.units is not None or not is_trained:
        tests.append(t_test(gap, *first.draws.standard_error(first.drawn(score) - second.drawn(score))))
    return max(tests, key=lambda test: test.high - test.low)


def _period(outcome: Outcome) -> int:
    """Return after how many splits they begin again."""
    tests = [test.tobytes() for _, test in outcome.splits]
    return next(n for n in range(1, len(tests) + 1) if len(tests) % n == 0 and tests[n:] == tests[:-n])
