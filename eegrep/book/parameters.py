"""The valid values of a chapter's parameters. Each rule also reads its value from command-line text."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from contextvars import ContextVar
from functools import partial
from typing import Any

from eegrep import papers
from eegrep.book import chapters
from eegrep.checks import check_choice, check_number, check_positive, check_whole, suggest

Rule = Callable[[str, Any], Any]
CHECKED_VARIABLE = "EEGREP_CHECKED_SETTING"  # names the file in which a run hands its kernel the checked data
# In a sweep, the data set that was last loaded, by its arguments.
_last_loaded: ContextVar[dict[str, Any]] = ContextVar("last_loaded")
YAML_FLAGS = {"Yes": "True", "On": "True", "No": "False", "Off": "False"}


class Raw(str):
    """Text that is meant to the letter, even if it reads "None"."""


def _numeric(check: Callable[..., Any], *bounds: float) -> Rule:
    def rule(name: str, value: Any) -> Any:
        if isinstance(value, str):
            with suppress(ValueError):
                value = int(value) if re.fullmatch(r"[-+]?\d+", value) else float(value)
        return check(name, value, *bounds)

    return rule


def _whole(low: int, high: float = math.inf) -> Rule:
    return _numeric(check_whole, low, high)


def _number(low: float, high: float = math.inf) -> Rule:
    return _numeric(check_number, low, high)


_positive = _numeric(check_positive)


def _text(name: str, value: Any) -> str:
    if value is None or not str(value).strip():
        raise ValueError(f"{name} is empty; give it a value or leave it out")
    if isinstance(value, list | dict):
        raise ValueError(f"{name}={value!r} is not valid: give one piece of text")
    return str(value)


def _text_or_list(name: str, value: Any) -> str:
    """Names that may hold spaces are kept as one text, parted by commas."""
    return _text(name, ", ".join(map(str, value)) if isinstance(value, list | tuple) else value)


def _flag(name: str, value: Any) -> bool:
    word = str(value).capitalize()
    return check_choice(name, YAML_FLAGS.get(word, word), ("True", "False")) == "True"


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
    "channels": _list_of(_text),
    "epoch_seconds": _positive,
    "patients": _text,
    "label_column": _text,
    "samples_in": _text,
    "seizure_types": _text_or_list,
    "resample": _positive,
    "cases": _list_of(_text),
    "hours": _positive,
    "labelling": partial(check_choice, valid=("record", "overlap")),
}
# No claim depends on these.
FREE_RULES: dict[str, Rule] = {"seed": _whole(0, 2**31 - 1), "n_jobs": _jobs, "extras": _flag}
COMMON_RULES: dict[str, Rule] = {
    **DATA_RULES,
    **FREE_RULES,
    "folds": _whole(2),
    "repeats": _whole(1, 1000),
    "test_share": _number(0.05, 0.5),
}


def rules_of(chapter: str) -> dict[str, Rule]:
    """Return the common rules, and those that the chapter declares in its home."""
    own = papers.declared(chapter).get("parameters", {})
    return COMMON_RULES | {
        name: _declared_rule(f"{chapter}.toml, {name}", each) for name, each in own.items()
    }


def _declared_rule(where: str, declared: Mapping[str, Any]) -> Rule:
    bounds = declared.get("low", 0), declared.get("high", math.inf)
    kinds: dict[str, Rule] = {
        "whole": _whole(*bounds),
        "number": _number(*bounds),
        "positive": _positive,
        "choice": partial(check_choice, valid=declared.get("among", ())),
        "flag": _flag,
        "text": _text,
    }
    rule = kinds[check_choice(f"{where}: kind", declared.get("kind"), kinds)]
    return _list_of(rule) if declared.get("many") else rule


def is_unset(value: Any) -> bool:
    """Tell whether a value is one of the ways to write None."""
    return str(value) in ("None", "none", "null", "~") and not isinstance(value, Raw)


def resolve(chapter: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return all of a chapter's parameters, checked: the given ones, and the defaults of the rest."""
    listed, rules = chapters.parameters(chapter), rules_of(chapter)
    for name in given:
        if name not in listed:
            raise ValueError(f"{chapter} has no parameter {name!r}. {suggest(name, listed)}")
    values = {}
    for name, parameter in listed.items():
        if name not in rules:
            raise ValueError(
                f"{name} has no rule; give it one under [parameters] in eegrep/papers/{chapter}.toml"
            )
        value = given.get(name, parameter.default)
        values[name] = None if is_unset(value) and parameter.default is None else rules[name](name, value)
    return values


def _as_text(value: Any) -> str:
    return " ".join(map(str, value)) if isinstance(value, list) else str(value)


def _before(chapter: str) -> dict[str, Any]:
    """Return what was done before a parameter existed, where that is not its default."""
    rules = papers.declared(chapter).get("parameters", {})
    return {name: rule["before"] for name, rule in rules.items() if "before" in rule}


def _as_before(chapter: str) -> dict[str, Any]:
    """Return the value to assume for each parameter that an earlier release's record lacks."""
    return resolve(chapter, {}) | _before(chapter)


def __getattr__(name: str) -> Any:
    """Serve two released names whose content now lies in the papers' homes."""
    if name == "RULES":
        return {key: rule for chapter in papers.names() for key, rule in rules_of(chapter).items()}
    if name == "NORMS":
        declared = (papers.declared(chapter).get("parameters", {}) for chapter in papers.names())
        return next(tuple(each[name.lower()]["among"]) for each in declared if name.lower() in each)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
