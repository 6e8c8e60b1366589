import numpy as np
import pytest
from sklearn.dummy import DummyClassifier

import eegrep
from eegrep import evaluation
from eegrep.evaluation import Outcome
from eegrep.papers import tournament
from eegrep.papers.contest import measure


@pytest.fixture(scope="module")
def data():
    return eegrep.load("simulated", max_segments=10, epoch_seconds=3)


def test_each_problem_holds_the_classes_that_its_title_names(data):
    found = tournament.problems(data, "seizure", "rest", data.labels, folds=3, repeats=2)
    assert {key: (each.title, set(data.labels[each.rows])) for key, each in found.items()} == {
        "pair": ("background-seizure", {"background", "seizure"}),
        "all": ("rest-seizure", set(data.counts)),
        "hard": ("interictal-seizure", {"interictal", "seizure"}),
        "classes": ("3 classes", set(data.counts)),
    }
    assert found["classes"].labels.tolist() == data.labels.tolist()
    hard = found["hard"]
    assert hard.labels.tolist() == (data.labels[hard.rows] == "seizure").tolist()
    for train, test in hard.splits:
        assert len(train) + len(test) == 20 and not set(hard.groups[train]) & set(hard.groups[test])


def test_two_classes_or_no_kinds_make_one_problem(data):
    pair = data[data.labels != "interictal"]
    assert list(tournament.problems(pair, "seizure", "rest", pair.labels, folds=3)) == ["all"]
    assert list(tournament.problems(data, "seizure", "rest", folds=3)) == ["all"]


def test_the_first_round_is_what_scoring_that_round_alone_gives(data):
    hard = tournament.problems(data, "seizure", "rest", data.labels, folds=3, repeats=3)["hard"]
    detectors = {"seeded": eegrep.detector("ais_rca", data.fs)}
    features = hard.pick(measure(detectors, data.signals))
    cut = tournament.first_round(hard.score(detectors, features)["seeded"])
    alone = hard.score(detectors, features, splits=evaluation.first_round(hard.splits))["seeded"]
    assert sorted(cut.tested) == list(range(20))
    assert cut.tested.tolist() == alone.tested.tolist() and cut.right.tolist() == alone.right.tolist()


def test_beginnings_are_long_enough_and_never_flat():
    signals = np.random.default_rng(0).normal(size=(2, 1024))
    cuts = tournament.beginnings(signals, [0.01, 0.5, 0.1], fs=128)
    assert list(cuts) == [4, 2] and np.array_equal(cuts[4], signals[:, :512])
    assert list(tournament.beginnings(signals, [0.01], fs=1024)) == [896 / 1024]
    signals[1, :300] = 7
    assert list(tournament.beginnings(signals, [0.25, 0.5], fs=128)) == [4]


def test_a_vote_needs_more_than_half_and_the_same_splits():
    truth, halves = np.array([True, True, False, False]), (np.array([0, 2]), np.array([1, 3]))
    splits = [halves, halves[::-1]]
    answers = np.array([[[1, 1], [0, 0]], [[1, 0], [1, 0]], [[0, 0], [1, 1]]], dtype=bool)
    members = [Outcome(truth, splits, list(each)) for each in answers]
    assert [each.accuracy.value for each in members] == [0.5, 1, 0.5]
    assert tournament.by_vote(members).accuracy.value == 1
    assert np.concatenate(tournament.by_vote(members[:2]).predictions).tolist() == [True, False, False, False]
    assert tournament.flawless(members[0]).right.all()
    with pytest.raises(ValueError, match="same splits"):
        tournament.by_vote([members[0], Outcome(truth, splits[::-1], list(answers[0]))])


def test_no_cut_is_shorter_than_the_detectors_need():
    ours = {name: eegrep.detector(name, 128) for name in ("amplitude", "rqa_ga", "fuzzy_alm")}
    assert tournament.least_samples(ours, 128) == 112
    assert tournament.least_samples(ours | {"mine": DummyClassifier()}, 128) == 256
    signals = np.random.default_rng(0).normal(size=(2, 178))
    assert list(tournament.beginnings(signals, [0.5, 0.25], 128, 112)) == [112 / 128]
    assert tournament.beginnings(signals, [0.5], 128) == {}
