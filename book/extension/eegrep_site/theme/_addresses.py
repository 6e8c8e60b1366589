"""Where a page stands in the book, and where the text of its released anchors has gone."""

import html
import tomllib

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from eegrep.book import _toc


def number_title(app: Sphinx, page: nodes.document) -> None:
    """Put "Chapter 4:" or "Lesson 2:" before a title, and so into the menu. Its anchor stays as it is."""
    name = app.env.docname.removeprefix("notebooks/")
    if name in _toc.CHAPTERS + _toc.LESSONS:
        kind, among = (
            ("Lesson", _toc.lessons(_toc.chapter_of(name))) if "/" in name else ("Chapter", _toc.CHAPTERS)
        )
        next(page.findall(nodes.title)).insert(0, nodes.Text(f"{kind} {among.index(name) + 1}: "))


def moved(page: str) -> dict[str, str]:
    """Return, for each anchor that a page has lost, the page and anchor that have its text."""
    file = _toc.ROOT / f"book/moved/{page}.toml"
    return tomllib.loads(file.read_text("utf-8")) if file.exists() else {}


def add_signposts(app: Sphinx, page: nodes.document) -> None:
    """A signpost is seen only by a visitor to its anchor. moved.js follows it at once."""
    for anchor, target in moved(app.env.docname.removeprefix("notebooks/")).items():
        name, mark, place = target.partition("#")
        address = html.escape(relative_uri(app.env.docname, f"notebooks/{name}.html") + mark + place)
        signpost = f'<p class="moved" id="{anchor}">This part <a href="{address}">has moved</a>.</p>'
        next(page.findall(nodes.section)).insert(1, nodes.raw("", signpost, format="html"))
