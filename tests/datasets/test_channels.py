import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from recordings import FS, edf, load, noise, noted, patched
from scipy.signal import resample_poly

import eegrep
from eegrep.datasets.own.channel import Channel

X, Y, Z = noise(0), noise(1), noise(2)
UNIT, PHYSICAL_LOW, DIGITAL_HIGH = 352, 360, 384  # in the header of a file with one signal


def pair(folder, first, second=None, **options):
    return load(folder, {"a/r.edf": first, "b/r.edf": second or first}, **options)


@pytest.mark.parametrize(
    "other",
    [
        "ECG",
        "ECG EKG",
        "EEG EKG1-REF",
        "EOG left",
        "Chin EMG",
        "SpO2",
        "TRIG",
        "Status",
        "PHOTIC-REF",
        "DC01",
        "E1-M2",
        "LAT",
        "II",
        "PTAF",
    ],
)
def test_all_means_the_eeg_channels(tmp_path, other):
    for names in (["EEG C3-REF", "Pz"], ["LA1", "LA2"]):
        data = pair(tmp_path, edf({other: Z, names[0]: X, names[1]: Y}), channel="all")
        np.testing.assert_array_equal(data.signals, [X, Y, X, Y])
        assert noted(data, "Left out", other)
    assert noted(eegrep.load(tmp_path, channel=other), "not to be EEG", other)


def test_eeg_that_is_named_like_a_sleep_lead_stays(tmp_path):
    for names in (["E1", "E2"], ["E1-Cz", "E2-Cz"], ["LAT1", "RAT1"]):
        data = pair(tmp_path, edf(dict(zip(names, [X, Y], strict=True))), channel="all")
        np.testing.assert_array_equal(data.signals, [X, Y, X, Y])


@pytest.mark.parametrize(
    ("names", "wanted", "expected"),
    [
        (["EEG FP1-REF", "EEG FP2-REF"], "fp1", X),
        (["Fp2.", "Fp1."], "FP1", Y),
        (["EEG Fp1", "FP1-F7"], "Fp1", X),
        (["POL T7", "Cz"], "T3", X),
        (["EEG C3-REF", "EEG P3-REF"], "C3-P3", X - Y),
        (["P3-A1", "C3-A1"], "C3-P3", Y - X),
        (["EEG C3-P3", "Cz"], "C3-P3", X),
        (["P3-C3", "Cz"], "C3-P3", -X),
    ],
)
def test_a_channel_is_found_by_its_electrodes(tmp_path, names, wanted, expected):
    data = pair(tmp_path, edf(dict(zip(names, [X, Y], strict=True))), channel=wanted)
    np.testing.assert_array_equal(data.signals[0], expected)
    assert noted(data, f"Channel {wanted.upper()}")


@pytest.mark.parametrize(
    ("names", "wanted", "words"),
    [
        (["FP1-F7", "FP1-F3"], "FP1", "no channel"),
        (["FP1-REF", "FP1-LE"], "FP1", "FP1-REF or FP1-LE"),
        (["C3-A2", "P3-A1"], "C3-P3", "no channel"),
        (["F10", "Cz"], "F1", "no channel"),
    ],
)
def test_another_channel_never_stands_in(tmp_path, names, wanted, words):
    with pytest.raises(ValueError, match=f"^a/r.edf: .*{words}"):
        pair(tmp_path, edf(dict(zip(names, [X, Y], strict=True))), channel=wanted)


def test_a_position_must_be_one_electrode(tmp_path):
    first = edf({"EEG FP1-REF": X, "Cz": Y})
    assert noted(pair(tmp_path, first, edf({"EEG FP1-LE": Z, "Cz": Y}), channel=0), "reference")
    with pytest.raises(ValueError, match="channel=0 is Cz in b/r.edf but EEG FP1-REF in a/r.edf"):
        pair(tmp_path, first, edf({"Cz": Z, "EEG FP1-REF": Y}), channel=0)


@pytest.mark.parametrize(
    ("unit", "factor"),
    [(b"UV", 1), (b"\xb5V", 1), ("µV".encode(), 1), ("μV".encode(), 1), (b"mV", 1e3), (b"nV", 1e-3)],
)
def test_voltages_become_microvolts(tmp_path, unit, factor):
    data = pair(tmp_path, edf({"Cz": X}), patched(edf({"Cz": Y}), UNIT, unit))
    np.testing.assert_allclose(data.signals, [X, factor * Y])
    assert data.unit == "µV"


def test_units_convert_before_a_difference_and_an_absurd_one_is_noted(tmp_path):
    data = pair(tmp_path, edf({"C3": (X, "mV"), "P3": Y}), channel="C3-P3")
    np.testing.assert_allclose(data.signals[0], 1000 * X - Y)
    assert noted(data, "unit may be wrong")


@pytest.mark.parametrize(
    ("at", "field"),
    [(DIGITAL_HIGH, b"-32768"), (PHYSICAL_LOW, b"32767"), (PHYSICAL_LOW, b""), (PHYSICAL_LOW, b"nan")],
)
def test_raw_counts_never_pass_for_microvolts(tmp_path, at, field):
    broken = patched(edf({"Cz": X}), at, field)
    data = pair(tmp_path, broken)
    assert data.unit == "file units" and noted(data, "raw counts")
    with pytest.raises(ValueError, match="Cz in b/r.edf has no calibration"):
        pair(tmp_path, edf({"Cz": Y}), broken)


def test_a_file_with_no_unit_does_not_borrow_anothers(tmp_path):
    data = pair(tmp_path, edf({"Cz": X}), edf({"Cz": Y}, unit=""))
    assert data.unit == "file units" and noted(data, "no unit", "b/r.edf")


def test_mixed_rates_are_resampled_on_request(tmp_path):
    def wave(fs):
        return 4000 + 1000 * np.sin(2 * np.pi * 5 * np.arange(4 * fs) / fs)

    files = edf({"Cz": wave(256).round()}, 256), edf({"Cz": np.r_[wave(200).round(), [7] * 200]}, 200)
    with pytest.raises(ValueError, match="b/r.edf.*-p resample 200"):
        pair(tmp_path, *files)
    data = pair(tmp_path, *files, resample=128, epoch_seconds=1)
    assert data.fs == 128 and noted(data, "from 256 to 128") and noted(data, "flat", "b/r.edf#4")
    np.testing.assert_allclose(data.signals[[1, 2, 5, 6]], [wave(128)[:128]] * 4, atol=5)


@given(
    st.sampled_from([(256, 250), (500, 128), (FS, 96), (512, 256)]), st.floats(0, 0.9), st.integers(1, 300)
)
def test_a_resampled_stretch_equals_that_of_the_whole(rates, where, size):
    (old, new), signal = rates, noise(3, 2048)
    whole = resample_poly(signal - signal[0], new, old, padtype="edge") + signal[0]
    length, window = Channel("Cz", signal.copy).resampled(old, new).in_parts()
    start = int(where * length)
    stop = min(start + size, length)
    np.testing.assert_allclose(window(start, stop), whole[start:stop], atol=1e-9)


def test_implanted_electrodes_are_not_dropped_for_their_names(tmp_path):
    names = ["A1", "A2", "A3", "C1", "C2", "C3", "F1", "HR1", "B1", "B2"]
    data = pair(tmp_path, edf({name: noise(at) for at, name in enumerate([*names, "ECG1"])}), channel="all")
    assert [name.split(":")[1] for name in data.names] == names * 2


def test_contacts_are_not_taken_for_the_older_names_of_places(tmp_path):
    shaft = {f"T{at}": noise(at) for at in range(1, 9)}
    np.testing.assert_array_equal(pair(tmp_path, edf(shaft), channel="T7-T8").signals[0], noise(7) - noise(8))
