"""Every detector on people whom it has not seen: the ladder, and the learner that joins all the features."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier

import eegrep
from eegrep.checks import AnyArray, BoolArray, FloatArray
from eegrep.datasets import Segments
from eegrep.datasets.download import DataUnavailable
from eegrep.evaluation import Split, rungs
from eegrep.papers import catalogue, cohort, comparison
from eegrep.papers.base import Detector
from eegrep.papers.contest import held_out_scores, measure
from eegrep.papers.fuzzy_alm import ANFISDetector

PAPERS = ("ais_rca", "rqa_ga", "fuzzy_alm", "wavelet_hht")
SIMPLE = ("Line length", "Band powers", "Amplitude threshold")
ANFIS_RIDGE = 1e-6  # on scalp features the pseudo-inverse magnifies rounding until it decides alarms
load = cohort.load_people


class Forest(Detector):
    """A random forest, with scikit-learn's defaults, on the features of all four papers.

    It goes without those of a paper for which the segments are too short.
    """

    title = "Random forest"

    def features(self, signals: FloatArray) -> pd.DataFrame:
        papers = [each for each in self._papers() if each.least_length().samples <= signals.shape[1]]
        return pd.DataFrame(np.hstack([each.rows(signals) for each in papers]))

    def model(self) -> Any:
        return RandomForestClassifier()

    def length_notes(self, samples: int) -> list[str]:
        return [
            f"The forest goes without the features of {each.title}, which need {least} samples"
            for each in self._papers()
            if (least := each.least_length().samples) > samples
        ]

    def _papers(self) -> list[Detector]:
        return [catalogue.detector(name, self.fs, n_jobs=self.n_jobs) for name in PAPERS]


def entrants(detectors: list[str], fs: float, seed: int = 0, n_jobs: int = 1) -> dict[str, Any]:
    """Return the chosen detectors by title, then the three simple ones. A constant answer scores a half."""
    chosen = [*(each for each in detectors if each != "line_length"), "line_length"]
    found = comparison.entrants(chosen, fs, seed, n_jobs)
    del found[comparison.Majority.title]
    if "fuzzy_anfis" in chosen:
        found[ANFISDetector.title].set_params(ridge=ANFIS_RIDGE)
    return found


def splits_of(
    people: cohort.Cohort, folds: int, per_person: int, seed: int | list[int], truth: BoolArray | None = None
) -> dict[str, list[Split]]:
    """Return one round of splits for each rung; with `truth`, for other labels than the cohort's own."""
    labels, data = people.truth if truth is None else truth, people.data
    return rungs.ladder(labels, data.records, data.groups, people.hospitals, folds, per_person, seed)


def on_bonn(
    detectors: Mapping[str, Any], people: cohort.Cohort, given: Mapping[str, Any]
) -> tuple[dict[str, FloatArray], BoolArray]:
    """Return the held-out scores and the truth for sets N and F against S, treated as the cohort is."""
    data = eegrep.load("bonn", max_segments=given["max_segments"])
    data = data[np.isin(data.labels, ["N", "F", "S"])]
    seconds = min(people.seconds, data.signals.shape[1] / data.fs)
    data = people.in_form(replace(data, signals=data.signals[:, : round(seconds * data.fs)]))
    truth, features = data.labels == "S", measure(detectors, data.signals)
    rounds = []
    for repeat in range(given["repeats"]):
        sameness: AnyArray = np.zeros(len(data))
        splits = rungs.ladder(
            truth, data.names, data.names, sameness, given["folds"], 1, [given["seed"], repeat]
        )
        rounds.append(held_out_scores(detectors, features, truth, splits[rungs.MIXED], None, given["n_jobs"]))
    return {name: np.array([each[name] for each in rounds]) for name in detectors}, truth


def montage(people: cohort.Cohort, given: Mapping[str, Any], channels: str | None = None) -> Segments | None:
    """Return the 22 children of chbmit_montage in the cohort's form, as (epochs, channels, samples).

    They go only with one channel of the whole of chbmit_clips. With other data, return None.

    :param channels: As for `eegrep.load`; by default the cohort's own channel.
    """
    own = cohort._channel(given["dataset"], given["channel"])
    if given["dataset"] != "chbmit_clips" or given["max_segments"] or people.data.channels or own == "ALL":
        return None
    try:
        stored = eegrep.load("chbmit_montage", channels=channels or own, epoch_seconds=people.seconds)
        found = people.in_form(stored)
    except (DataUnavailable, ValueError) as error:  # its clips may be shorter than an epoch
        people.notes.append(f"The 22 children are left out: {str(error).splitlines()[0]}")
        return None
    length = people.data.signals.shape[1]  # another stored rate can round to one sample more or fewer
    return replace(found, signals=np.pad(found.signals, [(0, 0), (0, 0), (0, 1)], "edge")[..., :length])


def check(data: Segments, parameters: Mapping[str, Any], smallest_training: int) -> None:
    """Load the other hospital and channel, make each detector, and pass one epoch through its features."""
    sample = data[np.unique(data.labels, return_index=True)[1]]
    people = cohort.gather(sample, parameters)
    if parameters["second_channel"]:
        cohort.second_channel(people, parameters)
    detectors = entrants(parameters["detectors"], people.data.fs)
    try:
        comparison.check_lengths(detectors, people.data.signals.shape[-1])
    except ValueError as error:
        raise ValueError(f"at common_rate, {error}") from error
    measure(detectors, people.data.signals[:1])
