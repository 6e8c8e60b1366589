"""What must hold of every score, however its inputs are spelt."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eegrep
from eegrep import evaluation
from eegrep.evaluation import Outcome, each_person_once

SPELLINGS = [(False, True), (0, 1), (0.0, 1.0), (-1, 1), ("0", "1"), ("background", "seizure"), ("N", "S")]
seeds, spellings = st.integers(0, 999), st.sampled_from(SPELLINGS)


def ward(seed):
    """Six people, with 4 to 14 epochs each and unlike shares of seizures."""
    rng = np.random.default_rng(seed)
    counts = rng.integers(2, 8, (6, 2))
    truth = np.repeat(np.tile([False, True], 6), counts.ravel())
    return truth, np.repeat(list("abcdef"), counts.sum(axis=1)), truth - 0.5 + rng.normal(0, 0.6, len(truth))


def spelt(truth, words):
    return np.array(words)[truth.astype(int)]


@given(seeds, spellings)
def test_a_constant_detector_scores_a_half_and_a_perfect_one_all(seed, words):
    truth, people, _ = ward(seed)
    labels, rows = spelt(truth, words), np.arange(len(truth))
    for rings, sensitivity, specificity in [(truth, 1, 1), (truth | True, 1, 0), (truth & False, 0, 1)]:
        for outcome in (
            each_person_once(4 * rings - 2, labels, people),
            Outcome(labels, [(rows, rows)], [spelt(rings, words)]),
        ):
            assert (outcome.sensitivity.value, outcome.specificity.value) == (sensitivity, specificity)
            assert outcome.balanced_accuracy.value == (sensitivity + specificity) / 2


@given(seeds, spellings, st.permutations(range(6)), st.sampled_from([np.array, list, pd.Series]))
def test_renaming_labels_or_people_changes_no_score_or_interval(seed, words, names, container):
    truth, people, outputs = ward(seed)
    renamed = np.array(names)[np.unique(people, return_inverse=True)[1]]
    plain = each_person_once(outputs, truth, people)
    other = each_person_once(*map(container, (outputs, spelt(truth, words), renamed)))
    assert other.scores == plain.scores
    np.testing.assert_array_equal(other.by_person.loc[names], plain.by_person)
    by_hand = [
        np.mean([np.mean((outputs > 0)[(people == who) & (truth == side)] == side) for who in "abcdef"])
        for side in (True, False)
    ]
    assert other.balanced_accuracy.value == pytest.approx(np.mean(by_hand))


@given(seeds, st.permutations("abcdef"))
def test_renaming_people_changes_no_fold(seed, names):
    truth, people, _ = ward(seed)
    renamed = np.array(names)[np.unique(people, return_inverse=True)[1]]
    one, two = (
        [test.tolist() for _, test in evaluation.k_fold(truth, who, 3, 1)] for who in (people, renamed)
    )
    assert one == two


@settings(max_examples=15)
@given(seeds, spellings)
def test_the_majority_scores_a_half_with_people_kept_apart(seed, words):
    truth, people, outputs = ward(seed)
    labels = spelt(truth, words)
    for splits in (evaluation.leave_one_out(labels, people), evaluation.holdouts(labels, people, 0.3, 4)):
        assert evaluation.baselines(outputs, labels, splits)["Majority class"].balanced_accuracy.value == 0.5


def test_so_it_does_in_a_comparison():
    truth = np.repeat(np.tile([False, True], 6), [7, 3, 3, 7] * 3)  # each person tips the others' majority
    signals = np.random.default_rng(0).normal(0, 20, (60, 256)) * (1 + truth[:, None])
    people = np.repeat(list("abcdef"), 10)
    data = eegrep.load(signals, fs=128, labels=spelt(truth, ("rest", "seizure")), patients=people)
    table = eegrep.compare(["line_length"], data, repeats=1)
    assert table.attrs["baselines"]["majority"] == 0.5
    np.testing.assert_allclose(table.gain_over_majority, table.balanced_accuracy - 0.5)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"truth": list("xyxy")}, "truth"),
        ({"truth": ["seizure", "sleep"] * 2}, "above 0 for 'sleep'"),
        ({"truth": [0, 1, 2, 1]}, "truth"),
        ({"truth": [0, 1, np.nan, 1]}, "position 2"),
        ({"people": ["a", None, "b", "b"]}, "people"),
        ({"people": ["a", "b"]}, "people"),
        ({"scores": ["seizure"] * 4}, "scores"),
        ({"scores": np.ones((4, 2))}, "scores"),
        ({"scores": [np.nan] * 4}, "no epoch"),
        ({"among": [0, 3]}, "among"),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name(change, words):
    good = {"scores": [-1, 1, -1, 1], "truth": [0, 1, 0, 1], "people": list("aabb")}
    with pytest.raises(ValueError, match=words):
        each_person_once(**good | change)


def test_probabilities_are_not_taken_for_outputs_in_silence():
    with pytest.warns(UserWarning, match="0.5"):
        each_person_once([0.1, 0.9, 0.2, 0.8], [0, 1, 0, 1], list("aabb"))


def test_a_class_that_was_never_tested_has_no_rate():
    rows = np.arange(2)
    outcome = Outcome(np.array([False, False, True]), [(rows, rows)], [np.array([False, False])])
    assert outcome.specificity.value == 1
    assert np.isnan([outcome.sensitivity.value, outcome.balanced_accuracy.value]).all()


def test_predictions_must_be_classes_and_a_pair_must_share_its_labels():
    rows, truth = np.arange(4), np.array([True, False, True, False])
    with pytest.raises(ValueError, match="predictions"):
        Outcome(truth, [(rows, rows)], [truth * 0.9]).scores  # noqa: B018
    one, two = (Outcome(each, [(rows, rows)], [truth]) for each in (truth, np.sort(truth)))
    for joining in (evaluation.paired_test, evaluation.resampled_test, lambda *both: evaluation.pool(both)):
        with pytest.raises(ValueError, match="same labels"):
            joining(one, two)
