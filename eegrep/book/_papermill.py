"""The parameters in a running notebook, and what plain papermill does to them on the way in."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from eegrep.book import chapters
from eegrep.book.parameters import Raw
from eegrep.book.setting import Setting

ITS_OWN = ("PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH")


def given_in(chapter: str, namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Return the chapter's parameters, and any misspelt one, of which papermill only warns."""
    injected = "".join([cell for cell in namespace.get("In", []) if cell.startswith("# Parameters\n")][-1:])
    names = [*chapters.parameters(chapter), *re.findall(r"(?m)^(\w+) = ", injected)]
    given = {name: namespace[name] for name in names if name in namespace and name not in ITS_OWN}
    # papermill makes None of the word itself, so where it injected the word, the word is meant.
    return given | {name: Raw(word) for name, word in re.findall(r'(?mi)^(\w+) = "(none|null)"$', injected)}


def doubts(given: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, str]:
    """Say which names came as numbers. Their spelling is lost: 1.10 arrives as 1.1, and 007 as 7."""
    return {
        name: f"{name} came as the number {value}; to keep its spelling, pass it with -r or in quotes"
        for name, value in given.items()
        if type(value) in (int, float) and _is_text(values[name])
    }


def check_spellings(given: Mapping[str, Any], doubted: Mapping[str, str], setting: Setting) -> None:
    """Refuse a number that could be either of two classes or folders. Note one that cannot be checked."""
    known: dict[str, Iterable[str]] = {
        "positive": setting.counts,
        "dataset": (each.name for each in Path().iterdir()),
    }
    for name, doubt in doubted.items():
        if name not in known:
            setting.note(doubt)
        elif len(alike := sorted(each for each in known[name] if _number(each) == given[name])) > 1:
            raise ValueError(f"{name} may be {' or '.join(alike)}: {doubt}")


def _is_text(value: Any) -> bool:
    return isinstance(value[0] if isinstance(value, list) else value, str)


def _number(text: str) -> float | None:
    with suppress(ValueError):
        return float(text)
    return None
