"""How a chapter's cells change in a copy that is handed out or downloaded."""

import ast

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from eegrep.book import chapters
from eegrep.book.run.report import without_local_links

_CHECK_TITLE = "# @title The check"  # Colab folds a cell that has a title, and JupyterLab shows this line


def stub(solution: str) -> str:
    """Keep a solution's signature and docstring, and drop its body."""
    function = ast.parse(solution).body[0]
    if not isinstance(function, ast.FunctionDef) or not ast.get_docstring(function):
        raise ValueError(f"a solution must be one function with a docstring, not: {solution[:60]}")
    head = solution.splitlines()[: function.body[0].end_lineno]
    return "\n".join([*head, '    raise NotImplementedError("Replace this line with your answer.")'])


def detach(notebook: NotebookNode) -> NotebookNode:
    """Cut a notebook's ties to the book: its links to other pages, and its pairing with a script."""
    notebook.metadata.pop("jupytext", None)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = without_local_links(cell.source)
    return notebook


def for_handout(cell: NotebookNode, solutions: bool) -> None:
    """Open a solution or an answer, or blank it; and fold the code that the site folds."""
    if "solution" in chapters.tags(cell):
        cell.source = cell.source if solutions else stub(cell.source)
        cell.metadata.tags = ["solution" if solutions else "exercise"]
    elif "answer" in chapters.tags(cell):
        cell.source = cell.source if solutions else "# Your turn."
        cell.metadata.tags = ["answer"]
    elif "check" in chapters.tags(cell):  # it lists the expected values
        cell.source = f"{_CHECK_TITLE}\n{cell.source}"
        cell.metadata.update(jupyter={"source_hidden": True}, cellView="form")
        if not solutions:
            cell.metadata.tags = ["check", "raises-exception"]  # so that "Run All" goes past unsolved ones
    elif "parameters" in chapters.tags(cell):
        _show_parameters(cell)
    elif {"hide-input", "remove-input", "remove-cell"} & set(chapters.tags(cell)):
        cell.metadata["jupyter"] = {"source_hidden": True}


def _show_parameters(cell: NotebookNode) -> None:
    cell.source = f"# Parameters. After changing one, run the whole notebook again.\n{cell.source}"
    cell.metadata.pop("jupyter", None)


def _name_cell() -> NotebookNode:
    """Return the cell in which a student signs. `eegrep mark` reads it."""
    return new_code_cell('student = ""  # your name, if you will hand this in', id="student")
