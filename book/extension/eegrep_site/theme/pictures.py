"""Stored figures as files and HTML: in their chapters, on other pages, and as cards."""

import base64
import hashlib
import html
import io
import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path

from docutils import nodes
from markdown_it import MarkdownIt
from nbformat import NotebookNode
from PIL import Image
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective
from sphinx.util.osutil import relative_uri

from eegrep.book import _toc, chapters, figures
from eegrep_site.theme import _addresses

PHONE = "(max-width: 600px)"
CAPTION = re.compile(r"\*\*Figure (\d+)\.\*\* (.*)", re.DOTALL)
INLINE = re.compile(r'<img src="data:image/\w+;base64,([^"]*)"( alt="[^"]*") width="\d+" style="[^"]*"(.*?)>')


def folder(env: BuildEnvironment) -> Path:
    """Return where the pictures wait for the end of the build. It outlasts it, as the parsed pages do."""
    path = Path(env.doctreedir, "pictures")
    path.mkdir(exist_ok=True)
    return path


def captioned(cell: NotebookNode) -> Iterator[tuple[NotebookNode, NotebookNode]]:
    """Yield each figure among a cell's outputs, with the output that is its caption."""
    for output, following in pairwise(list(cell.get("outputs", []))):
        if "eegrep" in output.get("metadata", {}):
            yield output, following


def figure(env: BuildEnvironment, output: NotebookNode, caption: NotebookNode, chapter: str) -> str:
    """Return a chapter's figure as HTML in which a phone gets its own picture."""
    narrow = iter(output.metadata.eegrep.get("narrow", []))

    def picture(found: re.Match[str]) -> str:
        small = next(narrow, None)
        source = f'<source media="{PHONE}" {_saved(env, small, "srcset")}>' if small else ""
        return (
            f'<picture>{source}<img class="dark-light" {_saved(env, found[1])}{found[2]}{found[3]}></picture>'
        )

    body = output.data.get("text/html") or figures.image(
        output.data["image/png"], 0, output.metadata["image/png"]["alt"]
    )
    (number, words), *_ = CAPTION.findall(caption.data["text/markdown"])
    lead = (
        f"Figure {chapters.NAMES.index(chapter) + 1}.{number}" if "/" not in chapter else f"Figure {number}"
    )
    # Where a chapter has given figures to its lessons, the released names lead to those.
    name = f"fig-{number}" if "figure-1" in _addresses.moved(chapter) else f"figure-{number}"
    anchor = f' id="{name}"'
    if env.docname != f"notebooks/{chapter}":
        home = relative_uri(env.docname, f"notebooks/{chapter}.html")
        lead, anchor = f'<a href="{home}#{name}">{lead}</a>', ""
    said = f"<figcaption><b>{lead}</b> {MarkdownIt().renderInline(words)}</figcaption>"
    return f'<figure class="plate"{anchor}>{INLINE.sub(picture, body)}{said}</figure>'


class ChapterFigure(SphinxDirective):
    """`{chapter-figure} CHAPTER TAG` shows the figure of that chapter's cell with that tag.

    The option `:plain: CAPTION` asks a live figure for its form without terms, and gives it that caption.
    """

    required_arguments = 2
    option_spec = {"plain": str}

    def run(self) -> list[nodes.Node]:
        chapter, tag = self.arguments
        tagged = [cell for cell in _stored(self.env, chapter).cells if tag in chapters.tags(cell)]
        found = [pair for cell in tagged for pair in captioned(cell)]
        if not found:
            raise self.error(f"{chapter} has no figure in a cell tagged {tag}; add the tag and reproduce it")
        output, caption = found[0]
        if words := self.options.get("plain"):
            given = 'data-given="{'
            output.data["text/html"] = output.data["text/html"].replace(
                given, given + "&quot;plain&quot;: true, "
            )
            caption.data["text/markdown"] = CAPTION.sub(
                rf"**Figure \1.** {words}", caption.data["text/markdown"]
            )
        return [nodes.raw("", figure(self.env, output, caption, chapter), format="html")]


class ChapterCards(SphinxDirective):
    """`{chapter-cards}` shows the card of every chapter that calls `plots.card`, with its lessons."""

    def run(self) -> list[nodes.Node]:
        cards: list[tuple[bool, str]] = []  # with whether each is wide
        for number, chapter in enumerate(chapters.NAMES, 1):
            shown = [output for cell in _stored(self.env, chapter).cells for output, _ in captioned(cell)]
            for card in filter(None, (output.metadata.eegrep.get("card") for output in shown)):
                link = relative_uri(self.env.docname, f"notebooks/{chapter}.html")
                picture = _saved(self.env, card.picture)
                lessons = self._lessons(chapter)
                text = (
                    f'<div><a class="chapter-card" href="{link}">'
                    f'<img class="dark-light" {picture} alt="A figure from chapter {number}">'
                    f"<small>Chapter {number}</small> <b>{html.escape(card.question)}</b> "
                    f"<span>{html.escape(card.answer)}</span></a>{lessons}</div>"
                )
                is_wide = bool(lessons) or any(wide for wide, _ in cards)  # so that none stands alone
                cards.append((is_wide, text))
        grids = [
            f'<div class="chapter-cards{" papers" * is_wide}">{"".join(text for _, text in alike)}</div>'
            for is_wide, alike in groupby(cards, lambda card: card[0])
        ]
        return [nodes.raw("", "".join(grids), format="html")]

    def _lessons(self, chapter: str) -> str:
        items = "".join(
            f'<li><a href="{relative_uri(self.env.docname, f"notebooks/{page}.html")}">'
            f"{html.escape(chapters.title(page))}</a></li>"
            for page in _toc.lessons(chapter)
        )
        return items and f'<div class="lessons">First, its lessons:<ol>{items}</ol></div>'


def _stored(env: BuildEnvironment, chapter: str) -> NotebookNode:
    env.note_dependency(str(chapters.path(chapter, ".ipynb")))
    return chapters.stored(chapter)


def _saved(env: BuildEnvironment, picture: str, attribute: str = "src") -> str:
    """Save a picture, and return the attributes that show it. With its size the page can lay out first."""
    content = base64.b64decode(picture)
    image = Image.open(io.BytesIO(content))
    name = f"{hashlib.sha256(content).hexdigest()[:16]}.{str(image.format).lower()}"
    (folder(env) / name).write_bytes(content)
    width, height = (side // figures.DENSITY for side in image.size)
    return f'{attribute}="{relative_uri(env.docname, f"_images/{name}")}" width="{width}" height="{height}"'
