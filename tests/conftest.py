import os
import re
import shutil
import tarfile
import tempfile
import threading
from collections import Counter
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

# Before NumPy loads: the test processes already fill the cores.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(Path(__file__).parent / "quick_start"), os.environ.get("PYTHONPATH")])
)

import pytest
from hypothesis import settings

from eegrep.storage import data_folders
from eegrep_site import _runtime

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

REAL = next((folder.resolve() for folder in data_folders() if (folder / "bonn").is_dir()), None)
RUNTIME = None if _runtime.missing() else _runtime.folder()
SAMPLES = os.environ.get("EEGREP_SAMPLES")


def pytest_collection_modifyitems(items):
    """The long runs go first, so that the short tests fill in around them."""
    for item in items:
        if {"site", "published"} & set(getattr(item, "fixturenames", ())):  # a build takes a minute
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: "nbval" not in item.name)


def lacking(reason):
    (pytest.fail if os.environ.get("EEGREP_NO_SKIPS") else pytest.skip)(reason)


@pytest.fixture(scope="session", autouse=True)
def sealed_off():
    """No test sees the user's cache or data unless it asks, and no request can leave this machine."""
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory() as cache:
        patch.setenv("EEGREP_CACHE", cache)
        patch.setenv("npm_config_registry", "http://127.0.0.1:9")
        if RUNTIME:
            shutil.copytree(RUNTIME, _runtime.folder())
        for name in ("EEGREP_DATA", "EEGREP_REPOSITORY", "EEGREP_SCHEDULER"):
            patch.delenv(name, raising=False)
        for name, value in {
            "http": "http://127.0.0.1:9",
            "https": "http://127.0.0.1:9",
            "no": "127.0.0.1,localhost",
        }.items():
            patch.setenv(f"{name}_proxy", value)
            patch.setenv(f"{name.upper()}_PROXY", value)
        yield Path(cache)


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EEGREP_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def runtime():
    if not RUNTIME:
        lacking("needs Python for the pages, which `make test` and `make book` fetch with npm")
    return RUNTIME


@pytest.fixture
def real_data(monkeypatch):
    if not REAL:
        lacking("needs the Bonn sets: run `eegrep fetch bonn`, or set EEGREP_DATA")
    monkeypatch.setenv("EEGREP_DATA", str(REAL))
    return REAL


@pytest.fixture
def real_clips(real_data):
    if not (real_data / "scalp/chbmit").is_dir():
        lacking("needs the CHB-MIT clips: run `eegrep fetch chbmit_clips`")
    return real_data / "scalp"


@pytest.fixture
def real_siena(real_data):
    if not (real_data / "scalp/siena").is_dir():
        lacking("needs the Siena clips: run `eegrep fetch siena_clips`")


@pytest.fixture
def real_montage(real_data):
    if not (real_data / "scalp/chbmit_montage").is_dir():
        lacking("needs the CHB-MIT montage clips: run `eegrep fetch chbmit_montage`")
    return real_data / "scalp/chbmit_montage"


@pytest.fixture
def real_chbmit(real_data, real_clips, real_montage):
    if not any(real_data.glob("chbmit/*/chb01_16*.edf")):
        lacking("needs the CHB-MIT excerpts: run `eegrep fetch chbmit --excerpts`")
    return real_data / "chbmit"


@pytest.fixture
def real_summaries(real_data):
    found = sorted(real_data.glob("chbmit/*/*-summary.txt"))
    if len(found) < 24:
        lacking("needs the CHB-MIT summaries: run `eegrep fetch chbmit --hours 1`")
    return found


@pytest.fixture
def samples():
    if not SAMPLES:
        pytest.skip("needs sample files in EEGREP_SAMPLES")
    return Path(SAMPLES)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    program = next(
        filter(None, map(shutil.which, ["chromium-headless-shell", "chromium", "google-chrome"])), None
    )
    if not program:
        lacking("needs chromium or google-chrome on the PATH")
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture(scope="session")
def serious_findings():
    """A function that gives what axe-core finds on a page."""
    package = next(Path(__file__).parents[1].glob("_build/axe-core-*.tgz"), None)
    if not package:
        lacking("needs axe-core, which `make test ALL=1` fetches with npm")
    with tarfile.open(package) as archive:
        script = archive.extractfile("package/axe.min.js").read().decode()
    run = """axe.run({ resultTypes: ["violations"], preload: false }).then(found => found.violations
        .filter(each => ["serious", "critical"].includes(each.impact))
        .flatMap(each => each.nodes.map(node => [each.id, node.html, node.failureSummary])))"""
    return lambda page: page.evaluate(f"{script}\n;{run}")


@pytest.fixture
def server(monkeypatch):
    """Serves `files` on loopback. `faults[path]` lists what goes wrong on its next requests."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path = self.path.lstrip("/")
            host.requests[path] += 1
            fault = host.faults[path].pop(0) if host.faults.get(path) else None
            if fault == "hang":
                host.closing.wait(5)
                return
            if fault == "error" or path not in host.files:
                self.send_error(503 if fault else 404)
                return
            body = b"<html>We have moved</html>" if fault == "html" else host.files[path]
            span = (
                host.serves_ranges
                and fault != "html"
                and re.match(r"bytes=(\d+)-(\d*)", self.headers["Range"] or "")
            )
            if span and int(span[1]) >= len(body):
                self.send_error(416)
                return
            self.send_response(206 if span else 200)
            if span:
                first, last = int(span[1]), min(int(span[2] or len(body)), len(body) - 1)
                self.send_header("Content-Range", f"bytes {first}-{last}/{len(body)}")
                body = body[first : last + 1]
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            half = len(body) // 2
            sent = {"cut": body[:half], "corrupt": body[:half] + b"\xff" * 9 + body[half + 9 :]}.get(
                fault, body
            )
            host.sent[path] += len(sent)
            with suppress(ConnectionError):  # a client may hang up on more than it asked for
                self.wfile.write(sent)

        def log_message(self, *_):
            pass

    host = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    host.files, host.faults, host.requests, host.closing = {}, {}, Counter(), threading.Event()
    host.sent, host.serves_ranges = Counter(), True
    host.url = f"http://127.0.0.1:{host.server_port}/"
    monkeypatch.setattr("eegrep.datasets.download.PAUSE_SECONDS", 0)
    monkeypatch.setattr("eegrep.datasets.download.TIMEOUT_SECONDS", 2)
    threading.Thread(target=host.serve_forever, args=(0.01,), daemon=True).start()
    yield host
    host.closing.set()
    host.shutdown()
    host.server_close()
