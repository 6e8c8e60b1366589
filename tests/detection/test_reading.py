"""Formats, conversions, gaps and length."""

import subprocess
import sys

import mne
import numpy as np
import pytest
from helpers import edf_bytes, invoke, write_files, zip_bytes
from recordings import bursts, edf, patched, saved, table
from scipy.io import savemat
from scipy.signal import resample_poly

import eegrep
from eegrep._detection import watching
from eegrep.datasets.own import files

SIGNALS = bursts(60, [(30, 50)])
DIFFERENCE = SIGNALS["L"] - SIGNALS["R"]


def outputs(model, source, **options):
    return eegrep.detect(model, source, **options).outputs.output.to_numpy(copy=True)


def raw(signals=SIGNALS, fs=200):
    info = mne.create_info(list(signals), fs, "eeg")
    return mne.io.RawArray(np.array(list(signals.values())) / 1e6, info, verbose="error")


FORMS = {
    "r.edf": (lambda: edf(SIGNALS, 200), {}),
    "r.bdf": (lambda: edf_bytes(SIGNALS.items(), 200, bdf=True), {}),
    "bipolar.edf": (lambda: edf({"ECG": SIGNALS["R"], "EEG L-R": DIFFERENCE}, 200), {}),
    "reversed.edf": (lambda: edf({"R-L": -DIFFERENCE}, 200), {}),
    "nanovolts.csv": (lambda: table({f"{name} (nV)": 1000 * x for name, x in SIGNALS.items()}), {"fs": 200}),
    "r.npy": (lambda: saved(np.save, DIFFERENCE), {"fs": 200, "channel": 0}),
    "r.mat": (lambda: saved(savemat, {"eeg": DIFFERENCE, "fs": 200}), {"channel": 0}),
    "r.zip": (lambda: zip_bytes({"night/r.edf": edf(SIGNALS, 200)}), {}),
}


@pytest.mark.parametrize("name", [*FORMS, "r_raw.fif", "Raw"])
def test_every_form_of_a_recording_gives_the_same_outputs(model, tmp_path, name):
    source, options = tmp_path / name, {}
    if name in FORMS:
        write_files(tmp_path, {name: FORMS[name][0]()})
        options = FORMS[name][1]
    elif name == "Raw":
        source = raw()
    else:
        raw().save(source, fmt="double", verbose="error")
    expected = outputs(model, DIFFERENCE, fs=200, channel=0)
    assert (expected > 0).tolist() == [False] * 3 + [True] * 2 + [False]
    np.testing.assert_allclose(outputs(model, source, **options), expected, atol=1e-6)


@pytest.mark.parametrize(("up", "down"), [(5, 2), (32, 25), (868, 1000)])
def test_another_rate_gives_nearly_the_same(model, up, down):
    found = outputs(model, resample_poly(DIFFERENCE, up, down), fs=200 * up / down, channel=0)
    np.testing.assert_allclose(
        found, outputs(model, DIFFERENCE, fs=200, channel=0), atol=0.1
    )  # of a span of 9


def test_epochs_keep_time_at_a_rate_that_fills_them_unevenly(model):
    fs = 64.24  # 642.4 samples an epoch, so whole epochs of 642 would be six seconds early by the end
    signal = bursts(10_000, [(9980, 9990)], fs)["L"]
    assert eegrep.detect(model, signal, fs=fs, channel=0).alarms.to_numpy()[:, 1:].tolist() == [[9980, 10]]


def test_neither_the_size_of_a_piece_nor_the_cores_change_a_result(model, tmp_path, monkeypatch):
    signals = bursts(205, [(30, 50), (180, 190)], fs=250)
    signals["L"][25_000:26_000] = signals["R"][25_000:26_000] = 0
    write_files(tmp_path, {"r.edf": edf(signals, 250)})
    whole = eegrep.detect(model, tmp_path, calibrate=True)
    for samples in 1, 15_000, 35_000:
        monkeypatch.setattr(watching, "SAMPLES_AT_ONCE", samples)
        found = eegrep.detect(model, tmp_path, calibrate=True, n_jobs=2)
        np.testing.assert_allclose(found.outputs.output, whole.outputs.output, rtol=1e-12)
        assert str(found) == str(whole) and found.alarms.equals(whole.alarms)


def paused(content, record, seconds):
    """Make an EDF+ discontinuous, by moving the time of every record from one on."""
    for number in range(59, record - 1, -1):
        content = content.replace(b"+%d\x14\x14\0" % number, b"+%d\x14\x14\0" % (number + seconds))
    return patched(content, 192, b"EDF+D")


@pytest.mark.parametrize("kind", ["flat", "flicker", "NaN", "infinite", "text", "Raw", "EDF+D"])
def test_a_dead_stretch_is_not_watched_and_changes_nothing_else(model, tmp_path, kind):
    signal, options = DIFFERENCE.copy(), {"fs": 200, "channel": 0}
    expected = outputs(model, signal, **options)
    expected[1] = np.nan
    signal[2100:2300] = {"flat": 7, "infinite": np.inf}.get(kind, np.nan)
    source = signal
    if kind == "flicker":
        signal[2000:4000] = np.random.default_rng(0).integers(0, 2, 2000) * 0.4
    elif kind == "text":
        source = write_files(tmp_path, {"r.csv": table({"L-R": signal, "Cz": SIGNALS["L"]})})
    elif kind == "Raw":
        source = raw({"L-R": signal})
    elif kind == "EDF+D":
        content = edf({"L-R": np.delete(DIFFERENCE, np.s_[2000:4000])}, 200, marks=[(32, 9, "seizure")])
        source = write_files(tmp_path, {"r.edf": paused(content, 10, 10)})
    found = eegrep.detect(model, source, **options)
    np.testing.assert_allclose(found.outputs.output, expected, atol=1e-6)
    assert found.recordings[["seconds", "unwatched"]].to_numpy().tolist() == [[60, 10]]


def test_many_short_repeats_are_no_flat_stretch(model):
    assert not np.isnan(outputs(model, np.repeat(DIFFERENCE, 4), fs=800, channel=0)).any()


def test_a_missed_seizure_in_a_gap_counts_and_the_gap_is_no_background(model, tmp_path):
    signal = bursts(405)["L"]
    signal[100 * 200 : 300 * 200] = 0
    with pytest.warns(UserWarning, match="150 s was not watched"):
        found = eegrep.detect(model, signal, tmp_path, fs=200, channel=0, events=[(150, 20)])
    rows = [
        line.split("\t")[:3] for line in (tmp_path / "recording1_events.tsv").read_text().splitlines()[1:]
    ]
    assert rows == [["0.00", "100.00", "bckg"], ["300.00", "100.00", "bckg"]]
    assert found.scores["sensitivity"] == 0 and found.recordings.unwatched.sum() == 205
    ringing = eegrep.detect(model, signal, fs=200, channel=0, events=[], threshold=-99).scores
    assert ringing["false_alarms_a_day"] == pytest.approx(2 * 86400 / 405)
    assert ringing["false_alarms_a_watched_day"] == pytest.approx(2 * 86400 / 200)


def test_calibration_is_one_gain_that_undoes_a_wrong_scale(model):
    signals = [(lambda each: each["L"] - each["R"])(bursts(120, [(30, 40)], seed=seed)) for seed in (1, 2)]
    small, options = [each / 20 for each in signals], {"fs": 200, "channel": 0}
    with pytest.warns(UserWarning, match="times smaller"):
        assert eegrep.detect(model, small, **options).alarms.empty
    found = eegrep.detect(model, small, calibrate=True, **options)
    assert found.gain == pytest.approx(20, rel=0.1) and found.alarms.onset.tolist() == [30, 30]
    np.testing.assert_allclose(
        outputs(model, [each * found.gain for each in small], **options), found.outputs.output
    )
    np.testing.assert_array_equal(outputs(model, small, gain=found.gain, **options), found.outputs.output)


BAD = {
    "lacking.edf": (lambda: edf({"Cz": DIFFERENCE}, 200), "no channel L-R"),
    "cut.edf": (lambda: edf(SIGNALS, 200)[:-500], "truncated"),
    "slow.edf": (lambda: edf(SIGNALS, 50), "highest_hz"),
    "short.edf": (lambda: edf(bursts(9), 200), "epoch_seconds"),
    "flat.edf": (lambda: edf({"L-R": 0 * DIFFERENCE}, 200), "nothing can be watched"),
    "percent.edf": (lambda: edf({"L-R": DIFFERENCE}, 200, "%"), "no voltage"),
    "no_rate.csv": (lambda: table(SIGNALS), "set fs"),
    "odd_number.csv": (
        lambda: "# Sample Rate = 200\n" + table({"L-R": [*DIFFERENCE, "(5)", 1]}),
        "line 12003",
    ),
    "photo.jpg": (lambda: "", "no recording"),
    "broken.zip": (lambda: "", "zip"),
    "backwards.edf": (lambda: paused(edf(SIGNALS, 200, marks=[(1, 1, "x")]), 59, -9), "gaps in time"),
}


def test_each_bad_file_is_named_and_stops_no_other(stored, tmp_path):
    write_files(tmp_path, {name: make() for name, (make, _) in BAD.items()} | {"good.edf": edf(SIGNALS, 200)})
    paths = [tmp_path / name for name in [*BAD, "absent.edf", "good.edf"]]
    result = invoke("detect", stored, *paths, "-o", tmp_path / "out", "--calibrate")
    assert result.exit_code == 1
    for name, (_, words) in (BAD | {"absent.edf": (None, "does not exist")}).items():
        assert [line for line in result.output.splitlines() if f"{name}: " in line and words in line], name
    written = sorted(each.name for each in (tmp_path / "out").iterdir())
    assert written == ["good.html", "good_events.json", "good_events.tsv"]
    with pytest.warns(UserWarning, match="lacking.edf"):
        assert len(eegrep.detect(stored, [paths[0], paths[-1]]).failed) == 1
    with pytest.raises(ValueError, match="lacking.edf"):
        eegrep.detect(stored, paths[0])


def test_the_channel_at_a_position_is_named(model):
    assert [each for each in eegrep.detect(model, raw(), channel=1).notes if "1 = R" in each]


def test_separate_segments_are_not_taken_for_a_recording(model):
    epochs = mne.make_fixed_length_epochs(raw(), 20, verbose="error")
    with pytest.raises(ValueError, match="separate segments"):
        eegrep.detect(model, epochs)


def test_a_file_on_disk_may_pass_the_limit_on_size(model, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1000)
    assert len(outputs(model, write_files(tmp_path, {"r.edf": edf(SIGNALS, 200)}))) == 6


def test_detecting_leaves_the_cache_of_features_alone(empty_cache):
    model = eegrep.train("ais_rca", "simulated", max_segments=6, epoch_seconds=2, folds=2)
    before = set(empty_cache.rglob("*"))
    eegrep.detect(model, DIFFERENCE, fs=200, calibrate=True)
    assert before and set(empty_cache.rglob("*")) == before


PEAKS = """
import re, sys, eegrep
for path in sys.argv[2:]:
    eegrep.detect(sys.argv[1], path, fs=200, channel=0)
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
def test_memory_does_not_grow_with_length(stored, tmp_path):
    """The pages of a mapped file count too, which tracemalloc would miss."""
    minute = np.random.default_rng(0).normal(0, 30, (64, 12_000)).round()
    content = edf({f"C{at}": each for at, each in enumerate(minute)}, 200, marks=[(1, 1, "note")])
    header, body = content[: 256 * 66], content[256 * 66 :]
    size = len(body) // 60
    for name, minutes in ("short", 20), ("long", 120):
        with (tmp_path / f"{name}.edf").open("wb") as file:
            file.write(patched(header, 236, b"%d" % (60 * minutes)))
            for second in range(60 * minutes):
                samples = body[second % 60 * size :][: 64 * 400]
                file.write(samples + (b"+%d\x14\x14" % second).ljust(size - len(samples), b"\0"))
    np.save(tmp_path / "long.npy", np.tile(minute.T.astype("<i2"), (120, 1)))
    paths = [tmp_path / name for name in ("short.edf", "long.edf", "long.npy")]
    printed = subprocess.run([sys.executable, "-c", PEAKS, stored, *paths], capture_output=True, check=True)
    short, *longer = map(int, printed.stdout.split())
    assert 1024 * (max(longer) - short) < paths[1].stat().st_size / 3
