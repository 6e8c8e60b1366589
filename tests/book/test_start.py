"""From the site to a running notebook, with and without the repository's address."""

import os
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import nbformat
import pytest
import yaml
from helpers import ADDRESS, invoke, opened, write_files

from eegrep.book import chapters
from eegrep.book.run import launch

on_site = pytest.mark.xdist_group("site")


def installer(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    assert chapters.tags(first) == ["install"]
    return first.source


def without_eegrep(source, folder):
    return subprocess.run(
        [sys.executable, "-I", "-S", "-c", source], cwd=folder, capture_output=True, text=True
    )


@on_site
def test_without_an_address_the_site_offers_only_what_it_has(site, tmp_path):
    for page in site.glob("[bn]*/**/*.html"):
        assert not re.findall(
            r"colab\.research|mybinder\.org|git\+http|<!-- \w+ -->", page.read_text("utf-8")
        )
    assert "pip install jupyterlab ." in (site / "book/start.html").read_text("utf-8")
    for name in chapters.NAMES:
        assert f'href="../launch/labs/{name}.ipynb"' in (site / f"notebooks/{name}.html").read_text("utf-8")
        assert installer(site / f"launch/labs/{name}.ipynb") == launch.install_cell(None).source
    source = installer(site / "_sources/notebooks/signals.ipynb")
    assert "pip install ." in without_eegrep(source, tmp_path).stderr.splitlines()[-1]


@pytest.mark.slow
@on_site
def test_with_one_every_button_opens_a_notebook_that_installs_from_it(published):
    hosted = (
        r'"https://(colab\.research\.google\.com/github/some-one/eeg\.book/blob/launch/'
        r'|mybinder\.org/v2/gh/some-one/eeg\.book/launch\?urlpath=lab/tree/)([^"]+)"'
    )
    for name in chapters.NAMES:
        text = (published.site / f"notebooks/{name}.html").read_text("utf-8")
        links = set(re.findall(hosted, text))
        assert len(links) == 4 and f'href="{ADDRESS}"' in text
        for file in [*(f"launch/{path}" for _, path in links), f"_sources/notebooks/{name}.ipynb"]:
            assert f'"git+{ADDRESS}"' in installer(published.site / file)
    assert (published.site / "launch/requirements.txt").read_text() == f"git+{ADDRESS}\n"


@pytest.mark.slow
@on_site
def test_get_started_opens_on_an_exercise_and_has_the_true_install_line_in_one_screen(published, browser):
    with opened(browser, published.site / "book/start.html") as page:
        assert f"pip install jupyterlab git+{ADDRESS}\n" in page.inner_text("#in-a-notebook")
        assert page.locator("#in-a-notebook").bounding_box()["height"] <= 800
        box = page.get_by_role("button", name="Check").bounding_box()
        assert box["y"] + box["height"] <= 800


def test_the_cell_does_nothing_where_eegrep_is_installed_and_reports_a_failure(tmp_path, capsys):
    source = launch.install_cell(launch.Repository.at((tmp_path / "gone").as_uri())).source
    exec(source, {})
    assert capsys.readouterr().out == ""
    failing = (
        "import subprocess as s; s.run = lambda *a, **k: s.CompletedProcess(a, 1, '', 'no such place')\n"
    )
    said = without_eegrep(failing + source, tmp_path).stderr
    assert "could not be installed" in said and said.endswith("no such place\n")


@pytest.mark.parametrize("can_keep", [True, False])
def test_the_cell_keeps_the_libraries_that_are_there_or_says_that_it_could_not(monkeypatch, capsys, can_keep):
    def pip(command, **_):
        kept.append(Path(command[-1]).read_text().split() if "--constraint" in command else [])
        return subprocess.CompletedProcess(command, bool(kept[-1]) and not can_keep)

    kept = []
    monkeypatch.setattr("importlib.util.find_spec", lambda _: None)
    monkeypatch.setattr(subprocess, "run", pip)
    exec(launch.install_cell(launch.Repository.at(ADDRESS)).source, {})
    assert f"ipykernel=={version('ipykernel')}" in kept[0] and kept[1:] == ([] if can_keep else [[]])
    assert ("upgraded" in capsys.readouterr().out) != can_keep


def test_without_jupyter_book_a_build_gets_its_own_or_names_the_remedy(tmp_path, monkeypatch, empty_cache):
    def run(command, env=None, **_):
        if "pip" in command:
            installs.append(
                write_files(Path(command[command.index("--target") + 1]), {"jupyter_book.py": ""})
            )
            return subprocess.CompletedProcess(command, len(installs) == 1, "", "offline")
        assert Path(env["PYTHONPATH"].split(os.pathsep)[0], "jupyter_book.py").exists()
        write_files(Path(command[command.index("--path-output") + 1]), {"_build/html/.buildinfo": ""})
        return subprocess.CompletedProcess(command, 0)

    installs = []
    monkeypatch.setattr("eegrep.book.run.site.find_spec", lambda _: None)
    monkeypatch.setattr("eegrep_site._runtime.fetch", lambda: False)
    monkeypatch.setattr(subprocess, "run", run)
    results = [invoke("build", "-o", tmp_path / "site") for _ in range(3)]
    assert [each.exit_code for each in results] == [1, 0, 0] and "pip install" in results[0].output
    assert len(installs) == 2 and installs[1].parent == empty_cache


def test_another_host_gets_an_install_line_and_no_buttons():
    elsewhere = launch.Repository.at("https://example.org/group/sub/book.git")
    assert elsewhere.requirement == "git+https://example.org/group/sub/book.git"
    assert elsewhere.hosted("labs/signals.ipynb") == {}


@pytest.mark.parametrize("command", [["build", "-o"], ["handout"]])
@pytest.mark.parametrize(
    "address",
    [
        "owner/name",
        "git@example.org:a/b",
        "https://example.org",
        'https://example.org/a"b',
        "https://me:secret@example.org/a",
    ],
)
def test_a_bad_address_is_refused_before_anything_is_written(command, address, tmp_path):
    result = invoke(*command, tmp_path / "out", "--repository", address)
    assert result.exit_code == 1 and "address" in result.output and "secret" not in result.output
    assert not (tmp_path / "out").exists()


def test_the_workflow_publishes_without_waiting_for_a_data_host():
    jobs = yaml.safe_load((chapters.ROOT / ".github/workflows/book.yml").read_text("utf-8"))["jobs"]
    before = jobs[jobs["publish"]["needs"]]
    assert "needs" not in before and not re.findall(r"fetch|\.ci/run", str([before, jobs["publish"]]))
    assert launch.VARIABLE in str(before) and f'" {launch.BRANCH}' in str(jobs["publish"])
    assert ".ci/run" in str(jobs["real-data"])
