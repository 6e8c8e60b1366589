"""`eegrep mark`: the book's own checks, on the functions in students' notebooks."""

import csv
import io
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from eegrep.book import _toc, chapters, output
from eegrep.book.run import _labels, labs
from eegrep.book.run.runner import check_writable
from eegrep.storage import write_whole
from eegrep_site import _tasks

PASSED = "passed"
COLUMNS = ("file", "student", "notebook", "solved", "of", "problem")
NAME = re.compile(r"""(?m)^student *= *(["'])(.*?)\1""")
SHELL = re.compile(r"(?m)^(?:[%!?].*|[\w.]+\?+ *)$")  # what only Jupyter understands


def mark(folder: Path, table: Path, seconds: float, overwrite: bool, say: Callable[[str], None]) -> None:
    """Write a table with a row for each notebook under a folder, and a column for each exercise."""
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() == ".ipynb"
        and not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    ]
    if not files:
        raise FileNotFoundError(f"{folder} holds no .ipynb file; give the folder of the returned notebooks")
    if table.exists() and not overwrite:
        raise FileExistsError(f"{table} exists; choose another name, or pass --overwrite")
    check_writable(table.parent)
    say("This runs the students' code on this computer, with your rights.")
    _handouts()  # now, or each thread would work it out
    rows = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for row in pool.map(lambda path: _row(path, folder, seconds), files):
            say(f"{row['file']}: {row.get('problem') or '{solved} of {of}'.format(**row)}")
            rows.append(row)
    columns = dict.fromkeys([*COLUMNS, *(name for row in rows for name in row)])
    writer = csv.DictWriter(text := io.StringIO(), columns)
    writer.writeheader()
    writer.writerows(
        {name: output._for_spreadsheets(str(cell)) for name, cell in row.items()} for row in rows
    )
    write_whole(table, text.getvalue().encode("utf-8-sig", "replace"))


@cache
def _exercises() -> dict[str, dict[str, Any]]:
    """Return each coded exercise by the name of its function, with the book's code above it."""
    found = {}
    for page in _toc.CHAPTERS + _toc.LESSONS:
        tasks, cells = _tasks.on(page), chapters.source(page).cells
        for at, task in enumerate(tasks):
            if task["kind"] == "exercise":
                book = [each["source"] for each in tasks[:at] if "source" in each]
                earlier = [each["name"] for each in tasks[:at] if each["kind"] == "exercise"]
                place = {"page": page, "earlier": earlier, "labels": _labels.of(cells[task["at"] - 1])}
                found[task["name"]] = {"name": task["name"], "check": task["check"], "book": book} | place
    return found


@cache
def _handouts() -> dict[str, list[str]]:
    """Return the exercises of each notebook that a student can have, by its title."""
    every, found = _exercises().values(), {}
    for chapter in labs.names():
        outline = labs.outline(chapter).read_text("utf-8")
        own = [each for each in every if _toc.chapter_of(each["page"]) == chapter]
        labels = re.findall(r"(?m)^@exercise (\S+)", outline)
        names = [each["name"] for label in labels for each in own if label in each["labels"]]
        found[outline.partition("\n")[0].removeprefix("# ")] = names
    for each in every:
        found.setdefault(chapters.title(each["page"]), []).append(each["name"])
    return found | {"Get started": list(_exercises())[:1]}


def _row(path: Path, folder: Path, seconds: float) -> dict[str, Any]:
    row: dict[str, Any] = {"file": path.relative_to(folder).as_posix()}
    try:
        cells = [
            (each["cell_type"], "".join(each["source"])) for each in json.loads(path.read_bytes())["cells"]
        ]
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return row | {"problem": "it cannot be read as a notebook; ask for it again"}
    code = [SHELL.sub("", textwrap.dedent(source)) for kind, source in cells if kind == "code"]
    row["student"] = next((found[2] for found in NAME.finditer("\n".join(code))), "")
    last: dict[str, int] = {}
    for at, cell in enumerate(code):
        for name in re.findall(r"(?m)^(?:def +|(?=\w+ *=))(\w+)", cell):
            if name not in last or "raise NotImplementedError" not in cell:  # a spare stub undoes no answer
                last[name] = at
    checks = [*(at for at, cell in enumerate(code) if "check_cases(" in cell), len(code)]
    headings = [line for kind, source in cells if kind == "markdown" for line in source.splitlines()[:1]]
    title = _title(headings, set(last))
    if not title:
        return row | {"problem": "it has none of the book's exercises"}
    names = _handouts()[title]
    present: list[dict[str, Any]] = [
        _exercises()[name]
        | {"code": code[last[name]], "before": min(at for at in checks if at >= last[name])}
        for name in names
        if name in last
    ]
    results = dict.fromkeys(names, "no function of this name")
    while present:  # after a crash or an endless loop, the rest get a new process
        for said in _checked(present, code, seconds):
            results[present.pop(0)["name"]] = said or PASSED
    return (
        row | {"notebook": title, "solved": list(results.values()).count(PASSED), "of": len(names)} | results
    )


def _title(headings: list[str], defined: set[str]) -> str:
    """Tell which notebook it is by its title, or failing that by its functions."""
    for title in (each.removeprefix("# ").strip() for each in headings if each.startswith("# ")):
        if title in _handouts():
            return title
    shared = {title: (len(defined & set(names)), -len(names)) for title, names in _handouts().items()}
    best = max(shared, key=shared.__getitem__)
    return best if shared[best][0] else ""


def _checked(exercises: list[dict[str, Any]], cells: list[str], seconds: float) -> list[str]:
    """Return the failure of each exercise, up to the first that ends its process."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as work:
        request, results = Path(work, "request.json"), Path(work, "results")
        request.write_text(json.dumps({"exercises": exercises, "cells": cells, "output": output.__file__}))
        results.touch()
        process = subprocess.Popen(
            [sys.executable, _toc.ROOT / "book/practice/marker.py", request, results],
            cwd=work,
            env=os.environ | {"MPLBACKEND": "agg", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        ending = "it ended Python"
        try:
            process.wait(seconds)
        except subprocess.TimeoutExpired:
            ending = f"still running after {seconds:g} s"
        finally:
            with suppress(AttributeError, OSError):  # whatever it started goes too
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.wait()
        said = []
        with suppress(OSError, ValueError):
            for line in results.read_text().splitlines():
                said.append(str(json.loads(line)))
    return [*said, ending][: len(exercises)]
