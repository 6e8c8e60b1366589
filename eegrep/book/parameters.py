"""The valid values of every chapter parameter. Each rule also reads its value from command-line text."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from eegrep.book import chapters
from eegrep.checks import check_choice, check_number, check_positive, check_whole, suggest

Rule = Callable[[str, Any], Any]
# Choices are repeated here, not imported, so that a typing slip need not wait for the numerical libraries.
NORMS = ("max", "min", "euclidean", "mahalanobis", "manhattan", "normalized", "fixed_rate")


def _numeric(check: Callable[..., Any], *bounds: float) -> Rule:
    def rule(name: str, value: Any) -> Any:
        if isinstance(value, str):
            with suppress(ValueError):
                value = int(value) if re.fullmatch(r"[-+]?\d+", value) else float(value)
        return check(name, value, *bounds)

    return rule


_whole, _number = partial(_numeric, check_whole), partial(_numeric, check_number)
_positive = _numeric(check_positive)


def _choice(*valid: str) -> Rule:
    return partial(check_choice, valid=valid)


def _text(name: str, value: Any) -> str:
    if value is None or not str(value).strip():
        raise ValueError(f"{name} is empty; give it a value or leave it out")
    return str(value)


def _flag(name: str, value: Any) -> bool:
    return check_choice(name, str(value).capitalize(), ("True", "False")) == "True"


def _list_of(rule: Rule) -> Rule:
    def each(name: str, value: Any) -> list[Any]:
        items = value if isinstance(value, list | tuple) else re.findall(r"""[^\s,\[\]()'"]+""", str(value))
        if not items:
            raise ValueError(f"{name} is empty; give one or more values, separated by spaces")
        return list(dict.fromkeys(rule(name, item) for item in items))

    return each


def _jobs(name: str, value: Any) -> int:
    if str(value) == "0":
        raise ValueError("n_jobs=0 is not valid: give a number of cores, or -1 for all")
    return _whole(-1)(name, value)


# What is analysed. These go to `eegrep.load`, apart from `positive`.
DATA_RULES: dict[str, Rule] = {
    "dataset": _text,
    "fs": _positive,
    "positive": _text,
    "max_segments": _whole(1),
    "channel": _text,
    "epoch_seconds": _positive,
    "patients": _text,
    "label_column": _text,
    "cases": _list_of(_text),
    "hours": _positive,
    "labelling": _choice("record", "overlap"),
}
# No claim depends on these.
FREE_RULES: dict[str, Rule] = {"seed": _whole(0, 2**31 - 1), "n_jobs": _jobs}
RULES: dict[str, Rule] = {
    **DATA_RULES,
    **FREE_RULES,
    "folds": _whole(2),
    "repeats": _whole(1, 1000),
    "test_share": _number(0.05, 0.5),
    "neighbours": _whole(1),
    # ais_rca
    "time_window": _whole(1, 4096),
    "lag_window": _whole(32, 4096),
    "time_parts": _whole(1, 50),
    "energy": _choice("absolute", "relative", "log"),
    "analytic": _flag,
    "n_components": _whole(1),
    "eigenvectors": _choice("largest", "smallest", "fisher"),
    "clonal_rate": _number(1, 100),
    "hypermutation_rate": _number(1, 100),
    "stimulation_threshold": _number(0, 1),
    "resources": _positive,
    "affinity_scalar": _number(0, 1),
    # rqa_ga
    "norms": _list_of(_choice(*NORMS)),
    "thresholds": _list_of(_positive),
    "dim": _whole(1, 50),
    "delay": _whole(1),
    "theiler": _whole(0),
    "standardize": _flag,
    "trans": _choice("transitivity", "trend"),
    "population": _whole(2, 10_000),
    "generations": _whole(0, 10_000),
    "crossover": _number(0, 1),
    "mutation": _number(0, 1),
    "elite": _number(0, 1),
    # fuzzy_alm
    "notch": _number(0),
    "filter_order": _whole(1, 10),
    "wavelet": _text,
    "n_features": _whole(1, 6),
    "selection_neighbours": _whole(1),
    "memberships": _whole(1, 10),
    "epochs": _whole(0, 10_000),
    "step": _number(0, 1),
    "resolution": _whole(4, 1024),
    "radius": _number(0, 0.5),
    "drop": _choice("gaussian", "cone", "pyramid"),
    "path": _choice("median", "mean", "max"),
    "ink_threshold": _number(0),
    "partitions": _whole(1, 10),
    # wavelet_hht
    "band_low": _positive,
    "band_high": _positive,
    "transition": _number(0.01),
    "ripple": _number(1e-6, 0.3),
    "levels": _whole(1, 20),
    "grey_levels": _whole(2, 65_536),
    "moments_of": _choice("pixels", "heights"),
    "imfs": _whole(1, 50),
    "scale": _flag,
    "excerpt_seconds": _number(0.5, 10),
    # comparison
    "snr_db": _list_of(_number(-40, 100)),
    "length_shares": _list_of(_number(0.01, 1)),
    "training_shares": _list_of(_number(0.01, 1)),
}


def resolve(chapter: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return all of a chapter's parameters, checked: the given ones, and the defaults of the rest."""
    listed = chapters.parameters(chapter)
    for name in given:
        if name not in listed:
            raise ValueError(f"{chapter} has no parameter {name!r}. {suggest(name, listed)}")
    values = {}
    for name, parameter in listed.items():
        value = given.get(name, parameter.default)
        unset = parameter.default is None and str(value) in ("None", "none", "null")
        values[name] = None if unset else RULES[name](name, value)
    return values
