import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from recordings import load, noise, noted, saved, table

import eegrep

FS, N = 250, 500
X, Y, AT = noise(0, N), noise(1, N), np.arange(N)
T = AT / FS


def clock(seconds, day="2021-01-01 "):
    return [f"{day}{int(s // 3600) % 24:02}:{int(s // 60) % 60:02}:{s % 60:06.3f}" for s in seconds]


def record(folder, content, fs=FS, **options):
    return load(folder, {"a/r.csv": content, "b/r.csv": content}, fs, **options)


NO_SIGNAL = {
    "patient_id": [1001] * N,
    "Age": [30] * N,
    "label": AT // 300,
    "Sample Index": (AT + 200) % 256,
    "COUNTER": AT % 129,
    "timestamps": 1.6e9 + T,
    "Time (ms)": AT * 4,
    "unix_ns": 1.6e18 + AT * 4e6,
    "TimeStamp": clock(36000 + T),
    "over midnight": clock(86399 + T, ""),
    "in bursts": 1.6e9 + AT // 12 * 12 / FS,
    "jitter": T + np.random.default_rng(0).uniform(0, 0.002, N),
    "steps back": np.where(AT == 9, T - 0.01, T),
}


@pytest.mark.parametrize("heading", NO_SIGNAL)
def test_a_column_that_is_no_signal_is_never_a_channel(tmp_path, heading):
    for channel in (None, 0, "all"):
        data = record(tmp_path, table({heading: NO_SIGNAL[heading], "eeg": X}), channel=channel)
        np.testing.assert_array_equal(data.signals, [X, X])
        assert noted(data, "Left out", heading)
    data = record(tmp_path, table({heading: NO_SIGNAL[heading], "eeg": X}, header=False), channel="all")
    np.testing.assert_array_equal(data.signals, [X, X])


def gap(values, size):
    return values + size * (AT >= 40)


@pytest.mark.parametrize(
    ("heading", "values", "words"),
    [
        ("time", 1.6e9 + gap(T, 60), "line 42: its time column jumps"),
        ("time", gap(T, 1 / FS), "line 42: its time column jumps"),
        ("time", -T, "line 3: its time column jumps"),
        ("time", (AT // 4 * 4 + AT // 40 * 12) / FS, "line 42: its time column jumps"),
        ("time", T % 1, "line 252: its time column jumps"),
        ("when", clock(gap(T, 2)), "line 42: its time column jumps"),
        ("when", clock(T[:40]) + clock(T[40:], "2021-01-03 "), "line 42: its time column jumps"),
        ("packet", gap(AT, 3) % 256, "line 42: its counter jumps"),
        ("when", clock(AT), "1 Hz, which is not fs=250"),
        ("time (s)", AT, "1 Hz, which is not fs=250"),
        ("time (ms)", T, "not fs=250"),
        ("timestamp", 1_600_000_000 + AT, "not fs=250"),
        ("x", AT / 200, "200 Hz, which is not fs=250"),
    ],
    ids=range(13),
)
def test_every_kind_of_time_column_is_checked(tmp_path, heading, values, words):
    with pytest.raises(ValueError, match=f"^a/r.csv: .*{words}"):
        record(tmp_path, table({"index": AT, "eeg": X, heading: values}))


SPREAD = {
    "sec, ms": lambda ms: {"sec": ms // 1000, "ms": ms % 1000},
    "unix": lambda ms: {"nsecs": ms % 1000 * 10**6, "secs": 1_600_000_000 + ms // 1000},
    "midnight": lambda ms: {
        "hour": ms // 3600_000 % 24,
        "minute": ms // 60_000 % 60,
        "second": ms % 60_000 / 1000,
    },
    "letters": lambda ms: {
        "h": ms // 3600_000,
        "m": ms // 60_000 % 60,
        "s": ms // 1000 % 60,
        "ms": ms % 1000,
    },
    "on the hour": lambda ms: {"Time (min)": ms // 60_000 % 60, "Time (s)": ms % 60_000 / 1000},
    "beside a pulse": lambda ms: {"HR": 70 + AT // 100, "sec": ms // 1000 - 86_000, "ms": ms % 1000},
    "one time twice": lambda ms: {"time_s": (ms - ms[0]) / 1000, "time_ms": ms - ms[0]},
}


@pytest.mark.parametrize("name", SPREAD)
def test_a_clock_spread_over_columns_is_checked_as_one(tmp_path, name):
    ms = 86_399_500 + 4 * AT
    content = table(SPREAD[name](ms) | {"eeg": X})
    np.testing.assert_array_equal(record(tmp_path, content).signals, [X, X])
    with pytest.raises(ValueError, match="250 Hz, which is not fs=200"):
        record(tmp_path, content, 200)
    with pytest.raises(ValueError, match="line 42: its time column jumps by 0.104"):
        record(tmp_path, table(SPREAD[name](gap(ms, 100)) | {"eeg": X}))


@given(
    st.sampled_from([100, 128, 173.61, 256, 500, 512, 1024]), st.sampled_from([0, 2, 3, 6]), st.floats(0, 1)
)
def test_a_true_clock_is_accepted_however_it_is_rounded(fs, digits, start):
    times = np.round(start + np.arange(4000) / fs, digits)
    frame = pd.DataFrame({"time": times, "eeg": noise(0, 4000)})
    assert eegrep.load(frame, fs, events=[], epoch_seconds=1).fs == fs


def test_a_headbands_markers_and_a_boards_title(tmp_path):
    lines = table({"TimeStamp": clock(T), "RAW_TP9": X, "RAW_AF7": Y, "Elements": [""] * N}).splitlines()
    lines.insert(20, "2021-01-01 00:00:00.073,,,/muse/elements/blink")
    data = record(tmp_path, "\n".join(lines), channel="TP9")
    np.testing.assert_array_equal(data.signals[0], X)
    assert noted(data, "marker", "line 21")
    board = "%OpenBCI\n%Sample Rate = 250 Hz\n" + table(
        {0: AT % 256, 1: X, 2: Y, 3: clock(T, "")}, False, ", "
    )
    data = record(tmp_path, board, None, channel=1)
    assert data.fs == 250 and data.signals[0].tolist() == Y.tolist()


@pytest.mark.parametrize("trouble", ["nan", "", "oops", "#REF!", '"1,234"'])
def test_trouble_matters_only_in_the_wanted_column(tmp_path, trouble):
    content = table({"Cz": X, "Pz": [*Y[:7], trouble, *Y[8:]]})
    np.testing.assert_array_equal(record(tmp_path, content, channel="Cz").signals[0], X)
    with pytest.raises(ValueError, match="^a/r.csv.*(line 9|thousands)"):
        record(tmp_path, content, channel="Pz")


def test_an_arrays_clock_is_checked_too(tmp_path):
    files = {f"{label}/r.npy": saved(np.save, np.c_[T, X]) for label in "ab"}
    np.testing.assert_array_equal(load(tmp_path, files, FS).signals[0], X)
    with pytest.raises(ValueError, match="not fs=200"):
        eegrep.load(tmp_path, 200)


ROWS = noise(2, 12, 30) + 0.5
SAMPLES = {f"X{at + 1}": ROWS[:, at] for at in range(30)}
LABELS = {"label": ["rest", "seizure"] * 6}
FACTS = {"age": np.arange(12) // 4 + 30, "y_binary": [0, 1] * 6, "site": [7, 9, 8] * 4, "notes": ["ok"] * 12}


@pytest.mark.parametrize("heading", ["patient_id", "Subject", "subjectID", "participant", "Patient No."])
def test_a_table_of_segments_among_other_columns(tmp_path, heading):
    people = [str(1001 + at // 3) for at in range(12)]
    for columns in (
        {heading: people} | FACTS | SAMPLES | LABELS,
        LABELS | SAMPLES | FACTS | {heading: people},
    ):
        data = load(tmp_path, {"t.csv": table(columns), "events.tsv": "onset\tduration\n1\t2\n"}, FS)
        np.testing.assert_array_equal(data.signals, ROWS)
        assert data.groups.tolist() == people and data.labels.tolist() == LABELS["label"]
        assert noted(data, "Left out", *FACTS) and noted(data, "Left out", "events.tsv")


@pytest.mark.parametrize("fact", ["age", "y_binary", "site"])
def test_an_unheaded_column_that_is_unlike_the_samples_is_refused(tmp_path, fact):
    content = {"t.csv": table({fact: FACTS[fact]} | SAMPLES | LABELS, header=False)}
    with pytest.raises(ValueError, match="^t.csv: column 0 .*samples_in"):
        load(tmp_path, content, FS)
    np.testing.assert_array_equal(load(tmp_path, content, FS, samples_in="1:30").signals, ROWS)


def test_doubts_about_a_tables_columns_name_the_parameter(tmp_path):
    two_channels = SAMPLES | {f"Z{name}": -values for name, values in SAMPLES.items()} | LABELS
    with pytest.raises(ValueError, match="several runs.*samples_in"):
        load(tmp_path, {"t.csv": table(two_channels)}, FS)
    np.testing.assert_array_equal(eegrep.load(tmp_path, FS, samples_in="ZX1:ZX30").signals, -ROWS)
    with pytest.raises(ValueError, match="label, class.*label_column"):
        load(tmp_path, {"t.csv": table(SAMPLES | LABELS | {"class": FACTS["y_binary"]})}, FS)
    np.testing.assert_array_equal(eegrep.load(tmp_path, FS, label_column="class").signals, ROWS)


@pytest.mark.parametrize("seed", range(5))
def test_plain_samples_are_never_taken_for_something_else(tmp_path, seed):
    signals = eegrep.load("simulated", max_segments=1, seed=seed).signals.round().ravel()
    for count in (2, 5, 12, 60):
        rows = signals[: 100 * count].reshape(count, 100)
        content = table(dict(enumerate([*rows.T, ["a"] * count])), header=False)
        np.testing.assert_array_equal(load(tmp_path, {"t.csv": content}, FS).signals, rows)


def test_pieces_of_one_recording_stay_together(tmp_path):
    ids = [f"X{at % 3 + 1}.V1.{at // 3 + 790}" for at in range(12)]
    data = load(tmp_path, {"t.csv": table({"": ids} | SAMPLES | {"y": [1] * 6 + [4] * 6})}, 173.61)
    assert data.groups.tolist() == [each[3:] for each in ids] and not data.names_people


@pytest.mark.parametrize(
    "times", [1.6e9 + AT // 120 * 120 / FS + AT % 120 * 1e-5, 45_000 + T / 86_400], ids=["packets", "days"]
)
def test_clocks_of_boards_and_spreadsheets(tmp_path, times):
    assert record(tmp_path, table({"Timestamp": times, "eeg": X})).signals[0].tolist() == X.tolist()


@pytest.mark.parametrize(
    ("lost", "words"), [(",", "line 9: a cell is empty"), ("NaN,NaN", "line 9"), ("End", "line 9")]
)
def test_lost_samples_are_never_stepped_over(tmp_path, lost, words):
    lines = table({"Cz": X, "Pz": Y}).splitlines()
    with pytest.raises(ValueError, match=words):
        record(tmp_path, "\n".join([*lines[:8], lost, *lines[8:]]), channel="Cz")
    with pytest.raises(ValueError, match="line 2"):
        record(tmp_path, "\n".join([lines[0], "NaN,NaN", *lines[1:]]), channel="Cz")
    assert noted(record(tmp_path, "\n".join([*lines[:8], "", *lines[8:]]), channel="Cz"), "blank", "line 9")


@pytest.mark.parametrize(
    ("title", "fs"),
    [
        ("Sampling rate: 173,61 Hz", 173.61),
        ("# fs = 2.56e+02", 256),
        ("Sample rate (Hz);500;;", 500),
        ("Original sampling rate: 1000\nSampling rate: 0.25 kHz", 250),
        ("Sampling rate: 1,000 Hz", None),
    ],
)
def test_a_rate_in_a_title_is_read_whole_or_not_at_all(tmp_path, title, fs):
    content = f"{title}\n" + table({"eeg": X}, header=False)
    assert record(tmp_path, content, None if fs else 1000).fs == (fs or 1000)


def test_a_records_own_patient_and_a_channel_that_drifts(tmp_path):
    drifting = 4000 + 2 * AT + X / 600
    data = record(tmp_path, table({"patient_id": ["P7"] * N, "ch1": drifting, "ch2": Y}), channel=0)
    assert set(data.groups) == {"P7"} and data.signals[0].tolist() == drifting.tolist()
    for columns, words in [
        ({"patient": AT // 300}, "several patients"),
        ({"channel": ["Cz", "Pz"] * 250}, "several ch"),
    ]:
        with pytest.raises(ValueError, match=words):
            record(tmp_path, table(columns | {"value": X}))


RISING = np.vstack([4000 + np.cumsum(np.abs(ROWS[0])), ROWS[1:] + 4000])
SHAPED = {"rising": RISING, "from zero": ROWS - ROWS[:, :1], "tapered": (ROWS * np.hanning(30)).round()}


@pytest.mark.parametrize("name", SHAPED)
def test_no_row_is_taken_for_a_header_and_no_edge_for_an_id(tmp_path, name):
    content = table(dict(enumerate(SHAPED[name].T)) | LABELS, header=False)
    np.testing.assert_array_equal(load(tmp_path, {"t.csv": content}, FS).signals, SHAPED[name])


@pytest.mark.parametrize(
    "columns",
    [
        {"id": [f"#{at}" for at in range(12)]} | SAMPLES,
        dict(sorted(SAMPLES.items())),
        {f"{'AB'[at // 26]}{chr(65 + at % 26)}x": each for at, each in enumerate(ROWS.T)},
        SAMPLES | {"notes": ['"one, ""two""\nthree"'] * 12},
    ],
    ids=["ids with #", "sorted as text", "lettered", "a remark of two lines"],
)
def test_tables_as_spreadsheets_leave_them(tmp_path, columns):
    np.testing.assert_array_equal(load(tmp_path, {"t.csv": table(columns | LABELS)}, FS).signals, ROWS)


def test_a_tables_own_rate_and_tables_in_class_folders(tmp_path):
    assert load(tmp_path / "a", {"t.csv": table(SAMPLES | LABELS | {"fs": [256] * 12})}).fs == 256
    files = {"rest/t.csv": table(SAMPLES), "seizure/t.csv": table({n: -x for n, x in SAMPLES.items()})}
    data = load(tmp_path / "b", files, FS, samples_in="X1:X30")
    assert data.counts == {"rest": 12, "seizure": 12} and data.signals.tolist() == [
        *ROWS.tolist(),
        *(-ROWS).tolist(),
    ]


@pytest.mark.parametrize("heading", ["reaction_time", "trial_index", "Trial 1"])
def test_a_heading_alone_neither_blocks_a_file_nor_hides_a_signal(tmp_path, heading):
    data = record(tmp_path, table({heading: np.array([7, 3, 9, 2, 5])[AT // 100], "Cz": X}))
    assert data.signals[0].tolist() == X.tolist()
    assert record(tmp_path, table({heading: Y, "Cz": X}), channel=heading).signals[0].tolist() == Y.tolist()


def test_a_dead_column_keeps_its_position(tmp_path):
    assert (
        record(tmp_path, table({0: ["NaN"] * N, 1: X, 2: Y}, False), channel=1).signals[0].tolist()
        == X.tolist()
    )


@pytest.mark.parametrize("heading", ["id", "session", "record"])
def test_recordings_numbered_alike_keep_their_own_patients(tmp_path, heading):
    people = list("aaaabbbbcccc")
    data = load(
        tmp_path, {"t.csv": table({"patient": people, heading: [1, 1, 2, 2] * 3} | SAMPLES | LABELS)}, FS
    )
    assert data.groups.tolist() == people and len(set(data.records)) == 6
