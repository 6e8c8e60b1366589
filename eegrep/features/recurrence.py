"""Recurrence quantification: from a signal to plots, and from their counts to measures."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
from joblib import effective_n_jobs
from numpy.typing import ArrayLike

from eegrep.checks import BoolArray, FloatArray, IntArray, as_signals, check_choice, check_whole
from eegrep.features import recurrence_counts as counts
from eegrep.features import recurrence_plots as plots
from eegrep.features.bits import Bits
from eegrep.features.embedding import embed, embedding_parameters, varying
from eegrep.features.moments import entropy

MEASURES = ["RR", "DET", "L", "Lmax", "ENTR", "LAM", "TT", "Vmax", "T1", "T2", "RTE", "Trans", "TREND"]
NORMS = ("max", "euclidean", "manhattan", "min", "mahalanobis", "normalized", "fixed_rate")
MAX_SAMPLES = 65_536
MEMORY_BYTES = 2**30  # for all the plots in hand at once
TREND_SHARE = 0.9  # the outermost diagonals are too short for a stable rate


def rqa(
    signal: ArrayLike,
    dim: int,
    delay: int,
    thresholds: ArrayLike,
    norm: str = "max",
    theiler: int = 1,
    standardize: bool = True,
    n_jobs: int = -1,
    measures: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Return the recurrence measures of a signal of up to 65,536 samples, a row a threshold.

    Two delay vectors recur when their distance is below the threshold. Points less than `theiler` steps
    from the main diagonal count nowhere, not even in the denominator of RR. The shortest line is 2 and
    logarithms are natural. A measure with nothing to count is 0, so an empty plot gives all zeros; a full
    one has RR and Trans 1 and TREND 0. The recurrence chapter defines each measure.

    :param norm: "max", "euclidean", "manhattan"; "min", the smallest coordinate difference; "mahalanobis",
        under the vectors' own covariance; "normalized", Euclidean between unit vectors; or "fixed_rate",
        the maximum distance with each threshold read as the least recurrence rate to reach.
    :param standardize: First scale the signal to mean 0 and population standard deviation 1.
    :param n_jobs: Threads to share the thresholds among; -1 is all cores.
    :param measures: Those to compute; by default all 13. The time for "Trans" grows with the cube of the
        length, and for the others with its square, so leave it out of a long signal.

    >>> table = rqa([0, 1, 0, 1, 0, 1], dim=1, delay=1, thresholds=[0.5])
    >>> table.loc[0.5, ["RR", "DET", "Lmax", "T1"]].round(2).tolist()
    [0.4, 1.0, 4.0, 2.67]
    """
    samples, levels = _checked(signal, dim, delay, thresholds, norm, theiler, standardize)
    wanted = _wanted(measures)
    # Drawing a plot takes room for two.
    room = max(MEMORY_BYTES // (len(samples) ** 2 // 8 + 1), 2)
    threads = min(effective_n_jobs(n_jobs), room // 2)
    rising, positions = np.unique(levels, return_inverse=True)
    rows = []
    with ThreadPoolExecutor(threads) as pool:
        each = pool.map if threads > 1 else map
        for batch in _drawers(samples, dim, delay, rising, norm, theiler, room):
            # The densest first, so that the threads finish together.
            rows += list(each(lambda draw: _measure(draw(), theiler, wanted), batch[::-1]))[::-1]
            batch.clear()
    return pd.DataFrame(np.array(rows, float)[positions], pd.Index(levels, name="threshold"), wanted)


def recurrence_plot(
    signal: ArrayLike, dim: int, delay: int, threshold: float, norm: str = "max", standardize: bool = True
) -> BoolArray:
    """Return the plot that `rqa` measures, with its main diagonal, as a square boolean array.

    >>> recurrence_plot([0, 1, 0], dim=1, delay=1, threshold=0.5).astype(int).tolist()
    [[1, 0, 1], [0, 1, 0], [1, 0, 1]]
    """
    samples, levels = _checked(signal, dim, delay, [threshold], norm, 1, standardize)
    packed = next(_drawers(samples, dim, delay, levels, norm, 1, 1))[0]()
    return np.unpackbits(packed.view(np.uint8), axis=1, count=len(packed), bitorder="little").view(bool)


def rqa_features(
    signals: ArrayLike,
    thresholds: ArrayLike,
    norms: tuple[str, ...] = ("max",),
    dim: int | None = None,
    delay: int | None = None,
    theiler: int = 1,
    standardize: bool = True,
    false_test: str = "ratio",
    measures: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Return the measures of each segment, in columns named "norm threshold measure".

    Without `dim` or `delay`, each segment gets its own from `embedding_parameters`; its columns come first.

    >>> rqa_features(np.sin(np.arange(300) / 5), [0.5]).columns[[0, 1, 4]].tolist()
    ['delay', 'dim', 'max 0.5 RR']
    """
    segments, rows = as_signals(signals), []
    _check_length(segments[0])
    chosen = embedding_parameters(segments, dim, delay, false_test)
    for signal, size, lag in zip(segments, chosen["dim"].tolist(), chosen["delay"].tolist(), strict=True):
        row: dict[str, float] = {}
        for norm in norms:
            table = rqa(signal, size, lag, thresholds, norm, theiler, standardize, 1, measures)
            names = [f"{norm} {level:g} {name}" for level in table.index for name in table]
            row |= dict(zip(names, table.to_numpy().ravel(), strict=True))
        rows.append(list(row.values()))
    return pd.concat([chosen, pd.DataFrame(np.array(rows), columns=list(row))], axis=1)


def _wanted(measures: Sequence[str] | None) -> list[str]:
    names = MEASURES if measures is None else [measures] if isinstance(measures, str) else list(measures)
    if not names:
        raise ValueError("measures is empty; name one or more, or leave it out for all")
    return [check_choice("measures", name, MEASURES) for name in dict.fromkeys(names)]


def _checked(
    signal: ArrayLike, dim: int, delay: int, thresholds: ArrayLike, norm: str, theiler: int, standardize: bool
) -> tuple[FloatArray, FloatArray]:
    _check_length(signal)
    samples = varying(signal)
    check_choice("norm", norm, NORMS)
    check_whole("theiler", theiler, 0, len(embed(samples, dim, delay)) - 1)
    levels = np.atleast_1d(np.asarray(thresholds, dtype=float))
    if levels.ndim != 1 or not levels.size or not (levels >= 0).all():
        raise ValueError(f"thresholds={thresholds!r} is not valid: give one or more numbers, none negative")
    if norm == "fixed_rate" and levels.max() > 1:
        raise ValueError("with norm='fixed_rate' the thresholds are rates; give them from 0 to 1")
    return (samples - samples.mean()) / samples.std() if standardize else samples, levels


def _check_length(signal: ArrayLike) -> None:
    if np.size(signal) > MAX_SAMPLES:
        raise ValueError(
            f"the signal has {np.size(signal)} samples; the limit is {MAX_SAMPLES}, so cut it up"
        )


def _drawers(
    samples: FloatArray, dim: int, delay: int, levels: FloatArray, norm: str, theiler: int, room: int
) -> Iterator[list[Callable[[], Bits]]]:
    """Yield, in batches that fit in memory, a function for each threshold that returns its plot."""
    vectors = embed(samples, dim, delay)
    if norm in ("max", "min", "fixed_rate"):
        radii = _radii_for_rates(vectors, levels, theiler) if norm == "fixed_rate" else levels
        draw = partial(plots.plot_by_shifting, samples.copy(), np.argsort(samples), dim, delay)
        yield [partial(draw, radius, norm != "min") for radius in radii]
        return
    if norm == "mahalanobis":
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(vectors.T)))
        kept = variances > 1e-10 * variances.max()  # a sine fills only two dimensions
        vectors = vectors @ axes[:, kept] / np.sqrt(variances[kept])
    elif norm == "normalized":
        lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
        vectors = vectors / np.where(lengths > 0, lengths, 1)
    metric = plots.MANHATTAN if norm == "manhattan" else plots.EUCLIDEAN
    for at in range(0, len(levels), room):
        yield [
            plot.view for plot in plots.plots_by_distance(vectors.T.copy(), metric, levels[at : at + room])
        ]


def _radii_for_rates(vectors: FloatArray, rates: FloatArray, theiler: int) -> FloatArray:
    size, gap = len(vectors), max(theiler, 1)
    ranks = np.ceil(np.round(rates * ((size - gap) * (size - gap + 1) // 2), 6)).astype(np.int64)
    shift = 52 - max(size.bit_length() - 4, 0)  # finer bins for longer signals
    found = plots.ranked_distances(vectors.T.copy(), gap, np.maximum(ranks, 1), shift)
    return np.where(ranks > 0, np.nextafter(found, np.inf), 0)


def _measure(plot: Bits, theiler: int, wanted: Sequence[str]) -> list[float]:
    """Make only the counts that are wanted. The triangles come last, since they overwrite the plot."""
    counts.clear_band(plot, theiler)
    found: dict[str, float] = {}
    for names, count in [
        (("RR", "LAM", "TT", "Vmax", "T1", "T2", "RTE"), _vertical),
        (("DET", "L", "Lmax", "ENTR", "TREND"), _diagonal),
        (("Trans",), _transitivity),
    ]:
        if not set(names).isdisjoint(wanted):
            found |= zip(names, count(plot, theiler), strict=True)
    return [found[name] for name in wanted]


def _vertical(plot: Bits, theiler: int) -> list[float]:
    size = len(plot)
    black, white, (point_span, run_span, rows_with_points) = counts.vertical_lines(plot)
    points, longest_white = int(black @ np.arange(size + 1)), _longest(white)
    cells = (size - theiler) * (size - theiler + 1) if theiler else size**2
    return [
        points / cells,
        *_line_measures(black, points),
        _ratio(point_span, points - rows_with_points),
        _ratio(run_span, black.sum() - rows_with_points),
        _ratio(float(entropy(white[: longest_white + 1].astype(float))), np.log(max(longest_white, 1))),
    ]


def _diagonal(plot: Bits, theiler: int) -> list[float]:
    half, on_diagonal = counts.diagonal_lines(plot)
    lines = 2 * half
    lines[len(plot)] += plot[0, 0] & 1  # the main diagonal, if it is there
    return [
        *_line_measures(lines, int(lines @ np.arange(len(lines)))),
        float(entropy(lines[2 : _longest(lines) + 1].astype(float))),
        _trend(on_diagonal, theiler),
    ]


def _transitivity(plot: Bits, _: int) -> list[float]:
    triangles, triples = counts.triangles_and_triples(plot)
    return [_ratio(6 * triangles, triples)]


def _line_measures(lines: IntArray, points: int) -> list[float]:
    """Return the share of points on lines of 2 or more, their mean length, and the longest."""
    on_lines = points - lines[1]
    return [_ratio(on_lines, points), _ratio(on_lines, lines[2:].sum()), _longest(lines) if on_lines else 0]


def _trend(on_diagonal: IntArray, theiler: int) -> float:
    """Return the least-squares slope of each diagonal's recurrence rate against its offset."""
    offsets = np.arange(max(theiler, 1), int(TREND_SHARE * len(on_diagonal)))
    if len(offsets) < 2:
        return 0.0
    rates, centred = on_diagonal[offsets] / (len(on_diagonal) - offsets), offsets - offsets.mean()
    return float(np.sum(centred * (rates - rates.mean())) / np.sum(centred**2))


def _longest(lines: IntArray) -> int:
    return int(np.flatnonzero(lines).max(initial=0))


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
