"""Where the book's sources are, and what each chapter's parameters cell says."""

import ast
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext
from nbformat import NotebookNode

from eegrep.checks import check_choice

_BESIDE_PACKAGE = Path(__file__).resolve().parents[2]
ROOT = _BESIDE_PACKAGE if (_BESIDE_PACKAGE / "_toc.yml").exists() else _BESIDE_PACKAGE / "eegrep_book"
NAMES = re.findall(r"file: notebooks/(\w+)", (ROOT / "_toc.yml").read_text("utf-8"))
RESULTS_TYPE = "application/vnd.eegrep.results+json"


@dataclass(frozen=True)
class Parameter:
    default: Any
    meaning: str


def path(chapter: str, suffix: str) -> Path:
    """Return the path of a chapter's source (.py) or stored run (.ipynb)."""
    return ROOT / "notebooks" / f"{check_choice('chapter', chapter, NAMES)}{suffix}"


def source(chapter: str) -> NotebookNode:
    """Return a chapter as a notebook with no outputs."""
    notebook = jupytext.read(path(chapter, ".py"))
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return notebook


def stored(chapter: str) -> NotebookNode:
    """Return a chapter as it was executed on the real data."""
    return jupytext.read(path(chapter, ".ipynb"))


def title(chapter: str) -> str:
    return source(chapter).cells[0].source.splitlines()[0].removeprefix("# ")


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def parameters(chapter: str) -> dict[str, Parameter]:
    """Read the parameters cell, whose lines are `name = default  # meaning`."""
    cell = next(cell for cell in source(chapter).cells if "parameters" in tags(cell))
    lines = [re.fullmatch(r"(\w+) = (.+?)  # (.+)", line) for line in cell.source.splitlines()]
    if not all(lines):
        raise ValueError(f"write each parameter of {chapter} on one line, as `name = default  # meaning`")
    return {line[1]: Parameter(ast.literal_eval(line[2]), line[3]) for line in lines if line}


def results(notebook: NotebookNode) -> dict[str, Any]:
    """Return the content of results.json from an executed chapter."""
    for output in notebook.cells[-1].get("outputs", []):
        if RESULTS_TYPE in output.get("data", {}):
            return {**output.data[RESULTS_TYPE], "versions": output.metadata["versions"]}
    raise ValueError("the notebook holds no results; run it to its end")
