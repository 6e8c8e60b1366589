"""Install the package apart from the checkout. The libraries are borrowed, so that no registry is needed."""

import ast
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from pathlib import Path

import pytest
from helpers import invoke, options, results_in, small

import eegrep
from eegrep import papers
from eegrep.book.chapters import NAMES, ROOT


def call(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_commands_work_outside_the_checkout(tmp_path, monkeypatch, origin):
    source, work = tmp_path / "source", tmp_path / "my {work} folder"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__", "out", "dist"))
    if origin == "wheel":
        call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=source)
        target = shutil.copy(next(source.glob("dist/*.whl")), tmp_path)
    else:
        for command in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=t", "-c", "user.email=t@example.org", "commit", "-m", "t"],
        ):
            call("git", *command, cwd=source)
    venv.create(tmp_path / "env")
    paths = sysconfig.get_paths("venv", {"base": str(tmp_path / "env")})
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_paths()["purelib"])
    python, command = Path(paths["scripts"], "python"), Path(paths["scripts"], "eegrep")
    # pip reads the last of these the wrong way round: 0 turns the isolation off.
    for name, value in {"NO_INDEX": 1, "NO_DEPS": 1, "IGNORE_INSTALLED": 1, "NO_BUILD_ISOLATION": 0}.items():
        monkeypatch.setenv(f"PIP_{name}", str(value))
    if origin == "wheel":
        call(python, "-m", "pip", "install", target, cwd=tmp_path)
    else:
        assert subprocess.run([python, "-c", "import eegrep"], cwd=tmp_path, capture_output=True).returncode
        invoke("handout", tmp_path / "class", "--solutions", "--repository", source.as_uri())
        (tmp_path / "class/eegrep").mkdir()  # as a clone beside the lab would be
        done = call(python, "-m", "papermill", "labs/signals_solutions.ipynb", "-", cwd=tmp_path / "class")
        assert "Installing eegrep" in done and "not real EEG" in done
    source.rename(tmp_path / "gone")
    work.mkdir()
    # A kernel of the user's own must not be picked up.
    (tmp_path / "kernels/python3").mkdir(parents=True)
    (tmp_path / "kernels/python3/kernel.json").write_text(
        '{"argv": ["false"], "display_name": "x", "language": "python"}'
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))

    assert paths["purelib"] in call(
        python, "-c", "from eegrep.book.chapters import ROOT; print(ROOT)", cwd=work
    )
    assert re.findall(r"^(\w+):", call(command, "list", cwd=work), re.MULTILINE) == NAMES
    if origin == "git":  # pip installed it by way of the same wheel
        return
    call(command, "run", "eeg_data", *options(small("eeg_data")), "-o", "run", cwd=work)
    call(
        command, "sweep", "eeg_data", "-g", "seed", "0", *options(small("eeg_data")), "-o", "sweep", cwd=work
    )
    assert results_in(work / "run") == results_in(work / "sweep/seed=0")
    call(command, "build", cwd=work)
    assert (work / "_build/html/notebooks/rqa_ga.html").exists()

    monkeypatch.delenv("JUPYTER_PATH")
    call(command, "handout", ".", "--solutions", cwd=work)
    done = call(
        python, "-m", "papermill", "eeg_data_solutions.ipynb", "-", *options(small("eeg_data")), cwd=work
    )
    assert done.count("The check passes.") == 4


def test_every_library_that_is_imported_is_declared():
    def plain(name):
        return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = set(map(plain, project["dependencies"]))
    assert declared <= set(
        map(plain, re.findall(r"^\w.*", (ROOT / "requirements.txt").read_text(), re.MULTILINE))
    )
    parts_of_declared = {
        "distributed",
        "docutils",
        "ipython",
        "jupyter-client",
        "jupyter-core",
        "llvmlite",
        "myst-nb",
        "nbclient",
        "nbformat",
        "pygments",
        "sphinx",
    }
    nodes = [
        node
        for path in [
            *ROOT.glob("eegrep/**/*.py"),
            *ROOT.glob("notebooks/**/*.py"),
            *ROOT.glob("book/**/*.py"),
        ]
        for node in ast.walk(ast.parse(path.read_bytes()))
    ]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    owners = packages_distributions()  # "output" and "runner" are the book's own, as a worker has them
    used = {
        plain(owners[name][0])
        for name in {module.split(".")[0] for module in modules}
        - {"eegrep", "eegrep_site", "output", "runner", *sys.stdlib_module_names}
    }
    assert used - parts_of_declared - set(project["optional-dependencies"]) <= declared


LAYERS = ["datasets", "features", "models", "evaluation", "papers", "book"]


def code_of(pattern):
    return "".join(path.read_text("utf-8") for path in ROOT.glob(f"eegrep/{pattern}.py"))


def parts_used(code, package="eegrep"):
    """Return the modules of eegrep that some code reaches, however it spells that."""
    tree, names = ast.parse(code), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), package)
            names |= {f"{home}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Attribute) and "(" not in ast.unparse(node):
            names.add(ast.unparse(node))
        elif isinstance(node, ast.Call) and re.search("import_module|__import__", ast.unparse(node.func)):
            names |= set(re.findall(r"eegrep[\w.]+", ast.unparse(node)))
    names = {name for name in names if name.startswith("eegrep.")}
    lazy = {name: getattr(eegrep, name.split(".")[1], None) for name in names}  # such as eegrep.compare
    return {getattr(found, "__module__", name) for name, found in lazy.items()}


def parts_used_in(pattern):
    return {
        name
        for path in ROOT.glob(f"{pattern}.py")
        for name in parts_used(path.read_bytes(), ".".join(path.relative_to(ROOT).parts[:-1]))
    }


@pytest.mark.parametrize(
    ("code", "part"),
    [
        ("import eegrep.book.study", "book"),
        ("import os, eegrep.book.study as s", "book"),
        ("from eegrep import papers", "papers"),
        ("from eegrep import (\n checks,\n papers)", "papers"),
        ("def f():\n from ..book import plots", "book"),
        ("import eegrep\neegrep.compare(1)", "papers"),
        ("from eegrep import Detector", "papers"),
        ("import_module('eegrep.book.plots')", "book"),
    ],
)
def test_every_way_to_reach_a_layer_is_seen(code, part):
    assert part in {name.split(".")[1] for name in parts_used(code, "eegrep.features")}


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_the_layers_keep_apart(layer):
    code = code_of(f"{layer}/**/*")
    earlier = LAYERS[: LAYERS.index(layer)] if LAYERS.index(layer) > 2 else []
    used = {name.split(".")[1] for name in parts_used_in(f"eegrep/{layer}/**/*")}
    assert used <= {
        layer,
        *earlier,
        "_compiled",
        "_remembered",
        "released",
        "cache",
        "checks",
        "own_code",
        "parallel",
        "storage",
    }
    assert "matplotlib" not in code and not re.findall(r"(?<!>>> )print\(", code)


def test_the_book_names_no_paper_and_a_notebook_needs_no_runner():
    with_code = [name for name in papers.names() if papers.module(name)]  # a primer has only parameters
    own = [name for paper in with_code for name in papers.declared(paper)["parameters"]]
    everyday = ("path", "step", "unit")
    assert not re.findall(
        "|".join(
            [*(rf"\b{name}" for name in with_code), *(f'"{name}"' for name in own if name not in everyday)]
        ),
        code_of("book/**/*"),
    )
    assert "bonn" not in code_of("book/study").lower()
    used = parts_used_in("eegrep/book/*") | parts_used_in("notebooks/**/*")
    assert not [name for name in used if name.startswith("eegrep.book.run")]
    assert not re.findall(r"(?:import|from) papermill", code_of("book/*") + code_of("../notebooks/*"))
