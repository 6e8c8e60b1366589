"""With `extras = False` a chapter gives its main result, and does nothing else."""

import subprocess
import sys

import nbformat
import pytest
from helpers import invoke, options, results_in, run_here, small

from eegrep.book import chapters

HEADLINE = {"accuracy", "balanced_accuracy", "sensitivity", "specificity", "baseline_accuracy"}


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")  # a kernel would print them
@pytest.mark.parametrize("chapter", chapters.NAMES)
def test_every_number_is_the_full_runs(chapter):
    full, quick = (
        run_here(chapter, small(chapter, seed=2, extras=extras))["study"] for extras in (True, False)
    )
    assert quick.metrics.keys() >= HEADLINE and quick.metrics.items() <= full.metrics.items()
    assert {claim["verdict"] for claim in full.records.values()} <= {"not tested"}
    kept = "".join(cell.source for cell in chapters.without_extras(chapters.source(chapter).cells))
    assert "explorer(" not in kept and "Exercise" not in kept and "study.finish(" in kept


@pytest.mark.slow
@pytest.mark.parametrize("chapter", ["ais_rca", "fuzzy_alm"])
def test_the_command_gives_the_stored_headline_on_real_data(chapter, real_data, tmp_path):
    assert invoke("run", chapter, "-p", "extras", False, "-o", tmp_path).exit_code == 0
    results = results_in(tmp_path)
    assert results["metrics"].items() <= chapters.results(chapters.stored(chapter))["metrics"].items()
    assert results["metrics"].keys() >= HEADLINE
    assert {each["evidence"] for each in results["claims"]} == {"extras = False leaves it out"}
    assert "Balanced accuracy" in (tmp_path / f"{chapter}.html").read_text("utf-8")


def test_a_changed_anfis_is_scored():
    study = run_here("fuzzy_alm", small("fuzzy_alm", extras=False, memberships=3))["study"]
    assert "anfis_accuracy" in study.metrics


@pytest.mark.slow
def test_plain_papermill_skips_the_same_cells_and_a_reader_can_begin_again(tmp_path):
    notebook = chapters.source("eeg_data")
    begin = next(cell.source for cell in notebook.cells if "= begin(" in cell.source)
    again = [chapters.BEGIN_EXTRAS, "1 / 0", "extras = True", begin, chapters.BEGIN_EXTRAS, "print('back')"]
    notebook.cells += map(nbformat.v4.new_code_cell, again)
    nbformat.write(notebook, tmp_path / "in.ipynb")
    command = [sys.executable, "-m", "papermill", tmp_path / "in.ipynb", tmp_path / "out.ipynb"]
    subprocess.run([*command, *options(small("eeg_data", extras=False))], check=True, capture_output=True)
    cells = [cell for cell in nbformat.read(tmp_path / "out.ipynb", 4).cells if cell.cell_type == "code"]
    own = cells[: -len(again)]
    kept = chapters.without_extras(own)
    said = [cell.source for cell in own if cell.outputs and cell not in kept]
    assert (
        said == [chapters.BEGIN_EXTRAS] and chapters.results(nbformat.v4.new_notebook(cells=own))["metrics"]
    )
    assert cells[-1].outputs[0].text == "back\n"
