"""Put a page's tasks into it, and write the script, the worker and the notebooks that they need."""

import hashlib
import html
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from eegrep.book import _toc, chapters, output
from eegrep.book.run import handout, launch
from eegrep.book.run.exercises import _name_cell, for_handout
from eegrep.storage import write_whole
from eegrep_site import _runtime, _tasks
from eegrep_site.theme import start

SOURCES = _toc.ROOT / "book/practice"
SCRIPTS = ("saved", "progress", "questions", "python", "editor", "pictures", "download", "cells")
PAGES = [page for page in _toc.PAGES if not page.startswith("audits/")]
START = "book/start"
BYTES = 17_500_000  # about what the worker fetches, for its bar
DRAWING = """\
import matplotlib.pyplot as plt
import numpy as np

from eegrep.book.output import check_cases, say


def show_line(x, y=None, square=False):
    plt.plot(*([np.transpose(x)] if y is None else [x, np.transpose(y)]))
    plt.gca().set_box_aspect(1 if square else None)
    plt.show()


def show_image(table):
    plt.imshow(table, cmap="Greys", origin="lower", aspect="auto")
    plt.show()"""


def mark(page: str, cells: list[NotebookNode]) -> None:
    """Put each task below its visible cell, or above its folded one."""
    for task in reversed(_tasks.on(page) if page in PAGES else []):
        is_visible = not chapters.fold_label(cells[task["at"]])
        cells.insert(task["at"] + is_visible, new_markdown_cell(_marker(task, f"notebooks/{page}")))


def fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    """Give "Get started" the book's first exercise, and let its own code be played with."""
    if page == START:
        exercise, play = _first_tasks()
        solution = (
            f"<details><summary>Solution</summary>\n\n```python\n{exercise['source']}\n```\n\n</details>"
        )
        source[0] = source[0].replace("<!-- exercise -->", f"{_marker(exercise, page)}\n\n{solution}")
        source[0] = source[0].replace("<!-- play -->", _marker(play, page))


def add_script(app: Sphinx, page: str, *_: Any) -> None:
    attributes: dict[str, Any] = {"data-page": page}
    app.add_js_file("practice.js", **attributes)
    app.add_css_file("practice.css")


def write_files(app: Sphinx) -> None:
    """Write them before the pages, so that Sphinx can put their checksums into the addresses."""
    if app.builder.format != "html":
        return
    static, is_local = Path(app.outdir, "_static"), not _runtime.missing()
    if is_local:
        _runtime.unpack(static)
    worker = _worker(is_local)
    outside = f"The first run fetches Python from another site, {_runtime.DISTRIBUTION.split('/')[2]}."
    book = {
        "front": app.config.root_doc,
        "pages": [
            {"page": f"notebooks/{page}", "title": chapters.title(page), "tasks": _tasks.to_do(page)}
            for page in PAGES
        ],
        "worker": f"_static/worker.js?v={hashlib.sha256(worker.encode()).hexdigest()[:8]}",
        "editor": is_local and f"_static/{_runtime.EDITOR_FOLDER}",
        "outside": "" if is_local else outside,
        "bytes": BYTES,
    }
    scripts = _joined("../live/kit.js", *(f"{name}.js" for name in SCRIPTS), "main.js")
    files = {
        "worker.js": worker,
        "practice.js": f"(() => {{\nconst BOOK = {json.dumps(book)};\n{scripts}}})();\n",
        "practice.css": _joined("../live/live.css", "practice.css"),
        f"practice/{START}.ipynb": nbformat.writes(_first_notebook()),
    }
    files |= {f"practice/notebooks/{page}.ipynb": nbformat.writes(_notebook(page)) for page in PAGES}
    for name, content in files.items():
        write_whole(static / name, content.encode())


def _marker(task: _tasks.Task, page: str) -> str:
    given = html.escape(json.dumps({key: task[key] for key in task if key not in ("at", "notebook")}))
    link = f'<a href="{relative_uri(page, f"{START}.html")}#in-a-notebook">the notebook</a>'
    notice = f'<p class="elsewhere">To run this, use {link}.</p>' * task.get("notebook", False)
    classes = f"practice {task['kind']} tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}" data-task="{given}">{notice}</div>'


def _joined(*files: str) -> str:
    return "\n".join((SOURCES / file).read_text("utf-8") for file in files)


def _worker(is_local: bool) -> str:
    local = {"folder": _runtime.PYTHON_FOLDER, "wheel": _runtime.WHEEL}
    runtime = local if is_local else {"folder": _runtime.DISTRIBUTION}
    sources = {"runner.py": _joined("runner.py"), "output.py": Path(output.__file__).read_text("utf-8")}
    return f"const RUNTIME = {json.dumps(runtime)}, SOURCES = {json.dumps(sources)};\n" + _joined("worker.js")


def _notebook(page: str) -> NotebookNode:
    """Return the student's copy of a page, with its cells marked for the reader's work."""
    notebook = handout.notebook(page, False)
    for task in _tasks.on(page):
        if "id" in task:
            notebook.cells[task["at"]].metadata["eegrep"] = {"work": task["id"]}
    notebook.cells[1:1] = _set_up()
    return notebook


@cache
def _first_tasks() -> tuple[_tasks.Task, _tasks.Task]:
    exercise = next(task for task in _tasks.on(PAGES[0]) if task["kind"] == "exercise")
    code, *_ = re.findall(r"(?s)```python\n(.*?)\n```", (_toc.ROOT / f"{START}.md").read_text("utf-8"))
    play = {"kind": "play", "id": "play:start:chirp", "name": "chirp", "open": True}
    return exercise, play | {"start": code, "source": code}


def _first_notebook() -> NotebookNode:
    exercise, play = _first_tasks()
    own = [
        new_code_cell(task["start"], id=task["kind"], metadata={"eegrep": {"work": task["id"]}})
        for task in (exercise, play)
    ]
    check = new_code_cell(exercise["check"], id="check", metadata={"tags": ["check"]})
    for_handout(check, solutions=False)
    about = {"kernelspec": chapters.source(PAGES[0]).metadata.kernelspec}
    return nbformat.v4.new_notebook(cells=[*_set_up(), own[0], check, own[1]], metadata=about)


def _set_up() -> list[NotebookNode]:
    """Return the cells that give a notebook what the page has."""
    drawing = new_code_cell(DRAWING, id="drawing", metadata={"jupyter": {"source_hidden": True}})
    return [launch.install_cell(start.published_at()), _name_cell(), drawing]
