"""What a reader can do on a page, and which of its code needs no more than NumPy."""

import ast
import builtins
import hashlib
import re
import symtable
import sys
from collections.abc import Iterator
from functools import cache
from typing import Any

from nbformat import NotebookNode

from eegrep.book import _toc, chapters
from eegrep.book.run import _labels, excerpts
from eegrep.book.run.exercises import stub

# What book/practice/runner.py gives to every cell.
AT_HAND = {"np", "say", "check_cases", "show_line", "show_image", *dir(builtins)}
QUESTION = re.compile(r"(?m)^> \*\*Question \d+\.\*\*(.*(?:\n> .*)*)")

# The page's script gets each as JSON. `at` is the number of its cell, and `kind` one of:
#   exercise    `start` is what its editor starts with, `source` our solution, and `check` the check
#   play        a visible cell that runs in the page
#   prediction  it has an editor if it has a `start`
#   given       code that later cells may use, and the `absent` names that only the notebook has
# `notebook` marks what the reader must take to the notebook. `id` names the reader's saved work.
Task = dict[str, Any]


@cache
def on(page: str) -> list[Task]:
    """Return the tasks of a lesson or a chapter, in order."""
    cells, known = chapters.source(page).cells, set(AT_HAND)
    tasks: list[Task] = []
    for at, cell in enumerate(cells):
        tags = {tag for tag in chapters.tags(cell) if not tag.startswith("label:")}
        task: Task
        if cell.cell_type != "code":
            continue
        if "solution" in tags:
            task = _exercise(page, cells[at - 1], cell, cells[at + 1], known)
        elif "answer" in tags:
            task = _answer(page, cells[at - 1], runs(cell.source, known))
        elif "parameters" in tags:
            task = {"kind": "given", "source": cell.source, "absent": ["study", "data", "eegrep"]}
        elif not tags:
            task = _visible(page, cell.source, known, [each.get("id") for each in tasks])
        else:
            continue
        known = (known - set(task.get("absent", []))) | made_by(task.get("source", ""))
        tasks.append(task | {"at": at})
    return tasks


def to_do(page: str) -> list[str]:
    """Return the ids of all that counts towards finishing a page. Its questions come last, in order."""
    prose = "\n\n".join(cell.source for cell in chapters.source(page).cells if cell.cell_type == "markdown")
    counted = [task["id"] for task in on(page) if task["kind"] in ("exercise", "prediction")]
    return counted + [f"question:{_digest(each)}" for each in QUESTION.findall(prose)]


def made_by(source: str) -> set[str]:
    symbols = symtable.symtable(source, "cell", "exec").get_symbols()
    return {each.get_name() for each in symbols if each.is_assigned() or each.is_imported()}


def runs(source: str, known: set[str]) -> bool:
    """Return whether code imports only what a page has, and uses no names but its own and the known ones.

    >>> runs("import math; y = math.sin(x)", {"x"}), runs("y = x", set()), runs("import scipy", set())
    (True, False, False)
    """
    libraries = set(re.findall(r"(?m)^ *(?:from|import) (\w+)", source)) - sys.stdlib_module_names
    used = set(_used_in(symtable.symtable(source, "cell", "exec")))
    return libraries <= {"numpy"} and used <= known | made_by(source)


def _used_in(scope: symtable.SymbolTable) -> Iterator[str]:
    yield from (each.get_name() for each in scope.get_symbols() if each.is_referenced() and each.is_global())
    for inner in scope.get_children():
        yield from _used_in(inner)


def _exercise(
    page: str, statement: NotebookNode, solution: NotebookNode, check: NotebookNode, known: set[str]
) -> Task:
    name = _first_name(solution.source)
    if not runs(f"{solution.source}\n{check.source}", known):
        raise ValueError(f"the exercise {name} of {page} cannot run in a page; let it need NumPy alone")
    words = re.sub("(?m)^> ?", "", excerpts._blocks(statement.source)[-1])
    bug = "find the bug" in words and re.search(rf"(?s)```python\n(def {name}\(.*?)\n```", words)
    start = bug[1] if bug else stub(solution.source)
    # Its id does not name the page, so that work follows an exercise that moves.
    about = {"kind": "exercise", "id": f"exercise:{name}", "name": name}
    return about | {"start": start, "source": solution.source, "check": check.source}


def _answer(page: str, before: NotebookNode, can_run: bool) -> Task:
    statement = excerpts._blocks(before.source)[-1]
    title = re.match(r"> \*\*(Exercise [^*]*)", statement)
    if not title or "predict" not in title[1]:
        return {"kind": "given", "notebook": bool(title)}
    labels = _labels.of(before)
    if not labels:
        raise ValueError(f"tag the cell of {title[1]!r} in {page} with a label, which names its saved work")
    task: Task = {"kind": "prediction", "id": f"prediction:{_toc.chapter_of(page)}:{labels[0]}"}
    if "`" in statement or "run" in title[1]:  # it asks for code
        task |= {"start": "# Test your prediction here.\n"} if can_run else {"notebook": True}
    return task


def _visible(page: str, source: str, known: set[str], taken: list[Any]) -> Task:
    if runs(source, known):
        name = _first_name(source) or _digest(source)
        key = f"play:{page}:{name}"
        while key in taken:
            key += "+"
        return {"kind": "play", "id": key, "name": name, "start": source, "source": source}
    usable, known = "", known - made_by(source)
    for node in ast.parse(source).body:  # its functions may still run, with their imports and constants
        text = ast.get_source_segment(source, node) or ""
        if re.match(r"def |import |from |[A-Z_]+ = ", text) and runs(f"{usable}{text}", known):
            usable += f"{text}\n"
    absent = sorted(made_by(source) - made_by(usable) - AT_HAND)
    return {"kind": "given", "source": usable, "absent": absent, "notebook": True}


def _first_name(source: str) -> str:
    """Return the first function or variable that a cell makes."""
    own = [node for node in ast.parse(source).body if not isinstance(node, ast.Import | ast.ImportFrom)]
    return next((name for node in own for name in excerpts._names_made(node)), "")


def _digest(text: str) -> str:
    return hashlib.sha256(" ".join(text.replace(">", "").split()).encode()).hexdigest()[:10]
