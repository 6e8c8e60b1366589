"""Build the website from the stored runs."""

import logging
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from eegrep.book.chapters import ROOT
from eegrep.book.run import launch
from eegrep.book.run.runner import RunFailed, check_writable
from eegrep.storage import _naming, cache_folder, staged
from eegrep_site import _runtime

MARK = ".buildinfo"  # Sphinx leaves this in every site
_BUILDER = "jupyter-book>=1.0.4,<2"


def build(folder: Path, repository: launch.Repository | None = None) -> Path:
    """Build the site into a folder and return its front page. A warning is an error."""
    folder = folder.resolve()
    check_writable(folder)
    if folder.exists() and any(folder.iterdir()) and not (folder / MARK).exists():
        raise FileExistsError(f"{folder} holds other files than a built site; choose an empty or new folder")
    builder = {} if find_spec("jupyter_book") else _builder_apart()
    _runtime.fetch()
    with _naming(folder), tempfile.TemporaryDirectory() as work:
        command = ["build", str(ROOT), "--path-output", work, "--warningiserror", "--keep-going", "--quiet"]
        jupyter_book = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
        told = os.environ | builder | {launch.VARIABLE: repository.url if repository else ""}
        built = subprocess.run(
            [*jupyter_book, *command], env=told, capture_output=True, encoding="utf-8", errors="replace"
        )
        if built.returncode:
            raise RunFailed(f"the site did not build:\n{built.stderr[-6000:]}")
        if folder.exists():  # a user's own files, such as CNAME, stay
            shutil.copytree(Path(work, "_build/html"), folder, dirs_exist_ok=True)
        else:
            with staged(folder) as draft:
                shutil.copytree(Path(work, "_build/html"), draft)
    return folder / "index.html"


def _builder_apart() -> dict[str, str]:
    """Install Jupyter Book once into the cache, where it replaces no library. Return how to find it."""
    home = cache_folder().absolute() / f"jupyter-book-{sys.implementation.cache_tag}"
    if not home.exists():
        logging.getLogger("eegrep").warning("Installing Jupyter Book into %s, once...", home)
        with staged(home) as draft:
            pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", str(draft), _BUILDER]
            done = subprocess.run(pip, capture_output=True, encoding="utf-8", errors="replace")
            if done.returncode:
                raise RunFailed(f'the site needs Jupyter Book: pip install "{_BUILDER}"\n{done.stderr}')
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(home), os.environ.get("PYTHONPATH")]))}
