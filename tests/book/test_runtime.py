"""How Python gets into the site, and the site to a browser."""

import json
import os
import re
import signal
import socket
import urllib.request

import pytest
from helpers import bench, invoke, opened, press, serving, start, write_files
from playwright.sync_api import expect

from eegrep_site import _runtime

on_site = pytest.mark.xdist_group("site")


@pytest.fixture
def registries(runtime, server, tmp_path, monkeypatch, empty_cache):
    """The real clients, before a registry on loopback and a folder of wheels."""
    for file in (_runtime.PYODIDE_PACKAGE, _runtime.EDITOR_PACKAGE):
        name, version = file.removesuffix(".tgz").rsplit("-", 1)
        release = {"name": name, "version": version, "dist": {"tarball": server.url + file}}
        server.files[name] = json.dumps({"name": name, "versions": {version: release}}).encode()
        server.files[file] = (runtime / file).read_bytes()
    wheels = write_files(tmp_path / "wheels", {_runtime.WHEEL: (runtime / _runtime.WHEEL).read_bytes()})
    told = {"npm_config_registry": server.url, "npm_config_cache": tmp_path / "npm"}
    for name, value in (told | {"PIP_NO_INDEX": 1, "PIP_FIND_LINKS": wheels}).items():
        monkeypatch.setenv(name, str(value))
    return wheels


def test_the_packages_are_fetched_once_and_again_if_the_cache_is_damaged(registries, server):
    assert _runtime.fetch() and _runtime.missing() == []
    server.requests.clear()
    assert _runtime.fetch() and not server.requests
    (_runtime.folder() / _runtime.WHEEL).write_bytes(b"half")
    assert _runtime.missing() == [_runtime.WHEEL] and _runtime.fetch() and _runtime.missing() == []


def test_a_package_with_another_hash_is_not_kept(registries):
    with (registries / _runtime.WHEEL).open("ab") as wheel:
        wheel.write(b"\0")
    assert not _runtime.fetch() and not (_runtime.folder() / _runtime.WHEEL).exists()


def test_a_registry_that_cannot_be_reached_leaves_nothing(empty_cache, tmp_path, monkeypatch):
    monkeypatch.setenv("npm_config_cache", str(tmp_path / "npm"))
    assert not _runtime.fetch() and not _runtime.folder().exists()


@on_site
def test_the_site_carries_the_licences_and_names_no_other_home_for_python(runtime, site):
    python, editor = (site / "_static" / each for each in (_runtime.PYTHON_FOLDER, _runtime.EDITOR_FOLDER))
    terms = {
        python / "pyodide-LICENSE.txt": "Mozilla Public",
        python / "python-LICENSE.txt": "PYTHON SOFTWARE FOUNDATION",
        python / "numpy-LICENSE.txt": "NumPy Developers",
        editor / "LICENSE": "MIT",
    }
    assert all(words in file.read_text("utf-8") for file, words in terms.items())
    assert _runtime.DISTRIBUTION not in (site / "_static/worker.js").read_text("utf-8")


@pytest.mark.slow
@on_site
def test_with_python_alone_the_site_builds_and_warns_before_it_asks_elsewhere(runtime, browser, published):
    site, elsewhere = published.site, published.site / "elsewhere"
    assert "npm" in published.said and _runtime.DISTRIBUTION in published.said
    assert not list(site.glob("_static/pyodide*"))

    # A stand-in for the distribution, on loopback, whose NumPy is our wheel.
    _runtime.unpack(elsewhere)
    home, worker = elsewhere / _runtime.PYTHON_FOLDER, site / "_static/worker.js"
    lock = json.loads((home / "pyodide-lock.json").read_bytes())
    lock["packages"]["numpy"] |= {"file_name": _runtime.WHEEL, "sha256": _runtime.SHA256[_runtime.WHEEL]}
    (home / "pyodide-lock.json").write_text(json.dumps(lock))
    script = worker.read_text("utf-8")
    assert script.count(_runtime.DISTRIBUTION) == 1
    worker.write_text(script.replace(_runtime.DISTRIBUTION, f"/elsewhere/{_runtime.PYTHON_FOLDER}"), "utf-8")
    with serving(site) as address, opened(browser, f"{address}book/start.html") as page:
        editor = bench(page, "Your line_length")
        expect(editor.get_by_role("status")).to_contain_text(_runtime.DISTRIBUTION.split("/")[2])
        assert not page.workers and press(editor, "Run", "print(np.ones(3).sum())") == "3.0"


def test_serve_opens_the_site_on_loopback_and_ends_on_an_interrupt(tmp_path):
    site = write_files(tmp_path / "site", {"index.html": "front", "a.mjs": "", "a.wasm": ""})
    opener = write_files(tmp_path, {"open": '#!/bin/sh\necho "opened $1"\n'}) / "open"
    opener.chmod(0o755)
    running = start(
        *("serve", site, "--port", 0),
        text=True,
        env=os.environ | {"BROWSER": str(opener)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    )
    try:
        address = re.search(r"http://127\.0\.0\.1:\d+/", running.stdout.readline())[0]
        assert running.stdout.readline() == f"opened {address}\n"
        assert urllib.request.urlopen(address).read() == b"front"
        types = [
            urllib.request.urlopen(address + name).headers["Content-Type"] for name in ("a.mjs", "a.wasm")
        ]
        assert types == ["text/javascript", "application/wasm"]
    finally:
        running.send_signal(signal.SIGINT)
    assert running.communicate(timeout=20)[0] == "" and running.returncode == 0


def test_serve_names_the_remedy_for_no_site_and_for_a_busy_port(tmp_path):
    result = invoke("serve", tmp_path, "--no-open")
    assert result.exit_code == 1 and str(tmp_path) in result.output and "eegrep build" in result.output
    with socket.create_server(("127.0.0.1", 0)) as taken:
        site, port = write_files(tmp_path, {"index.html": ""}), taken.getsockname()[1]
        result = invoke("serve", site, "--port", port, "--no-open")
    assert result.exit_code == 1 and str(port) in result.output and "--port" in result.output
