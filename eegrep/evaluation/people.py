"""Scores, intervals and paired tests whose unit is the person."""

import warnings
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from eegrep.checks import AnyArray, BoolArray, FloatArray
from eegrep.evaluation._inputs import column, flags
from eegrep.evaluation.resampling import RESAMPLES as RESAMPLES  # released here
from eegrep.evaluation.scores import Estimate, Outcome
from eegrep.evaluation.significance import Difference, resampled_test


class EqualPeople(Outcome):
    """An outcome in which each person's epochs of a class count once together, however many they are.

    So its sensitivity is the mean of the people's own sensitivities, and likewise its specificity.
    """

    @cached_property
    def weights(self) -> FloatArray:
        cells = self._predictions_table.groupby(["person", "label"]).right
        return 1 / cells.transform("size").to_numpy()

    @property
    def by_person(self) -> pd.DataFrame:
        """Each person's `sensitivity` and `specificity`; NaN for a class that the person lacks."""
        rates = self._predictions_table.pivot_table("right", "person", "label")
        return rates.reindex(columns=[True, False]).set_axis(["sensitivity", "specificity"], axis=1)

    @cached_property
    def _predictions_table(self) -> pd.DataFrame:
        people, labels = np.asarray(self.units)[self.tested], self._is_seizure[self.tested]
        return pd.DataFrame({"person": people, "label": labels, "right": self.right})


def each_person_once(
    scores: FloatArray, truth: BoolArray, people: AnyArray, among: BoolArray | None = None
) -> EqualPeople:
    """Judge held-out scores, which ring above 0, with the same say for each person.

    :param scores: One for each epoch, or a row of them for each repeat. NaN marks an untested epoch.
    :param truth: True or 1 for a seizure; or two names, if that of the seizures sorts last.
    :param among: Judge only these epochs.

    >>> truth, people = np.array([True, True, True, True, False]), np.array(list("aaabb"))
    >>> each_person_once(np.array([1, 1, 1, -1, -1]), truth, people).sensitivity.value
    0.5
    """
    truth = flags("truth", truth, of_outputs=True)
    people, rounds = column("people", people, len(truth)), np.atleast_2d(scores)
    if rounds.dtype.kind not in "biuf" or rounds.shape[1:] != truth.shape:
        raise ValueError(
            f"scores needs a number for each of the {len(truth)} epochs, and is {rounds.dtype} of shape "
            f"{np.shape(scores)}; pass the outputs of decision_function, or True where the detector rings"
        )
    wanted = True if among is None or among is True else flags("among", among, len(truth))
    tests = [np.flatnonzero(~np.isnan(each) & wanted) for each in rounds]
    if not any(map(len, tests)):
        raise ValueError("no epoch is left to judge: each score is NaN, or left out by among")
    given = rounds[~np.isnan(rounds)]
    if not np.isin(given, [0, 1]).all() and given.min() >= 0 and given.max() <= 1:
        warnings.warn(
            "the scores ring above 0, yet look like probabilities; if so, subtract 0.5", stacklevel=2
        )
    alarms = [each[test] > 0 for each, test in zip(rounds, tests, strict=True)]
    return EqualPeople(truth, [(np.arange(0), test) for test in tests], alarms, groups=people)


def scores_by_person(outcome: Outcome, people: AnyArray, seed: int = 0) -> dict[str, Estimate]:
    """Return `outcome.scores` with intervals over `people`, who has a name for each row."""
    return replace(outcome, groups=column("people", people, len(outcome.labels)), seed=seed).scores


def paired_by_person(
    first: Outcome, second: Outcome, people: AnyArray, score: str = "Balanced accuracy", seed: int = 0
) -> Difference:
    """Compare one of the `scores` of two methods, drawing the same people for both."""
    people = column("people", people, len(first.labels))
    first, second = (replace(each, groups=people, seed=seed) for each in (first, second))
    return resampled_test(first, second, score)
