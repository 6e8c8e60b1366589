import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st
from PyEMD import EMD
from scipy.signal import freqz

import eegrep
from eegrep.features.hilbert_huang import decompose, hilbert_spectrum
from eegrep.features.kaiser import kaiser_filter, kaiser_taps
from eegrep.features.wavelet_map import mosaic, negentropy, quarter_histograms

T = np.arange(4096) / 256


@pytest.mark.parametrize(
    ("fs", "transition", "ripple"), [(256, 0.2, 0.1), (173.61, 0.2, 0.1), (256, 2, 0.001)]
)
def test_the_filters_response(fs, transition, ripple):
    freqs, response = freqz(kaiser_taps(fs, (22, 30), transition, ripple), worN=2**15, fs=fs)
    clear = np.abs(np.abs(freqs - 26) - 4) > transition / 2
    assert np.abs(np.abs(response) - (np.abs(freqs - 26) < 4))[clear].max() < 1.5 * ripple


@pytest.mark.parametrize(("fs", "slope_to"), [(256, 0.5), (173.61, 15)])
def test_a_sloping_filters_gain_is_a_straight_line_below_the_band(fs, slope_to):
    taps = kaiser_taps(fs, slope_to=slope_to)
    freqs, response = freqz(taps, worN=2**14, fs=fs)
    wanted = np.interp(freqs, [slope_to, 22], [0, 1]) * (freqs < 30)
    assert np.abs(np.abs(response) - wanted)[np.abs(freqs - 30) > 2].max() < 0.02
    np.testing.assert_allclose(taps, taps[::-1], atol=1e-15)
    with pytest.raises(ValueError, match="slope_to=22 must lie below"):
        kaiser_taps(fs, slope_to=22)


def test_the_filter_has_no_delay_and_refuses_a_band_past_nyquist():
    inside = np.sin(2 * np.pi * 26 * T)
    np.testing.assert_allclose(
        kaiser_filter(inside + np.sin(2 * np.pi * 5 * T) + 9, 256)[0, 600:-600], inside[600:-600], atol=0.05
    )
    with pytest.raises(ValueError, match="Nyquist"):
        kaiser_filter(inside, 50)


def test_negentropy_of_known_distributions():
    rng = np.random.default_rng(0)
    values = [
        negentropy(draw(size=10**6)) for draw in (rng.normal, rng.laplace, rng.uniform, rng.exponential)
    ]
    np.testing.assert_allclose(values, [0, 9 / 48, 1.2**2 / 48, 4 / 12 + 36 / 48], rtol=0.06, atol=1e-4)


def test_one_wavelet_lights_one_tile():
    coefficients = pywt.wavedec(np.zeros(1024), "db4", "periodization", 7)
    coefficients[-3][40] = -5
    image, expected = mosaic(pywt.waverec(coefficients, "db4", "periodization")), np.zeros((7, 1024))
    expected[2, 320:328] = 255
    np.testing.assert_array_equal(image, expected)
    assert quarter_histograms(image)[:, 255].tolist() == [0, 8 / (7 * 256), 0, 0]


def test_the_map_ignores_amplitude_and_dsf_does_not():
    x = np.random.default_rng(0).normal(size=2048) * np.array([[1], [1024]])
    for moments_of in ("pixels", "heights"):
        np.testing.assert_allclose(*eegrep.wavelet_map_features(x, 256, moments_of=moments_of).to_numpy())
    small, large = eegrep.hilbert_huang_features(x, 256).to_dict("records")
    assert (
        large["height"] == pytest.approx(1024**2 * small["height"])
        and large["samples apart"] == small["samples apart"]
    )


@settings(max_examples=25)
@given(st.integers(16, 1500), st.integers(1, 10), st.booleans())
def test_modes_are_emd_signals_own_and_sum_to_the_signal(length, most, integers):
    x = 50 * np.random.default_rng(length).normal(size=length)
    x = x.astype(int) if integers else x
    modes, residue = decompose(x, most)
    plain = EMD()
    plain.emd(x / x.std(), max_imf=most)
    assert len(modes) <= most
    np.testing.assert_allclose(modes, plain.get_imfs_and_residue()[0] * x.std(), atol=1e-7)
    np.testing.assert_allclose(modes.sum(axis=0) + residue, x, atol=1e-9)


@pytest.mark.parametrize("steps", [None, 1, 3])
def test_ends_plateaus_and_three_point_envelopes_are_emd_signals_own(steps):
    rng = np.random.default_rng(0)
    for length in rng.integers(3, 60, 100):  # short signals meet every special case
        x = rng.normal(size=length)
        x = np.round(steps * x) if steps else x
        if x.std():
            plain = EMD()
            with np.errstate(all="ignore"):
                plain.emd(x / x.std(), max_imf=10)
            np.testing.assert_allclose(decompose(x)[0], plain.imfs * x.std(), atol=1e-7)


def test_two_tones_are_parted_and_their_power_is_found():
    tones = np.array([2 * np.sin(2 * np.pi * 20 * T), 3 * np.sin(2 * np.pi * 2 * T)])
    modes = decompose(tones.sum(axis=0))[0][:2]
    np.testing.assert_allclose(modes[:, 500:-500], tones[:, 500:-500], atol=0.1)
    np.testing.assert_allclose(np.median(hilbert_spectrum(modes), axis=1), [4, 9], rtol=0.02)


@pytest.mark.parametrize("level", [0, 7, 0.1])
def test_flat_input_gives_zeros(level):
    for features in (eegrep.wavelet_map_features, eegrep.hilbert_huang_features):
        assert not features(np.full(999, level), 256).any(axis=None)
