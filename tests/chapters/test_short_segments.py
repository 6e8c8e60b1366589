"""Short segments: a method runs and says what it loses, or is refused at once with its own reason."""

import numpy as np
import pandas as pd
import pytest
from helpers import needs_people, run_here, small

import eegrep
from eegrep.book import chapters
from eegrep.book.setting import Setting
from eegrep.papers import catalogue, cohort, new_patients


def short(chapter, samples, fs, **changes):
    return small(chapter, fs=fs, epoch_seconds=samples / fs, **changes)


def noise(samples, fs):
    labels, names = ["rest", "seizure"] * 10, np.arange(20)
    signals = np.random.default_rng(0).normal(size=(20, samples)) * np.tile([1, 5], 10)[:, None]
    return eegrep.Segments(signals, labels, names, names, fs)


@pytest.fixture
def like_uci(tmp_path):
    """The parameters for a table in the form of the UCI Epileptic Seizure Recognition data."""
    data = eegrep.load("simulated", max_segments=10, epoch_seconds=178 / 173.61)
    ids = [f"X1.V1.{at}" for at in range(len(data))]
    table = pd.DataFrame(data.signals, ids, [f"X{at + 1}" for at in range(178)])
    table.assign(y=np.repeat([3, 2, 1], 10)).to_csv(tmp_path / "t.csv")
    return {"dataset": tmp_path / "t.csv", "fs": 173.61, "positive": 1, "epoch_seconds": None}


@pytest.mark.parametrize("chapter", chapters.NAMES)
def test_the_uci_table_is_scored_unless_people_are_needed(chapter, like_uci):
    given = small(chapter, extras=False, **like_uci)
    if needs_people(chapter):
        with pytest.raises(ValueError, match="which person"):
            Setting(chapter, given)
        return
    study = run_here(chapter, given)["study"]
    assert study.data.signals.shape == (30, 178) and np.isfinite(list(study.metrics.values())).all()
    # A threshold on amplitude is the one method that loses nothing.
    assert any("segments are" in note or "178" in note for note in study.notes) == (chapter != "eeg_data")


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")  # a kernel would print them
@pytest.mark.parametrize(
    ("chapter", "samples", "fs", "changes", "words"),
    [
        ("eeg_data", 16, 100, {}, "only 4 samples"),
        ("signals", 16, 500, {}, "no step falls in theta or alpha or beta"),
        ("classifiers", 16, 100, {}, "9 frequencies"),
        ("ais_rca", 16, 256, {}, "lag window"),
        ("rqa_ga", 20, 100, {}, "up to 2 samples"),
        ("fuzzy_alm", 44, 173.61, {"wavelet": "haar"}, "theta's spectrum has 1"),
        ("wavelet_hht", 20, 256, {}, "SFWM misses all of the band"),
        ("comparison", 178, 173.61, {}, "none below 112 samples"),
        ("new_patients", 64, 128, {}, "forest goes without the features of Fuzzy ALM"),
    ],
)
def test_a_whole_chapter_runs_and_says_what_it_loses(chapter, samples, fs, changes, words):
    study = run_here(chapter, short(chapter, samples, fs, **changes))["study"]
    assert 0 <= study.metrics["balanced_accuracy"] <= 1
    assert any(words in note for note in study.notes), study.notes


@pytest.mark.parametrize(
    ("chapter", "samples", "fs", "changes", "words"),
    [
        ("ais_rca", 32, 100, {"time_parts": 40}, "needs 40 .*lower time_parts"),
        ("rqa_ga", 16, 100, {}, "needs 20 .*set delay"),
        ("rqa_ga", 64, 100, {"dim": 9, "delay": 8}, "needs 66 .*lower dim or delay"),
        ("rqa_ga", 64, 100, {"theiler": 62}, "lower dim, delay or theiler"),
        ("fuzzy_alm", 178, 256, {}, r"needs 224 .*db2 \(96 samples\) or haar \(65 samples\)"),
        ("fuzzy_alm", 64, 256, {"wavelet": "haar"}, "needs 65 .*spectrum"),
        ("wavelet_hht", 32, 500, {}, "needs 34 .*raise band_high"),
        ("wavelet_hht", 16, 100, {}, "needs 20 .*negentropy"),
        ("comparison", 16, 500, {}, "Fuzzy ALM: at 500 Hz it needs 448 .*leave it out of detectors"),
        ("new_patients", 128, 256, {"detectors": "fuzzy_alm"}, "common_rate.* at 128 Hz it needs 112"),
    ],
)
def test_a_refusal_has_the_least_length_the_reason_and_the_remedy(chapter, samples, fs, changes, words):
    with pytest.raises(ValueError, match=words):
        Setting(chapter, short(chapter, samples, fs, **changes))


def test_every_segment_must_have_room_for_a_fixed_dimension():
    quick, slow = np.sin(np.arange(178) * 1.3), np.sin(np.arange(178) / 9)  # delays of 1 and 10
    detector = eegrep.detector("rqa_ga", 173.61, dim=30)
    detector.check_states(quick[None])
    with pytest.raises(ValueError, match="too short"):
        detector.check_states(np.array([quick, slow]))


@pytest.mark.parametrize("fs", [100, 173.61, 500])
@pytest.mark.parametrize("name", catalogue.kinds())
def test_a_detector_works_at_its_least_length_and_refuses_less(name, fs):
    detector = eegrep.detector(name, fs)
    least = detector.least_length().samples
    data = noise(max(least, 16), fs)
    assert np.isfinite(detector.fit(data.signals, data.labels).decision_function(data.signals)).all()
    assert bool(detector.notes_) == (name not in ("amplitude", "line_length"))
    assert detector.length_notes(round(30 * fs)) == []
    if least > 1:
        with pytest.raises(ValueError, match=f"needs {least} "):
            detector.fit(data.signals[:, : least - 1], data.labels)


def test_compare_passes_on_what_each_detector_loses():
    table = eegrep.compare(["wavelet_hht", "line_length"], noise(178, 173.61), folds=2, repeats=1)
    assert table.balanced_accuracy["line_length"] == 1
    assert [note.partition(":")[0] for note in table.attrs["notes"]] == ["band_powers", "wavelet_hht"]


@pytest.mark.parametrize(("recorded", "common"), [(200, 128), (256, 256)])
def test_the_common_rate_is_raised_only_for_samples_that_were_recorded(recorded, common):
    setting = Setting("new_patients", short("new_patients", recorded, recorded))
    people = cohort.gather(setting.data, setting.values)
    assert (people.data.fs, people.data.signals.shape[1]) == (common, common)
    assert new_patients.Forest(128).length_notes(128) == []
