"""The recurrence paper's grid under each reading, and the claims that rest on it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

import eegrep
from eegrep import evaluation
from eegrep.checks import BoolArray, check_choice, check_positive
from eegrep.datasets import Segments
from eegrep.evaluation import Outcome
from eegrep.features.recurrence import NORMS
from eegrep.papers import _rqa_ga_lesser as lesser
from eegrep.papers.claims import claims_of, verdict
from eegrep.papers.findings import Finding
from eegrep.papers.readings import MAIN, readings_of
from eegrep.papers.replication import Replication
from eegrep.papers.rqa_ga import ELEVEN, Experiment, Setting, Trial, as_in_the_toolbox, t_test_p

NAMES = [*ELEVEN, "Trans"]  # the paper's, whichever measure the last stands for
HARDLY_MATTERS = 0.05  # about twice the range of the paper's own accuracies
Grid = Mapping[Setting, pd.DataFrame]
Outcomes = Mapping[str, Mapping[Setting, Outcome]]  # by protocol or measure


def checked_grid(norms: Any, thresholds: Any) -> tuple[list[str], list[float]]:
    """Return the distances and the thresholds. Each may be a list, one value, or a text of several."""

    def listed(name: str, values: Any) -> list[Any]:
        items = values.replace(",", " ").split() if isinstance(values, str) else np.ravel(values).tolist()
        if not items:
            raise ValueError(f"{name} is empty; give one or more values")
        return items

    def number(value: Any) -> Any:
        try:
            return float(value) if isinstance(value, str) else value
        except ValueError:
            return value

    names = [check_choice("norms", each, NORMS) for each in listed("norms", norms)]
    levels = [check_positive("thresholds", number(each)) for each in listed("thresholds", thresholds)]
    return list(dict.fromkeys(names)), list(dict.fromkeys(levels))


def add_all(
    found: Replication, experiment: Experiment, data: Segments, norms: list[str], thresholds: list[float],
    leak_free: Mapping[Setting, Outcome] | None,
) -> None:  # fmt: skip
    """Score the grid under both protocols, and add every claim's result."""
    settings = [(norm, level) for norm in norms for level in thresholds]
    if leak_free is not None:
        _check_same_experiment(leak_free, experiment, settings)
    toolbox = [as_in_the_toolbox(norm, thresholds) for norm in norms]
    measured = experiment.detector.grid(data.signals, list(dict.fromkeys(norms + toolbox)), thresholds)
    grid = {each: measured[each] for each in settings}

    generous, runs = experiment.on_test_data(measured)
    runs = runs[runs.index.droplevel(2).isin(settings)]
    outcomes = {"paper": generous, "leak-free": leak_free or experiment.leak_free(grid)}
    outcomes |= experiment.without_search(grid)
    pooled = {name: evaluation.pool([own[each] for each in settings]) for name, own in outcomes.items()}

    part = [(norm, level) for norm in norms for level in thresholds[::4]]
    trials = _trials(experiment, data, part, measured, outcomes)
    _add_accuracies(found, trials, part)
    fuller = [each for each in part if each[1] > min(thresholds)] or part
    seed = experiment.detector.random_state
    found.add(
        "trans_smallest_p", {t: each.twelfth_separates_best(fuller, seed) for t, each in trials.items()}
    )

    _add_signals(found, experiment, data)
    _add_measures(found, trials, grid, pooled)
    lesser.add_choices(found, pd.DataFrame(np.stack(list(runs.subset)), runs.index, NAMES))

    for norm in norms:
        own = [outcomes["leak-free"][norm, level] for level in thresholds]
        found.metrics[f"accuracy_{norm}"] = evaluation.pool(own).accuracy.value
    found.metrics["paper_protocol_accuracy"] = pooled["paper"].accuracy.value
    found.metrics["optimum_found"] = runs.optimal.mean()
    renamed = {
        meant if meant == norm else f"{meant} ({norm})": [
            generous[meant, e].accuracy.value for e in thresholds
        ]
        for meant, norm in zip(toolbox, norms, strict=True)
    }
    found.tables["toolbox"] = pd.DataFrame(renamed, thresholds).T
    found.details |= {"outcomes": outcomes, "pooled": pooled, "runs": runs, "trials": trials}


def _check_same_experiment(
    given: Mapping[Setting, Outcome], experiment: Experiment, settings: Sequence[Setting]
) -> None:
    tests = [test.tolist() for _, test in experiment.splits]
    if list(given) != settings or not all(
        np.array_equal(each.labels, experiment.labels) and [test.tolist() for _, test in each.splits] == tests
        for each in given.values()
    ):
        raise ValueError(
            "leak_free is for other settings, labels or splits; leave it out to have it computed"
        )


def _accuracy_claim(setting: Setting) -> str:
    return "accuracy.{}.{:g}".format(*setting)


def _trials(
    experiment: Experiment, data: Segments, part: Sequence[Setting], measured: Grid, outcomes: Outcomes
) -> dict[str, Trial]:
    """Readings that need new plots run on a `part` of the grid, and wherever the rest agree on a verdict."""
    readings, stated = readings_of("rqa_ga"), claims_of("rqa_ga")
    quick = [
        experiment.under(each, data.signals, part, measured, outcomes)
        for each in readings.values()
        if not each.choices
    ]

    def still_stands(setting: Setting) -> bool:
        claim = stated.get(_accuracy_claim(setting))
        if data.source != "bonn" or claim is None or claim.paper is None:
            return False
        return len({verdict(claim.paper, trial.outcomes[setting].accuracy) for trial in quick}) == 1

    wider = [each for each in outcomes["leak-free"] if each in part or still_stands(each)]
    return {
        title: experiment.under(each, data.signals, part if each.set_aside else wider, measured, outcomes)
        for title, each in readings.items()
    }


def _add_accuracies(found: Replication, trials: Mapping[str, Trial], part: Sequence[Setting]) -> None:
    """`details["means"]` also has the means of thresholds that the paper does not use."""
    groups = {"min_perfect": [each for each in part if each[0] == "min" and 0.1 < each[1] < 1]}
    groups |= {f"mean_accuracy.{level:g}": [each for each in part if each[1] == level] for _, level in part}
    found.details["averaged"] = groups = {claim: chosen for claim, chosen in groups.items() if chosen}
    found.details["means"] = means = {
        claim: {title: trial.accuracy(chosen) for title, trial in trials.items()}
        for claim, chosen in groups.items()
    }
    cells = {
        _accuracy_claim(each): {
            title: trial.outcomes[each].accuracy for title, trial in trials.items() if each in trial.outcomes
        }
        for each in trials[MAIN].outcomes
    }
    stated = claims_of("rqa_ga")
    for claim, results in (cells | means).items():
        if claim in stated:
            found.add(claim, results)
    found.add(
        "insensitive", {title: each.insensitive(part, HARDLY_MATTERS) for title, each in trials.items()}
    )


def _add_signals(found: Replication, experiment: Experiment, data: Segments) -> None:
    """Add the claims that need no plot."""
    detector, labels = experiment.detector, experiment.labels
    (positive,), others = set(data.labels[labels].tolist()), set(data.labels[~labels].tolist())
    rest = others.pop() if len(others) == 1 else "the rest"
    lesser.add_moments(found, data.signals, {rest: ~labels, positive: labels}, detector.random_state)
    by_test = {
        title: reading.applied(detector).embeddings(data.signals)
        for title, reading in readings_of("rqa_ga").items()
        if title == MAIN or "false_test" in reading.choices
    }
    by_bins = {
        f"{bins} bins": detector.extract(
            eegrep.embedding_parameters, data.signals, 1, detector.delay, bins=bins
        )
        for bins in (10, 64)
    }
    lesser.add_embeddings(found, {MAIN: by_test[MAIN]} | by_bins, by_test)


def _add_measures(
    found: Replication, trials: Mapping[str, Trial], grid: Grid, pooled: Mapping[str, Outcome]
) -> None:
    """Add the claims on single measures. Some are at one setting: the nearest to the maximum at 0.5."""
    shown = min(grid, key=lambda each: (each[0] != "max", abs(each[1] - 0.5)))
    twelve, labels = trials[MAIN].measures, pooled["paper"].labels
    lesser.add_normality(found, twelve[shown].set_axis(NAMES, axis=1), labels)
    p_values = pd.DataFrame([t_test_p(twelve[each].to_numpy(), labels) for each in grid], columns=NAMES)
    perfect = pd.Series([np.sum(pooled[name].split_scores() == 1) for name in twelve[shown]], NAMES)
    lesser.add_single_measures(found, p_values, perfect)

    at_shown = {title: each.measures[shown] for title, each in trials.items() if shown in each.measures}
    found.add("trans_rises", {title: _twelfth_rises(each, labels) for title, each in at_shown.items()})
    both = ["Trans", "TREND"]
    found.tables["twelfth"] = grid[shown][both].round({"Trans": 3, "TREND": 9}).assign(positive=labels)
    found.tables["alone"] = pd.DataFrame({"accuracy": [pooled[name].accuracy.value for name in both]}, both)


def _twelfth_rises(measures: pd.DataFrame, labels: BoolArray) -> Finding:
    values = measures.to_numpy()[:, 11:]
    positive, other = values[labels].mean(), values[~labels].mean()
    differs = t_test_p(values, labels)[0] < evaluation.LEVEL
    return Finding(bool(positive > other) if differs else None, f"means {positive:.2g} against {other:.2g}")
