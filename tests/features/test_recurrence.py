from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import odeint
from scipy.spatial.distance import cdist
from scipy.stats import entropy

import eegrep
from eegrep.features import bits, recurrence, recurrence_counts
from eegrep.features.recurrence import MEASURES, NORMS


def plain_plot(x, dim, delay, threshold, norm, theiler):
    size = len(x) - (dim - 1) * delay
    vectors = np.array([[x[i + k * delay] for k in range(dim)] for i in range(size)], dtype=float)
    if norm == "normalized":
        lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
        vectors = vectors / np.where(lengths > 0, lengths, 1)
    gaps = np.abs(vectors[:, None] - vectors)
    if norm == "mahalanobis":
        distances = cdist(vectors, vectors, "mahalanobis", VI=np.linalg.inv(np.atleast_2d(np.cov(vectors.T))))
    else:
        by_norm = {
            "max": gaps.max(2),
            "fixed_rate": gaps.max(2),
            "min": gaps.min(2),
            "manhattan": gaps.sum(2),
        }
        distances = by_norm.get(norm, np.sqrt((gaps**2).sum(2)))
    counted = np.abs(np.arange(size)[:, None] - np.arange(size)) >= theiler
    if norm == "fixed_rate":
        ordered = np.sort(distances[np.triu_indices(size, max(theiler, 1))])
        rank = int(np.ceil(round(threshold * len(ordered), 6)))
        threshold = np.nextafter(ordered[rank - 1], np.inf) if rank else 0
    return (distances < threshold) & counted, counted


def plain_measures(plot, counted, theiler):
    def runs(line):
        return [(colour, len(list(run))) for colour, run in groupby(line.tolist())]

    def mean(values):
        return np.mean(values) if len(values) else 0

    def line_measures(lines):
        lengths = [length for line in lines for black, length in runs(line) if black and length > 1]
        return sum(lengths) / max(plot.sum(), 1), mean(lengths), max(lengths, default=0), lengths

    size = len(plot)
    *diagonal, lengths = line_measures(plot.diagonal(k) for k in range(1 - size, size))
    white = [length for line in plot.T for black, length in runs(line)[1:-1] if not black]
    starts = plot & ~np.vstack([np.zeros(size, bool), plot[:-1]])
    t1, t2 = (
        mean(np.concatenate([np.diff(np.flatnonzero(line)) for line in each.T])) for each in (plot, starts)
    )
    links = (plot & ~np.eye(size, dtype=bool)).astype(float)
    offsets = range(max(theiler, 1), int(0.9 * size))
    return [
        plot.sum() / counted.sum(),
        *diagonal,
        entropy(np.bincount(lengths)) if lengths else 0,
        *line_measures(plot.T)[:3],
        t1,
        t2,
        entropy(np.bincount(white)) / np.log(max(white)) if max(white, default=0) > 1 else 0,
        np.sum(links @ links * links) / max((links.sum(0) * (links.sum(0) - 1)).sum(), 1),
        np.polyfit(offsets, [plot.diagonal(k).mean() for k in offsets], 1)[0],
    ]


def assert_equals_plain(x, dim, delay, thresholds, norm, theiler):
    table = eegrep.rqa(x, dim, delay, thresholds, norm, theiler, standardize=False)
    for threshold, ours in zip(thresholds, table.to_numpy(), strict=True):
        expected = plain_measures(*plain_plot(x, dim, delay, threshold, norm, theiler), theiler)
        np.testing.assert_allclose(ours, expected, atol=1e-10, err_msg=f"{MEASURES} at {threshold}")


@pytest.mark.parametrize("norm", NORMS)
@settings(max_examples=30)
@given(
    st.sampled_from([20, 63, 64, 65, 127, 128, 129]),
    st.integers(1, 4),
    st.sampled_from([1, 3, 32, 64, 70]),
    st.integers(0, 5),
    st.booleans(),
)
def test_it_equals_the_plain_version(norm, size, dim, delay, theiler, integers):
    x = np.random.default_rng(size + dim).normal(size=size + (dim - 1) * delay).cumsum() % 5
    # Integers fall exactly on the thresholds. The first gives an empty plot, the last a full one.
    thresholds = {"fixed_rate": [0, 0.5, 0.1, 0.9, 1], "mahalanobis": [0, 1.7, 0.31, 99]}.get(
        norm, [0, 2, 1, 3, 1, 99]
    )
    assert_equals_plain(x.astype(int) if integers else x, dim, delay, thresholds, norm, theiler)


@pytest.mark.parametrize("size", [511, 512, 513, 1030])
@pytest.mark.parametrize("norm", ["max", "min", "euclidean"])
def test_around_the_blocks_of_eight_words(size, norm):
    assert_equals_plain(np.random.default_rng(size).normal(size=size + 5), 2, 5, [0.9], norm, 1)


@pytest.mark.parametrize("size", [9, 512, 1100, 1600])
@pytest.mark.parametrize("density", [0.01, 0.45, 0.9])
def test_triangles_are_the_trace_of_the_cube(size, density):
    links = np.tril(np.random.default_rng(size).random((size, size)) < density, -1)
    links |= links.T
    plot, matrix = bits.empty_rows(size, size), links.astype(float)
    plot.view(np.uint8)[:, : (size + 7) // 8] = np.packbits(links, axis=1, bitorder="little")
    assert recurrence_counts.triangles_and_triples(plot)[0] == np.sum(matrix @ matrix * matrix) / 6


def test_a_plot_counted_in_the_test():
    """The signal 0 1 0 1 1 1 recurs where its values are equal:

    . . X . . .     14 dots in 30 cells.
    . . . X X X     Above the diagonal: the lines (0,2)-(1,3) and (3,4)-(4,5), and 3 single dots.
    X . . . . .     Columns: runs of 1 | 3 | 1 | 1, 2 | 1, 1, 1 | 1, 2, so 7 dots on 3 lines.
    . X . . X X     Steps between dots: 1, 1 | 3, 1 | 2, 2 | 2, 1; between runs: 3 | 2, 2 | 2.
    . X . X . X     Inner white gaps: 2 | 1, 1 | 1.
    . X . X X .     The four 1s are all linked, so every triple is closed.
    """
    row = eegrep.rqa([0, 1, 0, 1, 1, 1], 1, 1, [0.5]).iloc[0]
    expected = {
        "RR": 14 / 30,
        "DET": 4 / 7,
        "L": 2,
        "Lmax": 2,
        "ENTR": 0,
        "LAM": 7 / 14,
        "TT": 7 / 3,
        "Vmax": 3,
    }
    expected |= {"T1": 13 / 8, "T2": 9 / 4, "RTE": entropy([3, 1]) / np.log(2), "Trans": 1}
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_empty_and_full_plots():
    empty, full = eegrep.rqa(np.arange(50), 2, 1, [0, 99]).to_dict("records")
    assert set(empty.values()) == {0}
    assert (full["RR"], full["Trans"], full["TREND"], full["Lmax"]) == (1, 1, 0, 48)


def test_the_crp_toolboxs_values_for_the_rossler_system():
    def rossler(state, _):
        x, y, z = state
        return [-y - z, x + 0.25 * y, 0.25 + (x - 4) * z]

    x = odeint(rossler, np.random.default_rng(42).random(3), np.arange(1200) * 0.05)[1000:, 0]
    row = eegrep.rqa(x, 3, 6, [1.2], "euclidean", standardize=False).iloc[0]
    np.testing.assert_allclose(
        row[["RR", "DET", "L", "ENTR", "LAM", "TT"]],
        [0.041529184, 1, 21.470588, 2.7616607, 0.97260274, 3.2946636],
        rtol=1e-6,
    )


def test_pyunicorns_values_for_s001(real_data):
    row = eegrep.rqa(eegrep.load("bonn").signals[400], dim=6, delay=8, thresholds=[0.5]).iloc[0]
    np.testing.assert_allclose(
        row[["DET", "L", "Lmax", "ENTR", "Trans"]], [0.41162, 2.83498, 32, 1.12565, 0.38794], atol=6e-6
    )


@pytest.mark.parametrize("norm", NORMS)
def test_neither_threads_nor_batches_change_the_result(norm, monkeypatch):
    x, thresholds = np.random.default_rng(0).normal(size=300), [0.9, 0.2, 0.5, 0.7, 0.4]
    whole = eegrep.rqa(x, 2, 3, thresholds, norm, n_jobs=4)
    monkeypatch.setattr(recurrence, "MEMORY_BYTES", 1)
    assert whole.equals(eegrep.rqa(x, 2, 3, thresholds, norm, n_jobs=1))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"signal": [1, np.nan] * 20}, "NaN"),
        ({"signal": np.ones(50)}, "constant"),
        ({"dim": 30}, "too short"),
        ({"signal": np.broadcast_to(1.0, 10**10)}, "limit is 65536"),
        ({"norm": "euclid"}, "Did you mean 'euclidean'"),
        ({"thresholds": [-1]}, "thresholds"),
        ({"thresholds": [np.nan]}, "thresholds"),
        ({"norm": "fixed_rate", "thresholds": [5]}, "rates"),
        ({"theiler": 99}, "theiler"),
        ({"delay": 1.5}, "whole number"),
    ],
)
def test_bad_input(changes, words):
    with pytest.raises(ValueError, match=words):
        eegrep.rqa(**{"signal": np.arange(50), "dim": 2, "delay": 2, "thresholds": [0.5]} | changes)


@pytest.mark.parametrize("theiler", [0, 1, 5])
def test_any_choice_of_measures_gives_those_columns_of_the_whole(theiler):
    rng = np.random.default_rng(theiler)
    signal = rng.normal(size=200)
    whole = eegrep.rqa(signal, 2, 3, [0.5, 2], theiler=theiler)
    for wanted in [*([name] for name in whole), list(rng.permutation(whole.columns)[:5])]:
        assert eegrep.rqa(signal, 2, 3, [0.5, 2], theiler=theiler, measures=wanted).equals(whole[wanted])


def test_triangles_are_counted_only_for_transitivity(monkeypatch):
    monkeypatch.setattr("eegrep.features.recurrence_counts.triangles_and_triples", None)
    signals = np.random.default_rng(0).normal(size=(2, 200))
    assert eegrep.rqa_features(signals, [0.5], measures=["DET"]).columns[-1] == "max 0.5 DET"
    assert eegrep.detector("rqa_ga", 100, trans="trend").features(signals).shape == (2, 12)


@pytest.mark.parametrize("measures", [[], ["det"], "everything"])
def test_unknown_measures_are_refused(measures):
    with pytest.raises(ValueError, match="measures"):
        eegrep.rqa(np.arange(30), 1, 1, [0.5], measures=measures)
