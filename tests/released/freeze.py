"""Record what a release promises, as NAME.zip beside this file: python freeze.py NAME.

Run it with that release's eegrep on the path. A record is never made again or edited.
"""

import importlib
import inspect
import json
import pkgutil
import re
import shlex
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import eegrep
from eegrep import cli
from eegrep.book import chapters

SMALL = shlex.split("-p dataset simulated -p max_segments 10 -p epoch_seconds 3 -p repeats 1 -p n_jobs 1")


def arguments(value):
    """Return a callable's arguments as (name, kind, whether it is required); None for anything else."""
    try:
        listed = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[each.name, each.kind.name, each.default is each.empty] for each in listed]


def public_names():
    """Return the arguments of every public name that eegrep's own code defines or passes on."""
    found = {}
    modules = [each.name for each in pkgutil.walk_packages(eegrep.__path__, "eegrep.")]
    for module in map(importlib.import_module, ["eegrep", *modules]):
        for name in dir(module):
            value = getattr(module, name)
            origin = getattr(value, "__module__", "eegrep") or ""
            is_ours = origin.startswith("eegrep") or name.isupper()
            if name.startswith("_") or inspect.ismodule(value) or not is_ours:
                continue
            if origin != module.__name__ and callable(value) and name not in getattr(module, "__all__", ()):
                continue  # merely imported there
            found[f"{module.__name__}:{name}"] = arguments(value)
            for parent in value.__mro__ if inspect.isclass(value) else ():
                for member in vars(parent) if parent.__module__.startswith("eegrep") else ():
                    if not member.startswith("_"):
                        found[f"{module.__name__}:{name}.{member}"] = arguments(getattr(value, member))
    return found


def interface():
    return {
        "names": public_names(),
        "commands": {
            name: [flag for each in command.params for flag in each.opts]
            for name, command in cli.main.commands.items()
        },
        "parameters": {chapter: list(chapters.parameters(chapter)) for chapter in chapters.NAMES},
    }


def addresses(site):
    """Return each page of a built site with the anchors of its sections and terms, and each download."""
    anchor = r'<(?:section|dt)\b[^>]*? id="([^"]+)"'
    files = [path for path in sorted(site.rglob("*")) if path.suffix in (".html", ".ipynb")]
    return {
        path.relative_to(site).as_posix(): re.findall(anchor, path.read_text("utf-8"))
        for path in files
        if not path.relative_to(site).parts[0].startswith("_")
    }


def freeze(target):
    commands = [["handout", "handouts"], ["handout", "handouts", "--solutions"]]
    commands += [["run", chapter, *SMALL, "-o", f"runs/{chapter}"] for chapter in chapters.NAMES]
    commands += [["sweep", "eeg_data", "-g", "seed", "1,2", *SMALL, "-o", "sweep"], ["build", "-o", "site"]]
    with tempfile.TemporaryDirectory() as work, zipfile.ZipFile(target, "x", zipfile.ZIP_LZMA) as record:
        for command in commands:
            subprocess.run([sys.executable, "-m", "eegrep", *command], cwd=work, check=True)
        record.writestr("interface.json", json.dumps(interface(), indent=1))
        record.writestr("addresses.json", json.dumps(addresses(Path(work, "site")), indent=1))
        # A run's own page and notebook are large, and eegrep never reads them again.
        for pattern in ("handouts/**/*.ipynb", "runs/**/*.json", "sweep/**/*.json", "sweep/*.csv"):
            for path in sorted(Path(work).glob(pattern)):
                record.write(path, path.relative_to(work))


if __name__ == "__main__":
    freeze(Path(__file__).with_name(f"{sys.argv[1]}.zip"))
