"""All the code that a page offers to run does there what it does in Python."""

import ast
import builtins
import pickle
import re
import runpy
from copy import deepcopy
from functools import cache
from unittest.mock import patch

import numpy as np
import pytest
from helpers import bench, opened, press
from playwright.sync_api import expect

from eegrep.book import _toc, chapters, output
from eegrep_site import _tasks

pytestmark = pytest.mark.xdist_group("site")
TAUGHT = chapters.NAMES + _toc.LESSONS
QUICK = "lessons/ais_rca_wigner_ville"
BUILT_IN = set(dir(builtins))

# Python takes seconds to start, so the pages open in a frame, and are all given the first one's worker.
ONE_WORKER = """if (window !== top) window.Worker = function (...given) {
    const ready = new MessageEvent('message', { data: { kind: 'ready' } });
    if (top.worker) queueMicrotask(() => top.worker.dispatchEvent(ready));
    return (top.worker ??= new top.Worker(...given));
}"""


@pytest.fixture(scope="module")
def frame(browser, served):
    with opened(browser, f"{served}_static/practice/") as page:
        page.add_init_script(ONE_WORKER)
        page.set_content('<iframe name="page" width="1200" height="750"></iframe>')
        yield page.frame("page")


@cache
def listed(chapter):
    """Return a file's slips, each as a function and as code, and its helpers that need only NumPy."""
    file = chapters.ROOT / f"tests/chapters/answers/{chapter}.py"
    slips, helpers, written = runpy.run_path(file)["SLIPS"], "", {}
    for node in ast.parse(file.read_bytes()).body:
        code = ast.unparse(node)
        if code.startswith("SLIPS = "):
            for key, each in zip(node.value.keys, node.value.values, strict=True):
                written[key.value] = list(zip(slips[key.value], map(ast.unparse, each.elts), strict=True))
        elif not code.startswith("ALSO_RIGHT") and _tasks.runs(helpers + code, BUILT_IN):
            helpers += f"{code}\n"
    return written, helpers


def in_python(task, slip, namespace):
    """Return what the check says of a slip, and the answers that the slip gave it."""

    def recorded(*arguments):
        answers.append(deepcopy(slip(*arguments)))
        return answers[-1]

    answers, recorded.__name__ = [], task["name"]
    with pytest.raises(AssertionError) as failure, np.errstate(all="ignore"):
        exec(task["check"], namespace | {task["name"]: recorded})
    return str(failure.value), answers


def for_the_page(name, code, helpers, answers):
    """A slip that calls another library cannot run there, so its answers are replayed."""
    if _tasks.runs(helpers + code, BUILT_IN):
        return f"own = {{}}\nexec({helpers!r}, own)\ndef {name}(*given): return eval({code!r}, own)(*given)"
    return f"import pickle\nown = pickle.loads({pickle.dumps(answers)!r})\ndef {name}(*_): return own.pop(0)"


def rounded(text):
    """Processors differ in the last digits, and so in the sign of a zero and the spaces that align it."""
    number = r"-?\d+\.\d*(?:e[-+]\d+)?"
    return re.sub(r"\s", "", re.sub(number, lambda found: str(round(float(found[0]), 4) + 0), text))


def stored_text(cell):
    return "".join(each.get("text") or each.data["text/markdown"] for each in cell.outputs)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name != QUICK)) for name in TAUGHT]
)
def test_cells_give_the_books_output_and_checks_the_notebooks_verdicts(frame, served, name):
    cells, (slips, helpers) = chapters.stored(name).cells, listed(_toc.chapter_of(name))
    namespace = {"np": np, "check_cases": output.check_cases}
    frame.goto(f"{served}notebooks/{name}.html")
    with patch("eegrep.book.output.display"):
        roots = frame.locator(".practice").all()
        for task, root in zip(_tasks.on(name), roots, strict=True):
            exec(task.get("source", ""), namespace)
            cell, editor = cells[task["at"]], root.locator(".bench")
            if task["kind"] == "prediction":
                answer = root.locator("+ .tag_answer")
                expect(answer).to_be_hidden()
                root.get_by_label("Your prediction").first.fill("no idea")
                root.get_by_role("button", name="Keep").dispatch_event("click")
                expect(answer).to_be_visible()
            elif task["kind"] == "play":
                root.get_by_role("button", name="Edit and run").dispatch_event("click")
                assert (
                    root.evaluate("root => root.previousElementSibling.textContent")
                    .strip()
                    .startswith(cell.source)
                )
            if task["kind"] == "exercise":
                assert re.match("Not written yet|Not yet", press(editor, "Check")), task["name"]
                for slip, code in slips[task["name"]]:
                    said, answers = in_python(task, slip, namespace)
                    shown = press(editor, "Check", for_the_page(task["name"], code, helpers, answers))
                    assert rounded(shown).endswith(rounded(said)), code  # after any warning
                expect(editor.locator(".tick")).to_be_hidden()
                assert press(editor, "Check", cell.source) == "The check passes."
                expect(editor.locator(".tick")).to_be_visible()
            elif "start" in task:
                shown = press(editor, "Run", cell.source if task["kind"] == "prediction" else None)
                assert rounded(shown) == rounded(stored_text(cell)), task["id"]
            assert root.locator(".elsewhere:visible").count() == task.get("notebook", False)
        solutions = sum("solution" in chapters.tags(cell) for cell in cells)
        assert frame.get_by_role("button", name="Check", exact=True).count() == solutions
        for choice in frame.locator(".question details.right summary").all():
            choice.evaluate("choice => choice.click()")
        expect(frame.locator(".bd-docs-nav a.current .progress-mark")).to_have_text("✓")


def test_get_started_has_the_first_exercise_and_a_chirp_to_change(browser, served):
    with opened(browser, f"{served}book/start.html") as page:
        solution = page.locator("details:has-text('Solution') pre").text_content()
        assert press(bench(page, "Your line_length"), "Check", solution) == "The check passes."
        chirp, peaks = bench(page, "The cell with chirp"), []
        code = chirp.get_by_role("textbox").input_value()
        for each in (code, code.replace("2.5", "5")):
            assert press(chirp, "Run", each) == ""
            path = chirp.locator("path.signal").nth(1).get_attribute("d")
            heights = -np.array(re.findall(r" ([\d.]+)h0", path), float)
            peaks.append(np.flatnonzero(heights - heights.min() > np.ptp(heights) / 2)[[0, -1]] / 4)
        assert np.allclose(peaks, [[5, 25], [5, 45]], atol=1)


def test_every_piece_of_work_has_a_name_of_its_own():
    counted = [each for page in TAUGHT for each in _tasks.to_do(page)]
    played = [task["id"] for page in TAUGHT for task in _tasks.on(page) if task["kind"] == "play"]
    assert len(set(counted + played)) == len(counted + played) > 200


def test_an_exercise_that_needs_more_than_numpy_stops_the_build(monkeypatch):
    notebook = chapters.source(QUICK)
    check = next(cell for cell in notebook.cells if "check" in chapters.tags(cell))
    check.source += "\nplots.show()"
    monkeypatch.setattr(chapters, "source", lambda _: notebook)
    with pytest.raises(ValueError, match="lag_spectrum"):
        _tasks.on.__wrapped__(QUICK)
