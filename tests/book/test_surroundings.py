"""A run on someone else's machine: their settings, their signals, their disks, and plain papermill."""

import errno
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import matplotlib
import nbformat
import pytest
from helpers import invoke, options, own_folder, results_in, run_here, small, start, write_files

from eegrep.book import chapters, figures, plots

QUICK = small("comparison", detectors="amplitude", extras=False)
DARK = "text.color: white\naxes.facecolor: black\nsavefig.bbox: tight\ntext.usetex: True\nbackend: TkAgg\n"
PROFILE = """c.InteractiveShell.ast_node_interactivity = "all"
c.InlineBackend.rc = {"text.color": "white"}
"""
WAITS_IN_THE_KERNEL = """import pathlib, sys, time, eegrep
def make(fs):
    if "ipykernel.zmqshell" in sys.modules:
        pathlib.Path("ready").write_text("now")
        time.sleep(60)
    return eegrep.detector("line_length", fs)
"""
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or limits")


def outputs(path):
    cells = chapters.without_extras(nbformat.read(path, 4).cells)
    return [out.get("data") or out.text for cell in cells for out in cell.get("outputs", [])]


def by_papermill(folder, chapter, *arguments, **keywords):
    nbformat.write(chapters.source(chapter), folder / "in.ipynb")
    command = [sys.executable, "-m", "papermill", "in.ipynb", "out.ipynb", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, **keywords)


@pytest.mark.slow
def test_the_users_settings_change_nothing(tmp_path):
    assert invoke("run", "comparison", *options(QUICK), "-o", tmp_path / "plain").exit_code == 0
    odd = tmp_path / "a {b} %s 'é"
    write_files(
        tmp_path, {"matplotlibrc": DARK, "ipy/profile_default/ipython_config.py": PROFILE, f"{odd}/.keep": ""}
    )
    theirs = os.environ | {"MPLBACKEND": "absent", "IPYTHONDIR": str(tmp_path / "ipy"), "TMPDIR": str(odd)}
    nowhere = dict.fromkeys(["HOME", "EEGREP_CACHE", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"], f"{os.devnull}/x")
    run = start("run", "comparison", *options(QUICK), "-o", "run", cwd=tmp_path, env=theirs | nowhere)
    said = run.communicate()[0]
    assert run.returncode == 0, said
    expected = outputs(tmp_path / "plain/comparison.ipynb")
    assert outputs(tmp_path / "run/comparison.ipynb") == expected

    done = by_papermill(tmp_path, "comparison", "--inject-paths", *options(QUICK), env=theirs)
    assert done.returncode == 0, done.stderr[-2000:]
    assert outputs(tmp_path / "out.ipynb") == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("classes", "positive"), [(["1.1", "1.10"], None), (["1.1", "2"], "1.1"), (["1.10", "2"], None)]
)
def test_papermills_number_never_picks_a_class_that_was_not_typed(tmp_path, classes, positive):
    own_folder(tmp_path / "data", ["rest", *classes], 5)
    given = small("eeg_data", dataset="data", fs=200, extras=False, positive=positive or "1.10")
    done = by_papermill(tmp_path, "eeg_data", *options(given))
    if positive:
        assert chapters.results(nbformat.read(tmp_path / "out.ipynb", 4))["data"]["positive"] == positive
    else:
        error = done.stderr.strip().splitlines()[-1]
        assert done.returncode and "1.10" in error and "-r" in error


def test_another_name_that_came_as_a_number_is_noted(tmp_path):
    own_folder(tmp_path, ["a", "b", "seizure"], 5)
    study = run_here("eeg_data", small("eeg_data", dataset=tmp_path, fs=200, extras=False, channel=0))[
        "study"
    ]
    assert any("channel" in note and "-r" in note for note in study.notes)


@posix
@pytest.mark.parametrize(
    ("command", "name"),
    [(["run"], "SIGTERM"), (["sweep", "-g", "seed", "1,2"], "SIGHUP"), (["run"], "SIGKILL")],
)
def test_a_signal_leaves_no_recording_behind(tmp_path, command, name):
    (temporary := tmp_path / "tmp").mkdir()
    write_files(tmp_path, {"ready": "", "mine.py": WAITS_IN_THE_KERNEL})
    given = options(QUICK | {"detectors": "mine.py:make"})
    process = start(
        *command, "comparison", *given, "-o", "out", cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(temporary)},
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    )  # fmt: skip
    while not (tmp_path / "ready").read_text():
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.1)
    process.send_signal(signal.Signals[name])
    process.wait(60)
    process.stdout.close()
    assert not list(temporary.rglob("*.pickle")) and not list(tmp_path.glob("out/**/results.json"))
    if name != "SIGKILL":
        assert process.returncode == 128 + signal.Signals[name] and not list(temporary.iterdir())


@pytest.mark.parametrize("full", ["out", "tmp"])
def test_a_full_disk_is_named(tmp_path, monkeypatch, full):
    def write_bytes(path, content):
        if tmp_path / full in path.parents:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(path, content)

    real = Path.write_bytes
    write_files(tmp_path, {"out/.keep": "", "tmp/.keep": ""})
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "tmp"))
    result = invoke("run", "eeg_data", *options(small("eeg_data", extras=False)), "-o", tmp_path / "out/new")
    assert result.exit_code == 1 and str(tmp_path / full) in result.output


@posix
@pytest.mark.parametrize(
    "trouble",
    [
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (512, 512))",
        "from numba.core import caching; caching._CacheLocator.ensure_cache_path = lambda _: open('')",
    ],
    ids=["full", "read-only"],
)
def test_a_kernel_that_cannot_be_kept_is_still_compiled(tmp_path, trouble):
    code = (
        f"{trouble}\nimport eegrep\nprint(eegrep.load('simulated', max_segments=2, epoch_seconds=1).sha256)"
    )
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-Bc", code], env=env, capture_output=True, text=True)
    assert done.returncode == 0 and len(done.stdout.strip()) == 64, done.stderr


def test_no_kernel_is_cached_but_through_the_one_decorator():
    cached = [
        path.name for path in chapters.ROOT.glob("eegrep/**/*.py") if b"cache=True" in path.read_bytes()
    ]
    assert cached == ["_compiled.py"]


def test_a_fetch_that_would_be_lost_is_refused(monkeypatch):
    monkeypatch.setenv("EEGREP_CACHE", f"{__file__}/cache")
    result = invoke("fetch")
    assert result.exit_code == 1 and "EEGREP_CACHE" in result.output


@pytest.mark.parametrize(
    ("name", "version", "doubted"),
    [
        ("癫痫", (3, 11), True),
        ("تشنج", (3, 10), True),
        ("تشنج", (3, 11), False),
        ("Anfälle_приступ", (3, 10), False),
    ],
)
def test_a_name_that_cannot_be_drawn_is_named(tmp_path, monkeypatch, name, version, doubted):
    monkeypatch.setattr(matplotlib, "__version_info__", version, raising=False)
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    plots.use_style()
    plots.panels().set_title(f"Class {name}")
    plots.show("A figure")
    assert (name in sys.stdout.getvalue()) == bool(figures._undrawn()) == doubted
    own_folder(tmp_path / "data", ["rest", "seizure", name], 5)
    report = invoke("inspect", tmp_path / "data", "-p", "fs", 200, "--picture", tmp_path / "a.png").output
    assert ("font" in report) == doubted


@pytest.mark.slow
def test_a_quick_report_on_new_patients_has_its_table_and_both_hospitals(tmp_path, real_clips, real_siena):
    mine = write_files(
        tmp_path, {"mine.py": "import eegrep\ndef of_my_own(fs): return eegrep.detector('wavelet_hht', fs)"}
    )
    given = {"extras": False, "detectors": f"{mine}/mine.py:of_my_own", "max_segments": 60, "folds": 3}
    assert invoke("run", "new_patients", *options(given), "-o", tmp_path / "out").exit_code == 0
    page, data = (tmp_path / "out/new_patients.html").read_text("utf-8"), results_in(tmp_path / "out")["data"]
    assert "<th>mine.py:of_my_own</th>" in page and "Guttag" in page and "Detti" in page
    assert [data["name"], *(each["name"] for each in data["others"])] == ["chbmit_clips", "siena_clips"]
