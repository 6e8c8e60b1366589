"""Follow the page on adding a paper, in a copy of the project."""

import os
import shutil
import subprocess
import sys

import pytest
from helpers import code_blocks, results_in, write_files

from eegrep.book.chapters import ROOT


@pytest.mark.slow
def test_the_example_runs_and_its_number_and_its_finding_are_judged(tmp_path):
    def python(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    copy = tmp_path / "copy"
    shutil.copytree(
        ROOT, copy, ignore=shutil.ignore_patterns(".*", "_build", "tests", "benchmarks", "out", "dist")
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(copy), os.environ["PYTHONPATH"]])}
    (module, notebook), (claims,) = code_blocks("contributing", "python"), code_blocks("contributing", "toml")
    (line,) = code_blocks("contributing", "yaml")
    last = "      - file: notebooks/comparison\n"
    files = {
        "eegrep/papers/toy_peaks.py": module,
        "eegrep/papers/toy_peaks.toml": claims,
        "notebooks/toy_peaks.py": notebook,
        "_toc.yml": (ROOT / "_toc.yml").read_text().replace(last, line + last),
    }
    write_files(copy, files)

    assert "percentile = 99" in python("-m", "eegrep", "list", "toy_peaks")
    assert "the nearest is 100" in python(
        "-m", "eegrep", "run", "toy_peaks", "-p", "percentile", "101", "-o", "x", status=1
    )
    assert "lower percentile" in python(
        "-m", "eegrep", "run", "toy_peaks", "-p", "percentile", "99.999", "-o", "x", status=1
    )
    python("-m", "eegrep", "run", "toy_peaks", "-p", "extras", "False", "-o", "quick")
    assert results_in(tmp_path / "quick")["claims"][0]["verdict"] == "not tested"
    compared = python(
        "-c", "import eegrep; print(eegrep.compare('toy_peaks', eegrep.load('simulated')).accuracy.item())"
    )
    assert round(float(compared), 6) == results_in(tmp_path / "quick")["metrics"]["accuracy"]

    python("-m", "eegrep", "reproduce", "toy_peaks")
    assert "| **Toy peaks** | 90% from the peaks alone. |" in (copy / "README.md").read_text("utf-8")
    rows = (copy / "book/generated/claims.csv").read_text("utf-8").splitlines()
    assert ["of 2 readings" in row for row in rows if row.startswith("toy_peaks")] == [True, True]
    python("-m", "eegrep", "build", "-o", "site")
    assert "toy_peaks.html#claim-accuracy" in (tmp_path / "site/book/scorecard.html").read_text("utf-8")
