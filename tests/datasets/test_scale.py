"""A wrong unit or an offset is noticed wherever samples come in, and no sample is changed for it."""

import warnings

import numpy as np
import pytest
from recordings import edf, load, noted

import eegrep

LABELS = np.repeat(["rest", "seizure"], 10)
SIGNALS = np.random.default_rng(0).normal(0, 20, (20, 256)) * np.repeat([1, 4], 10)[:, None]
FAULTS = {
    "volts": (SIGNALS * 1e-6, "unit"),
    "millivolts": (SIGNALS * 1e-3, "unit"),
    "nanovolts": (SIGNALS * 1e3, "unit"),
    "a few in volts": (SIGNALS * np.where(np.arange(20) % 7, 1, 1e-6)[:, None], "unit"),
    "offset": (SIGNALS + 5000, "mean"),
    "offsets of both signs": (SIGNALS + 3000 * (-1) ** np.arange(20)[:, None], "mean"),
}
each_fault = pytest.mark.parametrize(("signals", "remedy"), FAULTS.values(), ids=FAULTS)


@each_fault
def test_loading_notes_it_and_comparing_warns(signals, remedy):
    data = eegrep.load(signals, fs=128, labels=LABELS)
    assert noted(data, "Far", remedy)
    np.testing.assert_array_equal(data.signals, signals)
    with pytest.warns(UserWarning, match=remedy):
        eegrep.compare(["line_length"], data, folds=2, repeats=1)


@each_fault
def test_fitting_and_predicting_warn(signals, remedy):
    with pytest.warns(UserWarning, match=remedy):
        eegrep.detector("band_powers", 128).fit(signals, LABELS)
    fitted = eegrep.detector("band_powers", 128).fit(SIGNALS, LABELS)
    for answer in (fitted.predict, fitted.decision_function):
        with pytest.warns(UserWarning, match=remedy):
            answer(signals)


def test_the_note_names_the_file(tmp_path):
    files = {
        f"{label}/{at}.edf": edf({"C3": SIGNALS[at].round() + 9000 * (at == 12)})
        for at, label in enumerate(LABELS)
    }
    assert noted(load(tmp_path, files), "mean", "seizure/12.edf")


@pytest.mark.parametrize("source", ["simulated", "bonn", "chbmit_clips", "siena_clips"])
def test_the_books_own_data_raise_no_doubt(source, real_clips, real_siena):
    data = eegrep.load(source)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        eegrep.detector("line_length", data.fs).fit(data.signals[::2], data.labels[::2]).predict(data.signals)


def test_segments_in_place_of_an_array_get_advice_that_works():
    data = eegrep.load(SIGNALS, fs=128, labels=LABELS)
    fitted = eegrep.detector("line_length", 128).fit(data.signals, data.labels)
    with pytest.raises(ValueError, match=r"data\.signals$"):
        fitted.predict(data)
