"""Alavi, Javadian and Pariz: 95 statistics of five rhythms, forward selection, and ALM or ANFIS."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
import pywt
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import QuantileTransformer

import eegrep
from eegrep import evaluation
from eegrep.checks import AnyArray, FloatArray, IntArray, check_choice, check_whole
from eegrep.datasets import Segments
from eegrep.evaluation import Outcome, Split
from eegrep.features.bands import rhythm_spectra, wavelet_depth
from eegrep.models import alm, anfis
from eegrep.papers.base import Detector, Least
from eegrep.papers.readings import Reading

_REGRESSORS = {alm.ALMClassifier: alm.ALMRegressor, anfis.ANFISClassifier: anfis.ANFISRegressor}


class _Fuzzy(Detector):
    notch: float = 50
    filter_order: int = 4
    wavelet: str = "db4"
    n_features: int = 4
    selection_neighbours: int = 3

    def least_length(self) -> Least:
        wavelet = pywt.Wavelet(check_choice("wavelet", self.wavelet, pywt.wavelist(kind="discrete")))
        depth = wavelet_depth(self.fs)
        tree = (wavelet.dec_len - 1) * 2**depth
        spectrum = int(self.fs // 4) + 1  # so that its steps are under 4 Hz
        if spectrum >= tree:
            return Least(spectrum, "a coarser spectrum has nothing in the delta rhythm but the mean")
        shorter = {"db2": 3 * 2**depth, "haar": max(2**depth, spectrum)}
        others = " or ".join(f"{name} ({least} samples)" for name, least in shorter.items() if least < tree)
        reason = f"wavelet={self.wavelet} takes {depth} levels to reach the delta rhythm"
        return Least(tree, reason, others and f"set wavelet to {others}")

    def length_notes(self, samples: int) -> list[str]:
        if samples >= round(2 * self.fs):
            return []
        theta = rhythm_spectra(np.zeros(samples), self.fs).get("theta", np.empty(0))
        return [
            f"The segments are under 2 s, so the slow rhythms' statistics rest on few values (theta's "
            f"spectrum has {theta.size}), and the filters have little time to settle"
        ]

    def features(self, signals: FloatArray) -> pd.DataFrame:
        self.check_length(np.shape(signals)[-1])
        return self.extract(
            eegrep.band_features, signals, self.fs, self.notch, self.filter_order, self.wavelet
        )

    def _selector(self) -> Any:
        return eegrep.ForwardSelector(
            self.n_features, check_whole("selection_neighbours", self.selection_neighbours)
        )


class ALMDetector(_Fuzzy):
    """A few of the rhythms' statistics, chosen by forward selection, then the active learning method.

    :param ranks: Give ALM each feature's rank among the training segments, in place of its value.
    """

    title = "Fuzzy ALM"
    resolution: int = 100
    radius: float = 0.05
    drop: str = "gaussian"
    path: str = "median"
    ink_threshold: float = 0
    partitions: int = 2
    ranks: bool = False
    cuts: str = "quantiles"

    def model(self) -> Pipeline:
        ink = self.resolution, self.radius, self.drop, self.path, self.ink_threshold, self.partitions
        return make_pipeline(
            self._selector(), *[_Ranks()] * self.ranks, eegrep.ALMClassifier(*ink, self.cuts)
        )


class ANFISDetector(_Fuzzy):
    """The same features and selection, then the adaptive neuro-fuzzy inference system.

    :param ridge: A penalty on the consequents. The paper names none, and overfits; 1e-6 is a good value.
    """

    title = "Fuzzy ANFIS"
    memberships: int = 2
    epochs: int = 50
    step: float = 0.01
    ridge: float = 0

    def model(self) -> Pipeline:
        return make_pipeline(
            self._selector(), eegrep.ANFISClassifier(self.memberships, self.epochs, self.step, self.ridge)
        )


DETECTORS = {"fuzzy_alm": ALMDetector, "fuzzy_anfis": ANFISDetector}


def check(data: Segments, parameters: Mapping[str, Any], smallest_training: int) -> None:
    """Pass one segment through the features, and make sure that both systems' rules fit in memory."""
    check_whole("selection_neighbours", parameters["selection_neighbours"], 1, smallest_training)
    ALMDetector.for_chapter(data.fs, parameters).features(data.signals[:1])
    anfis.check_ridge(parameters["ridge"])
    anfis.count_rules(parameters["memberships"], parameters["n_features"], len(data))
    alm.count_rules(parameters["partitions"], parameters["resolution"], parameters["n_features"], len(data))


@dataclass(frozen=True)
class Fit:
    """A system's test predictions, and its accuracy on each split's own training rows."""

    test: Outcome
    training: FloatArray

    @property
    def falls(self) -> FloatArray:
        """By how much each split's accuracy falls from its training rows to its test rows."""
        return self.training - self.test.split_scores()


class Experiment:
    """The paper's protocol: features that were chosen beforehand, and cross-validation.

    `classes` has 0 for healthy, the highest code for a seizure, and any others between.
    """

    def __init__(
        self, features: FloatArray, classes: IntArray, groups: AnyArray, folds: int, repeats: int, seed: int
    ) -> None:
        self.features, self.classes, self.groups, self.drawing = (
            features,
            classes,
            groups,
            (folds, repeats, seed),
        )
        self._fits: dict[str, Fit] = {}

    def under(self, reading: Reading, detector: Detector) -> Fit:
        """Score one system under a reading. What the reading does not touch is not scored again."""
        detector, top = reading.applied(detector), self.classes.max()
        protocol = reading.protocol if top > 1 else ""  # with two classes, all are the same
        rows = np.isin(self.classes, [0, top]) if protocol == "healthy or seizure" else slice(None)
        labels = (self.classes if protocol in ("an output each", "one output") else self.classes == top)[rows]
        system = make_pipeline(*[step for _, step in detector.model().steps[1:]])
        if protocol == "one output":
            name, classifier = system.steps[-1]
            system.steps[-1] = name, _REGRESSORS[type(classifier)](**classifier.get_params())
        if (key := repr((detector.get_params(), protocol))) not in self._fits:
            splits = evaluation.k_fold(labels, self.groups[rows], *self.drawing)
            self._fits[key] = _cross_validate(system, self.features[rows], labels, splits, detector.n_jobs)
        return self._fits[key]


def _cross_validate(system: Any, rows: FloatArray, labels: AnyArray, splits: list[Split], n_jobs: int) -> Fit:
    def predict(train: IntArray, test: IntArray) -> tuple[AnyArray, float]:
        outputs = evaluation.fit(system, rows, labels, train).predict(rows).astype(float)
        # As in the classifiers, an output midway between two classes goes to the lower, however it rounds.
        nearest = np.ceil(outputs.round(10) - 0.5).clip(0, int(labels.max())).astype(labels.dtype)
        return nearest[test], float(np.mean(nearest[train] == labels[train]))

    predictions, training = zip(*evaluation.over_splits(predict, splits, n_jobs, threads=True), strict=True)
    return Fit(Outcome(labels, splits, predictions), np.array(training))


class _Ranks(TransformerMixin, BaseEstimator):
    def fit(self, X: FloatArray, y: ArrayLike | None = None) -> Self:
        self.quantiles_ = QuantileTransformer(n_quantiles=len(X), subsample=None).fit(X)
        return self

    def transform(self, X: FloatArray) -> FloatArray:
        return self.quantiles_.transform(X)
