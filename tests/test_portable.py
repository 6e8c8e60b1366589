"""What other systems need, checked without them and offline."""

import ast
import errno
import io
import os
import tempfile
import tomllib
from dataclasses import replace
from importlib.metadata import requires
from pathlib import Path

import pytest
from helpers import invoke, write_files
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from eegrep.book.chapters import ROOT
from eegrep.book.run.runner import check_writable
from eegrep.datasets import clips

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = [
    Requirement(line)
    for lines in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values())
    for line in lines
    if not line.startswith("eegrep")
]
MARKERS = ("sys_platform", "platform_system", "os_name", "platform_machine")
SYSTEMS = {
    "Linux": ("linux", "Linux", "posix", "x86_64"),
    "Windows": ("win32", "Windows", "nt", "AMD64"),
    "Intel Mac": ("darwin", "Darwin", "posix", "x86_64"),
    "Apple silicon": ("darwin", "Darwin", "posix", "arm64"),
}


@pytest.mark.parametrize("python", ["3.11.0", "3.11.9", "3.12.0", "3.13.0"])
@pytest.mark.parametrize("system", SYSTEMS)
def test_each_package_has_one_pin_within_its_bounds(system, python):
    def applying(requirements):
        return [each for each in requirements if not each.marker or each.marker.evaluate(machine)]

    machine = dict(zip(MARKERS, SYSTEMS[system], strict=True))
    machine |= {"python_full_version": python, "python_version": python.rpartition(".")[0]}
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    pins = {}
    for each in applying(Requirement(line) for line in lines if not line.startswith("#")):
        (pin,) = each.specifier
        assert pin.operator == "==" and each.name not in pins, each
        pins[each.name] = Version(pin.version)
    for each in applying(DECLARED):
        assert pins[canonicalize_name(each.name)] in each.specifier, each
    # The last releases with wheels for an Intel Mac, and the NumPy that they accept. No other is held back.
    held = [
        pins["numba"] <= Version("0.62.1"),
        pins["llvmlite"] < Version("0.46"),
        pins["numpy"] < Version("2.4"),
    ]
    assert held == [system == "Intel Mac"] * 3


def test_nothing_that_is_installed_with_eegrep_asks_for_another_version_than_colabs():
    colab = {"ipykernel": "6.17.1", "matplotlib": "3.10.0", "sphinx": "8.2.3"}  # its list of August 2026
    asked, seen = list(map(Requirement, PROJECT["dependencies"])), set()
    for each in asked:
        name = canonicalize_name(each.name)
        if each.marker and not each.marker.evaluate({"extra": ""}):
            continue
        if name in colab:
            assert colab[name] in each.specifier, each
        elif name not in seen:
            seen.add(name)
            asked += map(Requirement, requires(name) or [])


def test_every_dependency_has_a_lower_bound():
    bounded = {each.name for each in DECLARED if any(bound.operator == ">=" for bound in each.specifier)}
    assert bounded == {each.name for each in DECLARED}


@pytest.fixture
def denied(tmp_path, monkeypatch):
    """A folder as Windows shows one that its access list denies: it looks writable, and takes nothing new."""
    folder, tries = tmp_path / "denied", []
    folder.mkdir()

    def refusing(create):
        def refuse(path, *arguments, **keywords):
            if isinstance(path, int) or Path(path).parent != folder or os.path.lexists(path):
                return create(path, *arguments, **keywords)
            tries.append(path)
            if len(tries) > 20:
                pytest.fail("it keeps trying")
            raise PermissionError(errno.EACCES, "Permission denied", str(path))

        return refuse

    class Windows:
        name = "nt"

        def __getattr__(self, name):
            return getattr(os, name)

    for module, name in [(os, "open"), (os, "mkdir"), (io, "open")]:
        monkeypatch.setattr(module, name, refusing(getattr(module, name)))
    monkeypatch.setattr(tempfile, "_os", Windows())
    monkeypatch.setattr(tempfile, "_O_TMPFILE_WORKS", False, raising=False)
    return folder


@pytest.mark.parametrize("command", [["run", "eeg_data"], ["sweep", "eeg_data", "-g", "seed", 1], ["build"]])
def test_a_denied_output_folder_is_refused_at_once(denied, command):
    result = invoke(*command, "-o", denied / "out")
    assert result.exit_code == 1 and "cannot write into" in result.output


def test_a_denied_data_folder_is_refused_at_once(denied, server):
    source = replace(clips.SETS["chbmit_clips"], url=server.url)
    with pytest.raises(PermissionError):
        clips._download(source, source.clips, denied)
    assert not server.requests


@pytest.mark.parametrize("folder", [".", "new/deeper"])
def test_a_probe_leaves_nothing_behind(tmp_path, folder):
    check_writable(write_files(tmp_path, {"mine.txt": "mine"}) / folder)
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]


def test_tempfile_is_never_given_a_folder():
    assert not [
        f"{path.name}:{node.lineno}"
        for path in ROOT.glob("eegrep/**/*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.keyword) and node.arg == "dir"
    ]
