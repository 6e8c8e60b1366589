import csv
import json

import nbformat
import pytest
from helpers import invoke

from eegrep.book import _toc, chapters
from eegrep.book.run import handout, labs
from eegrep_site import _marking
from eegrep_site.theme import _practice


def marked(folder, notebooks, *flags):
    for name, notebook in notebooks.items():
        (folder / f"{name}.ipynb").write_text(notebook if isinstance(notebook, str) else json.dumps(notebook))
    result = invoke("mark", folder, "-o", folder / "marks.csv", *flags)
    assert result.exit_code == 0 and "runs the students' code" in result.output, result.output
    with (folder / "marks.csv").open(encoding="utf-8-sig") as file:
        return {row["file"].removesuffix(".ipynb"): row for row in csv.DictReader(file)}


def changed(notebook, start, source):
    copy = nbformat.from_dict(json.loads(json.dumps(notebook)))
    next(cell for cell in copy.cells if cell.source.startswith(start)).source = source
    return copy


@pytest.mark.slow
def test_every_solved_notebook_has_full_marks_and_every_blank_one_none(tmp_path):
    notebooks = {
        f"lab {name} {done}": labs.notebook(name, done) for name in labs.names() for done in (True, False)
    }
    notebooks |= {
        f"{at} True": handout.notebook(page, True) for at, page in enumerate(_toc.CHAPTERS + _toc.LESSONS)
    }
    for name, row in marked(tmp_path, notebooks).items():
        checks = sum("check" in chapters.tags(cell) for cell in notebooks[name].cells)
        assert (row["solved"] or "0", row["of"] or "0") == (
            str(checks * name.endswith("True")),
            str(checks),
        ), row


def test_each_kind_of_return_costs_only_what_it_should(tmp_path):
    solved, head = labs.notebook("eeg_data", True), "def line_length(signals):\n    "
    right = "return np.abs(np.diff(signals, axis=1)).mean(axis=1)"
    attempts = {
        "wrong": (head + "return np.diff(signals, axis=1).mean(axis=1)", "should give"),
        "endless": (head + "while True: pass", "still running"),
        "exits": (head + "import os; os._exit(0)", "ended Python"),
        "asks": (head + "return input()", "input"),
        "half-written": (head + "return (", "SyntaxError"),
        "renamed": ("def length(signals): pass", "no function"),
        "own check": (head + "return 0\ncheck_cases = lambda *a, **k: None", "should give"),
        "pasted": (f" def line_length(signals):\n     {right}\n np.diff?", "passed"),
        "untidy": (f"%matplotlib inline\n{head}{right}\nprint('x' * 10**6)\nprint(undefined)", "passed"),
    }
    notebooks = {name: changed(solved, "def line_length", code) for name, (code, _) in attempts.items()}
    forged = changed(notebooks["wrong"], "# @title Check 1", "print('The check passes.')")
    for cell in forged.cells:
        cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "The check passes."}]
    helped = changed(solved, "def line_length", head + "return steps(signals).mean(axis=1)")
    helped.cells.append(nbformat.v4.new_code_cell("def steps(x):\n    return abs(np.diff(x))"))
    shadowed = changed(solved, "def line_length", f"{head}{right} * fs")
    shadowed.cells.insert(1, nbformat.v4.new_code_cell("fs = 1"))  # the chapter has its own fs
    shadowed.cells += map(nbformat.v4.new_code_cell, ["fs = 0", head + "raise NotImplementedError"])
    notebooks |= {
        "shadowed": shadowed,
        "forged": forged,
        "helped": changed(helped, "student =", 'student = "=سارا"'),
        "untitled": changed(solved, "# Lab", "My work"),
        "site": changed(_practice._first_notebook(), "def line_length", head + right),
        "broken": '{"cells": [',
        "other": nbformat.v4.new_notebook(),
    }
    rows = marked(tmp_path, notebooks, "--seconds", 5)
    count = len(_marking._handouts()[rows["wrong"]["notebook"]])
    expected = {name: words for name, (_, words) in attempts.items()}
    for name, words in (
        expected | {"forged": "should give", "helped": "passed", "shadowed": "passed", "untitled": "passed"}
    ).items():
        assert words in rows[name]["line_length"] and int(rows[name]["solved"]) == count - (
            words != "passed"
        ), name
    assert count > 2 and rows["helped"]["student"] == "'=سارا"
    assert (rows["site"]["solved"], rows["site"]["of"]) == ("1", "1")
    assert rows["broken"]["problem"] and rows["other"]["problem"]


def test_an_empty_folder_or_a_table_that_exists_is_refused(tmp_path):
    assert "no .ipynb" in invoke("mark", tmp_path, "-o", tmp_path / "marks.csv").output
    marked(tmp_path, {"one": "{}"})
    assert "--overwrite" in invoke("mark", tmp_path, "-o", tmp_path / "marks.csv").output
