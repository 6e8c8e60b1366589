"""The ways from the site to a running notebook: downloads, buttons and the line that installs."""

import html
import os
from pathlib import Path

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.osutil import relative_uri

from eegrep.book import _toc, chapters
from eegrep.book.run import handout, labs, launch
from eegrep.book.run.exercises import _show_parameters, detach, for_handout
from eegrep.book.run.launch import Repository
from eegrep_site import slides

FOLDER = "launch"  # of the site; the workflow copies it to the branch


def add_buttons(app: Sphinx, config: Config) -> None:
    """Turn on the theme's own buttons, which know GitHub's addresses."""
    repository = published_at()
    if repository and repository.on_github:
        config.html_theme_options.update(
            repository_url=repository.url,
            repository_branch=launch.BRANCH,
            use_repository_button=True,
            launch_buttons={
                "notebook_interface": "jupyterlab",
                "binderhub_url": "https://mybinder.org",
                "colab_url": "https://colab.research.google.com",
            },
        )


def fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    """Put the links into the pages that are Markdown."""
    chapter = page.removeprefix("book/classes/")
    if chapter in slides.names():
        deck = _link(relative_uri(page, f"slides/{chapter}.html"), "open them")
        links = f"**Lab:** {lab_links(page, chapter)}. **Slides:** {deck}."
        source[0] = source[0].replace("\n## ", f"\n{links}\n\n## ", 1)
    elif page == "book/start":
        source[0] = source[0].replace("<!-- online -->", _online()).replace("<!-- install -->", _install())
        source[0] = source[0].replace(
            "<!-- first lab -->", _download(page, chapters.NAMES[0], "the first lab")
        )


def lab_links(page: str, chapter: str) -> str:
    """Return the links by which a page offers a chapter's lab."""
    hosted = _hosted(chapter)
    return _download(page, chapter, "download it") + (f", or open it in {hosted}" if hosted else "")


def write_files(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    repository = published_at()
    files = {f"slides/{name}.html": slides.page(name) for name in slides.names()}
    notebooks = {f"{FOLDER}/labs/{name}": labs.notebook(name, False, repository) for name in labs.names()}
    for name in _toc.PAGES:
        notebooks[f"_sources/notebooks/{name}"] = _to_download(name, repository)
    if repository:
        files[f"{FOLDER}/requirements.txt"] = f"{repository.requirement}\n"  # these two are for Binder
        files[f"{FOLDER}/runtime.txt"] = "python-3.11\n"
        for name in _toc.PAGES:
            notebooks[f"{FOLDER}/notebooks/{name}"] = handout.notebook(name, True, repository)
    files |= {f"{name}.ipynb": nbformat.writes(notebook) for name, notebook in notebooks.items()}
    for name, content in files.items():
        Path(app.outdir, name).parent.mkdir(parents=True, exist_ok=True)
        Path(app.outdir, name).write_bytes(content.encode())


def _to_download(chapter: str, repository: Repository | None) -> nbformat.NotebookNode:
    notebook = detach(chapters.stored(chapter))
    for cell in notebook.cells:
        if "parameters" in chapters.tags(cell):
            _show_parameters(cell)
        elif "check" in chapters.tags(cell):
            for_handout(cell, solutions=True)
    notebook.cells.insert(1, launch.install_cell(repository))
    return notebook


def published_at() -> Repository | None:
    return Repository.at(os.environ.get(launch.VARIABLE))


def _online() -> str:
    hosted = _hosted(chapters.NAMES[0])
    return hosted and (
        f"**With nothing installed,** open the first lab in {hosted}. Colab needs a Google account, "
        "and Binder forgets your work when you leave. We test the notebooks, but have not tested these two "
        "services."
    )


def _install() -> str:
    repository = published_at()
    if not repository:
        lead, target = "In a copy of the book's repository:", "."
    else:
        home = (
            f"[the repository]({repository.url})" if repository.url.startswith("http") else "the repository"
        )
        lead, target = f"This installs from {home}, so it needs git:", repository.requirement
    return f"{lead}\n\n```text\npython -m pip install jupyterlab {target}\n```"


def _hosted(chapter: str) -> str:
    repository = published_at()
    found = repository.hosted(f"labs/{chapter}.ipynb") if repository else {}
    return " or ".join(_link(address, service) for service, address in found.items())


def _download(page: str, chapter: str, words: str) -> str:
    address = relative_uri(page, f"{FOLDER}/labs/{chapter}.ipynb")
    return _link(address, words, f' download="{chapter}_lab.ipynb"')


def _link(address: str, words: str, more: str = "") -> str:
    """As HTML, since Sphinx refuses a Markdown link to a file that is not yet there."""
    return f'<a href="{html.escape(address)}"{more}>{words}</a>'
