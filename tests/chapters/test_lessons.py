"""A lesson can be followed from what it shows, and its checks tell right answers from likely slips.

`answers/CHAPTER.py` lists, by the name of each exercise's function in the chapter and its lessons,
 its `SLIPS` and what is `ALSO_RIGHT`.
"""

import ast
import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import is_shown, run_here, small

from eegrep.book import _toc, chapters
from eegrep.book.run import handout
from eegrep.papers import claims

ANSWERS = {file.stem: runpy.run_path(file) for file in sorted(Path(__file__).parent.glob("answers/*.py"))}
PAPERS = [name for name in chapters.NAMES if claims.paper(name)]
TAUGHT = [
    pytest.param(page, marks=pytest.mark.xdist_group(_toc.chapter_of(page)))
    for page in chapters.NAMES + _toc.LESSONS
]


@pytest.fixture(scope="module", params=TAUGHT)
def lesson(request):
    """The name of a lesson or chapter, and its namespace after a small run."""
    return request.param, run_here(request.param, small(request.param) if "/" not in request.param else {})


def exercises(chapter):
    """Yield each exercise's function name, statement and check."""
    cells = chapters.source(chapter).cells
    for statement, solution, check in zip(cells, cells[1:], cells[2:], strict=False):
        if "solution" in chapters.tags(solution):
            yield re.match(r"def (\w+)", solution.source)[1], statement.source, check.source


def test_visible_code_needs_only_visible_code_and_the_parameters(lesson):
    chapter, whole = lesson
    cells = [cell for cell in chapters.source(chapter).cells if cell.cell_type == "code"]
    visible = list(filter(is_shown, cells))
    assert max(len(cell.source.splitlines()) for cell in visible) <= 22
    if chapter in _toc.LESSONS:  # a later step may use the student's function
        run_here(chapter, {}, [cell for cell in cells if is_shown(cell) or "solution" in chapters.tags(cell)])
        return
    given = run_here(chapter, small(chapter), cells[:2])
    namespace = {name: given[name] for name in ["study", *chapters.parameters(chapter)]}
    for cell in visible:
        exec(cell.source, namespace)
    shared = [name for name, value in namespace.items() if hasattr(value, "split_scores")]
    assert shared and all(namespace[name].accuracy == whole[name].accuracy for name in shared)


@pytest.mark.parametrize("page", _toc.LESSONS)
def test_a_lesson_is_one_sitting_with_no_data_and_something_to_do(page):
    cells = chapters.source(page).cells
    prose, code = (
        "\n\n".join(cell.source for cell in cells if cell.cell_type == kind) for kind in ("markdown", "code")
    )
    assert (
        1000
        <= len(re.findall(r"\b[A-Za-z]\S*", re.sub(r"(?s)<details>.*?</details>|\$\$.*?\$\$", "", prose)))
        <= 2500
    )
    assert not re.findall(r"\bstudy\b|\bload\(|datasets", code)
    shown = "\n".join(cell.source for cell in cells if is_shown(cell) or "solution" in chapters.tags(cell))
    assert set(re.findall(r"(?m)^ *(?:from|import) (\w+)", shown)) <= {
        "numpy",
        "scipy",
        "pywt",
        *sys.stdlib_module_names,
    }
    first_figure = next(cell.source for cell in cells if re.search(r"\.(show|explorer)\(", cell.source))
    assert re.search(r"live\.show\(|explorer\(", first_figure)
    assert len(list(exercises(page))) >= 1 and prose.count("**Exercise") >= 3


@pytest.mark.parametrize("page", chapters.NAMES + _toc.LESSONS)
def test_a_page_ends_with_questions_whose_every_choice_has_a_reason(page):
    prose = "\n\n".join(cell.source for cell in chapters.source(page).cells if cell.cell_type == "markdown")
    questions = re.findall(
        r"(?m)^> \*\*Question.*(?:\n>.*)*", prose.partition("## Check your understanding")[2]
    )
    assert len(questions) in (3, 4)
    for each in questions:
        verdicts = re.findall(r"</summary>\n>\n> \*\*(Yes|No)\.\*\* \S+ \S", each)
        assert verdicts.count("Yes") == 1 and len(verdicts) == each.count("<details>") >= 3


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_chapter_shows_its_replication_and_leaves_the_rest_to_lessons_and_an_audit(paper):
    assert len(_toc.lessons(paper)) in (3, 4) and _toc.family(paper)[-1] == f"audits/{paper}"
    cells = chapters.source(paper).cells
    shown = "\n".join(cell.source for cell in filter(is_shown, cells))
    assert "replicate(" in shown and "study.record(" in shown
    for page in _toc.family(paper):
        source = chapters.path(page, ".py").read_text("utf-8")
        assert not re.findall(r"study\.(?:judge|claim|finding|near_best)\(|# #+ Appendix", source)
    whole = chapters.path(paper, ".py").read_text("utf-8")
    assert len(re.sub(r"(?s)# ## Check your understanding.*?(?=# ## )", "", whole).splitlines()) <= 1100


@pytest.mark.parametrize("page", _toc.PAGES)
def test_every_remark_says_what_must_hold(page):
    calls = [
        node
        for node in ast.walk(ast.parse(chapters.path(page, ".py").read_bytes()))
        if isinstance(node, ast.Call)
    ]
    remarks = [call for call in calls if ast.unparse(call.func) == "study.remark"]
    assert [call.lineno for call in remarks if "because" not in [each.arg for each in call.keywords]] == []


@pytest.mark.parametrize("chapter", chapters.NAMES)
def test_every_coded_exercise_has_its_slips_and_other_answers(chapter):
    names = [name for page in _toc.family(chapter) for name, _, _ in exercises(page)]
    assert len(names) >= (5 if chapter in PAPERS else 3)
    assert sorted(ANSWERS[chapter]["SLIPS"]) == sorted(ANSWERS[chapter]["ALSO_RIGHT"]) == sorted(names)


def plus_one(answer):
    return tuple(map(plus_one, answer)) if isinstance(answer, tuple) else np.array(answer) + 1


def test_each_check_passes_its_solution_and_fails_stubs_and_wrong_answers(lesson):
    chapter, namespace = lesson[0], dict(lesson[1])
    teacher, student = (handout.notebook(chapter, solutions).cells for solutions in (True, False))
    exercises = [at for at, cell in enumerate(teacher) if "solution" in chapters.tags(cell)]
    for at in exercises:
        check, name = student[at + 1].source, teacher[at].source.split()[1].partition("(")[0]
        exec(teacher[at].source + "\n" + check, namespace)
        right = namespace[name]
        for wrong in (lambda *_: None, lambda *given, right=right: plus_one(right(*given))):
            with pytest.raises((AssertionError, TypeError), match=r"Hint: \w|subscriptable"):
                exec(check, namespace | {name: wrong})
        assert "return " not in student[at].source
        with pytest.raises(NotImplementedError):
            exec(student[at].source + "\n" + check, dict(namespace))


def test_each_check_refuses_likely_slips_and_the_bug_that_its_exercise_shows(lesson):
    chapter, namespace = lesson
    for name, statement, check in exercises(chapter):
        slips = list(ANSWERS[_toc.chapter_of(chapter)]["SLIPS"].get(name, []))
        assert len(slips) >= 2, f"list two slips for {name}"
        if "find the bug" in statement:
            shown = dict(namespace)
            exec(re.search(r"(?s)```python\n(.*?)```", re.sub("(?m)^> ?", "", statement))[1], shown)
            slips.append(shown[name])
        for slip in slips:
            with pytest.raises(AssertionError, match="should give"):
                exec(check, namespace | {name: slip})


def test_each_check_accepts_other_right_answers(lesson):
    chapter, namespace = lesson
    for name, _, check in exercises(chapter):
        answers = ANSWERS[_toc.chapter_of(chapter)]["ALSO_RIGHT"][name]
        assert answers
        for answer in answers:
            exec(check, namespace | {name: answer})
