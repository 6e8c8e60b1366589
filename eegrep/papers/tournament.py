"""The problems of the comparison chapter, and what it makes of several detectors' answers to one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eegrep import evaluation
from eegrep.checks import AnyArray, BoolArray, FloatArray
from eegrep.datasets import Segments
from eegrep.datasets.segments import MIN_SAMPLES
from eegrep.evaluation import Outcome, Split
from eegrep.features.bands import wavelet_depth
from eegrep.papers.base import Detector
from eegrep.papers.contest import contest, is_ours

FEWEST_SAMPLES = 256  # for a detector whose needs are not known


@dataclass(frozen=True)
class Problem:
    """Some `rows` of a data set, with the `labels` to tell apart in them, and their `groups` and `splits`."""

    title: str
    rows: BoolArray
    labels: AnyArray
    groups: AnyArray
    splits: Sequence[Split]

    def score(
        self,
        detectors: Mapping[str, Any],
        features: Mapping[str, AnyArray],
        n_jobs: int = 1,
        splits: Sequence[Split] | None = None,
    ) -> dict[str, Outcome]:
        """Cross-validate each detector on its features of these rows, by default on the problem's splits."""
        return contest(detectors, features, self.labels, splits or self.splits, self.groups, n_jobs)

    def pick(self, features: Mapping[str, AnyArray]) -> dict[str, AnyArray]:
        """Return these rows of each detector's features of the whole data set."""
        return {name: each[self.rows] for name, each in features.items()}


def problems(
    data: Segments,
    positive: str,
    rest: str,
    kinds: AnyArray | None = None,
    folds: int = 10,
    repeats: int = 5,
    seed: int = 0,
) -> dict[str, Problem]:
    """Return "all", the positive class against the others, which its title calls `rest`.

    :param kinds: For each segment its class, or a name that several classes share. Given these and over two
        classes, there are three more problems: "pair", against the first other class; "hard", against the
        last other kind; and "classes", which tells all the kinds apart.
    """
    is_positive, everything = data.labels == positive, np.ones(len(data), dtype=bool)

    def problem(title: str, rows: BoolArray, labels: AnyArray) -> Problem:
        labels, groups = labels[rows], data.groups[rows]
        return Problem(title, rows, labels, groups, evaluation.k_fold(labels, groups, folds, repeats, seed))

    whole = problem(f"{rest}-{positive}", everything, is_positive)
    if kinds is None or len(data.counts) <= 2:
        return {"all": whole}
    first = next(label for label in data.counts if label != positive)
    others = list(dict.fromkeys(kinds[~is_positive].tolist()))
    return {
        "pair": problem(f"{first}-{positive}", is_positive | (data.labels == first), is_positive),
        "all": whole,
        "hard": problem(f"{others[-1]}-{positive}", is_positive | (kinds == others[-1]), is_positive),
        "classes": problem(f"{len(others) + 1} classes", everything, np.where(is_positive, positive, kinds)),
    }


def least_samples(detectors: Mapping[str, Any], fs: float) -> int:
    """Return the shortest cut that all the detectors can take. What a user's own needs is not known."""
    return max(
        max(each.least_length().samples, MIN_SAMPLES)
        if isinstance(each, Detector) and is_ours(each)
        else _ample(fs)
        for each in detectors.values()
    )


def beginnings(
    signals: FloatArray, shares: Iterable[float], fs: float, shortest: int | None = None
) -> dict[float, FloatArray]:
    """Return each share of the signals from their start, by its length in seconds, the longest first.

    None has under `shortest` samples, which by default is ample for every named detector. A length at which
    a segment is flat is left out, and so are all if the signals are no longer than that.
    """
    shortest = shortest or _ample(fs)
    if shortest >= signals.shape[1]:
        return {}
    lengths = sorted({max(round(share * signals.shape[1]), shortest) for share in shares}, reverse=True)
    cuts = [signals[:, :length] for length in lengths]
    return {cut.shape[1] / fs: cut for cut in cuts if np.ptp(cut, axis=1).all()}


def first_round(outcome: Outcome) -> Outcome:
    """Return the part of a repeated cross-validation that tests each row once."""
    splits = evaluation.first_round(outcome.splits)
    return replace(outcome, splits=splits, predictions=outcome.predictions[: len(splits)], models=())


def by_vote(members: Sequence[Outcome]) -> Outcome:
    """Return the two-class outcome of answering True where more than half of the members did."""
    if not all(np.array_equal(each.tested, members[0].tested) for each in members):
        raise ValueError("a vote needs all its members' outcomes on the same splits")
    by_split = zip(*(each.predictions for each in members), strict=True)
    return replace(members[0], predictions=[np.mean(votes, axis=0) > 0.5 for votes in by_split], models=())


def flawless(outcome: Outcome) -> Outcome:
    """Return the outcome of making no mistake on the same splits."""
    return replace(outcome, predictions=[outcome.labels[test] for _, test in outcome.splits], models=())


def _ample(fs: float) -> int:
    return max(FEWEST_SAMPLES, 7 * 2 ** wavelet_depth(fs))
