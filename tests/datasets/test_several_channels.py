"""`channels` gives what loading each channel alone would, side by side."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import edf_bytes, write_files

import eegrep
from eegrep.datasets import clips
from eegrep.datasets.common_form import in_common_form
from eegrep.datasets.own import catalogue

NAMES = ["C3", "P3", "T7"]
NOISE = np.random.default_rng(0).normal(0, 30, (4, 3, 1000)).round()


def folder(path, *orders, samples=NOISE, **more):
    """Four files in two classes. `orders` has the channels of the first few, in their order."""
    files = {}
    for at, rows in enumerate(samples):
        held = dict(zip(NAMES, rows, strict=True)) | {"ECG": rows[0] + 1, "O1": rows[1] + 1}
        order = orders[at] if at < len(orders) else NAMES
        files[f"{['rest', 'seizure'][at // 2]}/{at}.edf"] = edf_bytes([(n, held[n]) for n in order], 100)
    return write_files(path, files | more)


def assert_side_by_side(source, channels, **options):
    together = eegrep.load(source, channels=channels, **options)
    assert together.signals.shape[1] == len(together.channels) > 1
    for at, name in enumerate(together.channels):
        alone = eegrep.load(source, channel=name, **options)
        np.testing.assert_array_equal(together.signals[:, at], alone.signals)
        for field in ("labels", "groups", "records", "starts", "times", "fs", "unit"):
            np.testing.assert_array_equal(getattr(together, field), getattr(alone, field))
        assert alone.channels == ()
    return together


@pytest.mark.parametrize("held", [0, 2**22])  # with and without a second reading
@pytest.mark.parametrize("options", [{}, {"epoch_seconds": 3, "max_segments": 4}, {"resample": 64}])
@pytest.mark.parametrize(
    ("channels", "names"),
    [("all", NAMES), (["t3", "C3-P3"], ["T3", "C3-P3"]), ([2, 0], ["T7", "C3"]), ("P3, C3", ["P3", "C3"])],
)
def test_a_users_files_in_any_order_of_channels(tmp_path, monkeypatch, held, options, channels, names):
    monkeypatch.setattr(catalogue, "HELD_SAMPLES", held)
    files = folder(tmp_path, [*NAMES, "ECG"], NAMES[::-1], ["O1", *NAMES])
    data = assert_side_by_side(files, channels, **options)
    assert list(data.channels) == names and ("O1" in str(data.notes)) == (channels == "all")


def test_the_samples_are_the_files_own(tmp_path):
    np.testing.assert_array_equal(
        eegrep.load(folder(tmp_path, NAMES, NAMES[::-1]), channels="all").signals, NOISE
    )


def test_arrays_a_long_record_and_a_table_of_channels(tmp_path):
    rows = eegrep.load(NOISE, 100, labels=list("aabb"), channels=[2, 0])
    np.testing.assert_array_equal(rows.signals, NOISE[:, [2, 0]])
    record = assert_side_by_side(np.hstack(NOISE), "all", fs=100, events=[(20, 10)])
    np.testing.assert_array_equal(record.signals, NOISE)
    assert record.labels.tolist() == ["background", "background", "seizure", "background"]
    tables = {
        f"{'ab'[at % 2]}/{at}.csv": "\n".join(",".join(map(str, x)) for x in [NAMES, *each.T])
        for at, each in enumerate(NOISE)
    }
    assert assert_side_by_side(write_files(tmp_path, tables), "all", fs=100).channels == tuple(NAMES)


@pytest.mark.parametrize("options", [{}, {"resample": 64}])
def test_a_segment_that_is_flat_in_one_channel_is_left_out_by_name(tmp_path, options):
    samples = NOISE.copy()
    samples[1, 2, 500:] = 7
    data = eegrep.load(folder(tmp_path, samples=samples), channels="all", epoch_seconds=5, **options)
    assert data.counts == {"rest": 3, "seizure": 4} and "flat in T7" in str(data.notes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"channels": "all"}, r"1\.edf.*no channel 'T7'"),
        ({"channels": ["C3", "Oz"]}, r"0\.edf.*no channel 'OZ'"),
        ({"channels": ["T3", "T7"]}, "T7 twice"),
        ({"channels": []}, "channels=.* list"),
        ({"channels": ["all", "C3"]}, "channels=.* list"),
        ({"channels": "all", "channel": "C3"}, "not both"),
    ],
)
def test_what_cannot_be_had_is_refused_by_name(tmp_path, options, words):
    with pytest.raises(ValueError, match=words):
        eegrep.load(folder(tmp_path, NAMES, NAMES[:2]), **options)


@pytest.mark.parametrize("source", ["bonn", "simulated", "chbmit"])
def test_a_set_that_cannot_give_them_says_so(source):
    with pytest.raises(ValueError, match="channels does not apply"):
        eegrep.load(source, channels="all")


@pytest.mark.parametrize("name", clips.SETS)
def test_the_real_clips(name, real_chbmit, real_siena):
    assert eegrep.load(name, channels="all").channels == clips.SETS[name].channels
    assert assert_side_by_side(name, ["c4-p4", "C3-P3"], epoch_seconds=5).channels == ("C4-P4", "C3-P3")
    with pytest.raises(ValueError, match="twice"):
        eegrep.load(name, channels=[0, clips.SETS[name].channels[0]])


def test_cutting_and_filtering_treat_each_channel_as_if_alone():
    data = eegrep.Segments(NOISE, list("aabb"), list("wxyz"), list("wxyz"), 100, channels=NAMES)
    for change in (lambda each: each[1:].in_epochs(3), lambda each: in_common_form(each, 1, 20, 64)):
        alone = [change(replace(data, signals=NOISE[:, at])).signals for at in range(3)]
        np.testing.assert_allclose(change(data).signals, np.stack(alone, axis=1), atol=1e-9)
        assert change(data).channels == tuple(NAMES)
    assert replace(data, signals=np.asfortranarray(NOISE[[0, 1, 0, 3]])).originals.tolist() == [0, 1, 0, 3]
    with pytest.raises(ValueError, match="channels needs a name for each of the 2"):
        replace(data, signals=NOISE[:, :2])
