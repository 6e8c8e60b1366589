"""A class's slides: one HTML page that needs nothing else, with the figures of the stored runs."""

import base64
import html
import io
import re
from pathlib import Path

from PIL import Image

from eegrep.book import chapters, fonts
from eegrep.book.run import report
from eegrep.book.run._labels import Labelled

PULL = re.compile(r"(?m)^@(\w+) *(.*)$")
TALL = 0.62  # of its width; a taller figure comes out larger beside the words than above them
KEYS = "Arrow keys or a click turn the page. F is full screen. Print for a PDF."
CREDIT = "Figures from eegrep, CC BY 4.0. The chapter names the source of each recording."


def outline(chapter: str) -> Path:
    return chapters.ROOT / "book/slides" / f"{chapter}.md"


def names() -> list[str]:
    """Return the chapters that have slides."""
    return [chapter for chapter in chapters.NAMES if outline(chapter).exists()]


def page(chapter: str) -> str:
    """Return the page. Each `##` heading of the outline begins a slide."""
    book = Labelled(chapter)
    first, *others = re.split(r"(?m)^(?=## )", outline(chapter).read_text("utf-8"))
    texts = [f"{first}\n\n<small>{KEYS}<br>{CREDIT}</small>", *others]
    try:
        body = "".join(_slide(text, book) for text in texts)
    except ValueError as error:
        raise ValueError(f"{outline(chapter)}, {error}") from error
    style, script = (Path(__file__).with_suffix(each).read_text("utf-8") for each in (".css", ".js"))
    maths = report.maths_scripts() if 'class="math' in body else ""
    face = base64.b64encode(fonts.SANS[0].read_bytes()).decode()
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{html.escape(chapters.title(chapter))}'
        '</title><meta name="viewport" content="width=device-width, initial-scale=1">'
        '<link rel="icon" href="data:,">'
        f"<style>@font-face {{ font-family: Book; src: url(data:font/ttf;base64,{face}) }}{style}</style>"
        f"<main>{body}</main><script>{script}</script>"
        f"{maths}</html>"
    )


def _slide(text: str, book: Labelled) -> str:
    pictures = []

    def pull(line: re.Match[str]) -> str:
        try:
            if line[1] == "said":
                label, _, number = line[2].partition(" ")
                return book.said(label, number or "1")
            if line[1] != "figure":
                raise ValueError("start it with @figure or @said")
            picture, alt = book.picture(line[2])
        except ValueError as error:
            raise ValueError(f"at {line[0]!r}: {error}") from error
        width, height = Image.open(io.BytesIO(base64.b64decode(picture))).size
        shape = "tall" if height > TALL * width else "wide"
        pictures.append(
            f'<img class="{shape}" src="data:image/png;base64,{picture}" alt="{html.escape(alt)}">'
        )
        return ""

    heading, _, rest = report.without_local_links(PULL.sub(pull, text)).partition("\n")
    rendered = report.markdown_parser().render
    return f"<section>{rendered(heading)}{''.join(pictures)}<div>{rendered(rest)}</div></section>"
