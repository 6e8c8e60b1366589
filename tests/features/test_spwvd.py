from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import hilbert

import eegrep
from eegrep.features.spwvd import BAND_EDGES


def test_the_ridge_follows_a_chirp():
    t = np.arange(1024) / 128
    times, freqs, plane = eegrep.spwvd(np.cos(2 * np.pi * (5 * t + 2 * t**2)), 128, 15, 256)
    np.testing.assert_allclose(
        freqs[plane.argmax(axis=0)][100:-100], (5 + 4 * times)[100:-100], atol=freqs[1]
    )


@pytest.mark.parametrize("analytic", [True, False])
def test_it_equals_the_equation_summed_directly(analytic):
    x = np.random.default_rng(0).normal(size=30)
    z, g, h = dict(enumerate(hilbert(x) if analytic else x * np.sqrt(2))), np.hamming(5), np.hamming(11)
    _, freqs, plane = eegrep.spwvd(x, 50, 6, 12, analytic)
    for (k, n), value in np.ndenumerate(plane):
        terms = [
            h[m + 5]
            * g[p + 2]
            / g.sum()
            * z.get(n + p + m, 0)
            * np.conj(z.get(n + p - m, 0))
            * np.exp(-4j * np.pi * freqs[k] * m / 50)
            for m in range(-5, 6)
            for p in range(-2, 3)
        ]
        assert value == pytest.approx(sum(terms) / 50, abs=1e-12)


@given(st.integers(40, 400), st.integers(1, 70), st.integers(128, 300), st.integers(1, 6), st.booleans())
def test_the_fast_energies_are_the_planes_sums(length, time_window, lag_window, parts, analytic):
    x = np.random.default_rng(length).normal(size=length)
    _, freqs, plane = eegrep.spwvd(x, 173.61, time_window, lag_window, analytic)
    sums = [
        plane[(low <= freqs) & (freqs < high)][:, np.arange(length) * parts // length == part].sum()
        * freqs[1]
        / 173.61
        for part in range(parts)
        for low, high in pairwise(BAND_EDGES)
    ]
    energies = eegrep.spwvd_energies(x, 173.61, time_window, lag_window, parts, analytic).iloc[0]
    np.testing.assert_allclose(energies, [*sums, np.sum(x**2) / 173.61], atol=1e-12)


def test_bands_above_nyquist_are_left_out_with_a_note():
    table = eegrep.spwvd_energies(np.arange(200) % 7, fs=64)
    assert table.shape == (1, 5 * 11 + 1) and "32-36 Hz" in table.attrs["notes"][0]


@pytest.mark.parametrize(
    ("signal", "words"),
    [([1, np.nan], "NaN"), ([], "empty"), (np.ones((2, 9)), "one dimension"), (np.ones(10**6), "cut")],
)
def test_bad_signals(signal, words):
    with pytest.raises(ValueError, match=words):
        eegrep.spwvd(signal, 100)
