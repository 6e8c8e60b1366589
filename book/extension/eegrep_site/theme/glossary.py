"""Link the first use of each term on a page to its row in the glossary."""

import re
from dataclasses import dataclass

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from eegrep.book.chapters import ROOT

PAGE = "book/glossary"
LINKED_PAGES = ("notebooks/", "book/intro", "book/scorecard")


@dataclass(frozen=True)
class Term:
    anchor: str
    meaning: str
    pattern: re.Pattern[str]
    is_everyday: bool  # such a word is the term only where it stands in italics


def terms() -> list[Term]:
    """Read the glossary's rows. A first cell lists a term's names with commas, in italics if everyday."""
    text = (ROOT / f"{PAGE}.md").read_text("utf-8")
    found = []
    for cell, meaning in re.findall(r"(?m)^\| (?!Term \|)(.+?) \| (.+?) \|.*\|$", text):
        names = "|".join(re.escape(name).replace(r"\ ", r"\s") for name in cell.strip("*").split(", "))
        pattern = re.compile(rf"(?<![\w-])(?:{names})s?(?![\w-])", re.IGNORECASE)
        found.append(Term(_anchor(cell), meaning, pattern, cell.startswith("*")))
    return found


def link(app: Sphinx, page: nodes.document) -> None:
    name = app.env.docname
    if name == PAGE:
        for row in (row for body in page.findall(nodes.tbody) for row in body.findall(nodes.row)):
            row["ids"].append(_anchor(row[0].astext()))
    elif name.startswith(LINKED_PAGES):
        app.env.note_dependency(str(ROOT / f"{PAGE}.md"))
        # The longest first, so that "balanced accuracy" is not taken for "accuracy".
        waiting = sorted(terms(), key=lambda term: -len(term.anchor))
        address = relative_uri(name, f"{PAGE}.html")
        for text in list(page.findall(nodes.Text)):
            in_italics = isinstance(text.parent, nodes.emphasis)
            if isinstance((text.parent.parent if in_italics else text.parent), nodes.paragraph):
                text.parent.replace(text, _linked(str(text), waiting, in_italics, address))


def _linked(text: str, waiting: list[Term], in_italics: bool, address: str) -> list[nodes.Node]:
    """Return the text with links on the terms that it uses, and take those off the waiting list."""
    for term in waiting:
        found = term.pattern.fullmatch(text) if in_italics else term.pattern.search(text)
        if found and (in_italics or not term.is_everyday):
            waiting.remove(term)
            target = f"{address}#{term.anchor}"
            return [
                *_linked(text[: found.start()], waiting, False, address),
                nodes.reference("", found[0], refuri=target, reftitle=term.meaning, classes=["term"]),
                *_linked(text[found.end() :], waiting, False, address),
            ]
    return [nodes.Text(text)]


def _anchor(cell: str) -> str:
    return "term-" + nodes.make_id(cell.split(",")[0])
