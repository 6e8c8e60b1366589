"""Student and teacher notebooks, and the teacher's slides, derived from the chapters."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from eegrep.book import _toc, chapters
from eegrep.book.run import labs
from eegrep.book.run.exercises import detach, for_handout
from eegrep.book.run.exercises import stub as stub  # released here
from eegrep.book.run.launch import Repository, install_cell
from eegrep.book.run.report import without_local_links as without_local_links  # released here
from eegrep.storage import write_whole
from eegrep_site import slides


def notebook(chapter: str, solutions: bool, repository: Repository | None = None) -> NotebookNode:
    """Return a chapter or lesson with no outputs, its solutions open or replaced by stubs."""
    derived = detach(chapters.source(chapter))
    for cell in derived.cells:
        if cell.cell_type == "code":
            for_handout(cell, solutions)
    if repository:
        derived.cells.insert(1, install_cell(repository))
    return derived


def write(folder: Path, solutions: bool = False, repository: Repository | None = None) -> dict[Path, bool]:
    """Write each lesson, chapter and lab, and for a teacher the slides, unless its file exists.

    Return whether each path was written.
    """

    def as_text(make: Callable[..., NotebookNode], chapter: str) -> str:
        return nbformat.writes(make(chapter, solutions, repository))

    ending = f"{'_solutions' * solutions}.ipynb"
    makers = {f"{name}{ending}": partial(as_text, notebook, name) for name in chapters.NAMES + _toc.LESSONS}
    makers |= {f"labs/{name}{ending}": partial(as_text, labs.notebook, name) for name in labs.names()}
    if solutions:
        makers |= {f"slides/{name}.html": partial(slides.page, name) for name in slides.names()}
    written = {}
    for name, make in makers.items():
        written[folder / name] = not (folder / name).exists()
        if written[folder / name]:
            write_whole(folder / name, make().encode())
    return written
