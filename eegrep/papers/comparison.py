"""Any detectors side by side: `eegrep.compare`, and the entrants of the comparison chapter."""

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.dummy import DummyClassifier

from eegrep import evaluation
from eegrep.checks import FloatArray, check_whole
from eegrep.datasets import Segments, _scale
from eegrep.evaluation import Outcome
from eegrep.evaluation.problem import positive_class, strictest_groups
from eegrep.papers import _compared, catalogue, simple
from eegrep.papers.base import Detector
from eegrep.papers.contest import _both, _contest, contest, is_ours, measure

RATES = ("balanced_accuracy", "accuracy", "sensitivity", "specificity")


class Majority(Detector):
    """Always the larger class. In a contest that is the larger of all the rows, not of a split's."""

    title = "Majority class"

    def features(self, signals: FloatArray) -> FloatArray:
        return np.zeros((len(signals), 1))

    def model(self) -> Any:
        return DummyClassifier()


BASELINES = {"band_powers": simple.BandPowers, "amplitude": simple.Amplitude, "majority": Majority}


def compare(
    detectors: str | Iterable[Any] | Mapping[str, Any],
    data: Segments,
    positive: str | None = None,
    folds: int = 10,
    repeats: int = 5,
    seed: int = 0,
    n_jobs: int = 1,
) -> pd.DataFrame:
    """Score detectors on the same folds, with each of `data.groups` on one side. Return a row a detector.

    The columns are `balanced_accuracy`, `accuracy`, `sensitivity` and `specificity`, as fractions; `auc`; for
    each baseline B of `amplitude`, `band_powers` and `majority`, `gain_over_B` in balanced accuracy with its
    paired test's `p_B`. Each rate and gain has its 95% interval in `..._low` and `..._high`. `attrs` holds
    the `positive` class, the number of `folds`, `notes`, and the `baselines`' own balanced accuracies.

    The table carries three more: `.outputs`, every held-out output and score; `.by_person`, each group's
    rates; and `.pairs`, the adjusted test between any two detectors. `eegrep.plot_comparison` draws it.

    :param detectors: Names for `eegrep.detector`, or `{name: classifier}`. A classifier is given raw segments
        and True for the positive class, and their groups if it takes them. A name may be `file.py:function`.
    :param positive: The class to tell from all the others; by default S or seizure.
    :param seed: Seeds the folds, the named detectors, and any `random_state` that is None.
    :param n_jobs: Cores to use; -1 is all. It changes no result.

    >>> import eegrep
    >>> table = compare(["line_length"], eegrep.load("simulated", max_segments=10, epoch_seconds=3), folds=5)
    >>> table.index.tolist(), table.columns[:3].tolist()
    (['line_length'], ['balanced_accuracy', 'balanced_accuracy_low', 'balanced_accuracy_high'])
    """
    if not isinstance(data, Segments):
        raise ValueError("data must be Segments; make them with eegrep.load or eegrep.Segments")
    chosen = {
        name: _prepared(name, each, data.fs, check_whole("seed", seed, 0), n_jobs)
        for name, each in _by_name(detectors).items()
    }
    positive = positive_class(data.counts, positive)
    labels = data.labels == positive
    groups, notes = strictest_groups(labels, data.groups, data.records, data.originals)
    doubts = _scale.notes_on(data.signals)
    for note in [*notes, *doubts.values()]:
        warnings.warn(note, stacklevel=2)
    notes += [note for doubt, note in doubts.items() if not any(doubt in each for each in data.notes)]
    splits = evaluation.k_fold(labels, groups, folds, repeats, seed)

    simplest = {name: kind(data.fs) for name, kind in BASELINES.items()}
    baselines = contest(simplest, measure(simplest, data.signals), labels, splits, groups, n_jobs)
    outcomes, outputs = {}, {}
    features = measure(chosen, data.signals)
    for name, both in _contest(chosen, features, labels, splits, groups, n_jobs, False, _both).items():
        outcomes[name] = replace(both, predictions=[each["output"] for each in both.predictions])
        scores = np.concatenate(both.predictions)["score"]
        outputs[name] = _compared.outputs(outcomes[name], scores, data.names, groups)
        if np.isnan(scores).any():
            notes.append(f"{name}: it has no working decision_function or predict_proba, and so no AUC")
    rows = [_row(outcomes[name], baselines) | {"auc": _compared.auc(outputs[name])} for name in chosen]
    table = _compared.Comparison(rows, pd.Index(list(chosen), name="detector"))
    table.outputs = pd.concat(outputs, names=["detector"]).reset_index(0).reset_index(drop=True)
    table.by_person, table.pairs = _compared.by_person(table.outputs), _compared.pairs(outcomes)
    titles = {
        name: _own_title(each) or getattr(each, "title", "") * (name in catalogue.kinds())
        for name, each in chosen.items()
    }
    table.titles = {name: titles[name] or str(name) for name in chosen}
    table.attrs = {
        "data": data.source,
        "positive": positive,
        "folds": len(evaluation.first_round(splits)),
        "notes": [*data.notes, *notes, *length_notes(simplest | chosen, data.signals.shape[-1])],
        "baselines": {name: outcome.balanced_accuracy.value for name, outcome in baselines.items()},
    }
    return table


def entrants(detectors: Iterable[str], fs: float, seed: int = 0, n_jobs: int = 1) -> dict[str, Any]:
    """Return the chapter's detectors by title: the chosen ones, then the three baselines."""
    found: dict[str, Any] = {}
    for text in [*(each for each in detectors if each not in BASELINES), *BASELINES]:
        made = _prepared(text, BASELINES[text](fs) if text in BASELINES else text, fs, seed, n_jobs)
        if isinstance(made, Detector) and ":" in text:
            made.n_jobs = n_jobs
        title = Path(text).name if ":" in text else made.title or text
        if ":" in text and (own := _own_title(made)) and own not in {*found, *_taken_titles()}:
            title = _Titled(own, key_of(title))
        if key_of(title) in map(key_of, found):
            raise ValueError(f"detectors has two that are called {title}; rename a file or a function")
        found[title] = made
    return found


def check_lengths(detectors: Mapping[str, Any], samples: int) -> None:
    """Refuse segments that are too short for any of the detectors. The one that needs most is named."""
    known = [each for each in detectors.values() if isinstance(each, Detector) and is_ours(each)]
    for each in sorted(known, key=lambda each: -each.least_length().samples):
        each.check_length(samples, "leave it out of detectors")


def length_notes(detectors: Mapping[str, Any], samples: int) -> list[str]:
    """Return what segments this short cost each detector, under its name."""
    return [
        f"{name}: {note}"
        for name, each in detectors.items()
        if isinstance(each, Detector)
        for note in each.length_notes(samples)
    ]


def key_of(title: str) -> str:
    """Return a title as it stands in the names of `metrics`.

    >>> key_of("Wavelet-HHT"), key_of("mine.py:forest")
    ('wavelet_hht', 'mine_py_forest')
    """
    return title.key if isinstance(title, _Titled) else re.sub(r"\W", "_", title.lower())


class _Titled(str):
    """A user's own title. The names of its `metrics` still follow its file and function, as released."""

    key: str

    def __new__(cls, title: str, key: str = "") -> "_Titled":
        made = super().__new__(cls, title)
        made.key = key
        return made


def _own_title(detector: Any) -> str:
    """Return the `title` that a user gave to a detector or its class, and not one inherited from ours."""
    holders = [
        detector,
        *(each for each in type(detector).__mro__ if not each.__module__.startswith("eegrep.")),
    ]
    titles = (getattr(each, "__dict__", {}).get("title") for each in holders)
    return next((" ".join(each.split()) for each in titles if isinstance(each, str)), "")


def _taken_titles() -> set[str]:
    return {Majority.title, *(kind.title for kind in catalogue.kinds().values())}


def check(data: Segments, parameters: Mapping[str, Any], smallest_training: int) -> None:
    """Make each detector, and pass one segment through its features."""
    detectors = entrants(parameters["detectors"], data.fs)
    check_lengths(detectors, data.signals.shape[1])
    measure(detectors, data.signals[:1])


def _by_name(detectors: Any) -> dict[str, Any]:
    if isinstance(detectors, Mapping):
        pairs = list(detectors.items())
    else:
        listed = [detectors] if isinstance(detectors, str) or hasattr(detectors, "fit") else detectors
        pairs = [(each if isinstance(each, str) else type(each).__name__, each) for each in listed]
    if not pairs or len(dict(pairs)) < len(pairs):
        raise ValueError("detectors needs one or more, with different names; give them as {name: classifier}")
    return dict(pairs)


def _prepared(name: str, given: Any, fs: float, seed: int, n_jobs: int) -> Any:
    made = catalogue.from_text(given, fs, seed, n_jobs) if isinstance(given, str) else given
    made = catalogue.check_classifier(name, made)
    for part in (made, *made.get_params().values()):
        if isinstance(part, Detector) and not np.isclose(part.fs, fs):
            raise ValueError(f"detectors: {name} was made for fs={part.fs:g}, but the data are at {fs:g} Hz")
    return evaluation.seeded(made, seed)


def _row(outcome: Outcome, baselines: Mapping[str, Outcome]) -> dict[str, float]:
    row: dict[str, float] = {}
    for rate in RATES:
        row |= _with_interval(rate, getattr(outcome, rate))
    for name, baseline in baselines.items():
        test = evaluation.paired_test(outcome, baseline, balanced=True)
        row |= _with_interval(f"gain_over_{name}", test) | {f"p_{name}": test.p}
    return row


def _with_interval(name: str, estimate: Any) -> dict[str, float]:
    return {name: estimate.value, f"{name}_low": estimate.low, f"{name}_high": estimate.high}
