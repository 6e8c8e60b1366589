import numpy as np
import pytest
from scipy import stats

import eegrep
from eegrep.features import bands

TONES = {"delta": 2, "theta": 6, "alpha": 10, "beta": 20, "gamma": 44}


def tone(frequency, fs):
    return np.sin(2 * np.pi * frequency * np.arange(round(20 * fs)) / fs)


@pytest.mark.parametrize("fs", [128, 173.61, 256, 1000])
def test_each_tone_lands_in_its_rhythm_at_any_rate(fs):
    table = eegrep.band_features([tone(frequency, fs) for frequency in TONES.values()], fs)
    assert [sum(name.startswith(domain) for name in table) for domain in ("time", "freq", "wavelet")] == [
        30,
        30,
        35,
    ]
    np.testing.assert_allclose(table[[f"time {name} power" for name in TONES]], np.eye(5) / 2, atol=0.03)
    assert table[[f"freq {name} power" for name in TONES]].to_numpy().argmax(axis=1).tolist() == [
        0,
        1,
        2,
        3,
        4,
    ]
    assert table["wavelet delta power"].argmax() == 0


@pytest.mark.parametrize("fs", [128, 256, 1024])
def test_the_wavelet_bands_keep_their_frequencies(fs):
    table = eegrep.band_features([tone(frequency, fs) for frequency in (2, 6, 12, 24, 44)], fs)
    assert table[[f"wavelet {name} power" for name in TONES]].to_numpy().argmax(axis=0).tolist() == [
        0,
        1,
        2,
        3,
        4,
    ]


def test_the_notch_removes_the_mains_alone():
    np.testing.assert_allclose(
        bands.remove_mains(tone(50, 256) + tone(40, 256), 256)[0, 700:-700],
        tone(40, 256)[700:-700],
        atol=0.01,
    )


def test_the_statistics_agree_with_scipy_and_rows_are_independent():
    signals = np.random.default_rng(0).exponential(size=(3, 900))
    x = bands.rhythm_wavelets(bands.remove_mains(signals[1], 200), 200)["theta"][0]
    expected = [
        x.mean(),
        x.var(),
        stats.skew(x),
        stats.kurtosis(x) + 3,
        stats.entropy(x**2),
        np.mean(x**2),
        np.mean(x**2) ** 0.5,
    ]
    np.testing.assert_allclose(
        eegrep.band_features(signals, 200).filter(like="wavelet theta").iloc[1], expected
    )


def test_what_lies_above_nyquist_is_reported():
    assert eegrep.band_features(tone(5, 173.61), 173.61).attrs["notes"] == [
        "gamma is clipped at 86.8 Hz (Nyquist)"
    ]
    slow = eegrep.band_features(tone(5, 50), 50)
    assert not slow.filter(like="gamma").size
    assert [note.split()[:3] for note in slow.attrs["notes"]] == [
        ["beta", "is", "clipped"],
        ["gamma", "is", "left"],
        ["the", "notch", "at"],
    ]


def test_flat_and_short_input():
    assert np.isfinite(eegrep.band_features(np.zeros(500, int), 200)).all(axis=None)
    with pytest.raises(ValueError, match="needs 224 samples"):
        eegrep.band_features(np.arange(100), 200)
