"""Rewrite a stored notebook before Sphinx reads it: join figures to captions, and name what is folded."""

import nbformat
from docutils import nodes
from myst_nb.sphinx_ import HideCodeCellNode
from nbformat import NotebookNode
from sphinx.application import Sphinx

from eegrep.book import _toc, chapters
from eegrep.book.run import labs
from eegrep_site.theme import _practice, pictures, start


def rewrite(app: Sphinx, page: str, source: list[str]) -> None:
    chapter = page.removeprefix("notebooks/")
    if chapter not in _toc.PAGES:
        return
    notebook = nbformat.reads(source[0], 4)
    _practice.mark(chapter, notebook.cells)
    if chapter in chapters.NAMES:
        _join_set_up(notebook.cells)
    for cell in notebook.cells:
        if cell.source.startswith("> **In this chapter**") and chapter in labs.names():
            cell.source += f"\n>\n> **To practise,** take the lab: {start.lab_links(page, chapter)}."
        for output, caption in pictures.captioned(cell):
            output.data = {"text/html": pictures.figure(app.env, output, caption, chapter)}
            output.metadata = {}
            cell.outputs.remove(caption)
        if "answer" in chapters.tags(cell) and labs._ONLY_WORDS.fullmatch(cell.source):
            cell.metadata.tags.append("remove-input")
        if label := chapters.fold_label(cell):
            cell.metadata["mystnb"] = {"code_prompt_show": label, "code_prompt_hide": label}
    source[0] = nbformat.writes(notebook)


def tidy_folds(app: Sphinx, page: nodes.document, name: str) -> None:
    """Let an answer open on its words, with its code folded below. Mark the folds that hold mere code."""
    cells = [each for each in page.findall(nodes.container) if each.get("nb_element") == "cell_code"]
    folds = [(each, cell) for cell in cells for each in cell if isinstance(each, HideCodeCellNode)]
    for fold, cell in folds:
        tags = cell["classes"]
        if "tag_answer" in tags and len(fold) > 1:
            opening = nodes.raw(
                "", '<details class="code"><summary>How it was computed</summary>', format="html"
            )
            fold.extend([opening, fold.pop(0), nodes.raw("", "</details>", format="html")])
        elif not {"tag_answer", "tag_solution"} & set(tags):
            fold["classes"].append("code")


def _join_set_up(cells: list[NotebookNode]) -> None:
    """papermill needs the parameters in a cell of their own; a reader needs one fold for the whole set-up."""
    at = next(at for at, cell in enumerate(cells) if "parameters" in chapters.tags(cell))
    if "hide-input" in chapters.tags(cells[at + 1]) and not cells[at + 1].outputs:
        cells[at].source += "\n\n" + cells.pop(at + 1).source
