"""The recurrence paper's accuracies under each reading, and its main claims."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eegrep import evaluation
from eegrep.checks import check_choice, check_positive
from eegrep.datasets import Segments
from eegrep.evaluation import Estimate, Outcome
from eegrep.features.recurrence import NORMS
from eegrep.papers import _answers
from eegrep.papers import _rqa_ga_lesser as lesser
from eegrep.papers._rqa_ga_trials import Trials, needs_new_plots
from eegrep.papers.claims import claims_of
from eegrep.papers.findings import Finding
from eegrep.papers.readings import Reading
from eegrep.papers.replication import Replication
from eegrep.papers.rqa_ga import Setting, _table_of_runs, _twelfth_separates_best

HARDLY_MATTERS = 0.05  # about twice the range of the paper's own accuracies
PROTOCOLS = {"paper": Reading({"fitness_on": "test"}), "leak-free": Reading({"fitness_on": "training"})}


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
    found: Replication, trials: Trials, data: Segments, leak_free: Mapping[Setting, Outcome] | None
) -> None:
    """Score the grid under both protocols, and add every claim's result."""
    if leak_free is not None:
        _check_same_experiment(leak_free, trials)
        trials.reuse(leak_free)
    outcomes = {name: trials.under(each, trials.grid).outcomes for name, each in PROTOCOLS.items()}
    outcomes |= trials.experiment.without_search(trials.measures(Reading(), trials.grid))
    pooled = {name: evaluation.pool(list(own.values())) for name, own in outcomes.items()}
    runs = _table_of_runs(outcomes["paper"])

    _add_cells(found, trials, data.source == "bonn")
    _add_main_claims(found, trials)
    lesser.add_signals(found, trials.experiment, data)
    lesser.add_choices(found, trials)
    lesser.add_measures(found, trials, pooled)

    for norm in dict(trials.grid):
        own = [outcomes["leak-free"][norm, level] for level in trials.thresholds]
        found.metrics[f"accuracy_{norm}"] = evaluation.pool(own).accuracy.value
    found.metrics["paper_protocol_accuracy"] = pooled["paper"].accuracy.value
    found.metrics["optimum_found"] = runs.optimal.mean()
    found.metrics["measures_kept"] = runs.subset.map(np.sum).mean()
    found.details |= {"outcomes": outcomes, "pooled": pooled, "runs": runs}


def _check_same_experiment(given: Mapping[Setting, Outcome], trials: Trials) -> None:
    labels, tests = trials.experiment.labels, [test.tolist() for _, test in trials.experiment.splits]
    if list(given) != trials.grid or not all(
        each.models and np.array_equal(each.labels, labels) and [t.tolist() for _, t in each.splits] == tests
        for each in given.values()
    ):
        raise ValueError(
            "leak_free is for other settings, labels or splits; leave it out to have it computed"
        )


def _add_cells(found: Replication, trials: Trials, is_bonn: bool) -> None:
    """Add the accuracy of each setting. Outside the `part`, few readings that need new plots are run."""
    stated = claims_of("rqa_ga")
    cells = {at: name for at in trials.grid if (name := "accuracy.{}.{:g}".format(*at)) in stated}

    def scored(at: Setting, readings: Mapping[str, Reading]) -> dict[str, Estimate]:
        return {title: trials.under(each, [at]).accuracy([at]) for title, each in readings.items()}

    def is_reached(at: Setting, results: Mapping[str, Estimate]) -> bool:
        return _answers.REPRODUCED in [_answers.alone(stated[cells[at]], each) for each in results.values()]

    def readings_for(at: Setting) -> dict[str, Reading]:
        readings = found.readings(cells[at])
        if at in trials.part:
            return readings
        quick = {title: each for title, each in readings.items() if not needs_new_plots(each)}
        if not is_bonn or is_reached(at, scored(at, quick)):
            return quick
        return quick | {
            title: each
            for title, each in readings.items()
            if "fitness_on" in each.choices and "false_test" not in each.choices
        }

    # First and by themselves: the cache keeps a pass's thresholds together, and a changed run asks for these.
    for each in found.readings("insensitive").values():
        trials.under(each, trials.part)
    wanted = {at: readings_for(at) for at in cells}
    trials.prepare((each, [at]) for at, readings in wanted.items() for each in readings.values())
    # "Not reproduced" must rest on every reading.
    missed = [at for at in cells if is_bonn and not is_reached(at, scored(at, wanted[at]))]
    wanted |= {at: found.readings(cells[at]) for at in missed}
    trials.prepare((each, [at]) for at in missed for each in wanted[at].values())
    for at, readings in wanted.items():
        found.add(cells[at], scored(at, readings))


def _add_main_claims(found: Replication, trials: Trials) -> None:
    def add_mean(claim: str, settings: Sequence[Setting]) -> None:
        if settings and claim in claims_of("rqa_ga"):
            found.cross(claim, lambda reading: trials.under(reading, settings).accuracy(settings))

    def insensitive(reading: Reading) -> Finding:
        settings = trials.settings(reading)
        return trials.under(reading, settings).insensitive(settings, HARDLY_MATTERS)

    def separates_best(reading: Reading) -> Finding:
        settings = trials.settings(reading)
        if reading.choices.get("without_smallest"):
            settings = [each for each in settings if each[1] > min(trials.thresholds)] or settings
        detector = trials.experiment.detector
        tables = list(map(detector.twelve, trials.measures(reading, settings).values()))
        return _twelfth_separates_best(tables, trials.experiment.labels, detector.random_state)

    add_mean("min_perfect", [each for each in trials.part if each[0] == "min" and 0.1 < each[1] < 1])
    for level in trials.thresholds:
        add_mean(f"mean_accuracy.{level:g}", [each for each in trials.part if each[1] == level])
    found.cross("insensitive", insensitive)
    found.cross("trans_smallest_p", separates_best)
