"""`eegrep train` and `eegrep detect`, from the text of their parameters."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eegrep._detection import detecting, training
from eegrep._detection.model import Model, check_free
from eegrep.book import parameters
from eegrep.checks import check_choice
from eegrep.papers import catalogue

RULES = parameters.COMMON_RULES | {
    "leave_out": parameters._list_of(parameters._text),
    "events": parameters._text,
}
TRAINING = (
    "dataset",
    "leave_out",
    "positive",
    "lowest_hz",
    "highest_hz",
    "common_rate",
    "per_person",
    "folds",
)
WORDS = {"true": True, "false": False}


def train(detector: str, given: Mapping[str, Any], output: Path, threshold: float, overwrite: bool) -> str:
    check_free(output, overwrite)
    general = [*TRAINING, *training.DATA_OPTIONS, "seed", "n_jobs"]
    own = catalogue.detector(detector, 1).get_params() if detector in catalogue.kinds() else {}
    for name in given:
        check_choice("parameter", name, [*general, *own])
    options = _typed(given)
    choices = {name: options.pop(name) for name in list(options) if name not in general}
    options.setdefault("n_jobs", -1)
    model = training.train(detector, threshold=threshold, choices=choices, **options)
    model.save(output, overwrite)
    return f"{model}\n{output}"


def detect(
    path: Path, recordings: Sequence[str], given: Mapping[str, Any], flags: Mapping[str, Any]
) -> detecting.Findings:
    options = _typed(given)
    n_jobs = options.pop("n_jobs", None)  # unless it is given, threads filter, but no worker takes memory
    how = {name: flags[name] for name in ("output", "threshold", "calibrate", "gain", "overwrite")}
    model = Model.open(path, flags["detector"], n_jobs or 1)
    return detecting.run(model, recordings, options, n_jobs=n_jobs or -1, progress=True, **how)


def _typed(given: Mapping[str, Any]) -> dict[str, Any]:
    """Read each value by the chapters' rule for it; else as a number, a truth or a word."""
    plain = parameters._numeric(lambda _, value: WORDS.get(str(value).lower(), value))
    return {
        name: RULES.get(name, plain)(name, value)
        for name, value in given.items()
        if not parameters.is_unset(value)
    }
