from functools import cache

import numpy as np
from helpers import is_shown, run_here
from scipy.optimize import brentq
from scipy.signal import convolve, find_peaks
from scipy.stats import kurtosis, skew

from eegrep.book import chapters
from eegrep.features.hilbert_huang import extremes_apart
from eegrep.features.kaiser import kaiser_taps


def envelopes(x, **beyond):
    found = (find_peaks(side * x)[0] for side in (1, -1))
    return [np.interp(np.arange(len(x)), at, x[at], **beyond) for at in found]


def column_by_assignment(frequencies, powers, bins):
    column, inside = np.zeros(bins), (frequencies >= 0) & (frequencies < bins)
    column[frequencies[inside].astype(int)] = powers[inside]
    return column


def column_by(binned):
    return lambda frequencies, powers, bins: [powers[binned(frequencies) == k].sum() for k in range(bins)]


def equal_quarters(image, score):
    width = image.shape[1] // 4
    return [score(image[:, at * width : (at + 1) * width]) for at in range(4)]


def quarters_by_dealing(image, score):
    quarter = np.sort(np.arange(image.shape[1]) % 4)
    return np.array([score(image[:, quarter == at]) for at in range(4)])


def window_at(place, beta):
    return np.i0(beta * np.sqrt(1 - place**2))


def by_the_library(low, high, rate, transition, ripple):
    return kaiser_taps(rate, (low, high), transition, ripple)


def unfaded(low, high, rate, *wishes):
    count = len(by_the_library(low, high, rate, *wishes))
    m, a, b = np.arange(count) - count // 2, 2 * low / rate, 2 * high / rate
    return b * np.sinc(b * m) - a * np.sinc(a * m)


def tiled(details, samples):
    return np.array([each[np.arange(samples) // 2**level] for level, each in enumerate(details, 1)])


def shaded(sizes, top, axis=None):
    return sizes / sizes.max(axis, keepdims=True) * top


def by_scipy(values, excess=True, bias=True):
    flat = np.ravel(values)
    return (
        np.ptp(flat) and skew(flat, bias=bias) ** 2 / 12 + kurtosis(flat, fisher=excess, bias=bias) ** 2 / 48
    )


def peeled(x, most, from_the_signal=False, few=1):
    modes = []
    while len(modes) < most and min(len(find_peaks(side * (x - sum(modes)))[0]) for side in (1, -1)) > few:
        modes.append(sifting()["first_mode"](x if from_the_signal else x - sum(modes)))
    return [*modes, x - sum(modes)]


@cache
def sifting():
    """What the lesson gives a student to build on."""
    page = "lessons/wavelet_hht_sifting"
    return run_here(page, {}, list(filter(is_shown, chapters.source(page).cells))[:3])


def turning(arrows, rate):
    return np.angle(arrows[:, 1:] / arrows[:, :-1]) * rate / (2 * np.pi)


def legs_by_hand(power):
    top, low = (np.argwhere(power == each)[0] for each in (power.max(), power.min()))
    return [*np.abs(top - low), np.ptp(power)]


SLIPS = {
    "level_of": [
        lambda frequency, rate: round(np.log2(rate / frequency)),
        lambda frequency, rate: int(np.log2(rate / 2 / frequency)),
        lambda frequency, rate: int(np.log2(256 / frequency)),
        lambda frequency, rate: np.ceil(np.log2(rate / frequency)) - 1,
    ],
    "quarter_scores": [
        equal_quarters,
        lambda image, score: [score(image[:, at::4]) for at in range(4)],
        lambda image, score: [score(part.mean(axis=0)) for part in np.array_split(image, 4, axis=1)],
    ],
    "sift_straight": [
        lambda x: np.mean(envelopes(x), axis=0),
        lambda x: x - np.sum(envelopes(x), axis=0),
        lambda x: x - np.mean(envelopes(x, left=0, right=0), axis=0),
        lambda x: x - x.mean(),
    ],
    "spectrum_column": [
        column_by_assignment,
        column_by(np.round),
        column_by(np.trunc),
        lambda frequencies, powers, bins: np.histogram(frequencies, bins, (0, bins))[0],
        lambda frequencies, powers, bins: np.histogram(frequencies, bins, (0, bins), weights=powers)[0],
    ],
    "kaiser_window": [
        lambda count, beta: window_at(np.linspace(-1, 1, count), beta),
        lambda count, beta: window_at((np.arange(count) - count // 2) / (count / 2), beta) / np.i0(beta),
        lambda count, beta: window_at(np.linspace(0, 1, count), beta) / np.i0(beta),
    ],
    "kaiser_weights": [
        unfaded,
        lambda *given: by_the_library(*given)[1:-1],
        lambda *given: by_the_library(*given) / np.abs(by_the_library(*given)).sum(),
    ],
    "keep_band": [
        lambda x, weights: convolve(x, weights, "same"),
        lambda x, weights: np.convolve(x - x.mean(), weights, "same"),
        lambda x, weights: np.convolve(x - x.mean(), weights)[1 : len(x) + 1],
    ],
    "wavelet_map": [
        lambda details, samples, shades: shaded(tiled(details, samples), shades - 1).round(),
        lambda details, samples, shades: shaded(abs(tiled(details, samples)), shades).round(),
        lambda details, samples, shades: shaded(abs(tiled(details, samples)), shades - 1, 1).round(),
        lambda details, samples, shades: shaded(abs(tiled(details, samples)), shades - 1).astype(int),
    ],
    "approximate_negentropy": [
        lambda values: by_scipy(values, excess=False),
        lambda values: by_scipy(values, bias=False),
        lambda values: by_scipy(values) or np.nan,
    ],
    "empirical_modes": [
        lambda x, most: peeled(x, most, from_the_signal=True),
        lambda x, most: peeled(x, most + 1),
        lambda x, most: peeled(x, most, few=2),
        lambda x, most: [*peeled(x, most)[:-1], x],
    ],
    "power_and_frequency": [
        lambda arrows, rate: (abs(arrows[:, :-1]), turning(arrows, rate)),
        lambda arrows, rate: (abs(arrows[:, :-1]) ** 2, np.diff(np.angle(arrows)) * rate / (2 * np.pi)),
        lambda arrows, rate: (abs(arrows[:, :-1]) ** 2, abs(turning(arrows, rate))),
        lambda arrows, rate: (abs(arrows[:, :-1]) ** 2, 2 * np.pi * turning(arrows, rate)),
    ],
    "legs": [
        lambda power: np.array(extremes_apart(power))[[1, 0, 2]],
        lambda power: [*extremes_apart(power)[:2], power.max()],
        lambda power: extremes_apart(power[::-1, ::-1]),
    ],
    "break_even_share": [
        lambda found, spared: (1 - found) / (1 - found + spared),
        lambda found, spared: (1 - spared) / found,
        lambda found, spared: found / (1 - spared + found),
        lambda found, spared: (1 - spared) / (2 - spared - found),
        lambda found, spared: 2 * (1 - spared),
        lambda found, spared: 1 - (found + spared) / 2,
    ],
}
ALSO_RIGHT = {
    "level_of": [lambda frequency, rate: next(j for j in range(1, 99) if frequency > rate / 2 ** (j + 1))],
    "quarter_scores": [quarters_by_dealing],
    "sift_straight": [lambda x: list(x - np.mean(envelopes(x), axis=0))],
    "spectrum_column": [column_by(np.floor)],
    "kaiser_window": [np.kaiser],
    "kaiser_weights": [by_the_library],
    "keep_band": [lambda x, weights: convolve(x - x.mean(), weights, "same")],
    "wavelet_map": [
        lambda details, samples, shades: np.int64(shaded(abs(tiled(details, samples)), shades - 1) + 0.5)
    ],
    "approximate_negentropy": [by_scipy],
    "empirical_modes": [peeled],
    "power_and_frequency": [
        lambda arrows, rate: [(arrows * arrows.conj()).real[:, :-1], turning(arrows, rate)]
    ],
    "legs": [legs_by_hand],
    "break_even_share": [
        lambda found, spared: brentq(lambda p: p * found + (1 - p) * spared - (1 - p), 0, 1)
    ],
}
