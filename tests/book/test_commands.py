import codecs
import csv
import itertools
import json
import os
import pkgutil
import re
import shlex
import shutil
import signal
import sys

import pytest
from helpers import code_blocks, column, invoke, options, own_folder, results_in, small, start, write_files

from eegrep.book import chapters, parameters
from eegrep.book.run import runner
from eegrep.book.setting import Setting


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("ais_rac", "Did you mean 'ais_rca'"),
        ("ais_rca -p sede 1", "Did you mean 'seed'"),
        ("ais_rca -p energy logg", "Did you mean 'log'"),
        ("ais_rca -p folds 1", "the nearest is 2"),
        ("ais_rca -p repeats many", "whole number"),
        ("ais_rca -p dataset simulatd", "Did you mean 'simulated'"),
        ("ais_rca -p seed 1 -p seed 2", "twice"),
        ("ais_rca -p dataset simulated -p positive seisure", "Did you mean 'seizure'"),
        ("ais_rca -p dataset simulated -p max_segments 6", "fewer than the 10 folds"),
        ("fuzzy_alm -p dataset simulated -p epoch_seconds 0.5", "needs 112"),
        ("ais_rca -p dataset simulated -p neighbours 999", "neighbours"),
        ("ais_rca", "dataset=simulated"),
        ("rqa_ga -p norms 'max euclid'", "Did you mean 'euclidean'"),
        ("rqa_ga -p dataset simulated -p dim 50 -p delay 99", "too short"),
        ("fuzzy_alm -p dataset simulated -p wavelet bd4", "wavelet='bd4'"),
        ("fuzzy_alm -p dataset simulated -p memberships 10", "10000 rules"),
        ("wavelet_hht -p dataset simulated -p band_high 99", "band_high"),
        ("comparison -p dataset simulated -p detectors ais_rac", "Did you mean 'ais_rca'"),
        ("comparison -p dataset simulated -p detectors nowhere.py:make", "no file nowhere.py"),
        ("ais_rca -p seed 1 -r seed 2", "twice"),
        ("ais_rca -y 'sede: 1'", "Did you mean 'seed'"),
        ("ais_rca -y 'seed: [1'", "not valid YAML"),
        ("ais_rca -y 'seed=1'", "name: value"),
        ("ais_rca -y 'patients: {a: b}'", "patients"),
        ("ais_rca -f nowhere.yaml", "nowhere.yaml"),
    ],
)
def test_a_bad_request_stops_before_any_cell_runs(tmp_path, monkeypatch, arguments, words):
    monkeypatch.delattr("papermill.execute_notebook")
    result = invoke("run", *shlex.split(arguments), "-o", tmp_path / "out")
    assert result.exit_code != 0 and words in result.output
    assert not (tmp_path / "out").exists()


def test_one_class_and_an_unnamed_positive_class_are_refused(tmp_path):
    own_folder(tmp_path, ["a", "b", "c"], 5)
    for folder, words in [
        (tmp_path, "set positive.*a, b, c"),
        (
            write_files(tmp_path / "only", {"a/1.txt": column(range(300)), "a/2.txt": column(range(300))}),
            "one class",
        ),
    ]:
        with pytest.raises(ValueError, match=words):
            Setting("eeg_data", {"dataset": folder, "fs": 200, "epoch_seconds": 1.5})


@pytest.mark.parametrize(
    ("files", "patients", "groups", "words"),
    [(5, "p", 15, "one patient"), (1, None, 30, "one record")],
    ids=["patient", "record"],
)
def test_coarser_groups_are_used_only_when_they_must_be_and_are_announced(
    tmp_path, files, patients, groups, words
):
    own_folder(tmp_path, ["a", "b", "seizure"], files)
    for path in tmp_path.rglob("*.txt"):
        path.write_text(path.read_text() * 5)
    setting = Setting("eeg_data", {"dataset": tmp_path, "fs": 200, "epoch_seconds": 2, "patients": patients})
    assert len(set(setting.data.groups)) == groups and words in setting.notes[0]


def test_list_shows_every_parameter():
    output = invoke("list").output
    for chapter in chapters.NAMES:
        cell = next(cell for cell in chapters.source(chapter).cells if "parameters" in chapters.tags(cell))
        for line in cell.source.splitlines():
            assert re.search(rf"{line.split()[0]} = .*{re.escape(line.partition('  # ')[2])}", output)


@pytest.fixture
def quick_runs(monkeypatch):
    """Stands in for the kernel, to test what surrounds it. Seed 13 fails, and seed 99 is a Ctrl-C."""
    calls = []

    def files_of(chapter, given, progress=True):
        values = parameters.resolve(chapter, given)
        calls.append(values["seed"])
        if values["seed"] in (13, 99):
            raise runner.RunFailed("unlucky") if values["seed"] == 13 else KeyboardInterrupt
        return {
            "results.json": json.dumps(
                {"parameters": values, "metrics": {"accuracy": values["seed"] / 10}}
            ).encode(),
            f"{chapter}.html": f"page {values['seed']}".encode(),
            f"{chapter}.ipynb": f"notebook {values['seed']}".encode(),
        }

    monkeypatch.setattr(runner, "files_of", files_of)
    return calls


def summary(folder, *columns):
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return [tuple(row[name] for name in columns) for row in csv.DictReader(file)]


def test_run_replaces_results_only_when_asked(quick_runs, tmp_path):
    write_files(tmp_path, {"notes.txt": "mine"})
    codes = [
        invoke("run", "eeg_data", "-p", "seed", seed, "-o", tmp_path, *flag).exit_code
        for seed, flag in [(1, []), (2, []), (3, ["--overwrite"]), (13, ["--overwrite"])]
    ]
    assert (codes, quick_runs) == ([0, 1, 0, 1], [1, 3, 13])
    assert results_in(tmp_path)["parameters"]["seed"] == 3 and (tmp_path / "notes.txt").read_text() == "mine"
    assert "cannot write" in invoke("run", "eeg_data", "-o", tmp_path / "notes.txt/out").output


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()], ids=repr)
@pytest.mark.parametrize("failing_call", range(3))
@pytest.mark.parametrize("step", ["pathlib.Path.write_bytes", "shutil.copy2", "pathlib.Path.replace"])
def test_a_failed_write_keeps_the_old_results(quick_runs, tmp_path, monkeypatch, step, failing_call, error):
    def held():
        return {path.name: path.read_bytes() for path in tmp_path.iterdir()}

    def fails_once(*arguments):
        if next(calls) == failing_call:
            raise error
        return real(*arguments)

    invoke("run", "eeg_data", "-p", "seed", 1, "-o", tmp_path)
    before, calls, real = held(), itertools.count(), pkgutil.resolve_name(step)
    monkeypatch.setattr(step, fails_once)
    result = invoke("run", "eeg_data", "-p", "seed", 2, "-o", tmp_path, "--overwrite")
    assert result.exit_code == 1 and held() == before
    assert isinstance(error, KeyboardInterrupt) or "No space left" in result.output


def test_a_folder_in_a_files_place_changes_nothing(quick_runs, tmp_path):
    write_files(tmp_path, {"results.json": "old", "eeg_data.ipynb/mine.txt": "mine"})
    assert "eeg_data.ipynb" in invoke("run", "eeg_data", "-o", tmp_path, "--overwrite").output
    assert sorted(path.read_text() for path in tmp_path.rglob("*") if path.is_file()) == ["mine", "old"]


def test_papermills_ways_to_set_parameters_and_their_order(quick_runs, tmp_path):
    text = "\ufeffseed: 1\nfolds: 3\nrepeats: 2\nextras: no\nchannel: 010\nfs:\n"
    text += "patients: تشنج\nsnr_db: [1, -2.5]\n"
    write_files(tmp_path, {"mine.yaml": text})
    given = [
        "-p",
        "seed",
        4,
        "-r",
        "positive",
        "None",
        "-y",
        "{seed: 2, folds: 4}",
        "-f",
        tmp_path / "mine.yaml",
    ]
    expected = {"seed": 4, "folds": 4, "repeats": 2, "extras": False, "channel": "010", "fs": None}
    expected |= {"positive": "None", "patients": "تشنج", "snr_db": [1, -2.5]}
    invoke("run", "comparison", *given, "-o", tmp_path / "run")
    invoke("sweep", "comparison", "-g", "repeats", 2, *given, "-o", tmp_path / "sweep")
    recorded = results_in(tmp_path / "run")["parameters"]
    assert (
        recorded.items() >= expected.items()
        and results_in(tmp_path / "sweep/repeats=2")["parameters"] == recorded
    )


def test_a_raw_word_reaches_the_kernel_as_it_was_typed(tmp_path):
    own_folder(tmp_path / "data", ["None", "b", "c"], 5)
    given = small("eeg_data", dataset=tmp_path / "data", fs=200, extras=False)
    result = invoke("run", "eeg_data", *options(given), "-r", "positive", "None", "-o", tmp_path / "out")
    assert result.exit_code == 0 and results_in(tmp_path / "out")["data"]["positive"] == "None"


def test_a_run_reads_its_data_once(tmp_path, monkeypatch):
    def then_vanish(*arguments):
        shutil.rmtree(tmp_path / "data")
        return prepared(*arguments)

    own_folder(tmp_path / "data", ["a", "b", "seizure"], 5)
    prepared = runner._prepared
    monkeypatch.setattr(runner, "_prepared", then_vanish)
    given = small("eeg_data", dataset=tmp_path / "data", fs=200, extras=False)
    assert invoke("run", "eeg_data", *options(given), "-o", tmp_path / "out").exit_code == 0


def test_a_sweep_goes_past_a_failure_and_resumes(quick_runs, tmp_path):
    def sweep(seeds, *more):
        quick_runs.clear()
        return invoke("sweep", "eeg_data", "-g", "seed", seeds, "-o", tmp_path, *more).exit_code, list(
            quick_runs
        )

    assert sweep("1,13,2") == (1, [1, 13, 2])
    assert summary(tmp_path, "seed", "status", "error", "accuracy") == [
        ("1", "done", "", "0.1"),
        ("13", "failed", "unlucky", ""),
        ("2", "done", "", "0.2"),
    ]
    assert (tmp_path / "summary.png").read_bytes().startswith(b"\x89PNG")
    assert sweep("1,2,3,99,4") == (1, [3, 99])
    assert [status for (status,) in summary(tmp_path, "status")] == ["done"] * 3 + ["not run"] * 2
    (tmp_path / "seed=2/results.json").write_text("{")
    assert sweep("1,2,3,4", "-p", "n_jobs", 1) == (0, [2, 4])
    assert sweep("1", "-p", "folds", 3) == (1, [])
    assert sweep("1,x") == (1, [])
    assert sweep("1", "-p", "folds", 3, "--overwrite") == (0, [1])


@pytest.mark.parametrize("stop", [KeyboardInterrupt(), runner.RunFailed("unlucky")], ids=repr)
def test_after_an_overwrite_that_stopped_no_old_run_is_done(quick_runs, tmp_path, monkeypatch, stop):
    def stopping(chapter, given, progress):
        assert summary(tmp_path, "status")[1] == ("not run",)  # already, in case it is killed
        if given["seed"] == 2:
            raise stop
        return files_of(chapter, given)

    command, files_of = ["sweep", "eeg_data", "-g", "seed", "1,2", "-o", tmp_path], runner.files_of
    invoke(*command)
    plan = (tmp_path / "sweep.json").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(runner, "files_of", stopping)
        invoke(*command, "--overwrite")
    assert summary(tmp_path, "accuracy") == [("0.1",), ("",)] and results_in(tmp_path / "seed=2")
    quick_runs.clear()
    assert invoke(*command).exit_code == 0 and quick_runs == [2]
    assert (tmp_path / "sweep.json").read_bytes() == plan


COMMANDS = [["run", "eeg_data"], ["sweep", "eeg_data", "-g", "folds", 3]]


@pytest.mark.parametrize(("first", "second"), list(itertools.product(COMMANDS, COMMANDS)))
def test_a_folder_takes_one_run_at_a_time(quick_runs, tmp_path, monkeypatch, first, second):
    def meanwhile(*arguments, **keywords):
        monkeypatch.setattr(runner, "files_of", files_of)
        late.append(invoke(*second, "-p", "seed", 2, "-o", tmp_path / "out/../out", "--overwrite"))
        return files_of(*arguments)

    files_of, late = runner.files_of, []
    monkeypatch.setattr(runner, "files_of", meanwhile)
    assert invoke(*first, "-p", "seed", 1, "-o", tmp_path / "out").exit_code == 0
    assert quick_runs == [1] and late[0].exit_code == 1 and "another run" in late[0].output


def test_results_that_appear_during_a_run_are_kept(quick_runs, tmp_path, monkeypatch):
    files_of = runner.files_of
    monkeypatch.setattr(
        runner, "files_of", lambda *a: write_files(tmp_path, {"results.json": "theirs"}) and files_of(*a)
    )
    assert invoke("run", "eeg_data", "-o", tmp_path).exit_code == 1
    assert [path.read_text() for path in tmp_path.iterdir()] == ["theirs"]


def test_a_users_text_stays_text_in_a_sweep(quick_runs, tmp_path):
    values = ["=1+1", "../up", "$x^$", "تشنج", "A", "a"]
    assert (
        invoke(
            "sweep",
            "eeg_data",
            "-g",
            "positive",
            ",".join(values),
            "-g",
            "seed",
            "1,2",
            "-o",
            tmp_path / "out",
        ).exit_code
        == 0
    )
    assert [value for (value,) in summary(tmp_path / "out", "positive")][::2] == ["'=1+1", *values[1:]]
    assert (tmp_path / "out/summary.csv").read_bytes().startswith(codecs.BOM_UTF8)  # or Excel garbles Persian
    assert len({path.parent.name.lower() for path in tmp_path.glob("out/*/results.json")}) == 12


@pytest.mark.skipif(sys.platform == "win32", reason="sends Ctrl-C to a process group")
def test_ctrl_c_leaves_nothing(tmp_path):
    process = start(
        "run",
        "ais_rca",
        *options(small("ais_rca", repeats=200)),
        "-o",
        tmp_path / "out",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    )
    seen = b""
    while not re.search(rb" [1-9]\d/", seen):
        seen += process.stdout.read1() or pytest.fail(seen.decode())
    os.killpg(process.pid, signal.SIGINT)
    assert b"Traceback" not in process.communicate(timeout=60)[0]
    assert process.returncode != 0 and not list(tmp_path.iterdir())


def test_build_spares_a_folder_of_other_files(tmp_path):
    assert "other files" in invoke("build", "-o", write_files(tmp_path, {"index.html": "mine"})).output


@pytest.mark.slow
@pytest.mark.parametrize("page", ["rerunning", "recordings", "teaching", "detectors"])
def test_the_manuals_commands(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    own_folder(tmp_path / "my-recordings", ["background", "other", "seizure"], 6)
    write_files(tmp_path, {"mine.py": code_blocks("detectors", "python")[-1]})
    write_files(tmp_path, {"returned/one.ipynb": '{"cells": []}'})
    blocks = code_blocks(page, "sh")
    assert blocks
    for line in "".join(blocks).splitlines():
        result = invoke(*shlex.split(line)[1:])
        assert result.exit_code == 0, f"{line}\n{result.output}"
