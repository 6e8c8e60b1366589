"""Behnam and Pourghassem: a wavelet map's negentropy (SFWM), the Hilbert-Huang spectrum's DSF, and a vote."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, cycle
from typing import Any

import numpy as np
import pandas as pd
import pywt
from sklearn.compose import make_column_transformer
from sklearn.decomposition import PCA
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

import eegrep
from eegrep import evaluation
from eegrep.checks import AnyArray, FloatArray, check_choice, check_positive, check_whole
from eegrep.datasets import Segments, chbmit, clips
from eegrep.datasets.segments import spread_evenly
from eegrep.evaluation import Difference, Estimate, Outcome
from eegrep.evaluation.problem import positive_class, strictest_groups
from eegrep.features.kaiser import kaiser_taps
from eegrep.models.neighbours import NeighbourVote
from eegrep.papers import _wavelet_hht_tables as tables
from eegrep.papers import contest, findings
from eegrep.papers.base import Detector, Least
from eegrep.papers.readings import MAIN, Reading, readings_of
from eegrep.papers.replication import Replication

DSF_COLUMNS = {"distance": "DSF", "height": "height"}
SFWM_COLUMNS = {"component": [0, 1, 2, 3], "first quarter": [0]}
MOST_GROUPS_LEFT_OUT = 30
MAP_SAMPLES = 20
CLIPS = "chbmit_clips"
_KS, _UNFILTERED = (3, 5, 7, 9), "No filter"


class WaveletDetector(Detector):
    """SFWM and DSF of one narrow band, then a vote of neighbours.

    :param filtered: Apply the band-pass filter.
    :param dsf: The whole "distance" between the spectrum's extremes, or only its "height".
    :param sfwm: The first principal "component" of the four negentropies, or that of the "first quarter".
    """

    title = "Wavelet-HHT"
    band_low: float = 22
    band_high: float = 30
    transition: float = 0.2
    ripple: float = 0.1
    levels: int = 10
    grey_levels: int = 256
    moments_of: str = "pixels"
    imfs: int = 10
    scale: bool = False
    neighbours: int = 5
    filtered: bool = True
    dsf: str = "distance"
    sfwm: str = "component"

    def least_length(self) -> Least:
        waves = int(np.ceil(2 * self.fs / check_positive("band_high", self.band_high)))
        if self.filtered and waves > MAP_SAMPLES:
            return Least(waves, f"sifting takes two waves of {self.band_high:g} Hz", "raise band_high")
        return Least(MAP_SAMPLES, "a quarter of the map with two tiles always has the same negentropy")

    def length_notes(self, samples: int) -> list[str]:
        if not self.filtered:
            return []
        notes, depth = [], pywt.dwt_max_level(samples, "db4")
        if samples < (taps := len(kaiser_taps(*self._filter()))):
            notes.append(
                f"The segments are shorter than the filter's {taps} weights, so the band's edges are about "
                f"{self.fs / samples:.2g} Hz wide, not {self.transition:g}; and the wavelet map stops at "
                f"level {min(depth, self.levels)}"
            )
        if depth < self.levels and (slowest := self.fs / 2 ** (depth + 1)) > self.band_low:
            missed = "all" if slowest >= self.band_high else "part"
            notes.append(
                f"The wavelet map of so short a segment reaches down to {slowest:.3g} Hz only, so SFWM "
                f"misses {missed} of the band"
            )
        return notes

    def negentropies(self, signals: FloatArray) -> pd.DataFrame:
        """Return the negentropy of each quarter of the wavelet map."""
        self.check_length(np.shape(signals)[-1])
        drawing = self.levels, self.grey_levels, self.moments_of
        return self.extract(eegrep.wavelet_map_features, signals, *self._filter(), *drawing)

    def legs(self, signals: FloatArray) -> pd.DataFrame:
        """Return DSF and its legs."""
        self.check_length(np.shape(signals)[-1])
        return self.extract(eegrep.hilbert_huang_features, signals, *self._filter(), self.imfs)

    def features(self, signals: FloatArray) -> pd.DataFrame:
        column = DSF_COLUMNS[check_choice("dsf", self.dsf, DSF_COLUMNS)]
        return self.negentropies(signals).join(self.legs(signals)[column])

    def model(self) -> Pipeline:
        quarters = SFWM_COLUMNS[check_choice("sfwm", self.sfwm, SFWM_COLUMNS)]
        return make_pipeline(
            make_column_transformer((PCA(1), quarters), ("passthrough", [4])),  # SFWM, and DSF
            StandardScaler(with_std=self.scale),
            NeighbourVote(check_whole("neighbours", self.neighbours)),
        )

    def _filter(self) -> tuple[Any, ...]:
        band = (float(self.band_low), float(self.band_high)) if self.filtered else None
        return self.fs, band, self.transition, self.ripple


DETECTORS = {"wavelet_hht": WaveletDetector}


def check(data: Segments, parameters: Mapping[str, Any], smallest_training: int) -> None:
    """Filter one segment, and fetch the scalp EEG that the default run uses."""
    check_whole("neighbours", parameters["neighbours"], 1, smallest_training)
    detector = WaveletDetector.for_chapter(data.fs, parameters)
    detector.check_length(data.signals.shape[1])
    try:
        detector.negentropies(data.signals[:1])
    except ValueError as error:
        raise ValueError(f"{error}; set band_low and band_high") from error
    if data.source != "bonn" and parameters["extras"]:
        example = data.signals[data.labels == positive_class(data.counts, parameters["positive"])][:1]
        if not detector.legs(example)["modes"].all():
            raise ValueError(
                "the chapter sifts the first positive segment, whose band has too few waves to give a mode; "
                "use longer segments (epoch_seconds), or set extras to False"
            )
    if data.source == "bonn" and parameters["extras"]:
        chbmit.fetch_excerpts()
        clips.fetch(CLIPS)


def measure(
    parts: Iterable[Segments], detector: WaveletDetector, variants: Mapping[str, WaveletDetector]
) -> tuple[pd.DataFrame, FloatArray, dict[str, AnyArray]]:
    """Pass once over the parts of a data set, at its own sampling rate, keeping no samples.

    Return a table of the segments with DSF's legs, the detector's features, and those of each variant.
    """
    rows, features, others = [], [], []
    for part in parts:
        detector, variants = (
            detector.but(fs=part.fs),
            {name: each.but(fs=part.fs) for name, each in variants.items()},
        )
        about = {"name": part.names, "label": part.labels, "group": part.groups, "record": part.records}
        rows.append(detector.legs(part.signals).assign(**about, deviation=part.signals.std(axis=1)))
        features.append(detector.features(part.signals))
        others.append(contest.measure(variants, part.signals))
    joined = {name: np.concatenate([each[name] for each in others]) for name in variants}
    return pd.concat(rows, ignore_index=True), np.concatenate(features), joined


def experiment(
    detector: WaveletDetector, segments: pd.DataFrame, features: FloatArray, test_share: float, repeats: int
) -> dict[str, Outcome]:
    """Score the paper's protocol, the leak-free ones, and the baselines on the splits of the strictest."""
    labels, model = segments["positive"].to_numpy(), detector.model()
    groups, drawing = segments["group"].to_numpy(str), (test_share, repeats, detector.random_state)
    mixed = evaluation.holdouts(labels, segments["name"].to_numpy(str), *drawing)
    results = {
        "Paper's protocol": evaluation.cross_validate(
            model[1:], model[0].fit_transform(features), labels, mixed
        )
    }
    leak_free = {"Leak-free": evaluation.holdouts(labels, groups, *drawing)}
    if len(set(groups)) <= min(len(groups) / 2, MOST_GROUPS_LEFT_OUT):
        leak_free["Leaving one out"] = evaluation.leave_one_out(labels, groups)
    for name, splits in leak_free.items():
        results[name] = evaluation.cross_validate(model, features, labels, splits)
    return results | evaluation.baselines(segments["deviation"].to_numpy(), labels, splits)


def strictest(results: Mapping[str, Outcome]) -> Outcome:
    """Return the outcome of an `experiment` that says most about a new patient."""
    return results.get("Leaving one out", results["Leak-free"])


class Trial:
    """The method under one reading, and the tests of what the paper says of it. All resample the people.

    It uses the random splits of an `experiment`, or its strictest if the reading keeps people apart.
    """

    def __init__(
        self, reading: Reading, detector: WaveletDetector, segments: pd.DataFrame, features: FloatArray,
        results: Mapping[str, Outcome],
    ) -> None:  # fmt: skip
        self.detector, self.segments, apart = (
            reading.applied(detector),
            segments,
            reading.protocol == "people apart",
        )
        like = strictest(results) if apart else results["Paper's protocol"]
        self.labels, self.splits, self.people = like.labels, like.splits, segments["group"].to_numpy(str)
        reducer, everything = self.detector.model()[0], np.arange(len(features))
        fitted_to = [train for train, _ in self.splits] if apart else [everything]
        self._planes = [
            evaluation.fit(reducer, features, self.labels, rows).transform(features) for rows in fitted_to
        ]
        self._scored: dict[str, Outcome] = {}
        self.outcome = self.score()

    def score(self, columns: Sequence[int] = (0, 1), **choices: Any) -> Outcome:
        """Let the neighbours vote on SFWM (column 0), DSF (1) or both."""
        detector = self.detector.but(**choices)
        if (key := repr((list(columns), detector.get_params()))) not in self._scored:
            predictions = []
            for (train, test), plane in zip(self.splits, cycle(self._planes)):
                rows, vote = plane[:, list(columns)], detector.model()[1:]
                predictions.append(vote.fit(rows[train], self.labels[train]).predict(rows[test]))
            self._scored[key] = Outcome(self.labels, self.splits, predictions)
        return self._scored[key]

    def accuracy(self, ks: Iterable[int] = ()) -> Estimate:
        """Return its own accuracy, or the mean with these numbers of neighbours."""
        outcome = evaluation.pool([self.score(neighbours=k) for k in ks] or [self.outcome])
        return evaluation.scores_by_person(outcome, self.people, self.detector.random_state)["Accuracy"]

    def lead_over(self, rival: Outcome, score: str = "Balanced accuracy") -> Difference:
        return evaluation.paired_by_person(
            self.outcome, rival, self.people, score, self.detector.random_state
        )

    def leads(self) -> dict[str, Difference]:
        """Return its lead in balanced accuracy over simpler things. Any constant answer scores a half."""
        silent = Outcome(self.labels, self.splits, [np.zeros(len(test), bool) for _, test in self.splits])
        simple = evaluation.baselines(self.segments["deviation"].to_numpy(), self.labels, self.splits)
        rivals = {
            "chance": silent, "amplitude": simple["Amplitude threshold"], "DSF alone": self.score([1]),
            "SFWM alone": self.score([0]),
        }  # fmt: skip
        return {name: self.lead_over(rival) for name, rival in rivals.items()}

    def leads_over_k(self, others: Iterable[int]) -> dict[str, Difference]:
        """Return its lead in accuracy, by which the paper chooses, over other numbers of neighbours."""
        return {f"K = {k}": self.lead_over(self.score(neighbours=k), "Accuracy") for k in others}


def replicate(
    data: Segments | Iterable[Segments], *, positive: str | None = None, test_share: float = 0.3,
    repeats: int = 20, max_segments: int | None = None, excerpt_seconds: float = 2, seed: int = 0,
    n_jobs: int = 1, **choices: Any,
) -> Replication:  # fmt: skip
    """Run the paper's experiment under each reading, and take each part of its method out in turn.

    The claims are about the scalp. So the Bonn sets are scored, but the results by claim then come from
    the CHB-MIT clips, which are fetched if need be.

    :param data: The segments; or their parts, one at a time, if they are too many to hold at once.
    :param max_segments: As in `eegrep.load`, for the clips and excerpts that are loaded here.
    :param excerpt_seconds: The length of an epoch of the CHB-MIT excerpts, which go with the Bonn sets.
    :param choices: The detector's, as in `eegrep.detector`.
    """
    found = Replication("wavelet_hht")
    parts = iter(data if isinstance(data, Iterable) else [data])
    first: Any = next(parts, None)
    if isinstance(data, Segments) or not isinstance(first, Segments):
        first, positive = found.checked(first, positive)
    detector: Any = eegrep.detector("wavelet_hht", first.fs, seed=seed, n_jobs=n_jobs, **choices)
    readings = readings_of("wavelet_hht")
    unfiltered = {_UNFILTERED: detector.but(filtered=False)}
    variants = unfiltered | {title: each.applied(detector) for title, each in readings.items()}

    def run(
        parts: Iterable[Segments], variants: Mapping[str, WaveletDetector], positive: str | None = "seizure"
    ) -> _Run:
        segments, features, varied = measure(parts, detector, variants)
        segments["positive"] = segments["label"] == positive_class(
            segments["label"].unique().tolist(), positive
        )
        about = segments[["label", "group", "record"]].to_numpy(str)
        segments["group"], notes = strictest_groups(*about.T)
        found.notes += notes
        return _Run(segments, features, varied, experiment(detector, segments, features, test_share, repeats))

    def clips_of(channel: str, seconds: float) -> Segments:
        return eegrep.load(CLIPS, channel=channel, epoch_seconds=seconds, max_segments=max_segments)

    is_bonn, judged_on = first.source == "bonn", first
    runs = {first.source: run(chain([first], parts), unfiltered if is_bonn else variants, positive)}
    found.metrics["paper_protocol_accuracy"] = runs[first.source].results["Paper's protocol"].accuracy.value
    found.metrics["holdout_accuracy"] = runs[first.source].results["Leak-free"].accuracy.value
    found.tables["voronoi"] = tables.ranked_sample(runs[first.source].plane(detector), seed)
    if is_bonn:
        judged_on = clips_of("C3-P3", 30)
        runs[CLIPS] = run([judged_on], variants)
        excerpts = chbmit.load_excerpts(excerpt_seconds)
        found.details["excerpts"] = excerpts = excerpts[spread_evenly(excerpts.labels, max_segments)]
        _add_scalp_metrics(found, runs[CLIPS], run([excerpts], {}))

    source, seconds = judged_on.source, judged_on.signals.shape[1] / judged_on.fs
    tried, trials = runs[source], {}
    for title, reading in readings.items():
        if reading.protocol != "other channel":
            trials[title] = Trial(reading, detector, tried.segments, tried.varied[title], tried.results)
        elif source == CLIPS and (is_bonn or first.sha256 == clips_of("C3-P3", seconds).sha256):
            other = run([clips_of("C4-P4", seconds)], {}, "seizure" if is_bonn else positive)
            trials[title] = Trial(reading, detector, other.segments, other.features, other.results)

    gains = {name: each.ablation(detector) for name, each in runs.items()}
    found.details |= {"segments": tried.segments, "results": tried.results, "gains": gains}
    found.tables["ablation"] = pd.DataFrame(gains).map(str)
    _add_findings(found, trials, source)
    _add_accuracies(found, trials, source)
    evidence = f"keeping only that band adds {gains[source]['The filter']}"
    found.add("band_suits", {MAIN: findings.Finding(None, evidence)}, source)
    found.metrics |= tables.implied_by_the_paper()
    return found


@dataclass(frozen=True)
class _Run:
    """What `measure` and `experiment` return for one data set."""

    segments: pd.DataFrame
    features: FloatArray
    varied: Mapping[str, AnyArray]
    results: Mapping[str, Outcome]

    def plane(self, detector: WaveletDetector) -> pd.DataFrame:
        both = pd.DataFrame(detector.model()[0].fit_transform(self.features), columns=["SFWM", "DSF"])
        return both.assign(positive=self.segments["positive"])

    def ablation(self, detector: WaveletDetector) -> dict[str, Difference]:
        """Return the balanced accuracy that each part adds, on the strictest splits."""
        whole, vote = strictest(self.results), detector.model()[1:]
        without = {
            "The filter": (detector.model(), self.varied[_UNFILTERED]),
            "SFWM": (vote, self.features[:, 4:]),
            "DSF": (make_pipeline(PCA(1), vote), self.features[:, :4]),
        }
        people, added = self.segments["group"].to_numpy(str), {}
        for part, (model, columns) in without.items():
            rest = evaluation.cross_validate(model, columns, whole.labels, whole.splits)
            added[part] = evaluation.paired_by_person(whole, rest, people, seed=detector.random_state)
        return added


def _add_scalp_metrics(found: Replication, on_clips: _Run, on_excerpts: _Run) -> None:
    for name, each in {"clips": on_clips, "excerpts": on_excerpts}.items():
        found.metrics[f"{name}_accuracy"] = strictest(each.results).accuracy.value
        found.metrics[f"{name}_balanced_accuracy"] = strictest(each.results).balanced_accuracy.value
    found.metrics["clips_paper_protocol_accuracy"] = on_clips.results["Paper's protocol"].accuracy.value
    found.metrics["clips_baseline_accuracy"] = on_clips.results["Amplitude threshold"].accuracy.value
    found.tables["excerpts"] = on_excerpts.segments["label"].value_counts().to_frame("epochs")


def _add_findings(found: Replication, trials: Mapping[str, Trial], source: str) -> None:
    leads = {title: trial.leads() for title, trial in trials.items()}
    over_k = {title: trial.leads_over_k([3, 7, 9]) for title, trial in trials.items()}
    rivals = {
        "beats_chance": "chance", "beats_amplitude": "amplitude", "sfwm_helps": "DSF alone",
        "dsf_helps": "SFWM alone",
    }  # fmt: skip
    results: dict[str, dict[str, Any]] = {
        claim: {title: each[rival] for title, each in leads.items()} for claim, rival in rivals.items()
    }
    found.tables["adds"] = tables.intervals({claim: results[claim] for claim in ("sfwm_helps", "dsf_helps")})
    results["five_is_best"] = {title: findings.is_best(each) for title, each in over_k.items()}
    titles, not_run = readings_of("wavelet_hht"), findings.Finding(None, "not run: no other channel to try")
    for claim, by_reading in results.items():
        listed = {title: by_reading.get(title, not_run) for title in titles}
        found.add(claim, listed, source, unaffected=titles.keys() - trials.keys())
    found.details |= {"leads": leads, "over_k": over_k}


def _add_accuracies(found: Replication, trials: Mapping[str, Trial], source: str) -> None:
    found.details["accuracy"] = {title: trial.accuracy() for title, trial in trials.items()}
    for k in _KS:
        found.add(f"accuracy.{k}", {title: trial.accuracy([k]) for title, trial in trials.items()}, source)
    together = {title: trial.accuracy(_KS) for title, trial in trials.items()}
    errors = {
        title: Estimate(1 - each.value, 1 - each.high, 1 - each.low) for title, each in together.items()
    }
    found.add("mean_error", errors, source)

    main = trials[MAIN]
    ks = range(1, min(11, *(len(train) for train, _ in main.splits)) + 1)
    found.tables["neighbours"] = pd.DataFrame(
        {k: tables.four_answers(main.score(neighbours=k), main.accuracy([k])) for k in ks}
    ).T
    variances = np.var([100 * main.score(neighbours=k).split_scores() for k in _KS if k in ks], 0, ddof=1)
    found.add("error_variance", Estimate(variances.mean(), *np.percentile(variances, [2.5, 97.5])), source)
