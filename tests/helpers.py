"""Made-up files, and ways to run the command and the chapters."""

import hashlib
import io
import json
import re
import subprocess
import sys
import threading
import zipfile
from contextlib import contextmanager
from unittest.mock import patch

import edfio
import matplotlib.pyplot as plt
import numpy as np
from click.testing import CliRunner
from playwright.sync_api import expect

import eegrep
from eegrep import cli, papers
from eegrep.book import _toc, chapters
from eegrep_site import _server

PAGES = re.findall(r"(?:file|root): (\S+)", (chapters.ROOT / "_toc.yml").read_text())
ADDRESS = "https://github.com/some-one/eeg.book"
OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1:)")
# In one call, since the tests press a thousand times.
PRESS = """async (bench, [name, code]) => {
    const button = words => [...bench.querySelectorAll('button')].find(each => each.textContent == words);
    const box = bench.querySelector('textarea'), deadline = Date.now() + 90000;
    if (code !== null) Object.assign(box, { value: code }).dispatchEvent(new InputEvent('input'));
    button(name).click();
    while (!button('Stop').hidden) {
        if (Date.now() > deadline) throw new Error('the run did not end');
        await new Promise(resolve => setTimeout(resolve, 10));
    }
    return [...bench.querySelectorAll('.result pre')].map(each => each.textContent).join('').trim();
}"""
SMALL = {
    "dataset": "simulated",
    "max_segments": 10,
    "epoch_seconds": 3,
    "folds": 3,
    "repeats": 1,
    "n_jobs": 1,
}


def small(chapter, **changes):
    """Parameters for a run of a few seconds. A change to None drops that parameter."""
    listed = chapters.parameters(chapter)
    values = {name: value for name, value in SMALL.items() if name in listed}
    values |= papers.declared(chapter).get("small", {}) | changes
    return {name: value for name, value in values.items() if value is not None}


def is_shown(cell):
    """Whether a reader sees this code without unfolding it."""
    return cell.cell_type == "code" and all(tag.startswith("label:") for tag in chapters.tags(cell))


def page_with(chapter, words):
    """The one page, of a chapter and its lessons, whose source has these words."""
    (page,) = [
        each for each in _toc.family(chapter) if words in chapters.path(each, ".py").read_text("utf-8")
    ]
    return page


def needs_people(chapter):
    """Whether it refuses data that do not say whose they are."""
    return "other_hospital" in chapters.parameters(chapter)


def options(values):
    return [str(word) for name, value in values.items() for word in ("-p", name, value)]


def invoke(*arguments):
    """Run the command in this process."""
    return CliRunner().invoke(cli.main, list(map(str, arguments)), catch_exceptions=False)


def start(*arguments, **keywords):
    """Start the command in a process of its own."""
    command = [sys.executable, "-m", "eegrep", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **keywords)


def results_in(folder):
    def refuse(word):
        raise ValueError(f"{word} is not JSON")

    return json.loads((folder / "results.json").read_bytes(), parse_constant=refuse)


def step_through(chapter, given, cells=None):
    """Execute a chapter here, without rendering its figures. Yield its namespace after each code cell."""
    namespace, cells = {}, cells or chapters.source(chapter).cells
    with (
        patch("eegrep.book.figures._rendered", lambda _: plt.close("all") or b""),
        patch("sys.stdout", io.StringIO()),
    ):
        for cell in cells if given.get("extras", True) else chapters.without_extras(cells):
            if cell.cell_type == "code":
                exec(cell.source, namespace)
                namespace.update(given if "parameters" in chapters.tags(cell) else {})
                yield namespace


def run_here(chapter, given, cells=None):
    return list(step_through(chapter, given, cells))[-1]


@contextmanager
def opened(browser, path, query="", width=1280, **options):
    """A page of the site, by file or address, which must neither fail nor ask another host for anything."""
    page, problems = browser.new_page(viewport={"width": width, "height": 800}, **options), []
    page.context.route(OUTSIDE, lambda route: problems.append(route.request.url) or route.abort())
    if options.get("java_script_enabled", True):  # else the browser refuses the scripts
        page.on("requestfailed", lambda request: problems.append(f"{request.url} {request.failure}"))
    page.on("pageerror", lambda error: problems.append(error.message))
    page.complaints = []  # a test that makes a load fail must expect one
    page.on("console", lambda said: said.type == "error" and page.complaints.append(said.text))
    page.goto((path if isinstance(path, str) else path.as_uri()) + query)
    yield page
    page.close()
    assert not [each for each in problems if "ERR_ABORTED" not in each], problems  # it was left as it loaded


def all_loaded(page):
    page.wait_for_function(
        "[...document.images].map(i => (i.loading = 'eager') && i.complete).every(Boolean)"
    )
    return page


def settled(page):
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0, timeout=30_000)
    page.evaluate("document.fonts.ready")
    for _ in range(3):  # tables refit a frame after the page's size has changed
        page.evaluate("new Promise(requestAnimationFrame)")
    return page


@contextmanager
def serving(folder):
    """Yield the address at which a built site is served."""
    with _server.listen(folder, 0) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def bench(page, label):
    """An editor with its buttons."""
    return page.get_by_role("group", name=label, exact=True)


def press(bench, button, code=None):
    """Put code into an editor, press a button, and return the output once it has all come."""
    return bench.evaluate(PRESS, [button, code])


def held_still(page, part):
    """Scroll to a part of a page, wait until nothing moves, and return its box."""
    page.add_style_tag(content="html { scroll-behavior: auto !important }")
    part.hover()
    return part.bounding_box()


def drag(page, path, by):
    """Drag through the (x, y) points of a path, by "mouse" or by "touch"."""
    if by == "mouse":
        page.mouse.move(*path[0])
        page.mouse.down()
        for point in path[1:]:
            page.mouse.move(*point)
        page.mouse.up()
        return
    screen = page.context.new_cdp_session(page)
    for at, (x, y) in enumerate(path):
        kind = "touchMove" if at else "touchStart"
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def code_blocks(page, language):
    """The fenced blocks of one language in a page of the manual."""
    text = (chapters.ROOT / f"book/{page}.md").read_text("utf-8")
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)


def edf_bytes(channels, fs=256, bdf=False):
    """An EDF or BDF file whose samples are exactly the given whole numbers."""
    signal, file = (edfio.BdfSignal, edfio.Bdf) if bdf else (edfio.EdfSignal, edfio.Edf)
    span = {"physical_range": (-32768, 32767), "digital_range": (-32768, 32767), "physical_dimension": "uV"}
    return file([signal(np.asarray(x, float), fs, label=name, **span) for name, x in channels]).to_bytes()


def zip_bytes(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def column(values):
    return "".join(f"{value:g}\n" for value in values)


def own_folder(folder, names, count, shuffle=False):
    """Simulated signals at 200 Hz and 1,024 samples, as a user's folder of three classes."""
    data = eegrep.load("simulated", fs=200, epoch_seconds=5.12, max_segments=count)
    labels = np.repeat(names, count)
    labels = np.random.default_rng(0).permutation(labels) if shuffle else labels
    files = {
        f"{label}/p{at % count}_{at}.txt": column(x)
        for at, (label, x) in enumerate(zip(labels, data.signals, strict=True))
    }
    return write_files(folder, files)


def own_ward(folder, people, records=2, fs=200):
    """A user's long records of noise, in channels L and R. Each has a loud seizure from 48 s to its end."""
    rng, files = np.random.default_rng([people, fs]), {}
    for person in range(people):
        for record in range(records):
            signals = rng.normal(0, 20 + person, (2, 64 * fs))
            signals[:, 48 * fs :] *= 10
            files[f"p{person}_{record}.edf"] = edf_bytes(zip("LR", signals.round(), strict=True), fs)
            files[f"p{person}_{record}_events.tsv"] = "onset\tduration\n48\t16\n"
    return write_files(folder, files)


def serve_chbmit(server, monkeypatch, seconds=60):
    """A small database in PhysioNet's layout. Each case has a seizure from 20 to 35 s of its first record."""
    rng, files = np.random.default_rng(0), {}
    for case in ("chb01", "chb02", "chb03", "chb21"):
        summary = "Data Sampling Rate: 256 Hz\n"
        for number in (1, 2, 3):
            names = (
                ["FP1-CS2", "-"]
                if (case, number) == ("chb03", 3)
                else ["-", "T8-P8", "FP1-F7", "T8-P8"][:: (-1) ** number]
            )
            signals = rng.normal(0, 30, (len(names), seconds * 256))
            signals[:, 20 * 256 : 35 * 256] *= 8 if number == 1 else 1
            files[f"{case}/{case}_0{number}.edf"] = edf_bytes(zip(names, signals.round(), strict=True))
            summary += "\nChannels changed:\n" + "".join(
                f"Channel {at}: {name}\n" for at, name in enumerate(names, 1)
            )
            summary += f"\nFile Name: {case}_0{number}.edf\nFile Start Time: 23:59:30\n"
            summary += f"File End Time: 24:00:{seconds - 30:02d}\n"
            summary += f"Number of Seizures in File: {int(number == 1)}\n"
            summary += "Seizure 1 Start Time:  20 seconds\nSeizure 1 End Time: 35 seconds\n" * (number == 1)
        files[f"{case}/{case}-summary.txt"] = summary.encode()
    server.files = files
    publish_checksums(server, monkeypatch)
    monkeypatch.setattr("eegrep.datasets.chbmit_files.URL", server.url)


def publish_checksums(server, monkeypatch):
    server.files.pop("SHA256SUMS.txt", None)
    listing = "".join(
        f"{hashlib.sha256(content).hexdigest()} {name}\n" for name, content in server.files.items()
    ).encode()
    server.files["SHA256SUMS.txt"] = listing
    monkeypatch.setattr("eegrep.datasets.chbmit_files.CHECKSUMS_SHA256", hashlib.sha256(listing).hexdigest())
