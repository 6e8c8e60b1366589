import subprocess
import sys

import nbformat
import pytest
from helpers import code_blocks, invoke

from eegrep.book import _toc, chapters
from eegrep.book.output import check_cases
from eegrep.book.run import handout


def test_a_students_edits_are_kept(tmp_path):
    invoke("handout", tmp_path)
    (tmp_path / "ais_rca.ipynb").write_text("my work")
    assert "Kept" in invoke("handout", tmp_path).output
    invoke("handout", tmp_path, "--solutions")
    assert (tmp_path / "ais_rca.ipynb").read_text() == "my work"
    nbformat.validate(nbformat.read(tmp_path / "ais_rca_solutions.ipynb", 4))
    kinds = ["{}.ipynb", "{}_solutions.ipynb", "labs/{}.ipynb", "labs/{}_solutions.ipynb", "slides/{}.html"]
    names = [kind.format(name) for kind in kinds for name in chapters.NAMES]
    names += [kind.format(name) for kind in kinds[:2] for name in _toc.LESSONS]
    assert set(tmp_path.rglob("*.*")) == {tmp_path / name for name in names}


@pytest.mark.parametrize("page", _toc.CHAPTERS + _toc.LESSONS[:1])
def test_a_handout_shows_its_parameters_and_folds_its_checks(page):
    for cell in handout.notebook(page, False).cells:
        if kinds := {"parameters", "check"} & set(chapters.tags(cell)):
            assert cell.source.startswith("# ") and ("jupyter" in cell.metadata) == ("check" in kinds)


def test_the_projects_example_runs(real_clips, capsys):
    exec(code_blocks("project", "python")[0], names := {})
    assert names["unchanged"].balanced_accuracy.value > 0.7 and "p = " in capsys.readouterr().out


@pytest.mark.parametrize("body", ["return 3", "raise NotImplementedError"])
def test_a_notebook_shows_a_failed_check_as_one_sentence(body):
    cell = (
        f"from eegrep.book.output import *\ndef f(x): {body}\ncheck_cases(f, [((1,), 2), ((5,), 777)], 'add')"
    )
    command = [sys.executable, "-m", "IPython", "--HistoryManager.enabled=False", "-c", cell]
    shown = subprocess.run(command, capture_output=True, text=True).stdout
    assert "Not " in shown and "Traceback" not in shown and "777" not in shown


def test_a_check_names_the_input_on_which_an_answer_crashes():
    with pytest.raises(ZeroDivisionError, match=r"trying <lambda>\(0\)"):
        check_cases(lambda x: 1 / x, [((1,), 1), ((0,), 0)], "never shown")
