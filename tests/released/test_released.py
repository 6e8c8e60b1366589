"""Whatever a release offered or stored still works. Each zip here records one release; see freeze.py."""

import codecs
import csv
import importlib
import json
import pkgutil
import runpy
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import nbformat
import pytest
from helpers import invoke, needs_people, options, results_in, run_here, small

from eegrep import cli, released
from eegrep.book import chapters, lab, parameters
from eegrep.book.run import runner

HERE = Path(__file__).parent
RECORDS = {path.stem: zipfile.ZipFile(path) for path in sorted(HERE.glob("*.zip"))}
INTERFACES = {name: json.loads(record.read("interface.json")) for name, record in RECORDS.items()}
FREEZE = runpy.run_path(HERE / "freeze.py")
each_release = pytest.mark.parametrize("release", RECORDS)
each_chapter = pytest.mark.parametrize(
    ("release", "chapter"),
    [
        pytest.param(name, chapter, marks=pytest.mark.xdist_group(chapter))
        for name in RECORDS
        for chapter in INTERFACES[name]["parameters"]
    ],
)


def cells_of(release, name):
    return nbformat.reads(RECORDS[release].read(name).decode(), 4).cells


@cache
def todays_study(chapter, given):
    return run_here(chapter, json.loads(given))["study"]


def accepts_the_same_calls(old, new):
    def positional(listed):
        return [name for name, kind, _ in listed if kind.startswith("POSITIONAL")]

    required = [{name for name, kind, needed in each if needed and "VAR" not in kind} for each in (old, new)]
    return (
        positional(new)[: len(positional(old))] == positional(old)
        and {name for name, kind, _ in old if "VAR" not in kind} <= {name for name, *_ in new}
        and {kind for _, kind, _ in old if "VAR" in kind} <= {kind for _, kind, _ in new}
        and required[1] <= required[0]
    )


@each_release
def test_every_name_imports_and_takes_the_same_arguments(release):
    broken = []
    for name, old in INTERFACES[release]["names"].items():
        new = FREEZE["arguments"](pkgutil.resolve_name(name))
        broken += [name] if old and not accepts_the_same_calls(old, new) else []
    assert len(INTERFACES[release]["names"]) > 400 and broken == []


@pytest.mark.parametrize("old", released.MOVED)
@pytest.mark.slow
def test_an_old_path_is_the_new_module_in_a_new_process(old):
    parent, _, name = old.rpartition(".")
    code = (
        f"from {parent} import {name} as a; import {old}, {released.MOVED[old]} as b; assert a is b is {old}"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert importlib.import_module(old).__name__ == released.MOVED[old]


@each_release
def test_every_command_flag_and_parameter_remains(release):
    for name, flags in INTERFACES[release]["commands"].items():
        assert set(flags) <= {flag for each in cli.main.commands[name].params for flag in each.opts}
    for chapter, names in INTERFACES[release]["parameters"].items():
        assert set(names) <= chapters.parameters(chapter).keys() & parameters.RULES.keys()


@pytest.mark.slow
@each_chapter
def test_its_handed_out_notebook_runs_and_its_results_keep_their_keys(release, chapter):
    cells = cells_of(release, f"handouts/{chapter}_solutions.ipynb")
    stored = json.loads(RECORDS[release].read(f"runs/{chapter}/results.json"))
    assert parameters.resolve(chapter, stored["parameters"]).items() >= stored["parameters"].items()
    naming = [
        "norms",
        *["detectors", "folds"] * needs_people(chapter),
    ]  # these decide which metrics there are
    given = small(chapter, **{name: stored["parameters"].get(name) for name in naming})
    for study in (run_here(chapter, given, cells)["study"], todays_study(chapter, json.dumps(given))):
        assert study.metrics.keys() >= stored["metrics"].keys()
        assert study.records.keys() >= {claim["id"] for claim in stored["claims"]}
    today = chapters.results(chapters.stored(chapter))
    assert today["schema"] == stored["schema"] and today.keys() >= stored.keys()
    assert today["data"].keys() >= stored["data"].keys()
    assert all(new.keys() >= old.keys() for new, old in zip(today["claims"], stored["claims"], strict=False))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "name"),
    [
        (release, name)
        for release, record in RECORDS.items()
        for name in record.namelist()
        if name.startswith("handouts/labs/") and name.endswith("_solutions.ipynb")
    ],
)
def test_its_handed_out_lab_passes_its_checks(release, name, monkeypatch):
    def begin(chapter, namespace, dataset):
        return real_begin(chapter, namespace, **small(chapter))

    real_begin, cells = lab.begin, cells_of(release, name)
    monkeypatch.setattr(lab, "begin", begin)
    assert any("check" in chapters.tags(cell) for cell in cells)
    assert run_here(Path(name).stem, {}, cells)["data"].source == "simulated"


@pytest.mark.slow
@each_release
def test_a_students_copy_runs_under_papermill(release, tmp_path):
    source = RECORDS[release].extract("handouts/eeg_data.ipynb", tmp_path)
    command = [sys.executable, "-m", "papermill", source, tmp_path / "out.ipynb", *options(small("eeg_data"))]
    subprocess.run(command, capture_output=True)  # papermill reports the unsolved exercises as a failure
    notebook = nbformat.read(tmp_path / "out.ipynb", 4)
    errors = {out.ename for cell in notebook.cells for out in cell.get("outputs", []) if "ename" in out}
    assert errors == {"NotImplementedError"} and chapters.results(notebook)["metrics"]["accuracy"] > 0.5


@each_release
def test_its_sweep_resumes_and_is_not_mistaken_for_another(release, tmp_path, monkeypatch):
    def files_of(chapter, given, progress):
        ran.append(given["seed"])
        return {
            "results.json": json.dumps(
                {"parameters": parameters.resolve(chapter, given), "metrics": {}}
            ).encode()
        }

    def sweep(*more):
        return invoke(
            "sweep", "eeg_data", "-g", "seed", "1,2,3", *FREEZE["SMALL"], *more, "-o", tmp_path / "sweep"
        )

    def rows():
        return list(
            csv.DictReader(
                codecs.decode((tmp_path / "sweep/summary.csv").read_bytes(), "utf-8-sig").splitlines()
            )
        )

    RECORDS[release].extractall(tmp_path)
    ran, before, first = [], rows(), results_in(tmp_path / "sweep/seed=1")
    monkeypatch.setattr(runner, "files_of", files_of)
    assert "other results" in sweep("-p", "extras", False).output
    assert sweep().exit_code == 0 and ran == [3]
    assert [list(row.items())[: len(before[0])] for row in rows()[:2]] == [
        list(row.items()) for row in before
    ]
    assert results_in(tmp_path / "sweep/seed=1") == first


@pytest.mark.parametrize(
    ("chapter", "before"),
    [("fuzzy_alm", {"ridge": 1e-6, "cuts": "equal"}), ("rqa_ga", {"false_test": "size"})],
)
def test_a_sweep_from_before_a_corrected_default_goes_on_as_it_began(chapter, before, tmp_path, monkeypatch):
    def files_of(chapter, given, progress):
        ran.append(parameters.resolve(chapter, given))
        return {"results.json": json.dumps({"parameters": ran[-1], "metrics": {}}).encode()}

    def sweep(seeds, *more):
        ran.clear()
        assert invoke("sweep", chapter, "-g", "seed", seeds, *more, "-o", tmp_path).exit_code == 0
        return [(each["seed"], each.items() >= before.items()) for each in ran]

    ran = []
    monkeypatch.setattr(runner, "files_of", files_of)
    sweep("1")
    for name, key in {"sweep.json": "fixed", "seed=1/results.json": "parameters"}.items():
        record = json.loads((tmp_path / name).read_bytes())
        record[key] = {each: record[key][each] for each in record[key].keys() - {*before, "extras"}}
        (tmp_path / name).write_text(json.dumps(record))
    assert sweep("1,2") == [(2, True)] and sweep("1,2,3") == [(3, True)]
    assert sweep("1", "--overwrite") == [(1, False)]
