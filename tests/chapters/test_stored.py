"""The stored runs, from which the site is built."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from helpers import needs_people, write_files

from eegrep.book import _toc, chapters, parameters
from eegrep.book.run import scorecard
from eegrep.papers import claims

each_chapter = pytest.mark.parametrize("chapter", chapters.NAMES)


def nbval(target, project=chapters.ROOT):
    """Run the command that a reader would. The added options only stop it early and keep the folder clean."""
    return subprocess.run(
        [sys.executable, "-m", "pytest", "--nbval", target],
        cwd=project,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTEST_ADDOPTS": "-x -p no:cacheprovider"},
    )


def nbval_on(notebook, project):
    """Check a notebook as the only chapter of a project with our settings."""
    settings = ["conftest.py", "pyproject.toml", "tests/conftest.py", "tests/chapters/sanitise.cfg"]
    files = {name: (chapters.ROOT / name).read_bytes() for name in settings}
    files |= {"notebooks/one.ipynb": nbformat.writes(notebook), "notebooks/one.py": "1 / 0"}
    return nbval("notebooks/", write_files(project, files))


def faults(stored, source):
    """Return what would let nbval pass a notebook without checking it."""
    code = [cell for cell in stored.cells if cell.cell_type == "code"]
    waived = [cell.source for cell in code if "nbval" in (str(chapters.tags(cell)) + cell.source).lower()]
    pairs = [
        [(cell.cell_type, cell.source, chapters.tags(cell)) for cell in each.cells]
        for each in (stored, source)
    ]
    found = {
        "out of sync": pairs[0] != pairs[1],
        "not executed": [cell.execution_count for cell in code] != list(range(1, len(code) + 1))
        or not any(cell.outputs for cell in code),
        "waived": waived
        != ["study.show_outcome()"] * any("parameters" in chapters.tags(each) for each in code),
        "noisy": any(
            out.output_type == "error" or out.get("name") == "stderr" for cell in code for out in cell.outputs
        ),
    }
    return [name for name, present in found.items() if present]


@pytest.mark.slow
@pytest.mark.parametrize(
    "chapter", [pytest.param(n, marks=pytest.mark.xdist_group(n)) for n in chapters.NAMES]
)
def test_strict_nbval_from_a_cold_cache(chapter, real_chbmit, real_siena, empty_cache, sealed_off):
    for page in _toc.family(chapter)[len(_toc.lessons(chapter)) :]:
        checked = nbval(f"notebooks/{page}.ipynb")
        assert checked.returncode == 0, checked.stdout[-5000:]
    if empty_cache.exists():  # later tests of the chapter need not compute its features again
        shutil.copytree(empty_cache, sealed_off, dirs_exist_ok=True)


@pytest.mark.parametrize("page", _toc.LESSONS)
@pytest.mark.slow
def test_strict_nbval_on_a_lesson_with_no_data(page, empty_cache):
    checked = nbval(f"notebooks/{page}.ipynb")
    assert checked.returncode == 0, checked.stdout[-5000:]


@pytest.mark.parametrize("page", [page for page in _toc.PAGES if page not in chapters.NAMES])
def test_a_lesson_or_audit_is_a_clean_run_of_its_source(page):
    assert faults(chapters.stored(page), chapters.source(page)) == []


def test_every_notebook_is_in_the_book():
    found = {
        path.relative_to(chapters.ROOT / "notebooks").with_suffix("").as_posix()
        for kind in ("py", "ipynb")
        for path in chapters.ROOT.glob(f"notebooks/**/[!.]*.{kind}")
        if ".ipynb_checkpoints" not in path.parts
    }
    assert found == set(_toc.PAGES)


@pytest.mark.slow
def test_nbval_catches_one_changed_number(real_chbmit, tmp_path):
    notebook = chapters.stored("eeg_data")
    at, sentence = next(
        (at, out.data)
        for at, cell in enumerate(notebook.cells)
        for out in cell.get("outputs", [])
        if "55.9" in out.get("data", {}).get("text/markdown", "")
    )
    sentence["text/markdown"] = sentence["text/markdown"].replace("55.9", "55.8")
    del notebook.cells[at + 1 :]
    checked = nbval_on(notebook, tmp_path)
    assert checked.returncode == 1 and "55.8" in checked.stdout and "1 failed" in checked.stdout


@pytest.mark.slow
def test_nbval_compares_every_result_exactly(tmp_path):
    def passes(**changes):
        reading = {"ours": 0.9, "answer": "reachable"}
        shown = {chapters.RESULTS_TYPE: {"readings": [reading | changes]}}
        cell = nbformat.v4.new_code_cell(f"display({shown}, raw=True)", execution_count=1)
        cell.outputs = [
            nbformat.v4.new_output("display_data", {chapters.RESULTS_TYPE: {"readings": [reading]}})
        ]
        return nbval_on(nbformat.v4.new_notebook(cells=[cell]), tmp_path).returncode == 0

    assert passes() and not passes(ours=0.900001) and not passes(answer="reproduced")


def test_nbval_uses_this_python_and_the_kernels_own_backend(tmp_path, monkeypatch):
    kernel = '{"argv": ["false"], "display_name": "x", "language": "python"}'
    monkeypatch.setenv("JUPYTER_PATH", str(write_files(tmp_path, {"kernels/python3/kernel.json": kernel})))
    monkeypatch.setenv("MPLBACKEND", "agg")
    cell = nbformat.v4.new_code_cell("import os; assert 'inline' in os.environ['MPLBACKEND']")
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    checked = nbval_on(nbformat.v4.new_notebook(cells=[cell], metadata=metadata), tmp_path)
    assert checked.returncode == 0 and "1 passed" in checked.stdout, checked.stdout


@each_chapter
def test_it_is_a_clean_run_of_its_source_with_the_defaults(chapter):
    stored = chapters.stored(chapter)
    assert faults(stored, chapters.source(chapter)) == []
    results = chapters.results(stored)
    assert results["parameters"] == parameters.resolve(chapter, {})
    assert results["data"]["name"] == ("chbmit_clips" if needs_people(chapter) else "bonn")
    assert chapters.path(chapter, ".ipynb").stat().st_size < 3e6
    outputs = [out.get("data", {}) for cell in stored.cells for out in cell.get("outputs", [])]
    (skipped,) = next(cell.outputs for cell in stored.cells if "nbval-ignore-output" in chapters.tags(cell))
    assert skipped.data["text/markdown"].endswith(results["outcome"])
    assert not [
        each for each in outputs if re.search("True|False", each.get("text/plain", "")) and len(each) == 1
    ]
    assert sum("image/png" in each for each in outputs) >= 6
    assert [each["id"] for each in results["claims"]] == list(claims.claims_of(chapter))
    if claims.paper(chapter).get("dataset") == results["data"]["name"]:
        unjudged = [name for name, claim in claims.claims_of(chapter).items() if claim.unjudged]
        assert [each["id"] for each in results["claims"] if each["verdict"] == "not tested"] == unjudged


@pytest.mark.parametrize("chapter", [name for name in chapters.NAMES if claims.paper(name)])
def test_its_few_main_claims_are_answered_under_crossed_readings(chapter):
    stored = chapters.stored(chapter)
    records = chapters.results(stored)["claims"]
    main = [each for each in records if each["main"]]
    answered = [each for each in main if each["answer"] != "not testable"]
    assert answered and 2 <= len(main) <= 5 and not any(each["extension"] for each in main)
    for record in answered:
        own = [each["answer"] for each in record["readings"] if each["counts"]]
        assert len(own) > 1 and f"{own.count('reproduced')} of {len(own)} readings" in record["robustness"]
        assert record["answer"] == own[0] or (record["answer"] == "reachable" and "reproduced" in own[1:])
    assert {"readings", "assessment"} <= {tag for cell in stored.cells for tag in chapters.tags(cell)}
    assert "conclusion" in stored.cells[-1].outputs[-1].data[chapters._TABLES_TYPE]


@pytest.mark.parametrize("chapter", [name for name in chapters.NAMES if claims.paper(name)])
def test_each_claim_has_one_row_for_links_to_land_on(chapter):
    def rows(page):
        return re.findall(r'id=\\"claim-(.*?)\\"', chapters.path(page, ".ipynb").read_text("utf-8"))

    stated, here, there = claims.claims_of(chapter), rows(chapter), rows(f"audits/{chapter}")
    assert {name for name in stated if stated[name].main} <= set(here)
    assert {name for name in stated if not stated[name].main} <= set(there)
    assert len(set(here)) == len(here) and len(set(there)) == len(there)


def test_an_unexecuted_or_edited_notebook_is_caught():
    source, edited = chapters.source("ais_rca"), chapters.stored("ais_rca")
    edited.cells[0].source += "!"
    assert (faults(source, source), faults(edited, source)) == (["not executed"], ["out of sync"])


def test_the_scorecard_front_page_and_readme_are_fresh():
    for name, content in scorecard.generated().items():
        assert (chapters.ROOT / name).read_bytes() == content, f"{name} is stale: run make reproduce"
