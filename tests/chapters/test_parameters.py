"""Every parameter is checked, and changes what a chapter computes."""

import contextlib
import shutil
from functools import cache
from unittest.mock import patch

import joblib
import numpy as np
import pandas as pd
import pytest
from helpers import needs_people, own_ward, run_here, serve_chbmit, small, step_through, write_files

from eegrep import evaluation, papers
from eegrep.book import chapters, parameters
from eegrep.evaluation import Outcome, validation

# A second value for the common parameters; a chapter's home has its own. Those without one need particular
# data, or must change nothing, and have tests of their own.
OTHER_VALUES = {
    "fs": 200, "positive": "interictal", "max_segments": 11, "epoch_seconds": 4, "seed": 1, "folds": 4,
    "repeats": 4, "test_share": 0.5,
}  # fmt: skip
# These act only in side experiments; so do the folds of new patients, where a small run has too few people.
IN_EXTRAS = {
    "ais_rca": {"affinity_scalar"},
    "comparison": {"snr_db", "length_shares", "training_shares"},
    "new_patients": {"calibration_seconds", "smoothing", "tosses", "folds"},
}
OF_A_FIGURE = {"signals": {"window_seconds", "wavelet"}}  # they are offered for no detector
EVERY = [(chapter, name) for chapter in chapters.NAMES for name in chapters.parameters(chapter)]


def other_values(chapter):
    own = papers.declared(chapter).get("parameters", {})
    return OTHER_VALUES | {name: rule["other"] for name, rule in own.items() if "other" in rule}


def learnt(value):
    """Return the arrays inside a fitted model. A setting that is merely passed along is not one."""
    if isinstance(value, np.ndarray):
        return [value] if value.dtype != object else []
    if isinstance(value, list | tuple):
        return [array for each in value for array in learnt(each)]
    if hasattr(value, "get_params") and not isinstance(value, type):
        return learnt([each for name, each in vars(value).items() if name.endswith("_") or name == "steps"])
    return []


def predictions_in(value):
    if isinstance(value, dict):
        return [
            array for name, each in value.items() if name != "__builtins__" for array in predictions_in(each)
        ]
    return (
        [value.right.tobytes()]
        if isinstance(value, Outcome)
        else predictions_in(value.details)
        if hasattr(value, "details")
        else []
    )


def fingerprints(chapter, given, cells=None):
    """Yield, after each cell, hashes of the predictions that it scored, and of what models were fitted to.

    Nothing else counts: an array that is only drawn shows no effect on a detector.
    """
    seen, fit, check = [], validation.fit_with_groups, Outcome.__post_init__

    def note(*arrays):
        seen.append(joblib.hash([(np.shape(each), np.asarray(each).tobytes()) for each in arrays]))

    def fitting(model, rows, labels, groups):
        fit(model, rows, labels, groups)
        note(rows, labels, *learnt(model))
        return model

    def scoring(outcome):
        check(outcome)
        note(outcome.tested, *outcome.predictions)

    with (
        patch.object(validation, "fit_with_groups", fitting),
        patch.object(evaluation, "fit_with_groups", fitting),
        patch.object(Outcome, "__post_init__", scoring),
        contextlib.closing(step_through(chapter, given, cells)) as steps,
    ):
        for _ in steps:
            yield sorted(seen)
            seen.clear()


@cache
def unchanged(chapter, extras):
    return list(fingerprints(chapter, small(chapter, extras=extras)))


def has_an_effect(chapter, name, cells=None):
    extras = name in IN_EXTRAS.get(chapter, ())
    before, given = (
        unchanged(chapter, extras),
        small(chapter, extras=extras, **{name: other_values(chapter)[name]}),
    )
    with contextlib.closing(fingerprints(chapter, given, cells)) as after:
        return any(old != new for old, new in zip(before, after, strict=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("chapter", "name"),
    [
        pytest.param(chapter, name, marks=pytest.mark.xdist_group(chapter))
        for chapter, name in EVERY
        if name in other_values(chapter).keys() - OF_A_FIGURE.get(chapter, ())
    ],
)
def test_it_changes_a_detectors_features_or_predictions(chapter, name):
    assert has_an_effect(chapter, name)


@pytest.mark.slow
@pytest.mark.parametrize("chapter", OF_A_FIGURE)
def test_a_parameter_of_a_figure_changes_what_is_drawn(chapter):
    def drawn(**changes):
        arrays = [
            each for each in run_here(chapter, small(chapter, **changes)).values() if type(each) is np.ndarray
        ]
        return joblib.hash([each.tobytes() for each in arrays if each.dtype != object])

    before = drawn()
    assert drawn() == before
    assert before not in [drawn(**{name: other_values(chapter)[name]}) for name in OF_A_FIGURE[chapter]]


def test_a_parameter_that_reaches_only_a_figure_is_caught():
    cells = chapters.source("classifiers").cells
    first = next(cell for cell in cells if "= begin(" in cell.source)
    default = chapters.parameters("classifiers")["neighbours"].default
    first.source += f"\nimport numpy; drawn = numpy.arange(neighbours); neighbours = {default}"
    assert has_an_effect("classifiers", "neighbours") and not has_an_effect(
        "classifiers", "neighbours", cells
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "chapter", [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in chapters.NAMES]
)
def test_the_number_of_processes_changes_nothing(chapter, monkeypatch, empty_cache):
    def computed(n_jobs):
        shutil.rmtree(empty_cache, ignore_errors=True)
        namespace = run_here(chapter, small(chapter, n_jobs=n_jobs))
        return joblib.hash(predictions_in(namespace)), namespace["study"].metrics, namespace["study"].records

    before = computed(1)
    monkeypatch.setattr("eegrep.parallel.WORTH_WORKERS_SECONDS", 0)
    assert computed(2) == before


@pytest.mark.parametrize(("chapter", "name"), EVERY)
def test_it_is_checked(chapter, name):
    own = papers.declared(chapter).get("parameters", {}).get(name, {})
    is_text = own.get("kind") == "text" or name in (
        "dataset",
        "positive",
        "channel",
        "channels",
        "patients",
        "label_column",
        "samples_in",
        "seizure_types",
        "cases",
    )
    for bad in [""] if is_text else ["", "nonsense", "nan", -99]:
        with pytest.raises(ValueError, match=name):
            parameters.resolve(chapter, {name: bad})


@pytest.mark.parametrize("chapter", chapters.NAMES)
def test_the_choice_of_data_reaches_every_chapter(chapter, tmp_path, server, monkeypatch, empty_cache):
    def loaded(**given):
        steps = step_through(chapter, small(chapter, **{"max_segments": None, "epoch_seconds": None} | given))
        with contextlib.closing(steps):
            study = next(namespace["study"] for namespace in steps if "study" in namespace)
        return joblib.hash([study.data.signals, study.data.labels, study.data.groups])

    rng = np.random.default_rng(0)
    files = {
        f"folder/{label}/p{at}.csv": pd.DataFrame(rng.normal(size=(300, 2)), columns=["a", "b"]).to_csv()
        for label in ("rest", "seizure")
        for at in range(6)
    }
    rows = pd.DataFrame(rng.normal(size=(12, 300))).assign(label=[0, 1] * 6, id=[0] * 6 + [1] * 6)
    rows = rows.assign(patient=list("abc") * 4) if needs_people(chapter) else rows
    write_files(tmp_path, files | {"table.csv": rows.rename(columns={"label": "name"}).to_csv()})
    events = "onset,duration,type\n0,16,a\n48,16,b\n"
    write_files(own_ward(tmp_path / "ward", 3, 1), {f"p{at}_0_events.tsv": events for at in range(3)})
    ward = {"dataset": tmp_path / "ward", "channel": "L", "patients": r"p\d"}
    serve_chbmit(server, monkeypatch)
    folder, table = (
        {"dataset": tmp_path / "folder", "fs": 200, "channel": "a"},
        {"dataset": tmp_path / "table.csv", "fs": 200},
    )
    folder |= {"patients": r"\d"} if needs_people(chapter) else {}
    chbmit = {"dataset": "chbmit", "epoch_seconds": 2}
    cases, hours = ("chb01 chb02 chb03", 0.31) if needs_people(chapter) else ("chb01 chb02", 0.1)
    choices = [
        folder,
        folder | {"channel": "b"},
        folder | {"patients": r"p\d"},
        table | {"label_column": "name"},
        table | {"label_column": "id"},
        table | {"label_column": "id", "samples_in": "1:280"},
        folder | {"resample": 250},
        ward | {"seizure_types": "a"},
        ward | {"seizure_types": "b"},
    ]
    choices += [chbmit, chbmit | {"cases": cases}, chbmit | {"hours": hours}] + [
        chbmit | {"labelling": "overlap"}
    ] * ("labelling" in chapters.parameters(chapter))
    assert len({loaded(**choice) for choice in choices}) == len(choices)


@pytest.mark.slow
def test_the_excerpts_epoch_length(real_chbmit):
    runs = [
        run_here(
            "wavelet_hht", small("wavelet_hht", dataset="bonn", max_segments=20, excerpt_seconds=seconds)
        )
        for seconds in (1, 5)
    ]
    assert [run["found"].details["excerpts"].signals.shape[1] for run in runs] == [256, 1280]
