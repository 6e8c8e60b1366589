"""Alavi, Javadian and Pariz: 95 statistics of five rhythms, forward selection, and ALM or ANFIS."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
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
from eegrep.checks import AnyArray, BoolArray, FloatArray, IntArray, check_choice, check_whole
from eegrep.datasets import Segments, _facts
from eegrep.evaluation import Difference, Outcome, Split
from eegrep.features.bands import rhythm_spectra, wavelet_depth
from eegrep.models import alm, anfis
from eegrep.papers.base import Detector, Least
from eegrep.papers.claims import paper
from eegrep.papers.findings import Finding
from eegrep.papers.readings import MAIN, Reading, readings_of
from eegrep.papers.replication import Replication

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


def replicate(
    data: Segments, *, positive: str | None = None, folds: int = 10, repeats: int = 5, seed: int = 0,
    n_jobs: int = 1, **choices: Any,
) -> Replication:  # fmt: skip
    """Cross-validate ALM and ANFIS on the features that the paper names, under each reading.

    :param choices: Those of either detector, as in `eegrep.detector`.
    """
    found = Replication("fuzzy_alm")
    data, positive = found.checked(data, positive)
    detectors = _detectors(data.fs, seed, n_jobs, choices)
    measured, labels = detectors["ALM"].features(data.signals), data.labels == positive
    splits = evaluation.k_fold(labels, data.groups, folds, repeats, seed)
    classes, readings = _classes(data, positive), readings_of("fuzzy_alm")

    def on(names: list[str]) -> Experiment:
        return Experiment(measured[names].to_numpy(), classes, data.groups, folds, repeats, seed)

    theirs = [name for name in paper("fuzzy_alm")["quoted"]["features"] if name in measured]
    as_published = on(theirs)
    fits = {
        title: {name: as_published.under(reading, each) for name, each in detectors.items()}
        for title, reading in readings.items()
    }
    _add_main_claims(found, fits)
    main = found.details["paper's features"] = {name: fit.test for name, fit in fits[MAIN].items()}
    found.metrics["paper_protocol_accuracy"] = main["ALM"].accuracy.value
    found.metrics["anfis_paper_protocol_accuracy"] = main["ANFIS"].accuracy.value

    outputs = found.details["outputs"] = _outputs(detectors, as_published.features, labels, splits)
    miss = np.sqrt(np.mean(outputs["ANFIS", "training"].eval("output - target") ** 2))
    evidence = f"training accuracy {fits[MAIN]['ANFIS'].training.mean():.1%}, RMSE {miss:.2f}"
    found.add("anfis_fits_training", Finding(None, evidence))

    ours = _add_selections(found, detectors["ALM"], measured, labels, data.groups, splits, theirs)
    found.details["our selection"] = {
        name: on(ours).under(readings[MAIN], each).test for name, each in detectors.items()
    }
    thirds = evaluation.k_fold(labels, data.groups, 3, 1, seed)
    its_own = _selected_by_alm(detectors["ALM"], measured, labels, thirds)
    score = on(its_own).under(readings[MAIN], detectors["ALM"]).test.accuracy
    found.tables["selected by ALM"] = pd.DataFrame({"features": [", ".join(its_own)], "accuracy": str(score)})
    return found


def _detectors(fs: float, seed: int, n_jobs: int, choices: Mapping[str, Any]) -> dict[str, _Fuzzy]:
    """Give each system the choices that it has, and refuse one that neither has."""
    kinds: dict[str, type[_Fuzzy]] = {"ALM": ALMDetector, "ANFIS": ANFISDetector}
    known = {name for kind in kinds.values() for name in kind(fs).get_params()}
    for name in choices:
        check_choice("choice", name, sorted(known - {"fs", "random_state", "n_jobs"}))
    given = {**choices, "seed": seed, "n_jobs": n_jobs}
    return {name: kind.for_chapter(fs, given) for name, kind in kinds.items()}


def _classes(data: Segments, positive: str) -> IntArray:
    """Number the classes, the positive one last. Those that the data set counts as one kind are merged."""
    coarse = _facts.of(data.source).coarse(data.labels.tolist(), positive)
    order = sorted(dict.fromkeys(coarse), key=lambda kind: kind == positive)
    return np.array([order.index(label) for label in coarse])


def _add_main_claims(found: Replication, fits: Mapping[str, Mapping[str, "Fit"]]) -> None:
    def fall(each: Mapping[str, Fit], less: FloatArray | float = 0) -> Difference:
        return evaluation.corrected_test(each["ANFIS"].falls - less, each["ANFIS"].test.splits)

    unaffected = {  # a reading for one system leaves the other's fit as it was
        name: [title for title, each in fits.items() if title != MAIN and each[name] is fit]
        for name, fit in fits[MAIN].items()
    }
    for name, titles in unaffected.items():
        accuracies = {title: each[name].test.accuracy for title, each in fits.items()}
        found.add(f"accuracy.{name}", accuracies, unaffected=titles)
    found.add(
        "alm_beats_anfis",
        {title: evaluation.paired_test(each["ALM"].test, each["ANFIS"].test) for title, each in fits.items()},
    )
    falls = {title: fall(each) for title, each in fits.items()}
    found.add("anfis_overfits", falls, unaffected=unaffected["ANFIS"])
    found.add("alm_generalises", {title: fall(each, each["ALM"].falls) for title, each in fits.items()})


def _outputs(
    detectors: Mapping[str, _Fuzzy], rows: FloatArray, labels: BoolArray, splits: Sequence[Split]
) -> dict[tuple[str, str], pd.DataFrame]:
    """Return each system's targets and outputs, in training and in test, pooled over the first repeat."""

    def of_a_split(system: Any, train: IntArray, test: IntArray) -> list[pd.DataFrame]:
        fitted = evaluation.fit(system, rows, labels, train)
        return [
            pd.DataFrame({"target": 1.0 * labels[part], "output": fitted.decision_function(rows[part]) + 0.5})
            for part in (train, test)
        ]

    pooled = {}
    for name, detector in detectors.items():
        task, one_round = partial(of_a_split, detector.model()[1:]), evaluation.first_round(splits)
        by_split = evaluation.over_splits(task, one_round, detector.n_jobs, threads=True)
        for at, part in enumerate(("training", "test")):
            pooled[name, part] = pd.concat([each[at] for each in by_split], ignore_index=True)
    return pooled


def _add_selections(
    found: Replication, detector: _Fuzzy, measured: pd.DataFrame, labels: BoolArray, groups: AnyArray,
    splits: Sequence[Split], theirs: list[str],
) -> list[str]:  # fmt: skip
    """Select from each training set, and from all the segments. Return the latter's features."""
    features, selector = measured.to_numpy(), detector._selector()

    def select(train: IntArray, _: IntArray) -> IntArray:
        return evaluation.fit(selector, features, labels, train, groups).order_

    in_folds = evaluation.over_splits(select, splits, detector.n_jobs, threads=True)
    ours = list(measured.columns[selector.fit(features, labels, groups).order_])
    shared = len(set(ours) & set(theirs))
    found.add("four_features", Finding(shared == 4, f"{shared} shared; ours are {', '.join(ours)}"))
    found.metrics["different_selections"] = len({frozenset(each.tolist()) for each in in_folds})
    times = np.bincount(np.concatenate(in_folds), minlength=features.shape[1])
    counts = pd.DataFrame({"times": times, "ours": measured.columns.isin(ours)}, measured.columns)
    found.tables["selections"] = counts[(times > 0) | measured.columns.isin([*ours, *theirs])]
    return ours


def _selected_by_alm(
    detector: _Fuzzy, measured: pd.DataFrame, labels: BoolArray, splits: Sequence[Split]
) -> list[str]:
    """Return the features of a forward selection in which ALM judges the candidates."""
    features, system = measured.to_numpy(), detector.model()[1:]
    chosen: list[int] = []

    def hits(candidate: int) -> int:
        rows = features[:, [*chosen, candidate]]
        return sum(
            np.sum(system.fit(rows[train], labels[train]).predict(rows[test]) == labels[test])
            for train, test in splits
        )

    for _ in range(detector.n_features):
        chosen.append(max((k for k in range(features.shape[1]) if k not in chosen), key=hits))
    return list(measured.columns[chosen])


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
