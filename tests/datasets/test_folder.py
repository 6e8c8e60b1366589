import pickle

import numpy as np
import pytest
from helpers import column, edf_bytes, write_files, zip_bytes
from hypothesis import given
from hypothesis import strategies as st
from recordings import saved
from scipy.io import savemat

import eegrep
from eegrep.datasets.own import files, text
from eegrep.datasets.own.recording import read_channels

WHOLE = np.random.default_rng(0).integers(-500, 500, 64).astype(float)
X = WHOLE + 0.25
CLEAN = column(X)


def lines(pattern, values=X):
    return "".join(
        pattern.format(i=at, t=at / 32, x=x, comma=f"{x:g}".replace(".", ",")) + "\n"
        for at, x in enumerate(values)
    )


def load_one(tmp_path, name, content, **options):
    write_files(tmp_path, {f"a/{name}": content, "b/clean.txt": CLEAN})
    return eegrep.load(tmp_path, **{"fs": 32} | options)


SAME = {
    "bom.txt": CLEAN.encode("utf-8-sig"),
    "utf16.txt": CLEAN.encode("utf-16"),
    "utf16-no-bom.txt": CLEAN.encode("utf-16-be"),
    "crlf.TXT": CLEAN.replace("\n", "\r\n"),
    "cr.txt": CLEAN.replace("\n", "\r"),
    "title.txt": "Patient 7, channel 3\n\n# exported\nEEG (µV)\n".encode("cp1252") + CLEAN.encode(),
    "blank.txt": CLEAN.replace("\n", " \n\n"),
    "time.csv": "time,eeg\n" + lines("{t},{x}"),
    "milliseconds.csv": "ms,eeg\n" + "".join(f"{at * 31.25},{x}\n" for at, x in enumerate(X)),
    "clock.csv": "time,eeg\n" + lines("2024-01-01 10:00:{t},{x}"),
    "index.tsv": lines("{i}\t{x}"),
    "pandas.csv": ",0\n" + lines("{i},{x}"),
    "numbered columns.csv": "0,1\n" + lines("{t},{x}"),
    "remarks.csv": "time,eeg,note\ns,-,-\n" + lines("{t},{x},checked"),
    "settings.csv": "Rate,32\ntime,eeg\n" + lines("{t},{x}"),
    "wide.txt": CLEAN.translate({code: code + 0xFEE0 for code in range(0x21, 0x7F)}),
    "spaces.txt": lines("  {t}   {x}"),
    "german.csv": "Nr;Wert\n" + lines("{i};{comma}"),
    "quoted.csv": lines('"{i}","{comma}"'),
    "stated.csv": "sep=;\n" + lines("{comma}"),
    "trailing.csv": lines("{x},"),
    "row.csv": ",".join(map(str, X)),
    "row with commas.csv": ";".join(map(str, X)).replace(".", ","),
    "نوار مغز.txt": CLEAN.translate(str.maketrans("0123456789.-", "۰۱۲۳۴۵۶۷۸۹٫−")),
    "column.NPY": saved(np.save, X[:, None]),
    "matlab.mat": saved(savemat, {"eeg": X, "fs": 32, "t": np.arange(64), "who": "me"}),
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_as_people_save_it_gives_the_clean_samples(tmp_path, name):
    np.testing.assert_array_equal(load_one(tmp_path, name, SAME[name]).signals, [X, X])


REFUSED = {
    "ambiguous.csv": (lines("{comma}", np.abs(X) + 1), "sep=;"),
    "thousands.tsv": (lines("{i}\t{x:,.0f}", WHOLE * 5), "thousands"),
    "nan.txt": (CLEAN + "NaN\n", "line 65"),
    "first nan.txt": ("NA\n" + CLEAN, "line 1"),
    "excel.txt": (CLEAN + "#REF!\n" + CLEAN, "line 65"),
    "empty cell.csv": (lines("{i},{x}") + "64,\n65,1\n", "line 65: a cell is empty"),
    "last empty.csv": (lines("{i},{x}") + "64,\n", "line 65"),
    "first empty.csv": ("0,\n" + lines("{i},{x}"), "line 1"),
    "first time empty.csv": ("t,eeg\n,1.5\n" + lines("{t},{x}"), "line 2"),
    "first time dirty.csv": ("t,eeg\nabout 0,1.5\n" + lines("{t},{x}"), "line 2"),
    "first in brackets.txt": ("(1.5)\n" + CLEAN, "line 1"),
    "first an error.txt": ("#DIV/0!\n" + CLEAN, "line 1"),
    "gap in a row.csv": ("1.5,," + ",".join(map(str, X)), "empty"),
    "only time.csv": ("time,eeg\n" + lines("{t},"), "no samples"),
    "word.txt": (CLEAN + "oops\n" + CLEAN, "'oops'"),
    "ragged.csv": (lines("{i},{x}") + "1,2,3\n5,1.5\n", "line 65"),
    "empty.txt": ("", "empty"),
    "prose.txt": ("no numbers here\n", "no line of numbers"),
    "two.csv": ("Cz,Pz\n" + lines("{x},{x}"), "Cz, Pz"),
    "other rate.csv": ("time,eeg\n" + "".join(f"{at / 100},{x}\n" for at, x in enumerate(X)), "time column"),
    "jump.csv": ("".join(f"{at + 99 * (at > 9)},{x}\n" for at, x in enumerate(X)), "jumps"),
    "nan.npy": (saved(np.save, np.append(X[1:], np.nan)), "sample 63"),
    "objects.npy": (saved(np.save, np.array([{}, 1], dtype=object)), "pickles"),
    "pickle.npy": (pickle.dumps(X), "pickles"),
    "cube.npy": (saved(np.save, np.ones((2, 3, 20))), "1-D or 2-D"),
    "two.mat": (saved(savemat, {"a": X, "b": X}), "one numeric array"),
    "junk.mat": (b"junk" * 99, "damaged"),
    "fast.edf": (edf_bytes([("Cz", WHOLE)], 64), "64 Hz"),
    "cut.edf": (edf_bytes([("Cz", WHOLE)], 32)[:-9], "truncated"),
    "cut at a record.edf": (edf_bytes([("Cz", WHOLE)], 32)[:-64], "truncated"),
    "junk.edf": (b"<html>", "not EDF"),
    "dummy.edf": (edf_bytes([("-", WHOLE)], 32), "no signal"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_doubtful_file_is_refused_by_name(tmp_path, name):
    content, words = REFUSED[name]
    with pytest.raises(ValueError, match=f"^a/{name}: .*{words}"):
        load_one(tmp_path, name, content)


@given(
    st.lists(st.integers(-99_999, 99_999).map(lambda n: n / 100), min_size=20, max_size=30),
    st.sampled_from([",", ";", "\t", " "]),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["", "eeg\n", "Title, with a comma\n"]),
)
def test_text_is_read_right_or_refused_but_never_misread(values, delimiter, decimal_comma, index, title):
    cells = [
        f"{value:g}".replace(".", "," if decimal_comma and delimiter != "," else ".") for value in values
    ]
    content = title + "".join(f"{at}{delimiter}" * index + f"{cell}\n" for at, cell in enumerate(cells))
    try:
        channels = read_channels(files.File(files.PurePosixPath("x.csv"), 1, content.encode))
    except ValueError:
        assert decimal_comma and not index
    else:
        assert [each.samples().tolist() for each in channels] == [values] or len(channels) > 1


@pytest.mark.parametrize("suffix", ["edf", "bdf"])
def test_edf_and_bdf_carry_their_rate_and_channel_names(tmp_path, suffix):
    content = edf_bytes(
        [("-", -WHOLE), ("Cz", WHOLE), ("Cz", 2 * WHOLE), ("Pz", 3 * WHOLE)], 32, suffix == "bdf"
    )
    write_files(tmp_path, {f"{label}/x.{suffix}": content for label in "ab"})
    for channel, factors in {"cz": [1], 3: [3], "all": [1, 3]}.items():
        data = eegrep.load(tmp_path, channel=channel)
        np.testing.assert_array_equal(data.signals, np.outer(factors * 2, WHOLE))
    assert data.fs == 32 and len(set(data.records)) == 2


def test_a_zip_with_clutter_equals_its_folder(tmp_path):
    content = {
        "my data/تشنج/1.txt": CLEAN,
        "my data/rest/deep/1.txt": column(-X),
        "my data/README.txt": "hello",
    }
    content |= {"__MACOSX/my data/._1.txt": "x", "my data/rest/.DS_Store": "x", "my data/rest/photo.jpg": "x"}
    write_files(tmp_path, {"data.ZIP": zip_bytes(content)})
    for source in (tmp_path / "data.ZIP", write_files(tmp_path / "plain", content)):
        data = eegrep.load(source, 32)
        assert data.labels.tolist() == ["rest", "تشنج"] and "photo.jpg" in data.notes[0]
        np.testing.assert_array_equal(data.signals, [-X, X])


def test_missing_rate_unequal_lengths_and_flat_segments(tmp_path):
    write_files(tmp_path, {"a/long.txt": CLEAN * 2, "b/short.txt": column([0] * 32) + column(X[:40])})
    with pytest.raises(ValueError, match="a/long.txt.*set fs"):
        eegrep.load(tmp_path)
    with pytest.raises(ValueError, match="b/short.txt.*epoch_seconds"):
        eegrep.load(tmp_path, 32)
    data = eegrep.load(tmp_path, 32, epoch_seconds=1)
    assert data.counts == {"a": 4, "b": 1} and data.notes[-1] == "Left out, flat: b/short.txt#0"


@pytest.mark.parametrize(("module", "limit"), [(text, "MAX_TEXT_BYTES"), (files, "MAX_ARCHIVE_BYTES")])
def test_size_limits(tmp_path, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 100)
    write_files(tmp_path, {"x.zip": zip_bytes({"a/1.txt": CLEAN, "b/1.txt": CLEAN})})
    with pytest.raises(ValueError, match="past the limit"):
        eegrep.load(tmp_path / "x.zip", 32)


def test_ways_to_name_patients(tmp_path):
    folder = write_files(
        tmp_path / "data", {"a/p1_x.txt": CLEAN, "a/p2_x.txt": column(-X), "b/p1_y.txt": column(2 * X)}
    )
    listing = "File;Patient\r\na\\p1_x.txt;p1\r\np2_x;p2\r\np1_y.txt;p1\r\n"
    write_files(tmp_path, {"who.csv": listing})
    for patients in (r"(p\d)_", {"p1_x": "p1", "p2_x": "p2", "b/p1_y.txt": "p1"}, tmp_path / "who.csv"):
        assert eegrep.load(folder, 32, patients=patients).groups.tolist() == ["p1", "p2", "p1"]
    with pytest.raises(ValueError, match="a/p2_x.txt.*no patient"):
        eegrep.load(folder, 32, patients="p1")
    assert eegrep.load(write_files(folder, {"patients.csv": listing}), 32).groups.tolist() == [
        "p1",
        "p2",
        "p1",
    ]


ROW = ",".join(map(str, X))
NAMES = ",".join(f"X{at}" for at in range(64))
NUMBERS = ",".join(map(str, range(64)))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (f"{NAMES},label\n{ROW},1\n{ROW},2\n", {}),
        (f"My table\nUnnamed: 0,{NAMES},y\nV1,{ROW},1\nV2,{ROW},2\n", {}),
        (f",{NUMBERS},Class\n0,{ROW},1\n1,{ROW},2\n", {}),
        (f"state,{NUMBERS}\n1,{ROW}\n2,{ROW}\n", {"label_column": "state"}),
        (f"1,{ROW}\n2,{ROW}\n", {"label_column": 0}),
        (f"{NAMES},label\n{ROW},1\n{ROW},2\n".replace(",", ";").replace(".", ","), {}),
    ],
    ids=range(6),
)
def test_a_table_with_a_segment_a_row(tmp_path, content, options):
    data = eegrep.load(write_files(tmp_path, {"t.csv": content}) / "t.csv", 32, **options)
    assert data.labels.tolist() == ["1", "2"]
    np.testing.assert_array_equal(data.signals, [X, X])


def test_a_tables_words_patients_and_faults(tmp_path):
    def load(content):
        return eegrep.load(write_files(tmp_path, {"t.csv": content}) / "t.csv", 32)

    assert load(f"# a comment\n#1,{ROW}\n#2,{ROW}\n").labels.tolist() == ["#1", "#2"]
    assert load(f"{ROW},rest\n{ROW},fit\n").labels.tolist() == ["rest", "fit"]
    assert load(f"patient,label,{NAMES}\n7,a,{ROW}\n7,b,{ROW}\n").groups.tolist() == ["7", "7"]
    for content, words in [
        (f"1,{ROW}\n2,{ROW}\n", "label_column"),
        (f"label,{NAMES}\na,{ROW}\n,{ROW}\n", "line 3"),
        (f"{ROW},é\n".encode("cp1252"), "UTF-8"),
    ]:
        with pytest.raises(ValueError, match=f"t.csv.*{words}"):
            load(content)


def test_a_long_record_with_seizure_times(tmp_path):
    events = "onset\tduration\tTrial type\n0\tn/a\teyes closed\n2.5\t1.5\tsz_foc\n"
    record = edf_bytes([("Cz", np.tile(WHOLE, 3))], 32)
    write_files(
        tmp_path,
        {
            "sub-01/eeg/sub-01_eeg.edf": record,
            "sub-01/eeg/sub-01_events.tsv": events,
            "participants.tsv": "id\n",
        },
    )
    for source in (tmp_path, tmp_path / "sub-01/eeg/sub-01_eeg.edf"):
        data = eegrep.load(source, epoch_seconds=1)
        assert (data.labels == "seizure").tolist() == [0, 0, 1, 1, 0, 0] and set(data.groups) == {"sub-01"}
        assert "'eyes closed'" in data.notes[-1]
    write_files(tmp_path, {"late.tsv": "onset\tduration\n2500\t1500\n", "sub-02/sub-02_eeg.edf": record})
    with pytest.raises(ValueError, match="after the record ends"):
        eegrep.load(source, events=tmp_path / "late.tsv")
    with pytest.raises(ValueError, match="sub-02_eeg.edf has no"):
        eegrep.load(tmp_path)


def test_real_scalp_clips(samples):
    data = eegrep.load(samples / "scalp-clips", 256, channel=3, patients=r"chb\d+", epoch_seconds=5)
    assert data.counts == {"background": 32, "seizure": 32} and len(set(data.groups)) == 3
    np.testing.assert_array_equal(
        data.signals[1], np.load(samples / "scalp-clips/background/chb01_03.npy")[3, 1280:]
    )


@pytest.mark.parametrize("name", ["mne_test.edf", "short_psg.edf", "test_generator.bdf", "test_utf8.edf"])
def test_real_edf_files(samples, tmp_path, name):
    write_files(tmp_path, {f"a/{name}": (samples / "edf" / name).read_bytes()})
    data = eegrep.load(tmp_path, channel=0)
    assert data.signals.shape[1] >= data.fs > 0 and data.signals.std() > 0


@pytest.mark.parametrize(
    ("name", "words"), [("SC4001EC-Hypnogram.edf", "no signal"), ("test_generator.bdf", "sampling rate")]
)
def test_real_edf_files_that_cannot_be_used_whole(samples, tmp_path, name, words):
    with pytest.raises(ValueError, match=f"{name}.*{words}"):
        eegrep.load(
            write_files(tmp_path, {f"a/{name}": (samples / "edf" / name).read_bytes()}), channel="all"
        )


@pytest.mark.parametrize("name", eegrep.datasets.NAMED)
def test_a_folder_named_like_a_data_set_is_not_taken_for_it(tmp_path, monkeypatch, name):
    monkeypatch.chdir(write_files(tmp_path, {f"{name}/a/1.txt": CLEAN, f"{name}/b/1.txt": CLEAN}))
    assert eegrep.load(f"{name}/", 32).source == f"./{name}"
