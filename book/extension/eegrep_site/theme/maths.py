"""Keep punctuation on the line of the formula before it. A browser would break there, as after a picture."""

from docutils import nodes
from sphinx.application import Sphinx


def hold_punctuation(app: Sphinx, page: nodes.document) -> None:
    for formula in list(page.findall(nodes.math)):
        parent = formula.parent
        at = parent.index(formula)
        following = parent[at + 1] if at + 1 < len(parent) else None
        if isinstance(following, nodes.Text) and following.startswith(tuple(".,:;?!)")):
            held = nodes.inline("", "", formula, nodes.Text(following[:1]), classes=["unbroken"])
            parent[at : at + 2] = [held, nodes.Text(following[1:])]
