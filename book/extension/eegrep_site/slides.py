"""A class's slides: one HTML page that needs nothing else, with the figures of the stored runs."""

import base64
import html
import re
from pathlib import Path

from eegrep.book import chapters, fonts
from eegrep.book.run import excerpts, report
from eegrep.book.run._labels import Labelled

PULL = re.compile(r"(?m)^@(\w+) *(.*)$")
GAP = re.compile(r"\{\{([^{}#]*#[^{}#]*)\}\}")
NUMBER = r"([-+]?\d+(?:[.,]\d+)*%?)"
TALL = 0.62  # released, and now unused
KEYS = "Arrow keys, Space, Backspace or a click turn the page. F is full screen. Print for a PDF."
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
    """Return a slide; or several with the same words, if its figure was split."""
    pictures, computed = [], []

    def pull(line: re.Match[str]) -> str:
        try:
            if line[1] == "said":
                label, _, number = line[2].partition(" ")
                return book.said(label, number or "1")
            if line[1] == "numbers":
                computed.extend(excerpts.sentences([book.cell(line[2], "code")]))
            elif line[1] == "figure":
                pictures.extend(_pictures(book, line[2]))
            else:
                raise ValueError("start it with @figure, @numbers or @said")
        except ValueError as error:
            raise ValueError(f"at {line[0]!r}: {error}") from error
        return ""

    def number(gap: re.Match[str]) -> str:
        found = re.findall(re.escape(gap[1]).replace(r"\#", NUMBER), " ".join(computed))
        if len(found) != 1:
            raise ValueError(f"at {gap[0]!r}: its @numbers has these words {len(found)} times, not once")
        return found[0].replace("-", "−")

    text = GAP.sub(number, PULL.sub(pull, text))
    heading, _, rest = report.without_local_links(text).partition("\n")
    rendered, slides = report.markdown_parser().render, ""
    for at, picture in enumerate(pictures or [""], 1):
        count = f" ({at} of {len(pictures)})" * (len(pictures) > 1)
        slides += f"<section>{rendered(heading + count)}{picture}<div>{rendered(rest)}</div></section>"
    return slides


def _pictures(book: Labelled, label: str) -> list[str]:
    """Until its notebook is stored again, a figure that is new to the slides stands as it is in the page."""
    in_page, alt = book.picture(label)
    outputs = book.cell(label, "code").outputs
    drawn = [each for out in outputs for each in out.get("metadata", {}).get("eegrep", {}).get("slides", [])]
    sources = [f"webp;base64,{each}" for each in drawn] or [f"png;base64,{in_page}"]
    return [f'<img src="data:image/{each}" alt="{html.escape(alt)}">' for each in sources]
