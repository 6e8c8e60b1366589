"""Zare, Boostani and Zolghadr Jahromi: time-frequency energies, AIS-RCA, and the nearest neighbour."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import MinMaxScaler, minmax_scale

import eegrep
from eegrep import evaluation
from eegrep.checks import AnyArray, BoolArray, FloatArray, IntArray, check_choice, check_whole
from eegrep.datasets import Segments
from eegrep.evaluation import Difference, Estimate, Outcome, Split
from eegrep.models.neighbours import NeighbourVote
from eegrep.papers import claims, findings
from eegrep.papers.base import Detector, Least
from eegrep.papers.readings import Reading
from eegrep.papers.replication import Replication, _pair

AFTER_THE_CELLS = {"n_components", "eigenvectors", "neighbours"}
_DIMENSIONS, _NEIGHBOURS = (1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 66), (1, 3, 5, 7, 9, 15)
_MAIN, _SCALED_FIRST = Reading({"leak_free": True}), Reading({"leak_free": False})
_OTHER_KINDS = ("Fourier", "wavelet", "entrop", "chaotic")  # of feature, as the quoted methods name them


class AISRCADetector(Detector):
    """Energies in tiles of the Wigner-Ville plane, reduced by AIS-RCA, then a vote of neighbours.

    :param adaptive: Take the chunklets from AD-AIRS; if False, from plain AIRS.
    """

    title = "AIS-RCA"
    time_window: int = 64
    lag_window: int = 512
    time_parts: int = 5
    energy: str = "absolute"
    analytic: bool = True
    n_components: int = 8
    eigenvectors: str = "largest"
    neighbours: int = 1
    clonal_rate: float = 10
    hypermutation_rate: float = 2
    stimulation_threshold: float = 0.9
    resources: float = 150
    affinity_scalar: float = 0.2
    adaptive: bool = True

    def least_length(self) -> Least:
        return Least(
            check_whole("time_parts", self.time_parts), "each tile takes a sample", "lower time_parts"
        )

    def length_notes(self, samples: int) -> list[str]:
        notes = []
        if samples < self.lag_window - 1:
            notes.append(
                f"The segments are shorter than the lag window of {self.lag_window} samples, so the plane "
                f"blurs frequency by about {self.fs / samples:.2g} Hz; the narrowest tiles are 2 Hz high"
            )
        if samples < self.time_parts * (self.time_window - 1):
            notes.append(
                f"A tile is {samples / self.time_parts:.3g} samples long, less than the time window of "
                f"{self.time_window}, so neighbouring tiles share their energy; lower time_window or "
                "time_parts to part them"
            )
        return notes

    def energies(self, signals: FloatArray) -> pd.DataFrame:
        """Return the energy in each tile, and last the total."""
        self.check_length(np.shape(signals)[-1])
        windows = self.time_window, self.lag_window, self.time_parts, self.analytic
        return self.extract(eegrep.spwvd_energies, signals, self.fs, *windows)

    def features(self, signals: FloatArray) -> pd.DataFrame:
        kind = check_choice("energy", self.energy, ("absolute", "relative", "log"))
        table = self.energies(signals)
        total = np.maximum(table[["total"]].to_numpy(), np.finfo(float).tiny)
        if kind == "relative":
            table.iloc[:, :-1] /= total
        elif kind == "log":  # a tile of a Wigner-Ville plane can be slightly negative
            table.iloc[:] = np.log(np.maximum(table.to_numpy(), 1e-6 * total))
        return table

    def model(self) -> Pipeline:
        breeding = self.clonal_rate, self.hypermutation_rate, self.stimulation_threshold, self.resources
        immune = eegrep.AIRS(self.adaptive, *breeding, self.affinity_scalar, random_state=self.random_state)
        reducer = eegrep.AISRCA(self.n_components, self.eigenvectors, immune, random_state=self.random_state)
        return make_pipeline(reducer, NeighbourVote(check_whole("neighbours", self.neighbours)))


DETECTORS = {"ais_rca": AISRCADetector}


def check(data: Segments, parameters: Mapping[str, Any], smallest_training: int) -> None:
    """Refuse more neighbours than a training set has, and more tiles than a segment has samples."""
    AISRCADetector.for_chapter(data.fs, parameters).check_length(data.signals.shape[1])
    check_whole("neighbours", parameters["neighbours"], 1, smallest_training)


def replicate(
    data: Segments, *, positive: str | None = None, folds: int = 10, repeats: int = 5, seed: int = 0,
    n_jobs: int = 1, crossed: Collection[str] | None = None, **choices: Any,
) -> Replication:  # fmt: skip
    """Run the paper's two problems under each reading: the positive class against all, and against the first.

    :param crossed: The claims to compute under every reading, and not the main one alone; by default all.
    :param choices: The detector's, as in `eegrep.detector`.
    """
    found = Replication("ais_rca", crossed)
    data, positive = found.checked(data, positive)
    detector: Any = eegrep.detector("ais_rca", data.fs, seed=seed, n_jobs=n_jobs, **choices)
    problems = {"all": (data, "ZONF"), "pair": (_pair(data, positive), "Z")}

    under = {}
    for problem, (segments, other) in problems.items():
        labels = segments.labels == positive
        splits = evaluation.k_fold(labels, segments.groups, folds, repeats, seed)
        experiment = Experiment(segments.signals, labels, splits)
        under[problem] = partial(experiment.under, detector=detector)
        _add_rates(found, problem, other, under[problem])
        _add_plain(found, f"{problem}.plain", partial(experiment._plain, detector=detector))
        if problem == "pair" and len(found["pair.plain"]) > 1:  # the fact that helps to rule these out
            relative = experiment._plain(Reading({"energy": "relative", "unscaled": True}), detector)
            found.tables["relative, unscaled"] = pd.DataFrame([vars(relative.accuracy)])
        found.details[problem] = _outcomes(under[problem](_MAIN))

    _add_findings(found, under["all"])
    found.cross("beats_other_features", lambda each: _beats_the_quoted(under["pair"](each).method.accuracy))
    found.cross("near_the_best", lambda each: _near_the_best([own(each).method for own in under.values()]))
    _count_cells(found, under["all"](_SCALED_FIRST))
    whole, pair = found.details["all"], found.details["pair"]
    as_published = whole["AIS-RCA, scaled before the split"]
    found.metrics["paper_protocol_accuracy"] = as_published.accuracy.value
    found.metrics["pair_accuracy"] = pair["AIS-RCA"].accuracy.value
    found.tables["rates"] = pd.DataFrame({name: each.scores for name, each in whole.items()}).T.map(str)
    found.tables["splits"] = pd.DataFrame({"accuracy": as_published.split_scores()})
    return found


def _add_rates(found: Replication, problem: str, other: str, under: Callable[[Reading], "Trial"]) -> None:
    """The paper gives a sensitivity and a specificity for each of the two classes."""
    found.cross(f"{problem}.accuracy", lambda each: under(each).accuracy(under(each).method), others=True)
    for name in ("sensitivity.S", f"specificity.{other}"):
        found.cross(f"{problem}.{name}", lambda each: under(each).method.sensitivity)
    for name in ("specificity.S", f"sensitivity.{other}"):
        found.cross(f"{problem}.{name}", lambda each: under(each).method.specificity)


def _add_plain(found: Replication, claim: str, plain: Callable[[Reading], Outcome]) -> None:
    results = {
        title: plain(each).balanced_accuracy if "balanced" in each.choices else plain(each).accuracy
        for title, each in found.readings(claim, others=True).items()
        if each.choices["leak_free"] or "unscaled" not in each.choices  # which only repeats "unscaled"
    }
    found.add(claim, results)


def _outcomes(main: "Trial") -> dict[str, Outcome]:
    problem = main.experiment
    return {
        "AIS-RCA": main.method,
        "AIS-RCA, scaled before the split": problem.with_models(main.detector),
        "Plain 1-NN": main.plain,
        "Plain 1-NN, unscaled": problem._plain(Reading({"unscaled": True}), main.detector),
        **evaluation.baselines(problem.signals.std(axis=1), problem.labels, problem.splits),
    }


def _add_findings(found: Replication, under: Callable[[Reading], "Trial"]) -> None:
    def in_points(gain: Difference) -> Estimate:
        return Estimate(100 * gain.value, 100 * gain.low, 100 * gain.high)

    found.cross("beats_plain", lambda each: under(each).gain, others=True)
    found.cross("gain_over_plain", lambda each: in_points(under(each).gain))

    main = under(_MAIN)
    problem, detector = main.experiment, main.detector
    width = detector.rows(problem.signals[:1]).shape[1]
    sizes = sorted({min(size, width) for size in _DIMENSIONS})
    ks = [k for k in _NEIGHBOURS if k <= min(len(train) for train, _ in problem.splits)]
    found.cross(
        "eight_dimensions", lambda each: findings.suffices(under(each).leads("n_components", 8, sizes))
    )
    found.cross("one_neighbour", lambda each: findings.suffices(under(each).leads("neighbours", 1, ks)))
    for choice, tried in {"n_components": sizes, "neighbours": ks}.items():
        found.details[choice] = problem.varied(detector, choice, tried, leak_free=True)


def _beats_the_quoted(ours: Estimate) -> findings.Finding:
    """The quoted figures have no intervals, so ours is compared with them as the paper's is: as a number."""
    quoted = claims.paper("ais_rca")["quoted"]["others"]["Z-S"]
    bars = [min(score for _, method, score in quoted if kind in method) / 100 for kind in _OTHER_KINDS]
    above, clear = (sum(each > bar for bar in bars) for each in (ours.value, ours.low))
    evidence = f"{ours.value:.1%} is above a quoted figure for {above} of the 4 kinds of method, "
    evidence += f"and surely so for {clear}"
    return findings.decided(above == len(bars), ours.high < max(bars), evidence)


def _near_the_best(outcomes: Sequence[Outcome]) -> findings.Finding:
    """We take "very close" to mean within a point, or better."""
    quoted = claims.paper("ais_rca")["quoted"]["others"]
    bests = [max(row[-1] for row in quoted[problem]) / 100 for problem in ("ZONF-S", "Z-S")]
    pairs = list(zip((each.accuracy for each in outcomes), bests, strict=True))
    return findings.decided(
        all(ours.value >= best - findings.ONE_POINT for ours, best in pairs),
        any(ours.high < best - findings.ONE_POINT for ours, best in pairs),
        " and ".join(f"{ours.value:.1%} against their {100 * best:g}%" for ours, best in pairs),
    )


def _count_cells(found: Replication, main: "Trial") -> None:
    """AD-AIRS needs fewer cells if it does so in 95% of the splits."""
    variants = {"AIRS": main.detector.but(adaptive=False), "AD-AIRS": main.detector}
    found.tables["cells"] = cells = pd.DataFrame(
        {
            name: [len(model["aisrca"].immune_.cells_) for model in main.experiment.with_models(each).models]
            for name, each in variants.items()
        }
    )
    fewer, (plain, adaptive) = cells["AD-AIRS"] < cells["AIRS"], cells.mean()
    evidence = f"fewer in {fewer.sum()} of {len(cells)} splits; means {adaptive:.0f} and {plain:.0f}"
    found.add("fewer_cells", findings.decided(fewer.mean() >= 0.95, fewer.mean() <= 0.05, evidence))
    found.metrics |= {"cells_airs": plain, "cells_ad_airs": adaptive}


class Experiment:
    """One problem on given splits. Detectors that differ only after the immune step share their cells.

    The features are scaled before the split; or, if `leak_free`, inside each training set.
    """

    def __init__(self, signals: FloatArray, labels: BoolArray, splits: Sequence[Split]) -> None:
        self.signals, self.labels, self.splits = signals, labels, splits
        self._grown: dict[str, tuple[FloatArray, Outcome]] = {}
        self._scored: dict[str, Outcome] = {}
        self._measured: dict[str, FloatArray] = {}

    def with_models(self, detector: AISRCADetector, leak_free: bool = False) -> Outcome:
        """Score the first detector that was given with these cells, keeping each split's model."""
        return self._grow(detector, leak_free)[1]

    def varied(
        self, detector: AISRCADetector, choice: str, values: Iterable[Any], leak_free: bool = False
    ) -> dict[Any, Outcome]:
        """Score each value of a choice that acts after the immune step."""
        features, outcome = self._grow(detector, leak_free)
        keys = {each: repr((detector.get_params() | {choice: each}, leak_free)) for each in values}
        if new := {
            key: detector.but(**{choice: each}) for each, key in keys.items() if key not in self._scored
        }:
            self._scored |= with_the_same_cells(outcome, features, new)
        return {each: self._scored[key] for each, key in keys.items()}

    def under(self, reading: Reading, detector: AISRCADetector) -> "Trial":
        """Score AIS-RCA and plain 1-NN under one reading."""
        detector = reading.applied(detector)
        leak_free = reading.choices.get("leak_free", reading.protocol == "leak-free")
        balanced = reading.choices.get("balanced", reading.protocol == "balanced")
        (method,) = self.varied(detector, "neighbours", [detector.neighbours], leak_free).values()
        return Trial(self, detector, method, self._plain(reading, detector), leak_free, balanced)

    def _plain(self, reading: Reading, detector: AISRCADetector) -> Outcome:
        """Score plain 1-NN, which leaves out the total energy and needs no cells."""
        detector = reading.applied(detector)
        leak_free = reading.choices.get("leak_free", reading.protocol == "leak-free")
        scaling = "never" if reading.choices.get("unscaled") else "inside" if leak_free else "first"
        if (key := repr((scaling, detector.get_params()))) not in self._scored:
            tiles = self._features(detector)[:, :-1]
            tiles = minmax_scale(tiles) if scaling == "first" else tiles
            vote = (
                make_pipeline(MinMaxScaler(), NeighbourVote(1)) if scaling == "inside" else NeighbourVote(1)
            )
            self._scored[key] = evaluation.cross_validate(vote, tiles, self.labels, self.splits)
        return self._scored[key]

    def _features(self, detector: AISRCADetector) -> FloatArray:
        if (key := repr(detector.get_params())) not in self._measured:
            self._measured[key] = detector.features(self.signals).to_numpy()
        return self._measured[key]

    def _grow(self, detector: AISRCADetector, leak_free: bool) -> tuple[FloatArray, Outcome]:
        early = {name: value for name, value in detector.get_params().items() if name not in AFTER_THE_CELLS}
        if (key := repr((early, leak_free))) not in self._grown:
            features = self._features(detector)
            features = features if leak_free else minmax_scale(features)
            model = detector.model().set_params(aisrca__scale=leak_free)
            labels = self.labels  # or each task would take all that `self` holds to its worker

            def fitted(train: IntArray, _: IntArray) -> Pipeline:
                return evaluation.fit(model, features, labels, train)

            models = evaluation.over_splits(fitted, self.splits, detector.n_jobs, threads=True)
            predictions = [
                each.predict(features[test]) for each, (_, test) in zip(models, self.splits, strict=True)
            ]
            self._grown[key] = features, Outcome(self.labels, self.splits, predictions, models)
        return self._grown[key]


@dataclass(frozen=True)
class Trial:
    """AIS-RCA and plain 1-NN under one reading, which also says what "accuracy" means."""

    experiment: Experiment
    detector: AISRCADetector
    method: Outcome
    plain: Outcome
    leak_free: bool
    balanced: bool

    def accuracy(self, outcome: Outcome) -> Estimate:
        return outcome.balanced_accuracy if self.balanced else outcome.accuracy

    @property
    def gain(self) -> Difference:
        """Of AIS-RCA over plain 1-NN."""
        return evaluation.paired_test(self.method, self.plain, self.balanced)

    def leads(self, choice: str, chosen: int, values: Iterable[int]) -> dict[int, Difference]:
        """Return by how much the chosen value of a choice beats each other."""
        outcomes = self.experiment.varied(self.detector, choice, {chosen, *values}, self.leak_free)
        own = outcomes.pop(chosen)
        return {each: evaluation.paired_test(own, outcomes[each], self.balanced) for each in sorted(outcomes)}


def with_the_same_cells(
    outcome: Outcome, features: FloatArray, variants: Mapping[Any, AISRCADetector]
) -> dict[Any, Outcome]:
    """Score variants that differ only after the immune step, from the cells of an outcome's kept models."""
    labels = outcome.labels
    reducers = {
        train.tobytes(): model[0] for (train, _), model in zip(outcome.splits, outcome.models, strict=True)
    }

    def predict(train: IntArray, test: IntArray) -> list[AnyArray]:
        reducer, predictions = reducers[train.tobytes()], []
        spaces = {
            kind: reducer.rewhitened(features[train], features.shape[1], kind).transform(features)
            for kind in {each.eigenvectors for each in variants.values()}
        }
        for each in variants.values():
            space = spaces[each.eigenvectors][:, : each.n_components]
            predictions.append(each.model()[-1].fit(space[train], labels[train]).predict(space[test]))
        return predictions

    return dict(zip(variants, evaluation.cross_validate_many(predict, labels, outcome.splits), strict=True))
