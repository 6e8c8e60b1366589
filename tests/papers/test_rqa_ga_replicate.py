"""What is particular to the recurrence paper's `replicate`: its grid, and the predictions handed to it."""

import logging
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest

import eegrep
from eegrep.book import parameters
from eegrep.papers import rqa_ga
from eegrep.papers.readings import MAIN
from eegrep.papers.rqa_ga import Experiment, replicate

DATA = eegrep.load("simulated", max_segments=10, epoch_seconds=3)
SMALL = {"repeats": 2, "norms": ["max"], "thresholds": [1], "generations": 2}


def test_leak_free_predictions_are_not_made_again_and_must_be_of_the_same_splits():
    first = replicate(DATA, **SMALL)
    fair = first.details["outcomes"]["leak-free"]
    with patch.object(Experiment, "leak_free", side_effect=AssertionError):
        assert replicate(DATA, leak_free=fair, **SMALL).table().equals(first.table())
    for change in ({"seed": 1}, {"thresholds": [0.5]}, {"positive": "interictal"}):
        with pytest.raises(ValueError, match="leak_free is for other"):
            replicate(DATA, leak_free=fair, **SMALL | change)


def test_each_reading_is_the_main_one_of_a_run_with_its_choices_on_a_narrower_grid():
    protocol = SMALL | {"norms": ["min", "mahalanobis"], "generations": 12}
    found = replicate(DATA, **protocol | {"thresholds": [0.1, 0.3, 0.5]})
    for title, reading in found.readings("mean_accuracy.0.5").items():
        alone = replicate(DATA, crossed=[], **protocol | {"thresholds": [0.5]}, **reading.choices)
        assert alone["mean_accuracy.0.5"] == {MAIN: found["mean_accuracy.0.5"][title]}
    assert len({each.value for each in found["mean_accuracy.0.5"].values()}) > 2


def test_a_run_that_crosses_fewer_claims_finds_all_its_plots_in_the_cache(empty_cache):
    as_bonn = replace(DATA, source="bonn")  # whose missed cells are measured at further thresholds
    protocol = SMALL | {"positive": "interictal", "norms": ["max", "min"], "thresholds": [0.3, 0.5]}
    replicate(as_bonn, **protocol)
    measured = set(empty_cache.rglob("rqa_features/*"))
    for claim in ("trans_smallest_p", "trans_rises", "lmax_alone", "insensitive"):
        replicate(as_bonn, crossed=[claim], mutation=0.2, **protocol)
    assert measured and set(empty_cache.rglob("rqa_features/*")) == measured


def test_a_shorter_search_is_read_from_the_longer_one():
    searches = replicate(DATA, **SMALL | {"generations": 14, "population": 4}).tables["searches"]
    own = {"generations": 10, "population": 4, "ties": "fewest", "fitness_on": "test"}
    alone = replicate(DATA, crossed=[], **SMALL | own)
    row = searches.loc["test data, 10, the smallest"]
    assert row.Kept == pytest.approx(alone["kept.overall"][MAIN].value)
    assert row.Accuracy == pytest.approx(alone.metrics["paper_protocol_accuracy"])


def test_no_metric_depends_on_where_the_claims_measure_fitness():
    fair, leaky = (replicate(DATA, crossed=[], fitness_on=on, **SMALL) for on in ("training", "test"))
    assert fair.metrics == leaky.metrics
    assert fair["accuracy.max.1"][MAIN].value == fair.metrics["accuracy_max"]
    assert leaky["accuracy.max.1"][MAIN].value == fair.metrics["paper_protocol_accuracy"]


def test_the_toolboxs_distances_keep_the_papers_names_and_some_have_no_unit():
    named = eegrep.detector("rqa_ga", DATA.fs)
    toolbox = named.but(distances="toolbox", unit="range")
    grid = toolbox.grid(DATA.signals, ["min", "mahalanobis", "manhattan"], [0.5])
    meant = [("manhattan", "range"), ("normalized", "deviation"), ("fixed_rate", "deviation")]
    for table, (norm, unit) in zip(grid.values(), meant, strict=True):
        assert table.equals(named.but(unit=unit).grid(DATA.signals, [norm], [0.5])[norm, 0.5])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"norm": "max"}, "list of norms"),
        ({"norms": "euclid"}, "Did you mean 'euclidean'"),
        ({"fitness_on": "tset"}, "fitness_on"),
        ({"thresholds": []}, "thresholds is empty"),
        ({"thresholds": "0.5 wide"}, "thresholds='wide'"),
    ],
)
def test_a_faulty_grid_is_refused(given, words):
    with pytest.raises(ValueError, match=words):
        replicate(DATA, **given)


@pytest.mark.parametrize(("samples", "is_slow"), [(4097, False), (40_000, True)])
def test_a_run_of_hours_says_so_before_it_measures_anything(samples, is_slow, monkeypatch):
    said = []
    monkeypatch.setattr(logging.getLogger("eegrep"), "warning", lambda *words: said.append(words))
    monkeypatch.setattr(rqa_ga.RecurrenceDetector, "check_states", lambda *_: 1 / 0)
    data = SimpleNamespace(fs=173.61, signals=np.zeros((200, samples)))
    with pytest.raises(ZeroDivisionError):
        rqa_ga.check(data, parameters.resolve("rqa_ga", {}), 100)
    assert len(said) == is_slow
