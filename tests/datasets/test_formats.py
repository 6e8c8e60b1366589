import sys

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
from helpers import write_files, zip_bytes
from recordings import FS, edf, load, noise, noted, patched, saved, seizure_epochs
from scipy.io import savemat
from scipy.sparse import csr_matrix

import eegrep
from eegrep.datasets.own.files import on_disk
from eegrep.datasets.own.recording import read_channels

X, Y = noise(0, 2, 40 * FS)
PLAIN = edf({"Cz": X})


@pytest.mark.parametrize("name", ["mne_test.edf", "short_psg.edf", "test_generator.bdf", "test_utf8.edf"])
def test_real_files_decode_as_edfio_decodes_them(samples, name):
    path = samples / "edf" / name
    peer = (edfio.read_bdf if name.endswith("bdf") else edfio.read_edf)(path).signals
    for ours, theirs in zip(read_channels(on_disk(path, path.parent)), peer, strict=True):
        assert (ours.name, ours.fs) == (theirs.label, theirs.sampling_frequency)
        np.testing.assert_array_equal(ours.samples(), theirs.data)
        np.testing.assert_array_equal(ours.in_parts()[1](3, 9), theirs.data[3:9])


ODD_EDF = {
    "a few more bytes": PLAIN + bytes(10),
    "more than a record more": PLAIN + b"x" * 500,
    "NUL for spaces": PLAIN[:512].replace(b" ", b"\0") + PLAIN[512:],
    "an unknown length": patched(PLAIN, 236, b"-1"),
    "a decimal comma": patched(patched(PLAIN, 360, b"-32768,0"), 244, b"1,0"),
}


@pytest.mark.parametrize("name", ODD_EDF)
def test_an_edf_that_bends_the_standard(tmp_path, name):
    data = load(tmp_path, {"a/r.edf": ODD_EDF[name]}, channel="Cz")
    np.testing.assert_array_equal(data.signals, [X])
    assert (data.fs, data.unit) == (FS, "µV") and noted(data, "bytes after") == ("more" in name)


def test_an_edf_with_a_gap_is_refused(tmp_path):
    content = patched(edf({"Cz": X}, marks=[(2, 3, "sz")]), 192, b"EDF+D")
    assert seizure_epochs(load(tmp_path, {"r.edf": content})) == [0]
    with pytest.raises(ValueError, match="r.edf.*gaps in time.*39 s"):
        load(tmp_path, {"r.edf": content.replace(b"+39\x14", b"+99\x14")})


NAMES = np.array(["Pz", "Cz"], object)
STRUCTS = {
    "Kaggle": {"segment_1": {"data": [Y, X], "sampling_frequency": FS, "channels": NAMES, "sequence": 1}},
    "FieldTrip": {"d": {"trial": [Y, X], "fsample": FS, "label": NAMES, "time": np.arange(len(X)) / FS}},
    "nested": {"a": {"b": {"eeg": np.c_[Y, X], "Fs": FS}}, "channels": ["Pz", "Cz"], "ecg": -X},
    "EEGLAB": {
        "EEG": {"data": [Y, X], "srate": FS, "chanlocs": np.array([("Pz",), ("Cz",)], [("labels", object)])}
    },
}


@pytest.mark.parametrize("name", STRUCTS)
def test_a_struct_in_a_mat_file(tmp_path, name):
    data = load(tmp_path, {"a/r.mat": saved(savemat, STRUCTS[name], do_compression=True)}, channel="Cz")
    assert data.fs == FS and data.signals.tolist() == [X.tolist()]


def cells(*contents):
    made = np.empty(len(contents), object)
    for at, each in enumerate(contents):
        made[at] = each
    return made


@pytest.mark.parametrize(
    "trials",
    [
        cells(X, Y),
        cells(X, Y[:40]),
        cells(cells(X, Y), cells(Y, X)),
        cells({"x": X}, {"x": Y}),
        csr_matrix(X),
        X * 1j,
    ],
    ids=["cells", "ragged", "nested", "structs", "sparse", "complex"],
)
def test_a_list_beside_what_cannot_be_read_never_passes_for_the_signal(tmp_path, trials):
    def holding(**variables):
        return load(tmp_path, {"a/r.mat": saved(savemat, {"d": variables | {"fs": FS}})})

    with pytest.raises(ValueError, match="^a/r.mat: its d.trial is no plain matrix"):
        holding(trial=trials, trialinfo=X)
    with pytest.raises(ValueError, match="^a/r.mat: .*set samples_in"):
        holding(runs=trials, scores=X)
    data = holding(runs=trials, eeg=X)
    assert data.signals.tolist() == [X.tolist()] and noted(data, "Left out", "d.runs")


@pytest.mark.parametrize(("gain", "unit"), [(1, "µV"), (0.1, "file units"), ([0.5], "file units")])
def test_counts_beside_a_gain_are_not_microvolts(tmp_path, gain, unit):
    data = load(tmp_path, {"a/r.mat": saved(savemat, {"eeg": X, "fs": FS, "unit": "uV", "Gain": gain})})
    assert data.unit == unit and noted(data, "not scaled", "Gain") == (gain != 1)


@pytest.mark.parametrize("stray", [np.arange(len(X)) % 2, np.arange(len(X)) / FS], ids=["labels", "times"])
def test_a_file_of_labels_or_times_among_the_signals_is_pointed_out(tmp_path, stray):
    data = load(tmp_path, {"a/r.npy": saved(np.save, X), "a/stray.npy": saved(np.save, stray)}, FS)
    assert noted(data, "like times or labels", "a/stray.npy") and not noted(data, "a/r.npy")


def test_doubts_about_a_mat_file(tmp_path, monkeypatch):
    for variables, words in [
        *(({"x": X, "fs": rate}, "not a positive number") for rate in (-5, 0, np.nan)),
        ({"x": X, "fs": FS, "t": np.arange(len(X)) / 100}, "100 Hz, which is not fs=32"),
        ({"left": X, "right": Y, "fs": FS}, "samples_in"),
    ]:
        with pytest.raises(ValueError, match=f"^a/r.mat: .*{words}"):
            load(tmp_path, {"a/r.mat": saved(savemat, variables)})
    np.testing.assert_array_equal(eegrep.load(tmp_path, samples_in="right").signals, [Y])
    monkeypatch.setattr("eegrep.datasets.own.formats.matlab.MAX_FILE_BYTES", 10_000)
    with pytest.raises(ValueError, match="unpacks to more"):
        load(tmp_path, {"a/r.mat": saved(savemat, {"s": {"data": np.zeros(9999)}}, do_compression=True)})


def raw():
    info = mne.create_info(["Cz", "heart", "Pz"], FS, ["eeg", "ecg", "eeg"])
    made = mne.io.RawArray(np.array([X, -X, Y]) * 1e-6, info, first_samp=100 * FS, verbose="error")
    made.info["bads"] = ["Pz"]
    return made.set_annotations(mne.Annotations([2, 22], [1, 4], ["BAD_blink", "seizure"]))


def brainvision(_):
    return {
        "r.vhdr": "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        "DataFile=r.eeg\nMarkerFile=r.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=1\n"
        f"SamplingInterval={1e6 / FS}\n[Binary Infos]\nBinaryFormat=INT_16\n"
        "[Channel Infos]\nCh1=Cz,,0.5,µV\n",
        "r.vmrk": "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        f"[Marker Infos]\nMk1=Comment,sz start,{22 * FS},1,0\nMk2=Comment,sz end,{26 * FS},1,0\n",
        "r.eeg": (2 * X).astype("<i2").tobytes(),
    }


def eeglab(_):
    fields = {"data": "r.fdt", "srate": float(FS), "nbchan": 1, "pnts": len(X), "trials": 1, "xmin": 0.0}
    fields |= {
        "chanlocs": {"labels": "Cz"},
        "event": {"type": "sz", "latency": 22.0 * FS, "duration": 4.0 * FS},
    }
    return {"r.set": saved(savemat, {"EEG": fields}), "r.fdt": X.astype("<f4").tobytes()}


def fif(folder):
    raw().save(folder / "r_raw.fif", verbose="error")
    return {"r_raw.fif": (folder / "r_raw.fif").read_bytes()}


@pytest.mark.parametrize("make", [brainvision, eeglab, fif])
def test_the_formats_that_mne_reads(tmp_path, monkeypatch, make):
    files = make(tmp_path)
    write_files(tmp_path, {"packed.zip": zip_bytes(files)})
    for source in (write_files(tmp_path / "plain", files), tmp_path / "packed.zip"):
        data = eegrep.load(source)
        np.testing.assert_allclose(data.signals.ravel(), X, atol=1e-3)
        assert seizure_epochs(data) == [2] and data.unit == "µV" and not noted(data, "known format")
    monkeypatch.setitem(sys.modules, "mne", None)
    with pytest.raises(ValueError, match=r"needs MNE.*eegrep\[mne\].*EDF"):
        eegrep.load(source)


def test_mnes_objects():
    data = eegrep.load(raw(), channel="all")
    np.testing.assert_allclose(data.signals.ravel(), X)
    assert seizure_epochs(data) == [2] and noted(data, "Left out", "heart", "Pz")
    assert eegrep.load([raw(), raw()], patients=["ann", "ann"]).counts == {"background": 6, "seizure": 2}
    assert eegrep.load({"a": raw(), "b": [raw()]}, epoch_seconds=20).counts == {"a": 2, "b": 2}
    events = np.array([[0, 0, 1], [99, 0, 2], [199, 0, 1]])
    rows = noise(1, 3, 3, 64)
    epochs = mne.EpochsArray(rows * 1e-6, raw().info, events, event_id={"rest": 1, "fit": 2}, verbose="error")
    data = eegrep.load(epochs, channel="Cz", patients=[1, 2, 3])
    np.testing.assert_allclose(data.signals, rows[:, 0])
    assert data.labels.tolist() == ["rest", "fit", "rest"] and data.groups.tolist() == ["1", "2", "3"]


def test_plain_arrays():
    rows, labels = noise(2, 40, 20), ["rest", "seizure"] * 20
    for given in (rows, rows.tolist(), list(rows), rows.astype("i2"), rows[:, None]):
        data = eegrep.load(given, FS, labels=labels)
        np.testing.assert_array_equal(data.signals, rows)
        assert data.labels.tolist() == labels and len(set(data.groups)) == 40
    assert eegrep.load({0: rows[:30], 1: rows[30:]}, FS, max_segments=12).counts == {"0": 12, "1": 10}
    assert seizure_epochs(eegrep.load(np.c_[X, Y], FS, channel=1, events=[(22, 4)])) == [2]
    for options, words in [
        ({"fs": FS}, "no classes"),
        ({"labels": labels}, "set fs"),
        ({"fs": FS, "labels": labels[1:]}, "39 entries for 40"),
        ({"fs": FS, "labels": labels, "hours": 1}, "hours does not apply"),
        ({"fs": FS, "events": [1, 2]}, "onset, duration"),
    ]:
        with pytest.raises(ValueError, match=words):
            eegrep.load(rows, **options)


def test_data_frames_and_a_truncated_fif(tmp_path):
    frames = [pd.DataFrame({"Pz": Y, "Cz": sign * X}) for sign in (1, -1)]
    np.testing.assert_array_equal(eegrep.load(frames, FS, labels=["a", "b"], channel="Cz").signals, [X, -X])
    with pytest.raises(ValueError, match="columns ill are no samples"):
        eegrep.load(pd.DataFrame(noise(0, 2, 20)).assign(ill=[0, 1]), FS, labels=["a", "b"])
    with pytest.raises(ValueError, match="r_raw.fif: .*copy it again"):
        load(tmp_path / "cut", {name: content[:-4000] for name, content in fif(tmp_path).items()})


def test_a_channel_knows_the_step_of_its_time_column(tmp_path):
    columns = np.c_[np.arange(len(X)) / FS, X]
    write_files(tmp_path, {"r.npy": saved(np.save, columns), "r.txt": saved(np.savetxt, columns)})
    for name in ("r.npy", "r.txt"):
        assert [each.step for each in read_channels(on_disk(tmp_path / name, tmp_path))] == [1 / FS]
