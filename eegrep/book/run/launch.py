"""Where the book lives, and the cell by which a notebook that travels alone installs the library."""

import re
from dataclasses import dataclass
from urllib.parse import urlsplit

import nbformat
from nbformat import NotebookNode

VARIABLE = "EEGREP_REPOSITORY"
BRANCH = "launch"  # the workflow fills it, since Colab and Binder open notebooks only from a repository

_IF_MISSING = """\
import importlib.util

found = importlib.util.find_spec("eegrep")
if found is None or found.origin is None:  # a folder of that name is not the library
"""
_INSTALL = """\
    import subprocess
    import sys
    import tempfile
    from importlib.metadata import distributions
    from pathlib import Path

    print("Installing eegrep, which takes a minute or two...")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "{requirement}"]
    quietly = dict(capture_output=True, text=True, errors="replace")
    present = {{each.name: each.version for each in reversed(list(distributions())) if each.name}}
    with tempfile.TemporaryDirectory() as folder:  # keep every library that is here at its version
        Path(folder, "kept.txt").write_text("\\n".join(map("==".join, present.items())))
        done = subprocess.run([*pip, "--constraint", str(Path(folder, "kept.txt"))], **quietly)
    if done.returncode:
        done = subprocess.run(pip, **quietly)
        if not done.returncode:
            print("Some libraries here had to be upgraded. If a cell fails, restart the kernel.")
    if done.returncode:
        raise RuntimeError("eegrep could not be installed. It needs git and Python 3.11.\\n" + done.stderr)
    importlib.invalidate_caches()"""
_EXPLAIN = """\
    raise ModuleNotFoundError(
        "This notebook needs eegrep. In a copy of the book's repository, run: python -m pip install ."
    )"""


@dataclass(frozen=True)
class Repository:
    """The address of the book's git repository."""

    url: str

    @classmethod
    def at(cls, address: str | None) -> "Repository | None":
        """Check an address, which will be published. Without one, return None."""
        if not address:
            return None
        url = address.rstrip("/")
        if "@" in urlsplit(url).netloc:
            raise ValueError("the repository's address would be published; remove its user name and password")
        if not re.fullmatch(r"(https?://[\w.:-]+|file://)(/[\w.~%:+-]+)+", url, re.ASCII):
            raise ValueError(
                f"{address!r} is not the address of a repository; write it as https://github.com/OWNER/NAME"
            )
        found = cls(url.removesuffix(".git"))
        return found if found.on_github else cls(url)

    @property
    def requirement(self) -> str:
        """What pip installs."""
        return f"git+{self.url}"

    @property
    def on_github(self) -> str:
        """OWNER/NAME; nothing if it is hosted elsewhere."""
        found = re.fullmatch(r"https://github\.com/([^/]+/[^/]+)", self.url)
        return found[1] if found else ""

    def hosted(self, path: str) -> dict[str, str]:
        """Return, by the service's name, the links that open a notebook of the launch branch."""
        if not self.on_github:
            return {}
        return {
            "Colab": f"https://colab.research.google.com/github/{self.on_github}/blob/{BRANCH}/{path}",
            "Binder": f"https://mybinder.org/v2/gh/{self.on_github}/{BRANCH}?urlpath=lab/tree/{path}",
        }


def install_cell(repository: Repository | None) -> NotebookNode:
    """Return a cell that installs eegrep if it is missing; with no address, one that says how to."""
    remedy = _INSTALL.format(requirement=repository.requirement) if repository else _EXPLAIN
    about = {"tags": ["install"], "jupyter": {"source_hidden": True}, "cellView": "form"}
    source = f"# @title Make sure that eegrep is installed\n{_IF_MISSING}{remedy}"
    return nbformat.v4.new_code_cell(source, id="install", metadata=about)
