"""What a page needs to run Python: Pyodide, NumPy and an editor. They are fetched once, into the cache."""

import hashlib
import logging
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

from eegrep.book._toc import ROOT
from eegrep.storage import cache_folder, staged, write_whole

PYODIDE, NUMPY, EDITOR = "314.0.8", "2.6.0rc1", "5.4.0"  # no final NumPy has a wheel for Pyodide yet
PLATFORM, PYTHON = "pyemscripten_2026_0_wasm32", "314"
WHEEL = f"numpy-{NUMPY}-cp{PYTHON}-cp{PYTHON}-{PLATFORM}.whl"
PYODIDE_PACKAGE, EDITOR_PACKAGE = f"pyodide-{PYODIDE}.tgz", f"prism-code-editor-{EDITOR}.tgz"
SHA256 = {
    PYODIDE_PACKAGE: "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb",
    EDITOR_PACKAGE: "b735273a0e5aeed63492d0e2a18d75e7e72ccbb960e25b55d75fc4be3eddffa2",
    WHEEL: "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8",
}
DISTRIBUTION = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/"  # for a site built without them
# Below _static. The versions are in the names, so that a browser never mixes the files of two.
PYTHON_FOLDER, EDITOR_FOLDER = f"pyodide-{PYODIDE}/", f"editor-{EDITOR}/"
PYODIDE_FILES = r"(pyodide\.mjs|pyodide\.asm\.\w+|pyodide-lock\.json|python_stdlib\.zip)"
EDITOR_FILES = r"(?:dist/)?(LICENSE|layout\.css|[\w-]+\.js|.*languages/python\.js|.*commands/index\.js)"


def folder() -> Path:
    return cache_folder().absolute() / "runtime"


def missing() -> list[str]:
    """Return the packages of which the cache has no true copy."""
    return [name for name in SHA256 if not _is_true(folder() / name)]


def fetch() -> bool:
    """Get what is missing, with npm and pip. If that fails, say why, and what the site will do instead."""
    try:
        if missing():
            logging.getLogger("eegrep").warning("Fetching Python for the pages into %s, once...", folder())
            _download()
    except (OSError, subprocess.SubprocessError) as error:
        logging.getLogger("eegrep").warning(
            "Python for the pages could not be had: %s\n"
            "The site works without it, with a plainer editor. At a reader's first click it will load %s, "
            "which is untested. To put Python into the site, build again with npm and a network.",
            error,
            DISTRIBUTION,
        )
        return False
    return True


def unpack(static: Path) -> None:
    """Put the packages into a site's folder of static files, with their licences."""
    python = static / PYTHON_FOLDER
    shutil.copytree(ROOT / "book/practice/licences", python, dirs_exist_ok=True)
    shutil.copyfile(folder() / WHEEL, python / WHEEL)
    with zipfile.ZipFile(folder() / WHEEL) as wheel:
        write_whole(python / "numpy-LICENSE.txt", wheel.read(f"numpy-{NUMPY}.dist-info/licenses/LICENSE.txt"))
    _extract(PYODIDE_PACKAGE, PYODIDE_FILES, python)
    _extract(EDITOR_PACKAGE, EDITOR_FILES, static / EDITOR_FOLDER)


def _extract(package: str, wanted: str, target: Path) -> None:
    with tarfile.open(folder() / package) as archive:
        for member in archive:
            found = re.fullmatch(f"package/{wanted}", member.name)
            if found and (content := archive.extractfile(member)):
                write_whole(target / found[1], content.read())


def _download() -> None:
    npm = shutil.which("npm")
    if not npm:
        raise OSError("npm, which comes with Node.js, is not installed.")
    pack = [npm, "pack", f"pyodide@{PYODIDE}", f"prism-code-editor@{EDITOR}", "--fetch-retries=0"]
    pip = [sys.executable, "-m", "pip", "download", f"numpy=={NUMPY}", "--no-deps", "--retries=1"]
    pip += ["--only-binary=:all:", f"--platform={PLATFORM}", f"--python-version={PYTHON}"]
    with tempfile.TemporaryDirectory() as work:
        for client, command in {"npm": [*pack, "--loglevel=error"], "pip": pip}.items():
            done = subprocess.run(command, cwd=work, capture_output=True, errors="replace", timeout=600)
            if done.returncode:
                raise OSError(f"{client} failed: {' '.join(done.stderr.split())[:300]}")
        for name in missing():
            if not _is_true(Path(work, name)):
                raise OSError(f"{name} does not have the SHA-256 that is pinned, so it was thrown away.")
            with staged(folder() / name) as draft:
                shutil.copyfile(Path(work, name), draft)


def _is_true(file: Path) -> bool:
    return file.is_file() and hashlib.sha256(file.read_bytes()).hexdigest() == SHA256[file.name]


if __name__ == "__main__":
    sys.exit(not fetch())
