"""A chapter's lab: a short notebook that stands alone, made by following an outline through the book.

book/contributing.md describes the outline's lines.
"""

import re
from itertools import count
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from eegrep.book import _toc, chapters
from eegrep.book.run import _nbgrader, excerpts
from eegrep.book.run._labels import Labelled
from eegrep.book.run.exercises import _name_cell, detach, for_handout
from eegrep.book.run.launch import Repository, install_cell

PIECE = re.compile(
    r"(?ms)^```python(?P<answer> answer)?\n(?P<code>.*?)\n```$|^@(?P<verb>\w+) *(?P<words>[^\n]*)$"
)
_ONLY_WORDS = re.compile(r'say\(\s*("[^"]*"\s*)+\)')  # an answer whose code is not worth showing
HOW_TO = """\
Run each cell in turn with Shift+Enter, the folded ones too. Where a function has a gap, fill it, and run the
check below it. The exercises keep their numbers from chapter {number} of the book, which has
their solutions."""
_HOW_TO_AFTER_LESSONS = (
    HOW_TO.partition("The exercises")[0] + "The lessons of chapter {number} have the solutions."
)
SET_UP = """\
import numpy as np

import eegrep
from eegrep import evaluation
from eegrep.book import lab, plots
from eegrep.book.output import check_cases, code, confirm, say, table

plots.use_style()
seed = 0"""
DATA = """\
study = lab.begin("{chapter}", globals(), dataset="{dataset}")  # or "simulated"
data = study.data"""


def outline(chapter: str) -> Path:
    return chapters.ROOT / "book/labs" / f"{chapter}.md"


def names() -> list[str]:
    """Return the chapters that have a lab."""
    return [chapter for chapter in chapters.NAMES if outline(chapter).exists()]


def notebook(chapter: str, solutions: bool = False, repository: Repository | None = None) -> NotebookNode:
    """Return a chapter's lab, with its solutions open or replaced by stubs."""
    lab = _Lab(chapter, solutions)
    title, _, body = outline(chapter).read_text("utf-8").partition("\n## ")
    how_to = _HOW_TO_AFTER_LESSONS if _toc.lessons(chapter) else HOW_TO
    cells = [
        new_markdown_cell(f"{title}\n{how_to.format(number=chapters.NAMES.index(chapter) + 1)}"),
        install_cell(repository),
        _name_cell(),
        new_code_cell(SET_UP),
        *lab.follow(f"## {body}"),
    ]
    numbers = count(1)
    for at, cell in enumerate(cells):
        cell.id = f"cell-{at}"
        if _toc.lessons(chapter):  # each lesson counts its own from 1
            cell.source = excerpts.STATEMENT.sub(lambda _: f"> **Exercise {next(numbers)}", cell.source)
    _nbgrader.annotate(cells, solutions)
    about = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}
    return detach(nbformat.v4.new_notebook(cells=cells, metadata=about))


class _Lab:
    def __init__(self, chapter: str, solutions: bool) -> None:
        self.chapter, self.solutions, self.book = chapter, solutions, Labelled(chapter)

    def follow(self, text: str) -> list[NotebookNode]:
        cells, done = [], 0
        for piece in PIECE.finditer(text):
            cells.append(new_markdown_cell(text[done : piece.start()].strip()))
            try:
                cells += self.pull(piece)
            except ValueError as error:
                raise ValueError(f"{outline(self.chapter)}, at {piece[0]!r}: {error}") from error
            done = piece.end()
        return [cell for cell in [*cells, new_markdown_cell(text[done:].strip())] if cell.source]

    def pull(self, piece: re.Match[str]) -> list[NotebookNode]:
        words = piece["words"]
        match piece["verb"]:
            case None if piece["answer"]:
                return self.work([new_code_cell(piece["code"], metadata={"tags": ["answer"]})])
            case None:
                return [new_code_cell(piece["code"])]
            case "exercise":
                found = self.book.exercise(words)
                return [new_markdown_cell(found.statement), *self.work(found.cells)]
            case "quote":
                return [new_markdown_cell(self.book.cell(words, "markdown").source)]
            case "define":
                sources = dict.fromkeys(excerpts.definition(self.book.whole, name) for name in words.split())
                return [new_code_cell("\n\n".join(sources))]
            case "cell":
                return [self.copied(self.book.cell(words, "code"))]
            case "data":
                dataset = chapters.parameters(self.chapter)["dataset"].default
                return [new_code_cell(DATA.format(chapter=self.chapter, dataset=dataset))]
        raise ValueError("start it with @exercise, @quote, @define, @cell or @data")

    def work(self, own: list[NotebookNode]) -> list[NotebookNode]:
        """Return what follows an exercise's statement."""
        cells = []
        for cell in own:
            folded = "answer" in chapters.tags(cell) and not self.solutions
            # After a stub and its check, an answer in words needs no gap of its own.
            if not folded or cell is own[0] or not _ONLY_WORDS.fullmatch(cell.source):
                cells.append(self.copied(cell))
            if folded:
                cells.append(self.worked_answer(cell))
        return cells

    def copied(self, cell: NotebookNode) -> NotebookNode:
        own = new_code_cell(cell.source, metadata={"tags": list(chapters.tags(cell))})
        for_handout(own, self.solutions)
        return own

    def worked_answer(self, cell: NotebookNode) -> NotebookNode:
        """Fold our answer as text, so that "Run All" does not give it away."""
        said = excerpts.sentences([cell])
        parts = ["<details><summary>Our answer</summary>"]
        if said:
            parts += ["In the book's own run:", *said]
        if not said or not _ONLY_WORDS.fullmatch(cell.source):
            parts += ["To work it out here, copy this into the cell above.", f"```python\n{cell.source}\n```"]
        return new_markdown_cell("\n\n".join([*parts, "</details>"]))
