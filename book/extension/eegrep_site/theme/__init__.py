"""A Sphinx extension that gives the site its look, so that the notebooks can stay plain Markdown."""

import shutil
from pathlib import Path

from sphinx.application import Sphinx

from eegrep_site.theme import (
    _addresses,
    _finishing,
    _practice,
    _search,
    boxes,
    cells,
    glossary,
    maths,
    pictures,
    start,
)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", start.add_buttons)
    app.connect("source-read", cells.rewrite)
    app.connect("source-read", start.fill_in)
    app.connect("source-read", _practice.fill_in)
    app.connect("builder-inited", _practice.write_files)
    app.connect("html-page-context", _practice.add_script)
    for transform in (boxes.frame, boxes.fold_appendices, glossary.link, maths.hold_punctuation):
        app.connect("doctree-read", transform)
    app.connect("doctree-read", _addresses.number_title, priority=400)  # before Sphinx collects the titles
    app.connect("doctree-read", _addresses.add_signposts)
    app.add_directive("chapter-figure", pictures.ChapterFigure)
    app.add_directive("chapter-cards", pictures.ChapterCards)
    app.connect("doctree-resolved", cells.tidy_folds)
    app.connect("doctree-resolved", _search.gather)
    app.connect("build-finished", _search.write)
    app.connect("build-finished", _finishing.finish)
    app.connect("build-finished", _copy_files)
    app.connect("build-finished", start.write_files)
    return {"parallel_read_safe": True}


def _copy_files(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    shutil.copytree(pictures.folder(app.env), Path(app.outdir, "_images"), dirs_exist_ok=True)
