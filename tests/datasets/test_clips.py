import hashlib
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import edf_bytes, invoke, run_here, small, write_files, zip_bytes

import eegrep
from eegrep.book import chapters
from eegrep.datasets import clips

each_set = pytest.mark.parametrize("name", ["chbmit_clips", "siena_clips"])
ELECTRODES = ["T6", "C3", "P3", "Fz", "C4", "P4", "T3", "T5", "T4"]


def serve(server, monkeypatch, tmp_path, name, table, archive):
    table.to_csv(tmp_path / "clips.csv", index=False)
    monkeypatch.setattr(clips, "TABLE", tmp_path / "clips.csv")
    monkeypatch.setitem(clips.SETS, name, replace(clips.SETS[name], url=f"{server.url}archive"))
    server.files["archive"] = archive


def npy_bytes(array):
    packed = io.BytesIO()
    np.save(packed, array)
    return packed.getvalue()


@pytest.fixture
def made(name, server, monkeypatch, tmp_path, empty_cache):
    """One made-up record of 30 s, in pieces that run on past their 5 s. Its seizure starts at 12 s."""
    source, rng = clips.SETS[name], np.random.default_rng(0)
    fs, recorded = source.fs, dict(zip(ELECTRODES, rng.integers(-99, 99, (9, 31 * 500)), strict=True))
    whole = np.array([np.subtract(*map(recorded.get, each.split("-"))) for each in source.channels], "<f4")
    suffix, files = "npy" if name == "chbmit_clips" else "edf", {"top/setup.py": "raise SystemExit"}
    for at, (side, n) in enumerate((side, n) for side in ("neg", "pos") for n in (1, 2, 3)):
        part = slice(5 * at * fs, (5 * at + 6) * fs)
        files[f"top/{side}/r{n}.{suffix}"] = (
            npy_bytes(whole[:, None, part].astype(float))
            if suffix == "npy"
            else edf_bytes([(each, x[part]) for each, x in recorded.items()], fs)
        )
    expected = {"background": whole[:, : 10 * fs], "seizure": whole[:, 12 * fs : 29 * fs]}
    table = pd.DataFrame(
        {
            "file": [f"{source.folder}/{label}/r.npy" for label in expected],
            "person": "p", "record": "r", "start": [0, 12], "seconds": [10, 17],
            "pattern": f"{{side}}/r{{n}}.{suffix}",
            "neg": ["1-2", "3-3"], "pos": ["", "1-3"], "skip": [0, 2],
            "sha256": [hashlib.sha256(x.tobytes()).hexdigest() for x in expected.values()],
        }
    )  # fmt: skip
    serve(server, monkeypatch, tmp_path, name, table, zip_bytes(files))
    server.members = files
    return expected


def assert_whole(name, expected):
    data, fs = eegrep.load(name, channel="c4-p4", epoch_seconds=5), clips.SETS[name].fs
    assert data.labels.tolist() == ["background"] * 2 + ["seizure"] * 3
    np.testing.assert_array_equal(data.signals[:2].ravel(), expected["background"][1])
    np.testing.assert_array_equal(data.signals[2:].ravel(), expected["seizure"][1, : 15 * fs])


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


@each_set
def test_rebuilt_once_and_only_the_clips_are_kept(name, made, server, empty_cache, capsys):
    assert_whole(name, made)
    assert_whole(name, made)
    assert server.requests == {"archive": 1} and "100%" in capsys.readouterr().err
    assert files_in(empty_cache) == [f"data/scalp/{clips.SETS[name].folder}/{label}/r.npy" for label in made]


@each_set
@pytest.mark.parametrize("fault", ["cut", "corrupt", "html", "error", "hang"])
def test_the_sample_archives_give_the_real_clips_after_a_fault(
    name, fault, samples, server, monkeypatch, tmp_path, empty_cache
):
    table = pd.read_csv(clips.TABLE).query("record in ('chb03_01', 'PN05-3')")
    archive = (samples / f"scalp-archives/{clips.SETS[name].folder}.zip").read_bytes()
    serve(server, monkeypatch, tmp_path, name, table, archive)
    server.faults["archive"] = [fault]
    assert set(eegrep.load(name).labels) == {"background", "seizure"} and server.requests["archive"] == 2
    stored = {hashlib.sha256(np.load(path).tobytes()).hexdigest() for path in empty_cache.rglob("*.npy")}
    assert len(stored) == 2 and stored < set(table.sha256)


@each_set
@pytest.mark.parametrize("damage", ["missing", "another piece", "not an array", "empty"])
def test_a_wrong_archive_leaves_nothing_and_gives_the_remedies(name, made, damage, server, empty_cache):
    *_, other, last = server.members
    content = {"another piece": server.members[other], "not an array": b"text", "empty": b""}
    files = {key: value for key, value in server.members.items() if key != last}
    server.files["archive"] = zip_bytes(files | ({last: content[damage]} if damage in content else {}))
    with pytest.raises(OSError, match=rf"(?s)dataset=simulated.*fetch {name}.*EEGREP_DATA"):
        eegrep.load(name)
    assert files_in(empty_cache) == []


@each_set
def test_fetch_fills_a_folder_which_is_then_only_read(name, made, server, tmp_path, monkeypatch, empty_cache):
    assert clips.SETS[name].terms in invoke("fetch", name, "--into", tmp_path / "kit").output
    monkeypatch.setenv("EEGREP_DATA", str(tmp_path / "kit"))
    assert_whole(name, made)
    assert server.requests["archive"] == 1 and files_in(empty_cache) == []
    damaged = files_in(tmp_path / "kit")[0]
    for content in (b"", npy_bytes(made["background"] + 1), npy_bytes(np.array([None], object))):
        write_files(tmp_path / "kit", {damaged: content})
        assert_whole(name, made)
        assert (tmp_path / "kit" / damaged).read_bytes() == content
    assert files_in(empty_cache) == [f"data/{damaged}"]


@each_set
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"channel": "C3P3"}, "Did you mean 'C3-P3'"),
        ({"channel": 4}, "channel="),
        ({"epoch_seconds": 71}, "epoch_seconds=71 is longer"),
        ({"fs": 256}, "fs=256 is wrong"),
        ({"hours": 1}, "hours does not apply"),
    ],
)
def test_a_bad_choice_is_refused_before_any_download(name, options, words):
    with pytest.raises(ValueError, match=words):
        eegrep.load(name, **options)


@pytest.mark.parametrize(
    ("name", "people", "seconds"), [("chbmit_clips", 15, [4357, 5063]), ("siena_clips", 14, [2400, 2395])]
)
def test_the_real_sets(name, people, seconds, real_clips, real_siena):
    data = eegrep.load(name, epoch_seconds=1)
    assert list(data.counts.values()) == seconds and data.signals.shape[1] == data.fs
    assert all(len(set(data.groups[data.labels == label])) == people for label in data.counts)
    every = eegrep.load(name, channel="all", epoch_seconds=30)
    assert (
        len(set(every.names))
        == len(every)
        == len(clips.SETS[name].channels) * len(eegrep.load(name, channel=1, epoch_seconds=30))
    )
    assert "shorter than an epoch" in every.notes[0]


@each_set
@pytest.mark.parametrize("chapter", chapters.NAMES)
@pytest.mark.slow
def test_every_chapter_runs_on_them_and_gives_their_credit(name, chapter, real_clips, real_siena):
    study = run_here(chapter, small(chapter, dataset=name, channel="C4-P4", max_segments=12))["study"]
    assert study.counts == {"background": 12, "seizure": 12} and 0 <= study.metrics["accuracy"] <= 1
    assert all(group[:2] in ("ch", "PN") and len(group) <= 5 for group in study.data.groups)
    assert clips.SETS[name].terms in study.opening("")["text/markdown"]
