"""The recurrence paper's lesser claims, and the tables that its audit shows of them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from eegrep import evaluation
from eegrep.checks import BoolArray, FloatArray
from eegrep.papers.claims import claims_of
from eegrep.papers.findings import Finding
from eegrep.papers.readings import MAIN
from eegrep.papers.replication import Replication

SURROGATES = 20


def in_eighths(signals: FloatArray) -> FloatArray:
    """Return (segments, 8, samples), without the samples that are left over."""
    return signals[:, : signals.shape[1] // 8 * 8].reshape(len(signals), 8, -1)


def wandering(signals: FloatArray) -> FloatArray:
    """Return how much the variance of each signal differs between its eighths."""
    return in_eighths(signals).var(axis=2).std(axis=1)


def surrogates(signals: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Return signals with the same spectra and random phases."""
    spectra = np.fft.rfft(signals)
    turned = spectra * np.exp(2j * np.pi * rng.random(spectra.shape))
    return np.fft.irfft(turned, signals.shape[1])


def add_moments(found: Replication, signals: FloatArray, sides: Mapping[str, BoolArray], seed: int) -> None:
    """The moments vary if each side's segments wander more than most of their stationary surrogates."""
    standard, rng = stats.zscore(signals, axis=1), np.random.default_rng(seed)
    own = wandering(standard)
    outdone = np.mean([own > wandering(surrogates(standard, rng)) for _ in range(SURROGATES)], axis=0)
    shares = {name: evaluation.mean_interval(outdone[rows]) for name, rows in sides.items()}
    evidence = "surrogates outdone: " + ", ".join(f"{name} {share}" for name, share in shares.items())
    found.add("moments", Finding(all(each.low > 0.5 for each in shares.values()) or None, evidence))


def add_embeddings(
    found: Replication, by_bins: Mapping[str, pd.DataFrame], by_test: Mapping[str, pd.DataFrame]
) -> None:
    """Judge the ranges of the delays and the dimensions, from tables of `embedding_parameters` by reading."""
    found.add("delays", {title: _inside(each["delay"], 4, 11) for title, each in by_bins.items()})
    found.add("dimensions", {title: _inside(each["dim"], 5, 10) for title, each in by_test.items()})
    rows = {
        title: {
            "Dimensions": f"{each['dim'].min()} to {each['dim'].max()}",
            "Segments at 10": np.sum(each["dim"] == 10),
            "Never under 1%": each["dim fallback"].sum(),
        }
        for title, each in by_test.items()
    }
    found.tables["dimensions"] = pd.DataFrame(rows).T
    found.tables["fallbacks"] = by_test[MAIN][["delay fallback", "dim fallback"]].sum().to_frame("segments")


def _inside(values: pd.Series, low: int, high: int) -> Finding:
    share = values.between(low, high).mean()
    return Finding(bool(share == 1), f"{share:.1%} do; ours run from {values.min()} to {values.max()}")


def add_normality(found: Replication, measures: pd.DataFrame, labels: BoolArray) -> None:
    """The measures are Gaussian if no Kolmogorov-Smirnov test rejects it, allowing for their number."""

    def p_value(values: pd.Series) -> float:
        return float(stats.kstest(stats.zscore(values.to_numpy()), "norm").pvalue) if np.ptp(values) else 0.0

    p = pd.DataFrame({"other": measures[~labels].apply(p_value), "positive": measures[labels].apply(p_value)})
    rejected = int((p < 0.05 / p.size).sum().sum())
    found.add("normal", Finding(rejected == 0, f"{rejected} of {p.size} tests reject it"))
    found.tables["normality"] = _two_digits(p)


def add_choices(found: Replication, subsets: pd.DataFrame) -> None:
    """Count what the searches kept. `subsets` has a row of flags for each distance, threshold and split."""
    stated, kept = claims_of("rqa_ga"), subsets.sum(axis=1)
    by_split = kept.groupby(level=[0, 2]).mean()
    shares = {name: evaluation.mean_interval(subsets[name].groupby(level=2).mean()) for name in subsets}
    counts = {f"kept.{norm}": evaluation.mean_interval(by_split[norm]) for norm in kept.index.unique(0)}
    counts["kept.overall"] = evaluation.mean_interval(kept.groupby(level=2).mean())
    for claim, result in (counts | {f"chosen.{name}": each for name, each in shares.items()}).items():
        if claim in stated:
            found.add(claim, result)
    favourite = subsets.mean().idxmax()
    evidence = f"{favourite} is, in {shares[favourite].value:.0%} of the runs"
    found.add("trans_most_chosen", Finding(favourite == "Trans", evidence))
    found.metrics["measures_kept"] = kept.mean()
    bounds = {name: (each.value, each.low, each.high) for name, each in shares.items()}
    found.tables["chosen"] = pd.DataFrame(bounds, ["value", "low", "high"]).T.round(4)


def add_single_measures(found: Replication, p_values: pd.DataFrame, perfect: pd.Series) -> None:
    """Keep each measure's t-tests over the settings, and judge which is most often `perfect` alone."""
    leader = f"{perfect.idxmax()} does, {perfect.max()} times" if perfect.any() else "no measure ever does"
    found.add("lmax_alone", Finding(bool(perfect["Lmax"] > perfect.drop("Lmax").max()), leader))
    found.tables["log p"] = np.log10(p_values.clip(lower=1e-300)).round(1) + 0  # no -0.0
    summary = pd.DataFrame({"mean p": p_values.mean(), "median p": p_values.median()})
    found.tables["single"] = _two_digits(summary).assign(perfect=perfect)


def _two_digits(table: pd.DataFrame) -> pd.DataFrame:
    return table.map(lambda value: float(f"{value:.1e}"))
