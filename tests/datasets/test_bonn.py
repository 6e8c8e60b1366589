import hashlib

import numpy as np
import pytest
from helpers import column, invoke, write_files, zip_bytes

import eegrep
from eegrep.datasets import bonn

SETS = {
    name: np.random.default_rng(at).integers(-999, 999, (3, 400)).astype("<i2")
    for at, name in enumerate("ZONFS")
}


def texts(name, folder="", suffix="txt"):
    return {f"{folder}{name}{at:03d}.{suffix}": column(SETS[name][at - 1]) for at in (3, 1, 2)}


@pytest.fixture
def hosts(server, monkeypatch, empty_cache):
    """Three hosts of a miniature database; the first packs it as the hospital does."""
    monkeypatch.setattr(bonn, "SHAPE", (3, 400))
    monkeypatch.setattr(
        bonn, "SHA256", {name: hashlib.sha256(x.tobytes()).hexdigest() for name, x in SETS.items()}
    )
    monkeypatch.setattr(
        bonn, "URLS", {name: [f"{server.url}{host}/{name}" for host in "abc"] for name in SETS}
    )
    for name in SETS:
        server.files[f"a/{name}"] = zip_bytes(
            texts(name, f"{name}/", "TXT") | {f"__MACOSX/{name}/._{name}001.TXT": "junk"}
        )
        server.files[f"b/{name}"] = server.files[f"c/{name}"] = zip_bytes(texts(name))
    return server


def assert_whole(data):
    np.testing.assert_array_equal(data.signals, np.concatenate(list(SETS.values())))


def test_downloads_once_then_uses_the_cache(hosts):
    assert_whole(eegrep.load("bonn"))
    assert_whole(eegrep.load("bonn"))
    assert hosts.requests == {f"a/{name}": 1 for name in SETS}


@pytest.mark.parametrize("fault", ["cut", "corrupt", "html", "error", "hang"])
def test_a_bad_host_is_passed_over(hosts, fault):
    hosts.faults = {"a/N": [fault], "b/N": ["error"]}
    assert_whole(eegrep.load("bonn"))
    assert hosts.requests["c/N"] == 1


def test_with_no_good_copy_nothing_is_kept_and_the_error_gives_the_remedies(hosts, empty_cache):
    hosts.faults = {"a/Z": ["cut"], "b/Z": ["html"]}
    hosts.files["c/Z"] = zip_bytes(texts("Z") | {"Z002.txt": column(SETS["Z"][0])})
    with pytest.raises(OSError, match=r"(?s)dataset=simulated.*EEGREP_DATA"):
        eegrep.load("bonn")
    assert not [path for path in empty_cache.rglob("*") if path.is_file()]


@pytest.mark.parametrize("excess", [2**16, -(2**16), 2**32, 2**64])
def test_a_number_that_would_wrap_around_to_the_right_sample_is_refused(hosts, tmp_path, excess):
    first, *rest = SETS["Z"][0].tolist()
    write_files(tmp_path / "Z", texts("Z") | {"Z001.txt": "\n".join(map(str, [first + excess, *rest]))})
    with pytest.raises(ValueError, match="Bonn set Z"):
        bonn.read_set("Z", tmp_path / "Z")


@pytest.mark.parametrize("layout", ["bonn/{}/", "bonn/", "{}/"])
def test_unpacked_folders_need_no_host(hosts, tmp_path, monkeypatch, layout):
    for name in SETS:
        write_files(tmp_path / "data", texts(name, layout.format(name)))
    monkeypatch.setenv("EEGREP_DATA", str(tmp_path / "data"))
    assert_whole(eegrep.load("bonn"))
    assert not hosts.requests


def test_a_damaged_copy_is_replaced_in_the_cache_but_never_in_the_users_folder(
    hosts, tmp_path, monkeypatch, empty_cache
):
    write_files(tmp_path, {"data/bonn/Z.zip": "broken", "cache/data/bonn/Z.zip": "broken"})
    monkeypatch.setenv("EEGREP_DATA", str(tmp_path / "data"))
    assert_whole(eegrep.load("bonn"))
    assert [path.read_text() for path in (tmp_path / "data/bonn").iterdir()] == ["broken"]
    assert (empty_cache / "data/bonn/Z.zip").read_bytes() == hosts.files["a/Z"]


def test_fetch_fills_a_folder_and_shows_the_terms(hosts, tmp_path):
    assert "research and education" in invoke("fetch", "bonn", "--into", tmp_path / "kit").output
    assert len(list((tmp_path / "kit/bonn").iterdir())) == 5


def test_epochs_keep_their_segments_group(hosts):
    data = eegrep.load("bonn", epoch_seconds=1)
    assert data.signals.shape == (30, 174)
    assert data.groups[:3].tolist() == ["Z001", "Z001", "Z002"]
    np.testing.assert_array_equal(data.signals[1], SETS["Z"][0, 174:348])


def test_the_real_sets(real_data):
    data = eegrep.load("bonn")
    assert (data.signals.shape, data.signals.dtype, data.fs) == ((500, 4097), np.float64, 173.61)
    assert data.counts == dict.fromkeys("ZONFS", 100)
    assert round(data.signals[:100].std(axis=1).max(), 1) == 55.9


def test_the_hospitals_real_packing(samples):
    assert bonn.read_set("N", samples / "bonn-hospital-layout/n.zip").shape == (100, 4097)
