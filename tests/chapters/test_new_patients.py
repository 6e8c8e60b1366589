"""The chapter's claim of new people is true, and it runs on other people than the book's."""

import numpy as np
import pytest
from helpers import own_ward, run_here, serve_chbmit, small
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from eegrep import evaluation
from eegrep.book.setting import Setting
from eegrep.evaluation import alarms, rungs
from eegrep.models.neighbours import NeighbourVote
from eegrep.papers import cohort, new_patients
from eegrep.papers.contest import held_out_scores, measure

STRANGERS = rungs.NEW_PEOPLE, rungs.NEW_HOSPITAL
after_nbval = pytest.mark.xdist_group("new_patients")  # which leaves the features in the cache


def cohort_of(**given):
    setting = Setting("new_patients", given)
    return cohort.gather(setting.data, setting.values), setting.values


def two_wards(folder):
    given = {"epoch_seconds": 4, "patients": r"p\d", "folds": 3}
    return given | {"dataset": own_ward(folder / "a", 4), "other_hospital": own_ward(folder / "b", 3, fs=100)}


def by_coin(given, tosses, flip):
    """Return each detector's mean score on each rung, with a coin tossed for each person.

    The coin is that person's label; or, with `flip`, says whether their true labels are turned round.
    """
    people, values = cohort_of(**given)
    data, rng, scores = people.data, np.random.default_rng(0), {}
    detectors = new_patients.entrants(values["detectors"], data.fs)
    features = measure(detectors, data.signals)
    detectors["Memory"] = make_pipeline(StandardScaler(), NeighbourVote(1))
    features["Memory"] = features["Band powers"]
    for toss in range(tosses):
        names = [rng.permutation(np.unique(data.groups[people.hospitals == each])) for each in people.stored]
        labels = np.isin(data.groups, np.concatenate([each[::2] for each in names])) ^ (people.truth & flip)
        ladder = new_patients.splits_of(people, values["folds"], 10, toss, labels)
        for rung in (rungs.MIXED, *STRANGERS):
            for name, own in held_out_scores(detectors, features, labels, ladder[rung], data.groups).items():
                judged = evaluation.each_person_once(own, labels, data.groups)
                scores.setdefault(rung, {}).setdefault(name, []).append(judged.balanced_accuracy.value)
    return {rung: {name: np.mean(each) for name, each in own.items()} for rung, own in scores.items()}


@pytest.mark.slow
@after_nbval
def test_no_detector_magnifies_the_rounding_that_differs_between_processors(real_clips, real_siena):
    people, values = cohort_of()
    detectors = new_patients.entrants(values["detectors"], people.data.fs)
    exact, rng = measure(detectors, people.data.signals), np.random.default_rng(0)
    rounded = {name: rows * (1 + 1e-15 * rng.normal(size=rows.shape[1])) for name, rows in exact.items()}
    splits = new_patients.splits_of(people, 10, values["per_person"], 0)["New hospital"]
    first, second = (
        held_out_scores(detectors, each, people.truth, splits, people.data.groups)
        for each in (exact, rounded)
    )
    for name in detectors:
        np.testing.assert_allclose(first[name], second[name], rtol=1e-5, atol=1e-5, err_msg=name)


@after_nbval
@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.slow
def test_labels_shuffled_by_person_bring_real_strangers_to_chance(flip, real_clips, real_siena):
    scores = by_coin({"detectors": "ais_rca"}, 6, flip)
    assert scores[rungs.MIXED]["Memory"] > 0.6  # so a leak would show
    for rung in STRANGERS:
        assert list(scores[rung].values()) == pytest.approx([0.5] * 5, abs=0.08)


@pytest.mark.slow
def test_so_they_do_for_every_detector_on_simulated_people():
    given = small("new_patients", detectors=None, max_segments=60, epoch_seconds=2, folds=2)
    scores = by_coin(given, 4, False)
    assert scores[rungs.MIXED]["Memory"] > 0.6
    for rung in STRANGERS:
        assert list(scores[rung].values()) == pytest.approx([0.5] * 9, abs=0.08)


@pytest.mark.slow
def test_on_a_researchers_records_with_a_second_channel_and_ward(tmp_path):
    given = small("new_patients", max_segments=None, channel="L") | two_wards(tmp_path)
    run = run_here("new_patients", given | {"second_channel": "R"})
    assert list(run["results"]) == [rungs.MIXED, rungs.NEW_SEIZURES, *STRANGERS, "One gain"]
    assert list(run["remedies"]) == ["Own background", "Second channel", "Smoothing"]
    metrics = run["study"].metrics
    assert metrics["balanced_accuracy"] > 0.9
    assert (metrics["band_powers_seizures_found"], metrics["band_powers_delay_seconds"]) == (1, 4)

    rings = np.arange(len(run["data"])) % 5 == 0
    runs, rng = run["runs"], np.random.default_rng(0)
    rate = rings[np.concatenate([each.rows[each.clear] for each in runs])].mean()
    found = [alarms.events(runs, rng.random(len(rings)) < rate).share_found for _ in range(150)]
    assert 0.3 < np.mean(found) < 0.9
    assert run["by_chance"](rings) == pytest.approx(np.mean(found), abs=0.05)


@pytest.mark.parametrize("channels, names", [("R L", ["R", "L"]), ("all", ["L", "R"]), ([1], ["R"])])
def test_several_channels_are_each_what_one_would_be_at_both_hospitals(tmp_path, channels, names):
    given = two_wards(tmp_path)
    together = cohort_of(**given, channels=channels)[0].data
    assert list(together.channels) == names
    for at, name in enumerate(names):
        np.testing.assert_allclose(together.signals[:, at], cohort_of(**given, channel=name)[0].data.signals)


@pytest.mark.parametrize(
    "slip, words",
    [({"channels": "L X"}, "X"), ({"channel": "L"}, "channel"), ({"second_channel": "R"}, "second_channel")],
)
def test_channels_that_cannot_be_used_are_refused_by_name(tmp_path, slip, words):
    with pytest.raises(ValueError, match=words):
        cohort.second_channel(*cohort_of(**two_wards(tmp_path) | {"channels": "L R"} | slip))


@pytest.mark.slow
def test_a_users_detector_gets_the_whole_array_of_channels(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from sklearn.linear_model import LogisticRegression\n"
        "from sklearn.pipeline import make_pipeline\n"
        "from sklearn.preprocessing import FunctionTransformer\n"
        "def both(fs):\n"
        "    return make_pipeline(FunctionTransformer(lambda x: x[:, :2, :].std(2)), LogisticRegression())\n"
    )
    given = small("new_patients", max_segments=None, detectors=f"{tmp_path}/mine.py:both")
    run = run_here("new_patients", given | two_wards(tmp_path) | {"channels": "L R"})
    assert list(run["remedies"]) == ["Own background", "Smoothing"]
    assert len(run["results"]["New hospital"]) == 4
    assert all(each.balanced_accuracy.value > 0.9 for each in run["results"]["New hospital"].values())


def test_the_montage_has_the_cohorts_form_and_goes_only_with_its_clips(real_clips, real_siena, real_montage):
    people, given = cohort_of(channel="C4-P4", epoch_seconds=5)
    one, every = new_patients.montage(people, given), new_patients.montage(people, given, "all")
    assert (one.fs, one.signals.shape[1:]) == (people.data.fs, (1, people.data.signals.shape[1]))
    np.testing.assert_allclose(one.signals[:, 0], every.signals[:, list(every.channels).index("C4-P4")])
    assert (len(set(one.groups)), len(set(one.groups) & set(people.data.groups))) == (22, 14)
    for other in ({"max_segments": 100}, {"channels": "all"}, {"dataset": "siena_clips"}):
        assert new_patients.montage(*cohort_of(**other)) is None


@pytest.mark.slow
def test_on_whole_chbmit_records(server, monkeypatch, empty_cache):
    serve_chbmit(server, monkeypatch)
    given = small("new_patients", dataset="chbmit", max_segments=None, epoch_seconds=5)
    run = run_here("new_patients", given)
    assert any("FP2-F8" in note for note in run["study"].notes) and "Second channel" not in run["remedies"]
    counted = run["events"]["Amplitude threshold"]
    assert counted.people.seizures.to_dict() == {"chb01": 2, "chb02": 1, "chb03": 1}
    assert (counted.share_found, counted.delay, counted.false_an_hour) == (1, 5, 0)
    assert counted.people.hours.sum() == pytest.approx(7 / 60)  # the seven records with no seizure
