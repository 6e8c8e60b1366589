"""Fit a detector as the chapter on new patients does, and score it on people whom it has not seen."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from eegrep import datasets, evaluation
from eegrep._detection import NOTICE
from eegrep._detection.model import FORMAT, SCHEMA, Model, prepared
from eegrep.checks import (
    AnyArray,
    BoolArray,
    FloatArray,
    check_choice,
    check_number,
    check_positive,
    check_whole,
)
from eegrep.datasets import Segments, own
from eegrep.datasets.common_form import in_common_form
from eegrep.datasets.own.sources import _as_list
from eegrep.datasets.segments import digest
from eegrep.evaluation import rungs
from eegrep.evaluation.people import EqualPeople
from eegrep.evaluation.problem import positive_class, strictest_groups
from eegrep.papers import catalogue, cohort, comparison, contest, new_patients

SPECIFICITIES = 0.9, 0.95, 0.99  # for which a threshold is offered
DATA_OPTIONS = (*(each.name for each in fields(own.Choices)), "max_segments", "cases", "hours", "labelling")


def train(
    detector: Any, dataset: Any = "chbmit_montage", *, choices: Mapping[str, Any] | None = None,
    leave_out: str | Sequence[str] = (), threshold: float = 0, positive: str | None = None,
    lowest_hz: float = 0.5, highest_hz: float = 30, common_rate: float = 128, per_person: int = 30,
    folds: int = 10, seed: int = 0, n_jobs: int = 1, **options: Any,
) -> Model:  # fmt: skip
    """Return a model for `eegrep.detect`, with its score on held-out people.

    :param detector: A name for `eegrep.detector`, `file.py:function`, or a classifier of segments.
    :param dataset: Whatever `eegrep.load` takes, or `Segments`.
    :param choices: A named detector's own.
    :param leave_out: People not to learn from, so that their recordings can test the model.
    :param threshold: An epoch rings if its output is above this.
    :param common_rate: The detector gets epochs at this rate, filtered from `lowest_hz` to `highest_hz`.
    :param per_person: The most epochs of a class that one person adds. The larger class is then thinned.
    :param options: Those of `eegrep.load`.

    >>> model = train("line_length", "simulated", max_segments=6, folds=3)
    >>> model.about["learnt_from"]["people"]
    ['A1', 'A2', 'A3']
    """
    threshold = check_number("threshold", threshold, -np.inf)
    given = {"lowest_hz": lowest_hz, "highest_hz": highest_hz, "common_rate": common_rate}
    form = {name: check_positive(name, value) for name, value in given.items()}
    for name, value, least in [("per_person", per_person, 1), ("folds", folds, 2), ("seed", seed, 0)]:
        check_whole(name, value, least)
    if isinstance(detector, str):  # a slip must not cost a download
        _made(detector, choices, common_rate, seed, n_jobs)
    stored, channels = _loaded(dataset, options, seed)
    everyone = dict.fromkeys(stored.groups.tolist())
    left_out = [check_choice("leave_out", str(each).strip(), everyone) for each in _as_list(leave_out)]
    if not len(stored := stored[~np.isin(stored.groups, left_out)]):
        raise ValueError("leave_out names everyone; keep some people to learn from")
    truth = stored.labels == (positive := positive_class(stored.counts, positive))
    groups, doubts = strictest_groups(truth, stored.groups, stored.records, stored.originals)
    notes = [*stored.notes, *doubts]
    band, rate = cohort._form([stored], form, notes)
    signals = in_common_form(stored, *band, rate).signals

    made = _made(detector, choices, rate, seed, n_jobs)
    about: dict[str, Any] = {
        "format": FORMAT,
        "schema": SCHEMA,
        "notice": NOTICE,
        "eegrep": version("eegrep"),
    }
    about |= _identity(detector, made)
    name = about["detector"]
    rows = contest.measure({name: made}, signals)[name]
    outputs = _held_out(name, made, rows, truth, groups, folds, per_person, seed, n_jobs)
    kept = rungs.balanced(np.arange(len(truth)), truth, groups, per_person)
    apart = "records" if set(groups) <= set(stored.records) else "epochs"
    about |= {
        "seed": seed,
        "channels": channels,
        "channel_axis": signals.ndim == 3,
        "rate": rate,
        "band": band,
        "epoch_samples": signals.shape[-1],
        "unit": stored.unit,
        "amplitude": np.median(cohort._amplitudes(signals)[~truth]),
        "threshold": threshold,
        "learnt_from": _origin(stored)
        | {"positive": positive, "left_out": left_out, "per_person": per_person, "epochs": len(kept)},
        "held_out": {
            "kept_apart": "people" if stored.names_people and not doubts else apart,
            "folds": min(folds, len(set(groups))),
            **_scored(outputs, truth, groups, threshold),
        },
        "notes": notes + comparison.length_notes({name: made}, signals.shape[-1]),
    }
    known = digests(stored.signals if signals.ndim == 2 else stored.signals[:, 0])
    arrays = {"rows": rows[kept], "seizure": truth[kept], "groups": groups[kept], "digests": known}
    model = Model(json.loads(json.dumps(about, default=np.generic.item)), arrays, made)
    model.about["fingerprint"] = model._fingerprint()
    return model


def digests(epochs: FloatArray) -> AnyArray:
    """Return numbers by which epochs are known again under another name, whichever library read them."""
    return np.array([digest(each) for each in epochs.round(3)], np.uint64)


def _made(detector: Any, choices: Mapping[str, Any] | None, rate: float, seed: int, n_jobs: int) -> Any:
    if isinstance(detector, str) and ":" not in detector:
        steadied = {"ridge": new_patients.ANFIS_RIDGE} if detector == "fuzzy_anfis" else {}
        return catalogue.detector(
            detector, rate, **{"random_state": seed, "n_jobs": n_jobs, **steadied, **(choices or {})}
        )
    if choices:
        raise ValueError("choices go with a named detector; set those of your own in its code")
    return prepared(detector, rate, seed, n_jobs)


def _identity(given: Any, made: Any) -> dict[str, Any]:
    """All of a named detector's choices are kept, so that a later change of a default changes no model."""
    is_file = isinstance(given, str) and ":" in given
    for name, kind in catalogue.kinds().items():
        if type(made) is kind and not is_file:
            choices = {key: value for key, value in made.get_params().items() if key not in ("fs", "n_jobs")}
            return {"detector": name, "own_code": False, "title": made.title, "choices": choices}
    name = Path(given).name if is_file else type(made).__name__
    return {"detector": name, "own_code": True, "title": comparison._own_title(made) or name, "choices": {}}


def _origin(data: Segments) -> dict[str, Any]:
    return {
        "dataset": Path(data.source).name or data.source,
        "simulated": data.source == "simulated",
        "terms": datasets.TERMS.get(data.source),
        "sha256": data.sha256,
        "people": np.unique(data.groups).tolist() if data.names_people else [],
        "records": np.unique(data.records).tolist(),
    }


def _loaded(dataset: Any, options: dict[str, Any], seed: int) -> tuple[Segments, list[str | None]]:
    """Return the segments and the names of their channels. A name is None if there is no one."""
    options = {
        check_choice("parameter", name, DATA_OPTIONS): value
        for name, value in options.items()
        if value is not None
    }
    wanted = options.get("channel")
    if isinstance(dataset, Segments):
        if unused := options.keys() - {"channel"}:
            raise ValueError(f"{min(unused)} does not apply to Segments; give it to eegrep.load")
        data = dataset
    elif datasets.is_named(dataset):
        datasets.check_options(dataset, **{k: v for k, v in options.items() if k != "max_segments"})
        data = (cohort.load_people if dataset == "simulated" else datasets.load)(
            dataset, **options, seed=seed
        )
        wanted = cohort._channel(dataset, wanted)
    else:
        most = options.pop("max_segments", None)
        datasets.check_options(dataset, **options)
        with own.surveyed(dataset, own.Choices(**options)) as found:
            data = found.segments(found.rows(most if most is None else check_whole("max_segments", most)))
            names = [each for each in found.chooser.names if not each.startswith("position ")]
        if len(names) == 1 and (wanted is None or str(wanted).isdecimal()):
            wanted = names[0]
    return data, list(data.channels) or [None if str(wanted).upper() in ("NONE", "ALL") else str(wanted)]


def _held_out(
    name: str, detector: Any, rows: AnyArray, truth: BoolArray, groups: AnyArray, folds: int, per_person: int,
    seed: int, n_jobs: int,
) -> FloatArray:  # fmt: skip
    fold = rungs.deal(groups, np.zeros(len(truth)), truth, folds, np.random.default_rng(seed))
    sides = [(np.flatnonzero(fold != each), np.flatnonzero(fold == each)) for each in np.unique(fold)]
    if any(len(set(truth[learnt])) < 2 for learnt, _ in sides):
        raise ValueError(
            "too few segments of a class remain to hold some out; add recordings, or raise folds"
        )
    splits = [(rungs.balanced(learnt, truth, groups, per_person), tested) for learnt, tested in sides]
    return contest.held_out_scores({name: detector}, {name: rows}, truth, splits, groups, n_jobs)[name]


def _scored(outputs: FloatArray, truth: BoolArray, groups: AnyArray, threshold: float) -> dict[str, Any]:
    """Each person has the same say."""

    def ringing_above(cut: float) -> EqualPeople:
        return evaluation.each_person_once((outputs > cut).astype(float), truth, groups)

    chosen = ringing_above(threshold)
    weights, rate = chosen.weights, chosen.balanced_accuracy
    cuts = np.quantile(outputs[~truth], SPECIFICITIES, weights=weights[~truth], method="inverted_cdf")
    outcomes = {
        float(cut): ringing_above(cut)
        for cut in sorted({threshold, *(np.ceil(100 * cuts[np.isfinite(cuts)]) / 100 + 0)})
    }
    return {
        "balanced_accuracy": np.round([rate.value, rate.low, rate.high], 4).tolist(),
        "auc": round(roc_auc_score(truth, pd.Series(outputs).rank(), sample_weight=weights), 4),
        "thresholds": [
            {
                "threshold": cut,
                "sensitivity": round(each.sensitivity.value, 4),
                "specificity": round(each.specificity.value, 4),
            }
            for cut, each in outcomes.items()
        ],
    }
