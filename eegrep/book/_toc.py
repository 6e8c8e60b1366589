"""The notebooks that _toc.yml lists. A page is named by its path below notebooks/, with no suffix."""

import re
from pathlib import Path

_BESIDE_PACKAGE = Path(__file__).resolve().parents[2]
ROOT = _BESIDE_PACKAGE if (_BESIDE_PACKAGE / "_toc.yml").exists() else _BESIDE_PACKAGE / "eegrep_book"
PAGES = re.findall(r"file: notebooks/([\w/]+)", (ROOT / "_toc.yml").read_text("utf-8"))
CHAPTERS = [page for page in PAGES if "/" not in page]
LESSONS = [page for page in PAGES if page.startswith("lessons/")]


def lessons(chapter: str) -> list[str]:
    return [page for page in LESSONS if page.startswith(f"lessons/{chapter}_")]


def family(chapter: str) -> list[str]:
    """Return a chapter's lessons, itself and its audit, in the order of reading."""
    return [*lessons(chapter), chapter, *(page for page in PAGES if page == f"audits/{chapter}")]


def chapter_of(page: str) -> str:
    return next(chapter for chapter in CHAPTERS if page in family(chapter))
