"""Each lab stands alone, starts at once, and has every kind of exercise."""

import re
from unittest.mock import patch

import nbformat
import pytest
from helpers import small, step_through

from eegrep.book import _toc, chapters, figures, lab
from eegrep.book.run import excerpts, labs
from eegrep.papers import claims

each_chapter = pytest.mark.parametrize("chapter", chapters.NAMES)


def kind(exercise):
    title = exercise.statement.splitlines()[0].lower()
    if "solution" in chapters.tags(exercise.cells[0]):
        return "bug" if "find the bug" in title else "write"
    return "predict" if "predict" in title else "investigate"


@each_chapter
def test_it_is_short_and_has_the_four_kinds_of_exercise(chapter):
    solved = labs.notebook(chapter, solutions=True)
    nbformat.validate(solved)
    found = list(excerpts.exercises(solved).values())
    assert len(found) >= 6 and set(map(kind, found)) == {"predict", "write", "bug", "investigate"}
    assert kind(found[-1]) == "investigate"
    whole = sum(len(nbformat.writes(chapters.source(page))) for page in _toc.family(chapter))
    assert len(nbformat.writes(solved)) < whole / 2
    prose = " ".join(cell.source for cell in solved.cells if cell.cell_type == "markdown")
    assert not re.findall(r"\]\((?!https://)|(?m:^@)", prose)


@each_chapter
def test_the_first_exercise_comes_at_once_and_only_the_last_needs_data(chapter):
    cells = labs.notebook(chapter).cells
    statements = [at for at, cell in enumerate(cells) if excerpts.STATEMENT.match(cell.source)]
    before = [cell for cell in cells[: statements[0]] if "install" not in chapters.tags(cell)]
    assert sum(len(cell.source.split()) for cell in before if cell.cell_type == "markdown") <= 250
    assert sum(len(cell.source.splitlines()) for cell in before if cell.cell_type == "code") <= 30
    (loading,) = [at for at, cell in enumerate(cells) if "lab.begin(" in cell.source]
    assert statements[-2] < loading < statements[-1]


@each_chapter
def test_solved_it_runs_alone_and_unsolved_only_its_checks_fail(chapter, monkeypatch):
    def begin(name, namespace, dataset):
        return real_begin(name, namespace, **small(chapter))

    real_begin = lab.begin
    monkeypatch.setattr(lab, "begin", begin)
    solved, unsolved = (labs.notebook(chapter, solutions).cells for solutions in (True, False))
    *_, namespace = step_through(chapter, {}, solved)
    assert namespace["data"].source == "simulated"

    checks = [cell for cell in unsolved if "check" in chapters.tags(cell)]
    *_, namespace = step_through(chapter, {}, [cell for cell in unsolved if cell not in checks])
    for cell in checks:
        assert cell.metadata.jupyter.source_hidden
        with pytest.raises(NotImplementedError):
            exec(cell.source, namespace)


@each_chapter
def test_a_students_copy_folds_the_worked_answers(chapter):
    cells = labs.notebook(chapter).cells
    assert {cell.source for cell in cells if "answer" in chapters.tags(cell)} == {"# Your turn."}
    worked = [cell.source for cell in cells if cell.source.startswith("<details><summary>Our answer")]
    assert excerpts.exercises(labs.notebook(chapter, True)).popitem()[1].cells[0].source in worked[-1]


@each_chapter
def test_code_to_copy_has_a_gap_above_it_and_each_check_its_number_and_its_point(chapter):
    cells, source = labs.notebook(chapter).cells, labs.notebook(chapter, True).cells
    for above, cell in zip(cells, cells[1:], strict=False):
        assert "into the cell above" not in cell.source or above.source == "# Your turn."
    for number, exercise in excerpts.exercises(labs.notebook(chapter)).items():
        after = cells[[each.source for each in cells].index(exercise.statement) + 1 :]
        if "exercise" in chapters.tags(after[0]):
            assert after[0].metadata.nbgrader.solution and after[1].metadata.nbgrader.points == 1
            assert after[1].source.startswith(f"# @title Check {number}:")
    ids, all_ids = (
        [c.metadata.nbgrader.grade_id for c in each if "nbgrader" in c.metadata] for each in (cells, source)
    )
    assert len(set(all_ids)) == len(all_ids) and set(ids) <= set(all_ids)


@pytest.mark.parametrize("chapter", [name for name in chapters.NAMES if claims.paper(name)])
def test_a_papers_lab_ends_in_a_detector_made_of_the_students_functions(chapter, real_clips):
    def counted(name):
        def function(*arguments, **keywords):
            called.add(name)
            return own(*arguments, **keywords)

        own = namespace[name]
        return function

    cells, called = labs.notebook(chapter, solutions=True).cells, set()
    written = [re.match(r"def (\w+)", cell.source)[1] for cell in cells if "solution" in chapters.tags(cell)]
    loading = next(at for at, cell in enumerate(cells) if "lab.begin(" in cell.source)
    *_, namespace = step_through(chapter, {}, cells[:loading])
    namespace |= {name: counted(name) for name in written}
    for cell in cells[loading:]:
        exec(cell.source if cell.cell_type == "code" else "", namespace)
    assert len(called) >= 3 and namespace["data"].source != "simulated"
    assert 0.75 < namespace["score"] <= 1  # a balanced accuracy


def said_by(cells):
    shown = []
    with patch("eegrep.book.output.display", lambda data, raw: shown.append(data.get("text/markdown", ""))):
        list(step_through("eeg_data", {}, cells))
    return shown


def test_with_no_data_it_goes_on_with_simulated_signals_and_says_so(monkeypatch, empty_cache):
    monkeypatch.setattr("eegrep.datasets.download.PAUSE_SECONDS", 0)
    said = said_by(labs.notebook("eeg_data", solutions=True).cells)
    assert any("could not be had" in each for each in said) and chapters.SIMULATED in "".join(said)
    assert figures._chapter.stamp == "simulated signals, not real EEG"
    assert "Against `background`" in "".join(said) and "Z-S" not in "".join(said)


def test_on_real_data_it_gives_the_worked_answer(real_data):
    said = said_by(labs.notebook("eeg_data", solutions=True).cells)
    worked = labs.notebook("eeg_data").cells[-1].source
    against = [each for each in said if each.startswith("Against")]
    assert len(against) == 4 and all(each in worked for each in against)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("@exercise 99", "label='99'"),
        ("@quote Balanced accuracy gives each", "label="),
        ("@cell exercise-balanced-accuracy", "put it on a code cell"),
        ("@define nothing", "does not define nothing"),
        ("@figure a head", "start it with"),
    ],
)
def test_a_faulty_outline_is_refused_by_file_and_line(line, words, tmp_path, monkeypatch):
    (tmp_path / "eeg_data.md").write_text(f"# Lab\n\n## One\n\n{line}\n")
    monkeypatch.setattr(labs, "outline", lambda name: tmp_path / f"{name}.md")
    with pytest.raises(ValueError, match=f"eeg_data.md, at '{line}'.*{words}"):
        labs.notebook("eeg_data")
