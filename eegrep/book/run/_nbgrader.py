"""Number a lab's checks, and mark its cells as nbgrader expects."""

import re

from nbformat import NotebookNode

from eegrep.book import chapters
from eegrep.book.run import excerpts
from eegrep.book.run.exercises import _CHECK_TITLE, stub


def annotate(cells: list[NotebookNode], solutions: bool) -> None:
    """The teacher's copy is nbgrader's source. The students' has the same ids, so either may be graded."""
    number = name = ""
    for cell in cells:
        tags = set(chapters.tags(cell))
        if statement := excerpts.STATEMENT.match(cell.source):
            number = statement[1]
        elif tags & {"exercise", "solution"}:
            name = re.findall(r"def (\w+)", cell.source)[0]
            _mark(cell, name, solution=True)
            if solutions:
                head = stub(cell.source).rpartition("\n")[0]
                body = cell.source.removeprefix(head)
                cell.source = f"{head}\n    ### BEGIN SOLUTION{body}\n    ### END SOLUTION"
        elif "check" in tags:
            cell.source = cell.source.replace(_CHECK_TITLE, f"# @title Check {number}: {name}")
            _mark(cell, f"check_{name}", grade=True, locked=True, points=1)
        elif "answer" in tags:
            _mark(cell, f"answer_{number}", solution=True)


def _mark(cell: NotebookNode, name: str, **kind: object) -> None:
    plain = dict.fromkeys(["grade", "solution", "locked", "task"], False)
    cell.metadata["nbgrader"] = {"schema_version": 3, "grade_id": name} | plain | kind
