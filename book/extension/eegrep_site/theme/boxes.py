"""Boxes and folded appendices, made from Markdown that also reads well in JupyterLab."""

from docutils import nodes
from sphinx.application import Sphinx

# A quotation whose first words are one of these, in bold, is a box of that class.
KINDS = {
    "Worked example": "worked",
    "Exercise": "exercise",
    "Question": "question",
    "Warning": "caution",
    "In this chapter": "goals",
}


def frame(app: Sphinx, page: nodes.document) -> None:
    for quotation in list(page.findall(nodes.block_quote)):
        lead = next(quotation.findall(nodes.strong), nodes.strong()).astext()
        for words, kind in KINDS.items():
            if lead.startswith(words) and quotation.astext().startswith(lead):
                quotation.replace_self(nodes.container("", *quotation.children, classes=["box", kind]))


def fold_appendices(app: Sphinx, page: nodes.document) -> None:
    for section in page.findall(nodes.section):
        if section[0].astext().startswith("Appendix"):
            opening = '<details class="appendix"><summary>Show this appendix</summary>'
            section.insert(1, nodes.raw("", opening, format="html"))
            section.append(nodes.raw("", "</details>", format="html"))
